//! From statements to a graph of nodes, with every USE followed and every prototype expanded.
//!
//! The graph remembers which of its nodes, fields and routes have been read. Whatever has not is
//! warned of afterwards, so a reader cannot drop anything in silence.

mod audit;
mod content;
mod element;
mod expand;
mod graph;
mod mapping;
mod measure;
mod routes;
mod values;
mod warnings;

pub(super) use content::{Content, Contents};
pub(super) use element::Element;
pub(super) use expand::{Storage, read_document};
pub(super) use graph::{Document, NodeId, Route};
pub(super) use routes::Routes;
pub(super) use values::{NO_ROTATION, axis_angle};
pub(super) use warnings::Warnings;
