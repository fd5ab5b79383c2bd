//! The names that DEF gives, and the routes between them. A file has one set of names, and so has
//! each instance of a prototype.

use super::prototypes::Scope;
use crate::import::x3d::document::graph::{NodeId, Place, Port, Value};
use crate::import::x3d::syntax::{Endpoint, File, RouteSyntax, Span};
use std::collections::HashMap;
use std::rc::Rc;

/// For each field of a prototype, the fields inside one instance that IS has joined to it.
pub(super) type Connections<'a> = HashMap<&'a str, Vec<Port<'a>>>;

/// What a node statement has made.
#[derive(Clone)]
pub(super) enum Named<'a> {
    Node(NodeId),
    Instance {
        /// The first node of the prototype's body stands for the whole.
        node: Option<NodeId>,
        connections: Rc<Connections<'a>>,
    },
    /// A node of another file, or an instance that is not yet complete.
    OutOfReach,
}

/// The value of a prototype's field in one instance.
#[derive(Clone)]
pub(super) struct Argument<'a> {
    pub value: Value<'a>,
    pub place: Place<'a>,
}

#[derive(Default)]
pub(super) struct Names<'a> {
    /// The latest node with each name.
    pub definitions: HashMap<&'a str, Named<'a>>,
    pub arguments: HashMap<&'a str, Argument<'a>>,
    pub connections: Connections<'a>,
    /// XML lets a route come before the nodes that it joins.
    pub early_routes: Vec<&'a RouteSyntax<'a>>,
}

/// A file, or one instance's copy of a body, while it is expanded.
pub(super) struct Body<'a> {
    pub file: &'a File<'a>,
    pub scope: Scope,
    pub names: Names<'a>,
}

impl<'a> Body<'a> {
    pub fn place(&self, span: Span) -> Place<'a> {
        Place {
            file: self.file,
            span,
        }
    }

    pub fn define(&mut self, name: Option<&'a str>, named: Named<'a>) {
        if let Some(name) = name {
            self.names.definitions.insert(name, named);
        }
    }
}

impl<'a> Named<'a> {
    pub fn node(&self) -> Option<NodeId> {
        match self {
            Self::Node(node) => Some(*node),
            Self::Instance { node, .. } => *node,
            Self::OutOfReach => None,
        }
    }

    /// Where the events of one of its fields really come from, or go.
    pub fn ports(&self, field: &'a str) -> Vec<Port<'a>> {
        let field = plain_name(field);
        match self {
            &Self::Node(node) => vec![Port { node, field }],
            Self::Instance { connections, .. } => {
                connections.get(field).cloned().unwrap_or_default()
            }
            Self::OutOfReach => Vec::new(),
        }
    }
}

impl<'a> Names<'a> {
    /// `None` if no node has that name.
    pub fn ports(&self, end: Endpoint<'a>) -> Option<Vec<Port<'a>>> {
        Some(self.definitions.get(end.node)?.ports(end.field))
    }

    pub fn connect(&mut self, prototype_field: &'a str, ports: Vec<Port<'a>>) {
        let joined = self.connections.entry(plain_name(prototype_field));
        joined.or_default().extend(ports);
    }
}

/// A field `x` takes events as `set_x`, and sends them as `x_changed`.
fn plain_name(field: &str) -> &str {
    let field = field.strip_prefix("set_").unwrap_or(field);
    field.strip_suffix("_changed").unwrap_or(field)
}
