//! A node as its reader sees it. Asking for a field marks the node and that field as read.

use super::graph::{Document, Field, Node, NodeId, Place, Usage, Value};
use crate::files::Problem;
use crate::import::x3d::syntax::{File, Quantity, Version};
use std::fmt::Display;

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    pub(super) document: &'a Document<'a>,
    id: NodeId,
    /// What the numbers that are read through this handle measure.
    quantity: Quantity,
}

impl<'a> Document<'a> {
    pub fn scene(&'a self) -> Element<'a> {
        self.element(Self::SCENE)
    }

    pub fn element(&'a self, id: NodeId) -> Element<'a> {
        Element {
            document: self,
            id,
            quantity: Quantity::Plain,
        }
    }

    /// Every node of these kinds, in the file's order.
    pub fn all(&'a self, kinds: &[&str]) -> impl Iterator<Item = Element<'a>> {
        let elements = (0..self.nodes.len()).map(|index| self.element(NodeId(index)));
        elements.filter(|element| kinds.contains(&element.kind()))
    }

    /// Of a bindable kind, such as Background, only one is in force: at the start, the first.
    pub fn bound(&'a self, kinds: &[&str]) -> Option<Element<'a>> {
        self.all(kinds).for_each(Element::dismiss);
        self.all(kinds).next()
    }
}

impl<'a> Element<'a> {
    pub fn id(self) -> NodeId {
        self.id
    }

    /// The node's type, such as "Transform".
    pub fn kind(self) -> &'a str {
        self.node().kind
    }

    /// Its DEF.
    pub fn name(self) -> Option<&'a str> {
        self.node().name
    }

    /// That of the file in which it is written.
    pub fn version(self) -> Version {
        self.node().place.file.header.version
    }

    /// The file in which a field's value is written.
    pub fn file_of(self, field: &str) -> &'a File<'a> {
        self.place_of(field).file
    }

    /// The same node, whose numbers are taken from the file's unit to metres as they are read.
    pub fn lengths(self) -> Self {
        Self {
            quantity: Quantity::Length,
            ..self
        }
    }

    /// The same, for radians.
    pub fn angles(self) -> Self {
        Self {
            quantity: Quantity::Angle,
            ..self
        }
    }

    /// What this handle multiplies a field's numbers by.
    pub fn factor(self, field: &str) -> f64 {
        self.file_of(field).header.factor(self.quantity)
    }

    /// `None` for a field that is absent or blank.
    pub fn text(self, field: &'static str) -> Option<&'a str> {
        let field = self.ask_for(field)?;
        let Value::Text(text) = field.value else {
            return None;
        };
        field.is_read.set(true);
        Some(text.trim()).filter(|text| !text.is_empty())
    }

    /// A field's text, without counting that as reading it.
    pub(super) fn peek(self, field: &str) -> &'a str {
        match self.find(field).map(|field| &field.value) {
            Some(Value::Text(text)) => text,
            _ => "",
        }
    }

    /// The nodes in a field. Each must still be read or dismissed, or it is warned of.
    pub fn children(self, field: &'static str) -> impl DoubleEndedIterator<Item = Self> {
        let mut ids: &[NodeId] = &[];
        if let Some(field) = self.ask_for(field)
            && let Value::Nodes(nodes) = &field.value
        {
            field.is_read.set(true);
            ids = nodes;
        }
        ids.iter().map(move |&id| self.document.element(id))
    }

    /// The node in a field that holds one, if it is of one of these kinds. Of several, the last.
    pub fn child(self, field: &'static str, kinds: &[&str]) -> Option<Self> {
        self.children(field)
            .rfind(|child| kinds.contains(&child.kind()))
    }

    /// Passes over fields that have no bearing on the picture here.
    pub fn ignore(self, fields: &[&'static str]) {
        for field in fields.iter().filter_map(|field| self.ask_for(field)) {
            self.pass_over(field);
        }
    }

    /// Passes over every field, for a node that is switched off.
    pub fn ignore_all(self) {
        self.node().mark(Usage::Read);
        self.node().fields.iter().for_each(|it| self.pass_over(it));
    }

    fn pass_over(self, field: &Field<'_>) {
        field.is_read.set(true);
        for &id in field.nodes() {
            self.document.element(id).dismiss();
        }
    }

    /// Takes back the reading of a field whose value turns out not to be honoured.
    pub fn leave_unread(self, field: &str) {
        if let Some(field) = self.find(field) {
            field.is_read.set(false);
        }
    }

    /// Whether any reader has taken it up.
    pub fn is_read(self) -> bool {
        self.node().usage.get() >= Usage::Read
    }

    /// Leaves the node out without a warning, where the standard does not show it either.
    pub fn dismiss(self) {
        self.node().mark(Usage::Dismissed);
    }

    /// Leaves out the node and all that is in it, after a fault that has its own warning.
    pub fn abandon(self) {
        let mut waiting = vec![self.id];
        while let Some(id) = waiting.pop() {
            let node = self.document.node(id);
            if node.usage.replace(Usage::Abandoned) != Usage::Abandoned {
                waiting.extend(node.parts());
            }
        }
    }

    pub fn place(self) -> Place<'a> {
        self.node().place
    }

    /// An error at the node's type.
    pub fn error(self, message: impl Into<String>) -> Problem {
        self.with_severity(self.node().place.error(message))
    }

    /// An error at a field. The message continues a sentence that starts with the field's name.
    pub fn error_in(self, field: &str, message: impl Display) -> Problem {
        self.with_severity(self.place_of(field).error(format!("`{field}` {message}")))
    }

    /// A fault inside a prototype costs only the node that has it, not the whole scene.
    fn with_severity(self, error: Problem) -> Problem {
        if self.node().is_in_instance {
            error.into_missing()
        } else {
            error
        }
    }

    pub(super) fn node(self) -> &'a Node<'a> {
        self.document.node(self.id)
    }

    pub fn place_of(self, field: &str) -> Place<'a> {
        self.find(field)
            .map_or(self.node().place, |field| field.place)
    }

    fn find(self, name: &str) -> Option<&'a Field<'a>> {
        self.node().fields.iter().find(|field| field.name == name)
    }

    fn ask_for(self, name: &'static str) -> Option<&'a Field<'a>> {
        self.node().mark(Usage::Read);
        let mut known = self.document.known_fields.borrow_mut();
        match known.get_mut(self.kind()) {
            Some(names) => _ = names.insert(name),
            None => _ = known.insert(self.kind().to_owned(), [name].into()),
        }
        self.find(name)
    }
}
