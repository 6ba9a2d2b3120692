//! From the names of sites to their numbers.
//!
//! Sites are numbered in the natural order of their names, so a list gives the same result whether
//! it counts from 0 or from 1, or says `A, B, C` or `Si1, Si2, Si10`, and in any order of rows.

use std::collections::HashMap;

use super::{Fault, Parsed, number};

/// A site's name: a whole number as itself, and any other as this plus its place among the texts.
pub(super) type Label = u64;
const TEXT: Label = 1 << 63;

/// What programs write where a number is missing.
const MISSING: [&str; 9] = ["nan", "n/a", "na", "null", "none", "inf", "infinity", "-", "?"];

#[derive(Default)]
pub(super) struct Labeller {
    texts: HashMap<String, Label>,
    /// For each text, the line that has it first, and whether it has come again.
    sightings: Vec<(u64, bool)>,
}

impl Labeller {
    pub fn label(&mut self, line: u64, name: &str) -> Label {
        if let Some(number) = as_number(name) {
            return number;
        } else if let Some(&label) = self.texts.get(name) {
            self.sightings[(label - TEXT) as usize].1 = true;
            return label;
        }
        let label = TEXT + self.texts.len() as Label;
        self.texts.insert(name.into(), label);
        self.sightings.push((line, false));
        label
    }

    /// Among numbered sites, a name such as `inlet` is fine. One that looks like a number gone
    /// wrong would become a site of its own.
    fn check(&self, labels: &[Label]) -> Parsed<()> {
        let suspect = |(text, &label): (&String, &Label)| {
            let (line, again) = self.sightings[(label - TEXT) as usize];
            let garbled = !again && text.contains(|letter: char| letter.is_ascii_digit());
            (garbled || text.starts_with('#') || MISSING.contains(&&*text.to_lowercase()))
                .then(|| (line, text.clone()))
        };
        let mostly_numbers = || 2 * labels.iter().filter(|&&label| label < TEXT).count() > labels.len();
        match self.texts.iter().filter_map(suspect).min().filter(|_| mostly_numbers()) {
            Some((line, text)) => Err(Fault::ambiguous(
                line,
                format!("the sites are numbered, so {text:.40?} looks like a slip and not a name"),
            )),
            None => Ok(()),
        }
    }

    /// Replaces each of the labels by its site's number, and returns the names of the sites.
    pub fn number(self, labels: &mut [Label]) -> Parsed<Names> {
        self.check(labels)?;
        let mut texts = Vec::from_iter(self.texts);
        texts.sort_by_cached_key(|(text, _)| (natural_order(text), text.clone()));
        let mut places = vec![0; texts.len()];
        texts
            .iter()
            .enumerate()
            .for_each(|(place, (_, label))| places[(label - TEXT) as usize] = place as u64);

        let whole = || labels.iter().copied().filter(|&label| label < TEXT);
        let (least, most) =
            whole().fold((Label::MAX, 0), |(least, most), label| (least.min(label), most.max(label)));
        let numbers: Vec<u64> = if most.saturating_sub(least) <= labels.len() as u64 {
            // The usual case, which needs no sorting.
            let mut seen = vec![false; (most + 1).saturating_sub(least) as usize];
            whole().for_each(|label| seen[(label - least) as usize] = true);
            (least..=most).filter(|label| seen[(label - least) as usize]).collect()
        } else {
            whole().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
        };
        let names = Names { numbers, texts: texts.into_iter().map(|(text, _)| text).collect() };
        for label in labels {
            *label = match label.checked_sub(TEXT) {
                Some(text) => names.numbers.len() as u64 + places[text as usize],
                None => names.place_of(*label).expect("every label was listed") as u64,
            };
        }
        Ok(names)
    }
}

/// The names of the sites in order: the numbers, then the texts.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Names {
    numbers: Vec<u64>,
    texts: Vec<String>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.numbers.len() + self.texts.len()
    }

    pub fn all_numbers(&self) -> Option<&[u64]> {
        self.texts.is_empty().then_some(&self.numbers)
    }

    pub fn name(&self, site: usize) -> Option<String> {
        self.numbers
            .get(site)
            .map(u64::to_string)
            .or_else(|| self.texts.get(site - self.numbers.len()).cloned())
    }

    pub fn site(&self, name: &str) -> Option<usize> {
        let among_texts = || {
            let key = (natural_order(name), name);
            self.texts.binary_search_by(|text| (natural_order(text), text.as_str()).cmp(&key)).ok()
        };
        as_number(name)
            .map_or_else(|| Some(self.numbers.len() + among_texts()?), |number| self.place_of(number))
    }

    fn place_of(&self, number: u64) -> Option<usize> {
        let if_no_gaps = usize::try_from(number.checked_sub(*self.numbers.first()?)?).ok();
        if_no_gaps
            .filter(|&place| self.numbers.get(place) == Some(&number))
            .or_else(|| self.numbers.binary_search(&number).ok())
    }
}

/// `7`, `7.0` and `7E+00` are one site, but `007`, `7e0` and `7,000` are names.
fn as_number(name: &str) -> Option<Label> {
    let padded = name.starts_with('0') && name.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    let written_as_real =
        || number::whole(name).filter(|_| name.contains(['.', ',', '+']) && !number::may_be_grouped(name));
    name.parse::<i64>().ok().or_else(written_as_real).filter(|_| !padded)?.try_into().ok()
}

/// Runs of digits compare as numbers, and shorter runs of letters come first, so `Z` is before `AA`.
pub(super) fn natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let significant = |run: &[u8]| Vec::from_iter(run.iter().copied().skip_while(|&byte| byte == b'0'));
    runs.map(significant).map(|run| (run.len(), run)).collect()
}
