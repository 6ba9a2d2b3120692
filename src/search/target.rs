//! The errors that are asked of a search.

/// A share of the threshold is kept as a share, since the error that it comes to moves with the estimate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Target {
    pub error: Option<f64>,
    pub share: Option<f64>,
}

impl Target {
    /// Asks for all that either does: the smaller of each kind.
    pub fn and(self, other: Self) -> Self {
        Self { error: smaller(self.error, other.error), share: smaller(self.share, other.share) }
    }

    /// The error that it comes to with this threshold. With none, a share asks for nothing yet.
    pub fn error_at(self, p_c: Option<f64>) -> Option<f64> {
        let of_share = self.share.zip(p_c).map(|(share, p_c)| share * p_c.abs());
        smaller(self.error, of_share)
    }
}

fn smaller(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.min(b)),
        _ => a.or(b),
    }
}
