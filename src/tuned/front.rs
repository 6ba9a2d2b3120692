//! The latest sites of a cluster, in a set that forgets the older ones at no cost.

use super::list::List;
use crate::mix::Lanes;
use crate::{Result, memory};

/// Slots of the table for each site remembered, at least, so that few are shared.
const SPARSENESS: usize = 8;
const FEWEST_SLOTS: usize = 256;
/// Forgotten sites that are worth a copy to be rid of.
const SPENT_SITES: usize = 4096;

/// Sites have serial numbers, from 1 in order of arrival. Those of one slot form a chain from the
/// latest back, which ends where the numbers are too old.
pub(super) struct Front {
    keys: List<Lanes>,
    entrances: List<u32>,
    /// For each site, the serial number that its slot held before.
    earlier: List<u32>,
    table: Vec<u32>,
    most_slots: usize,
    /// The serial number of the site at position 0 of the lists.
    first: u32,
    /// The serial number of the oldest site remembered.
    oldest: u32,
}

impl Front {
    pub const BYTES_EACH: u64 = (size_of::<Lanes>() + 3 * size_of::<u32>()) as u64;

    /// Room for `capacity` sites, fewer than 2³². Memory is touched only as it is needed.
    pub fn new(capacity: usize) -> Result<Self> {
        let most_slots = capacity.max(FEWEST_SLOTS);
        Ok(Self {
            keys: List::within(memory::allocate(capacity)?),
            entrances: List::within(memory::allocate(capacity)?),
            earlier: List::within(memory::allocate(capacity)?),
            table: memory::allocate(most_slots)?,
            most_slots,
            first: 1,
            oldest: 1,
        })
    }

    /// Its cost does not depend on what was there, so a tiny cluster stays cheap after a huge one.
    #[inline(always)]
    pub fn clear(&mut self) {
        (self.keys.len, self.entrances.len, self.earlier.len) = (0, 0, 0);
        (self.first, self.oldest) = (1, 1);
        self.rebuild_table(FEWEST_SLOTS);
    }

    #[inline(always)]
    pub fn keys(&self) -> &[Lanes] {
        self.keys.items()
    }

    #[inline(always)]
    pub fn entrances(&self) -> &[u32] {
        self.entrances.items()
    }

    /// Forgets the sites before `position`. Returns by how many places the others have moved down.
    #[inline(always)]
    pub fn forget_before(&mut self, position: usize) -> usize {
        self.oldest = self.first + position as u32;
        if position < SPENT_SITES.max(2 * self.remembered()) {
            return 0;
        }
        self.keys.drop_first(position);
        self.entrances.drop_first(position);
        self.earlier.drop_first(position);
        self.first = self.oldest;
        position
    }

    /// Lets `add` insert up to `most` sites, and returns how many of them were new.
    #[inline(always)]
    pub fn extend(&mut self, most: usize, add: impl FnOnce(&mut Inserter<'_>)) -> usize {
        let wanted = (self.remembered() + most).saturating_mul(SPARSENESS);
        if wanted > self.table.len() && self.table.len() < self.most_slots {
            self.rebuild_table(wanted.saturating_mul(2).min(self.most_slots));
        }
        let (before, room) = (self.keys.len, self.keys.len + most);
        // Slices of plainly equal length share their bounds checks.
        let mut inserter = Inserter {
            keys: &mut self.keys.with_room(most)[..room],
            entrances: &mut self.entrances.with_room(most)[..room],
            earlier: &mut self.earlier.with_room(most)[..room],
            table: &mut self.table,
            len: before,
            first: self.first,
            oldest: self.oldest,
        };
        add(&mut inserter);
        let len = inserter.len;
        (self.keys.len, self.entrances.len, self.earlier.len) = (len, len, len);
        len - before
    }

    #[inline(always)]
    fn remembered(&self) -> usize {
        self.keys.len - (self.oldest - self.first) as usize
    }

    fn rebuild_table(&mut self, slots: usize) {
        self.table.clear();
        self.table.resize(slots, 0);
        let forgotten = (self.oldest - self.first) as usize;
        let sites = self.keys.items()[forgotten..].iter().zip(&mut self.earlier.with_room(0)[forgotten..]);
        for (serial, (key, earlier)) in (self.oldest..).zip(sites) {
            *earlier = std::mem::replace(&mut self.table[key.slot_among(slots)], serial);
        }
    }
}

/// A [`Front`] with room made, and its lengths where a loop can keep them in registers.
pub(super) struct Inserter<'a> {
    keys: &'a mut [Lanes],
    entrances: &'a mut [u32],
    earlier: &'a mut [u32],
    table: &'a mut [u32],
    len: usize,
    first: u32,
    oldest: u32,
}

impl Inserter<'_> {
    #[inline(always)]
    pub fn key(&self, position: usize) -> Lanes {
        self.keys[position]
    }

    /// Appends `key` unless it is remembered.
    #[inline(always)]
    pub fn insert(&mut self, key: Lanes, entrance: u32) {
        let slot = &mut self.table[key.slot_among(self.table.len())];
        let mut serial = *slot;
        while serial >= self.oldest {
            let position = (serial - self.first) as usize;
            if self.keys[position] == key {
                return;
            }
            serial = self.earlier[position];
        }
        self.earlier[self.len] = std::mem::replace(slot, self.first + self.len as u32);
        (self.keys[self.len], self.entrances[self.len]) = (key, entrance);
        self.len += 1;
    }
}
