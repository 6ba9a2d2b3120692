//! How the values that are no plain data are serialised.

use std::fmt::Display;

use serde::Serializer;

/// For a seed, which JSON's readers would round, and for whatever is best read as its sentence.
pub(crate) fn as_text<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

#[cfg(feature = "fit")]
macro_rules! serialize_as_text {
    ($($name:ident),*) => {$(
        /// As its text.
        impl serde::Serialize for crate::fit::$name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                as_text(self, serializer)
            }
        }
    )*};
}

#[cfg(feature = "fit")]
serialize_as_text!(Warning, NoFit, Technique);
