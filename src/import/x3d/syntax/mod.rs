//! From a file's bytes to its statements. The XML encoding (ISO/IEC 19776-1), the classic one
//! (19776-2) and VRML 97 say the same things, so all three give one tree.

mod classic;
mod elements;
mod header;
mod read;
mod tokens;
mod tree;
mod xml;

pub(super) use header::{Quantity, Version};
pub(super) use read::{Texts, read_file};
pub(super) use tree::{
    Endpoint, ExternPrototype, FieldSyntax, File, Form, NodeSyntax, Prototype, RouteSyntax, Span,
    Statement, Token, UNNAMED, ValueSyntax,
};
