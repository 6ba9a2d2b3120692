//! The public API and the examples, against what is independently known. It is one program
//! because each would compile the same generic code again.

mod bethe;
mod ensembles;
mod estimates;
#[cfg(unix)]
mod examples;
mod extending;
mod graphs;
mod lattices;
mod leath;
#[cfg(unix)]
mod long_jobs;
mod observables;
mod process;
mod records;
mod store;
mod support;
mod twin;
