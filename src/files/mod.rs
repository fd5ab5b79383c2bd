//! Reading and writing users' files: decoding text, errors that point into it, and output that is
//! whole or absent.

mod built_in;
mod hints;
mod output;
mod path;
mod pattern;
mod problem;
mod read;
mod stamp;
mod text;
mod toml;

pub(crate) use self::toml::{
    At, Documents, Fraction, NameOr, NonNegative, Numbers, OneOr, Positive, SwitchOr, Table, Value,
    Version, merge, take,
};
pub(crate) use built_in::BUILT_IN;
pub(crate) use hints::{has_comma_between_digits, nearest_name};
pub(crate) use output::PendingFile;
pub(crate) use path::identity;
pub(crate) use pattern::expand_pattern;
pub(crate) use problem::printable;
pub use problem::{LoadError, Problem};
pub(crate) use read::{MAX_FILE_BYTES, OpenFile, open, read};
pub(crate) use stamp::Stamp;
pub(crate) use text::{Source, decode, decode_owned, looks_like_utf16};
