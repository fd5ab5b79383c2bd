//! A file's statements, as they are written. Names are not yet resolved, nor values parsed.

use super::header::Header;
use crate::files::{Problem, Source};
use std::ops::Range;

/// The name of a field whose nodes go wherever their kind usually does, as XML allows.
pub(crate) const UNNAMED: &str = "";

pub(crate) struct File<'a> {
    pub source: &'a Source,
    pub header: Header,
    pub statements: Vec<Statement<'a>>,
}

/// Bytes of a file's text.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

/// A piece of text, and where it stands.
#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub(crate) enum Statement<'a> {
    Node(NodeSyntax<'a>),
    /// The node that a DEF has given this name.
    Use(Token<'a>),
    Prototype(Prototype<'a>),
    ExternPrototype(ExternPrototype<'a>),
    Route(RouteSyntax<'a>),
    /// Gives this name to a node of an inlined file.
    Import(Token<'a>),
}

pub(crate) struct NodeSyntax<'a> {
    /// Its type, such as "Transform", or its prototype's name.
    pub kind: Token<'a>,
    pub form: Form,
    /// Its DEF.
    pub name: Option<&'a str>,
    pub fields: Vec<FieldSyntax<'a>>,
}

/// Whether a node is one of the standard's, or an instance of a prototype.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    BuiltIn,
    Instance,
    /// The classic encoding writes both alike.
    Either,
}

pub(crate) struct FieldSyntax<'a> {
    pub name: Token<'a>,
    pub value: ValueSyntax<'a>,
}

pub(crate) enum ValueSyntax<'a> {
    /// Numbers, truth values or strings, without brackets or comments.
    Text(&'a str),
    Nodes(Vec<Statement<'a>>),
    /// The value of this field of the prototype around it.
    Is(Token<'a>),
}

pub(crate) struct Prototype<'a> {
    pub name: &'a str,
    /// Its fields with their defaults. One that only carries events has a blank text.
    pub interface: Vec<FieldSyntax<'a>>,
    pub body: Vec<Statement<'a>>,
}

/// A prototype that another file declares.
pub(crate) struct ExternPrototype<'a> {
    pub name: &'a str,
    pub urls: Token<'a>,
}

pub(crate) struct RouteSyntax<'a> {
    pub span: Span,
    pub from: Endpoint<'a>,
    pub to: Endpoint<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Endpoint<'a> {
    pub node: &'a str,
    pub field: &'a str,
}

impl From<Range<usize>> for Span {
    fn from(Range { start, end }: Range<usize>) -> Self {
        Self { start, end }
    }
}

impl Span {
    pub fn error(self, source: &Source, message: impl Into<String>) -> Problem {
        Problem::at(source, self.start..self.end, message)
    }
}

impl<'a> FieldSyntax<'a> {
    /// For a statement that stands among a node's fields.
    pub(super) fn unnamed(span: Span, statement: Statement<'a>) -> Self {
        Self {
            name: Token {
                text: UNNAMED,
                span,
            },
            value: ValueSyntax::Nodes(vec![statement]),
        }
    }
}
