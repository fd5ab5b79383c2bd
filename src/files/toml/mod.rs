//! What scene, binding and replay files share: TOML whose every value knows its place.

mod documents;
mod tree;
mod values;
mod wording;

pub(crate) use documents::Documents;
pub(crate) use tree::{Table, Value, merge, take};
pub(crate) use values::{
    At, Fraction, NameOr, NonNegative, Numbers, OneOr, Positive, SwitchOr, Version,
};
