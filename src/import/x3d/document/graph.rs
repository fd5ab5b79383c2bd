//! The nodes of a scene, as plain data.

use crate::files::Problem;
use crate::import::x3d::syntax::{File, Span};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap};

/// The same for a DEF and for each USE of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub(super) usize);

#[derive(Default)]
pub(crate) struct Document<'a> {
    /// In the file's order. The first is the scene itself.
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) routes: Vec<Route<'a>>,
    /// For each kind of node, the fields that its reader has asked for: the right spellings.
    pub(super) known_fields: RefCell<HashMap<String, BTreeSet<&'static str>>>,
}

pub(super) struct Node<'a> {
    pub kind: &'a str,
    pub name: Option<&'a str>,
    pub place: Place<'a>,
    pub fields: Vec<Field<'a>>,
    pub is_in_instance: bool,
    pub usage: Cell<Usage>,
}

/// What has become of a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Usage {
    Unread,
    /// Left out on purpose, as the standard asks.
    Dismissed,
    Read,
    /// Left out for a fault, which has been reported.
    Abandoned,
}

pub(super) struct Field<'a> {
    pub name: &'a str,
    pub value: Value<'a>,
    /// Where the value is written. That file's units and folder apply to it.
    pub place: Place<'a>,
    pub is_read: Cell<bool>,
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    Text(&'a str),
    Nodes(Vec<NodeId>),
}

#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub file: &'a File<'a>,
    pub span: Span,
}

/// Carries events from a field of one node to a field of another.
pub(crate) struct Route<'a> {
    pub from: Port<'a>,
    pub to: Port<'a>,
    pub(super) place: Place<'a>,
    pub(super) is_followed: Cell<bool>,
}

#[derive(Clone, Copy)]
pub(crate) struct Port<'a> {
    pub node: NodeId,
    /// Without its `set_` or `_changed`.
    pub field: &'a str,
}

impl<'a> Document<'a> {
    pub(super) const SCENE: NodeId = NodeId(0);

    pub(super) fn node(&self, id: NodeId) -> &Node<'a> {
        &self.nodes[id.0]
    }
}

impl Node<'_> {
    /// The nodes that its fields hold. A Script's only refer to others, even to its own ancestors.
    pub fn parts(&self) -> impl Iterator<Item = NodeId> {
        let fields = match self.kind {
            "Script" => &[],
            _ => self.fields.as_slice(),
        };
        fields.iter().flat_map(Field::nodes).copied()
    }

    /// A node that is left out in one place may still be read in another.
    pub fn mark(&self, usage: Usage) {
        self.usage.set(self.usage.get().max(usage));
    }
}

impl Field<'_> {
    pub fn nodes(&self) -> &[NodeId] {
        match &self.value {
            Value::Text(_) => &[],
            Value::Nodes(nodes) => nodes,
        }
    }
}

impl Value<'_> {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Text(text) => text.trim().is_empty(),
            Self::Nodes(nodes) => nodes.is_empty(),
        }
    }
}

impl Place<'_> {
    pub fn error(self, message: impl Into<String>) -> Problem {
        self.span.error(self.file.source, message)
    }
}

impl Route<'_> {
    /// Notes that its events are honoured.
    pub fn follow(&self) {
        self.is_followed.set(true);
    }
}
