//! Stable sorts for lists whose sorting takes no time worth saving.
//!
//! The standard library compiles a whole sort for each comparison that it is given. These share one,
//! which shortens the build.

use std::cmp::Ordering;

/// The places 0 to `len` − 1, in the order that `compare` gives them.
pub(crate) fn places_in_order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = Vec::from_iter(0..len);
    places.sort_by(|&a, &b| compare(a, b));
    places
}

pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = places_in_order(items.len(), &|a, b| compare(&items[a], &items[b]));
    rearrange(items, sources);
}

/// Finds each key once.
#[cfg(any(feature = "ensemble", feature = "read"))]
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let keys = Vec::from_iter(items.iter().map(key));
    rearrange(items, places_in_order(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
}

/// Brings the item at `sources[place]` to each `place`, one cycle of the permutation at a time.
fn rearrange<T>(items: &mut [T], mut sources: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        loop {
            // A place that is its own source is done.
            let source = std::mem::replace(&mut sources[place], place);
            if source == start || source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_list_is_sorted_with_its_ties_in_order() {
        for len in 0..=6 {
            for code in 0..4u32.pow(len) {
                let mut items = Vec::from_iter((0..len).map(|place| (code >> (2 * place) & 3, place)));
                let before = items.clone();
                sort_by(&mut items, |a, b| a.0.cmp(&b.0));
                assert!(items.is_sorted() && before.iter().all(|item| items.contains(item)), "{before:?}");
            }
        }
    }
}
