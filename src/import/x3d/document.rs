//! The names in an X3D file: DEF, USE and the ends of each ROUTE.
//!
//! USE makes the tree a graph, in which forty lines can stand for a trillion nodes. So the graph is
//! measured, and refused if it is too large, before anything walks it.

use crate::files::{Problem, Source, nearest_name};
use crate::import::limits::{MAX_ENTITIES, MAX_NESTING, too_deep};
use roxmltree::{Attribute, Node, NodeId};
use std::collections::HashMap;

pub(super) struct Document<'a> {
    pub source: &'a Source,
    pub scene: Node<'a, 'a>,
    pub routes: Vec<Route<'a>>,
    /// From version 4 on, a colour texture tints the diffuse colour; before, it replaces it.
    pub textures_tint: bool,
    /// For each USE, the element that it stands for.
    originals: HashMap<NodeId, Node<'a, 'a>>,
}

/// Carries events from one node to a field of another.
pub(super) struct Route<'a> {
    pub from: Node<'a, 'a>,
    pub to: Node<'a, 'a>,
    /// Without its `set_`.
    pub to_field: &'a str,
}

/// The latest element with each DEF name.
type Definitions<'a> = HashMap<&'a str, Node<'a, 'a>>;

/// The size of an element with every USE under it expanded.
#[derive(Clone, Copy)]
struct Expansion {
    nodes: u64,
    height: u64,
}

impl<'a> Document<'a> {
    pub fn new(source: &'a Source, xml: &'a roxmltree::Document<'a>) -> Result<Self, Problem> {
        let root = xml.root_element();
        let mut candidates = std::iter::once(root).chain(root.children());
        let Some(scene) = candidates.find(|node| node.has_tag_name("Scene")) else {
            return Err(Problem::at(
                source,
                root.range(),
                "this is not X3D: it has no <Scene>",
            ));
        };
        let version = root.attribute("version");
        let mut document = Self {
            source,
            scene,
            routes: Vec::new(),
            textures_tint: version.is_some_and(|version| version.trim() >= "4"),
            originals: HashMap::new(),
        };
        let definitions = document.resolve_uses()?;
        document.resolve_routes(&definitions);
        document.measure(scene, 0, &mut HashMap::new())?;
        Ok(document)
    }

    /// The element that a USE stands for; any other stands for itself.
    pub fn original(&self, node: Node<'a, 'a>) -> Node<'a, 'a> {
        self.originals.get(&node.id()).copied().unwrap_or(node)
    }

    /// The scene's own elements, in the file's order. A prototype's body has names of its own.
    pub fn elements(&self) -> impl Iterator<Item = Node<'a, 'a>> + use<'a> {
        let is_in_prototype = |node: &Node<'_, '_>| {
            node.ancestors()
                .any(|outer| outer.has_tag_name("ProtoDeclare"))
        };
        self.scene
            .descendants()
            .filter(move |node| node.is_element() && !is_in_prototype(node))
    }

    fn resolve_uses(&mut self) -> Result<Definitions<'a>, Problem> {
        let mut definitions = Definitions::new();
        for node in self.elements() {
            if let Some(name) = node.attribute_node("USE")
                && !name.value().is_empty()
            {
                let original = self.find_definition(node, name, &definitions)?;
                self.originals.insert(node.id(), original);
            } else if let Some(name) = node.attribute("DEF") {
                definitions.insert(name, node);
            }
        }
        Ok(definitions)
    }

    /// A USE means the closest DEF before it, and so only an ancestor can close a cycle.
    fn find_definition(
        &self,
        user: Node<'a, 'a>,
        attribute: Attribute<'a, 'a>,
        definitions: &Definitions<'a>,
    ) -> Result<Node<'a, 'a>, Problem> {
        let name = attribute.value();
        let error = |message: String| Problem::at(self.source, attribute.range_value(), message);
        let Some(&original) = definitions.get(name) else {
            let help = nearest_name(name, definitions.keys().copied());
            return Err(error(format!("no earlier node has DEF='{name}'")).help(help));
        };
        if user.ancestors().any(|outer| outer == original) {
            return Err(error(format!(
                "`{name}` is used inside itself, which is a cycle"
            )));
        }
        Ok(original)
    }

    /// A ROUTE with an unknown end is left out.
    fn resolve_routes(&mut self, definitions: &Definitions<'a>) {
        for route in self.elements().filter(|node| node.has_tag_name("ROUTE")) {
            let end = |attribute: &str| definitions.get(route.attribute(attribute)?).copied();
            if let Some(from) = end("fromNode")
                && let Some(to) = end("toNode")
            {
                let field = route.attribute("toField").unwrap_or_default();
                let to_field = field.trim_start_matches("set_");
                self.routes.push(Route { from, to, to_field });
            }
        }
    }

    /// Each element is measured once and remembered in `known`, so this takes linear time.
    fn measure(
        &self,
        written: Node<'a, 'a>,
        depth: u64,
        known: &mut HashMap<NodeId, Expansion>,
    ) -> Result<Expansion, Problem> {
        let node = self.original(written);
        let error = |message: String| Problem::at(self.source, written.range(), message);
        let remembered = known.get(&node.id()).copied();
        let mut expansion = remembered.unwrap_or(Expansion {
            nodes: 1,
            height: 1,
        });
        if depth + expansion.height > MAX_NESTING {
            return Err(error(too_deep("with USE expanded, nodes", MAX_NESTING)));
        }
        // All that is inside a Shape becomes one entity.
        if remembered.is_none() && !node.has_tag_name("Shape") {
            for child in node.children().filter(Node::is_element) {
                let inner = self.measure(child, depth + 1, known)?;
                expansion.nodes += inner.nodes;
                expansion.height = expansion.height.max(inner.height + 1);
            }
            known.insert(node.id(), expansion);
        }
        if expansion.nodes > MAX_ENTITIES {
            return Err(error(format!(
                "with USE expanded this is {} nodes; the limit is {MAX_ENTITIES} entities",
                expansion.nodes
            )));
        }
        Ok(expansion)
    }
}
