//! How much work the next round gets.

use super::plan::round_up;

/// Each round doubles the work up to this much, which takes a second or so.
const QUICK_WORK: f64 = 2e7;
/// Later rounds add this share. A larger one would overshoot the target by more, and a smaller one
/// would spend more time on fits.
const SLOW_GROWTH: f64 = 0.25;
/// Every shard does the same rounds until they come to this part of its own share. That is the price
/// of a good plan, as shards cannot talk.
const COMMON_PART: f64 = 1.0 / 8.0;
/// Shards add no round that is less than this part of the whole, as the forecast is rougher than that.
const LEAST_SHARED_PART: f64 = 0.01;

/// The work of one round.
pub(super) struct Budget {
    pub work: u64,
    /// Whether shards share it, and do not each do it all.
    pub is_shared: bool,
}

/// The work of a search, in elements added.
pub(super) struct Ledger {
    /// What every shard has done.
    pub common: f64,
    /// What has been planned for shards to share.
    pub shared: u64,
    /// What it takes in all, once a settled fit can tell.
    pub needed: Option<f64>,
}

impl Ledger {
    /// `None` if the shards have planned all that they need.
    pub fn next_round(&self, shards: u64) -> Option<Budget> {
        match self.needed {
            Some(needed) if shards > 1 && self.can_plan_to_the_end(needed, shards) => self.last_round(needed),
            _ => Some(self.common_round()),
        }
    }

    fn can_plan_to_the_end(&self, needed: f64, shards: u64) -> bool {
        let part_of_own_share = COMMON_PART * needed / shards as f64;
        // Among very many shards, that alone would be too little to plan from.
        let least = QUICK_WORK.min(COMMON_PART * needed);
        self.common >= part_of_own_share.max(least)
    }

    fn common_round(&self) -> Budget {
        let work = if self.common < QUICK_WORK { self.common } else { SLOW_GROWTH * self.common };
        Budget { work: round_up(work), is_shared: false }
    }

    fn last_round(&self, needed: f64) -> Option<Budget> {
        let lacking = needed - self.common - self.shared as f64;
        if lacking < LEAST_SHARED_PART * needed {
            return None;
        }
        Some(Budget { work: round_up(lacking), is_shared: true })
    }
}
