//! Recognising nodes that say the same thing, so that one mesh or material serves them all. Every
//! instance of a prototype is such a copy, and exporters write thousands without a USE.

use super::element::Element;
use super::graph::{Document, NodeId, Value};
use std::collections::{HashMap, HashSet};

/// A longer text is known by its address, which the instances of a prototype share.
const LONGEST_TEXT_COMPARED: usize = 256;

/// Equal for nodes that are alike in all but their names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Content(usize);

pub(crate) struct Contents<'a> {
    /// A node that a route changes is like no other.
    routed: HashSet<NodeId>,
    of_nodes: HashMap<NodeId, Content>,
    of_descriptions: HashMap<Vec<Piece<'a>>, Content>,
}

#[derive(PartialEq, Eq, Hash)]
enum Piece<'a> {
    Text(&'a str),
    /// Of a long text, or of the file that gives a text its units and its folder.
    Address(usize),
    Child(Content),
    Itself(NodeId),
}

impl<'a> Contents<'a> {
    pub fn new(document: &Document<'a>) -> Self {
        Self {
            routed: document.routes.iter().map(|route| route.to.node).collect(),
            of_nodes: HashMap::new(),
            of_descriptions: HashMap::new(),
        }
    }

    pub fn of(&mut self, element: Element<'a>) -> Content {
        if let Some(&content) = self.of_nodes.get(&element.id()) {
            return content;
        }
        let description = self.describe(element);
        let new = Content(self.of_descriptions.len());
        let content = *self.of_descriptions.entry(description).or_insert(new);
        self.of_nodes.insert(element.id(), content);
        content
    }

    fn describe(&mut self, element: Element<'a>) -> Vec<Piece<'a>> {
        let node = element.node();
        if node.kind == "Script" || self.routed.contains(&element.id()) {
            return vec![Piece::Itself(element.id())];
        }
        let mut pieces = vec![Piece::Text(node.kind), address_of(node.place.file)];
        for field in &node.fields {
            pieces.extend([Piece::Text(field.name), address_of(field.place.file)]);
            match &field.value {
                Value::Text(text) if text.len() > LONGEST_TEXT_COMPARED => {
                    pieces.push(address_of(*text));
                }
                Value::Text(text) => pieces.push(Piece::Text(text)),
                Value::Nodes(children) => {
                    for &child in children {
                        pieces.push(Piece::Child(self.of(element.document.element(child))));
                    }
                }
            }
        }
        pieces
    }
}

fn address_of<T: ?Sized>(thing: &T) -> Piece<'static> {
    Piece::Address(std::ptr::from_ref(thing).addr())
}
