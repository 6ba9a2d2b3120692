//! The sites of a cluster: a list in order of arrival, and a compact index into it.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use super::list::List;
use crate::mix::Lanes;
use crate::{Result, memory};

const SLOTS: usize = 8;
/// Sites per bucket when the index is at its fullest.
const LOAD: usize = 4;
const FEWEST_BUCKETS: usize = 16;
/// The index grows by this factor.
const GROWTH: usize = 8;
/// Sites between a prefetch and its use, when rebuilding.
const LOOKAHEAD: usize = 32;

/// The latest entry comes first, so an insertion writes to an address that is known before the
/// bucket has been read. A slot is 0 if empty, and otherwise holds a site's position in the
/// list, counted from 1, under as many bits of its key as fit.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Bucket([u32; SLOTS]);

pub(super) struct Sites {
    keys: List<Lanes>,
    buckets: Vec<Bucket>,
    most_buckets: usize,
    position_mask: u32,
}

impl Sites {
    /// Room for `capacity` sites, fewer than 2³¹. Memory is touched only as it is needed.
    pub fn new(capacity: usize) -> Result<Self> {
        let most_buckets = capacity.div_ceil(LOAD).max(FEWEST_BUCKETS);
        let position_mask = u32::MAX >> (capacity as u32).leading_zeros();
        Ok(Self {
            keys: List::within(memory::allocate(capacity)?),
            buckets: memory::allocate(most_buckets)?,
            most_buckets,
            position_mask,
        })
    }

    pub const BYTES_EACH: u64 = (size_of::<Lanes>() + size_of::<Bucket>() / LOAD) as u64;

    #[inline(always)]
    pub fn keys(&self) -> &[Lanes] {
        self.keys.items()
    }

    /// Empties the list and sizes the index for `expected` sites. Its cost does not depend on what
    /// was there, so a tiny cluster stays cheap after a huge one.
    #[inline(always)]
    pub fn clear(&mut self, expected: usize) {
        self.keys.len = 0;
        self.buckets.clear();
        self.buckets
            .resize(expected.div_ceil(LOAD).clamp(FEWEST_BUCKETS, self.most_buckets), Bucket::default());
    }

    /// Makes sure that `more` sites can be inserted.
    #[inline(always)]
    fn reserve<S: Simd>(&mut self, simd: S, more: usize) {
        let needed = (self.keys.len + more).div_ceil(LOAD);
        if needed > self.buckets.len() && self.buckets.len() < self.most_buckets {
            // Counting down from the largest size, the last and costliest step is a full one.
            let mut count = self.most_buckets;
            while count / GROWTH >= needed {
                count /= GROWTH;
            }
            self.buckets.clear();
            self.buckets.resize(count, Bucket::default());
            let mut index = Index { buckets: &mut self.buckets, position_mask: self.position_mask };
            for (position, &key) in self.keys.items().iter().enumerate() {
                if let Some(&coming) = self.keys.items().get(position + LOOKAHEAD) {
                    memory::prefetch(index.buckets, home(index.buckets, coming));
                }
                index.insert(simd, key, position, |_| false);
            }
        }
    }

    #[inline(always)]
    pub fn prefetcher(&self) -> impl Fn(Lanes) + Copy {
        let buckets = &self.buckets[..];
        move |key| memory::prefetch(buckets, home(buckets, key))
    }

    /// Appends those of `items` whose key is new, and tells `outcome` of each: the position at
    /// which its key was found, or `None`.
    #[inline(always)]
    pub fn insert_all<S: Simd, T>(
        &mut self,
        simd: S,
        items: &[T],
        key: impl Fn(&T) -> Lanes,
        mut outcome: impl FnMut(&T, Option<usize>),
    ) {
        self.reserve(simd, items.len());
        let mut index = Index { buckets: &mut self.buckets, position_mask: self.position_mask };
        let (mut len, keys) = (self.keys.len, self.keys.with_room(items.len()));
        for item in items {
            let key = key(item);
            let found = index.insert(simd, key, len, |position| keys[position] == key);
            if found.is_none() {
                keys[len] = key;
                len += 1;
            }
            outcome(item, found);
        }
        self.keys.len = len;
    }

    /// Removes the latest sites. Last in, first out, which leaves no gap in any probe sequence.
    pub fn truncate(&mut self, len: usize) {
        for position in (len..self.keys.len).rev() {
            let mut bucket = home(&self.buckets, self.keys()[position]);
            while (self.buckets[bucket].0[0] & self.position_mask) as usize != position + 1 {
                bucket = (bucket + 1) % self.buckets.len();
            }
            let slots = &mut self.buckets[bucket].0;
            slots.copy_within(1.., 0);
            slots[SLOTS - 1] = 0;
        }
        self.keys.len = len;
    }
}

struct Index<'a> {
    buckets: &'a mut [Bucket],
    position_mask: u32,
}

impl Index<'_> {
    /// Returns the position that `holds_key`, or else notes that `key` is at `position`.
    #[inline(always)]
    fn insert<S: Simd>(
        &mut self,
        simd: S,
        key: Lanes,
        position: usize,
        holds_key: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (mut bucket, tag) = (home(self.buckets, key), (key.low >> 32) as u32 & !self.position_mask);
        loop {
            let slots = &mut self.buckets[bucket].0;
            let vector = u32x8::from_slice(simd, slots);
            let mut alike = (vector & !self.position_mask).simd_eq(tag).to_bitmask();
            while alike != 0 {
                let held = (slots[alike.trailing_zeros() as usize % SLOTS] & self.position_mask) as usize;
                if held != 0 && holds_key(held - 1) {
                    return Some(held - 1);
                }
                alike &= alike - 1;
            }
            if slots[SLOTS - 1] == 0 {
                vector.shift_elements_right::<1>(tag | (position as u32 + 1)).store_slice(slots);
                return None;
            }
            bucket = if bucket + 1 == self.buckets.len() { 0 } else { bucket + 1 };
        }
    }
}

#[inline(always)]
fn home(buckets: &[Bucket], key: Lanes) -> usize {
    (((key.high >> 32) * buckets.len() as u64) >> 32) as usize
}
