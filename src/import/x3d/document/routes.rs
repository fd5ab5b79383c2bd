//! Finding the routes that leave a node, or that reach it.

use super::element::Element;
use super::graph::{Document, NodeId, Route};
use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Routes<'a> {
    by_sender: HashMap<NodeId, Vec<&'a Route<'a>>>,
    by_receiver: HashMap<NodeId, Vec<&'a Route<'a>>>,
}

impl<'a> Routes<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        let mut routes = Self::default();
        for route in &document.routes {
            routes
                .by_sender
                .entry(route.from.node)
                .or_default()
                .push(route);
            routes
                .by_receiver
                .entry(route.to.node)
                .or_default()
                .push(route);
        }
        routes
    }

    pub fn from(&self, sender: Element<'_>) -> Vec<&'a Route<'a>> {
        self.by_sender
            .get(&sender.id())
            .cloned()
            .unwrap_or_default()
    }

    pub fn to(&self, receiver: Element<'_>) -> Vec<&'a Route<'a>> {
        self.by_receiver
            .get(&receiver.id())
            .cloned()
            .unwrap_or_default()
    }
}
