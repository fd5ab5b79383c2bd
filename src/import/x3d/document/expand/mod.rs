//! Following every USE, and expanding every prototype.

mod containers;
mod instances;
mod names;
mod nodes;
mod prototypes;
mod routes;
mod storage;

pub(crate) use nodes::read_document;
pub(crate) use storage::Storage;
