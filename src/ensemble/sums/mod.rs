//! Sums over runs, in integers, so that adding them is exact and has no order.
//!
//! Each [`Measure`] has one file here, with its grid, its sums, how a run adds to them and how they
//! are stored. To add one, implement [`Kind`] and name it in `kinds!`.

mod ratio;
mod shells;
mod survival;
mod wrapping;

#[cfg(feature = "fit")]
pub(crate) use self::ratio::FRACTION_BITS;
pub(crate) use self::ratio::Ratio;
pub(crate) use self::shells::Shells;
pub(crate) use self::survival::Survival;
pub(crate) use self::wrapping::Wrapping;
use super::driver::Worker;
use super::general::Grower;
use super::{Measure, Point};
use crate::growth::rule::BuiltIn;
use crate::{Model, Periodic, Result};

/// Starting a cluster costs as much as adding this many elements.
const RUN_OVERHEAD: f64 = 10.0;

/// What a kind needs to know of an ensemble.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub periodic: Option<&'a Periodic>,
    pub model: Model,
    /// The growth rule, if it is built in.
    pub rule: Option<BuiltIn>,
    /// Whether the weights are the field's, and the store the default.
    pub may_tune: bool,
    pub seed: u64,
}

/// One kind of sums.
pub(super) trait Kind: Sized + Into<Sums> {
    /// The first version of the record format that has this kind.
    #[cfg(feature = "record")]
    const FORMAT: u64;

    /// The sizes that are read, up to `largest`, unless the user lists them. At least one.
    fn grid(largest: u64) -> Result<Vec<u64>>;

    /// Refuses a task that this kind cannot do.
    fn check_task(_: Task<'_>, _sizes: &[u64]) -> Result<()> {
        Ok(())
    }

    /// The most elements that a cluster has on the general path.
    fn general_size(largest: u64) -> u64 {
        largest
    }

    /// The bytes that one thread needs on the tuned path, or `None` if the task takes the general one.
    fn tuned_bytes(task: Task<'_>, largest: u64) -> Result<Option<u64>>;

    /// Does runs on the tuned path, for a task that has [`tuned_bytes`](Self::tuned_bytes).
    fn tuned<'a>(task: Task<'a>, sizes: &'a [u64]) -> Result<Worker<'a, Self>>;

    /// Does runs on the general path.
    fn general<'a>(
        task: Task<'a>,
        sizes: &'a [u64],
        grower: Box<dyn Grower + 'a>,
    ) -> Result<Worker<'a, Self>>;

    /// The sums of no runs.
    fn zero(sizes: &[u64]) -> Self;

    /// Adds the sums of other runs of the same job.
    fn add(&mut self, other: &Self);

    /// For at least one run.
    fn points(&self, sizes: &[u64], runs: u64) -> Vec<Point>;

    /// About how many elements the runs added, which measures their cost without a clock.
    #[cfg_attr(not(feature = "fit"), allow(dead_code))]
    fn work(&self, sizes: &[u64], runs: u64) -> f64;

    /// Checks that stored sums could be those of so many runs, as far as the crate relies on it.
    #[cfg(feature = "record")]
    fn check(&self, sizes: &[u64], runs: u64) -> Result<(), &'static str>;
}

macro_rules! kinds {
    ($($kind:ident),*) => {
        /// The sums of any kind. A record stores them as they stand here.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "record", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "record", serde(tag = "measure", rename_all = "lowercase"))]
        pub(crate) enum Sums {
            $($kind($kind)),*
        }

        $(impl From<$kind> for Sums {
            fn from(sums: $kind) -> Self {
                Self::$kind(sums)
            }
        })*

        impl Measure {
            pub(crate) fn grid(self, largest: u64) -> Result<Vec<u64>> {
                match self { $(Self::$kind => $kind::grid(largest)),* }
            }

            pub(super) fn check_task(self, task: Task<'_>, sizes: &[u64]) -> Result<()> {
                match self { $(Self::$kind => $kind::check_task(task, sizes)),* }
            }

            pub(super) fn general_size(self, largest: u64) -> u64 {
                match self { $(Self::$kind => $kind::general_size(largest)),* }
            }

            pub(super) fn tuned_bytes(self, task: Task<'_>, largest: u64) -> Result<Option<u64>> {
                match self { $(Self::$kind => $kind::tuned_bytes(task, largest)),* }
            }

            /// On the general path if there is a `grower`.
            pub(super) fn worker<'a>(
                self,
                task: Task<'a>,
                sizes: &'a [u64],
                grower: Option<Box<dyn Grower + 'a>>,
            ) -> Result<Worker<'a, Sums>> {
                match self { $(Self::$kind => worker::<$kind>(task, sizes, grower)),* }
            }

            pub(super) fn zero(self, sizes: &[u64]) -> Sums {
                match self { $(Self::$kind => $kind::zero(sizes).into()),* }
            }
        }

        impl Sums {
            pub fn add(&mut self, other: &Self) {
                match (self, other) {
                    $((Self::$kind(ours), Self::$kind(theirs)) => ours.add(theirs),)*
                    _ => unreachable!("the jobs were compared first"),
                }
            }

            #[cfg(feature = "fit")]
            pub fn work(&self, sizes: &[u64], runs: u64) -> f64 {
                match self { $(Self::$kind(sums) => sums.work(sizes, runs)),* }
            }

            pub fn points(&self, sizes: &[u64], runs: u64) -> Vec<Point> {
                match self {
                    _ if runs == 0 => Vec::new(),
                    $(Self::$kind(sums) => sums.points(sizes, runs)),*
                }
            }
        }

        #[cfg(feature = "record")]
        impl Sums {
            pub fn measure(&self) -> Measure {
                match self { $(Self::$kind(_) => Measure::$kind),* }
            }

            pub fn format(&self) -> u64 {
                match self { $(Self::$kind(_) => $kind::FORMAT),* }
            }

            pub fn check(&self, sizes: &[u64], runs: u64) -> Result<(), &'static str> {
                match self { $(Self::$kind(sums) => sums.check(sizes, runs)),* }
            }
        }
    };
}

kinds!(Ratio, Survival, Wrapping, Shells);

fn worker<'a, K: Kind + 'a>(
    task: Task<'a>,
    sizes: &'a [u64],
    grower: Option<Box<dyn Grower + 'a>>,
) -> Result<Worker<'a, Sums>> {
    let mut worker = match grower {
        Some(grower) => K::general(task, sizes, grower)?,
        None => K::tuned(task, sizes)?,
    };
    Ok(Box::new(move |runs, stop| worker(runs, stop).map(K::into)))
}

impl<'a> Task<'a> {
    /// The lattice, if the tuned path is open to this task.
    fn tunable(&self) -> Option<&'a Periodic> {
        self.periodic.filter(|_| self.may_tune)
    }
}

/// The area under a curve through `heights` at `sizes`.
fn area(sizes: &[u64], heights: impl Iterator<Item = f64>) -> f64 {
    let points: Vec<(u64, f64)> = sizes.iter().copied().zip(heights).collect();
    points.windows(2).map(|pair| (pair[1].0 - pair[0].0) as f64 * (pair[0].1 + pair[1].1) / 2.0).sum()
}

fn add_each<T: Copy + std::ops::AddAssign>(ours: &mut [T], theirs: &[T]) {
    ours.iter_mut().zip(theirs).for_each(|(sum, &term)| *sum += term);
}

#[cfg(feature = "record")]
fn require(holds: bool, complaint: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(complaint) }
}

/// Stores integers that may pass 2⁵³ as decimal strings, which every reader of JSON keeps whole.
#[cfg(feature = "record")]
mod decimals {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(sums: &[u128], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(sums.iter().map(u128::to_string))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u128>, D::Error> {
        let whole = |decimal: &String| {
            decimal
                .parse()
                .map_err(|_| Error::custom(format!("{decimal:.50?} is not a whole number in range")))
        };
        Vec::<String>::deserialize(deserializer)?.iter().map(whole).collect()
    }
}
