//! Reading and writing users' files: decoding text, errors that point into it, and output that is whole or absent.

mod output;
mod problem;
mod read;
mod text;
mod toml;

pub(crate) use self::toml::{
    At, Documents, Fraction, NameOr, NonNegative, Numbers, OneOr, Positive, Table, Value, Version,
    merge,
};
pub(crate) use output::PendingFile;
pub use problem::{LoadError, Problem};
pub(crate) use problem::{nearest_name, printable};
pub(crate) use read::{BUILT_IN, Stamp, expand_pattern, identity, read};
pub(crate) use text::{Source, decode};
