//! What scene, binding and replay files share: TOML whose every value knows its place.

mod documents;
mod values;

pub(crate) use documents::{Documents, Table, Value, merge};
pub(crate) use values::{At, Fraction, NameOr, NonNegative, Numbers, OneOr, Positive, Version};
