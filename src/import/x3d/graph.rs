//! The walk over the scene graph, with every USE expanded, that makes the model's nodes.

use super::animation::{Target, Targets};
use super::context::Context;
use super::element::Element;
use super::light::read_light;
use super::navigation::Navigation;
use super::shape::Shapes;
use super::transform::{TransformChain, read_transform};
use crate::files::Problem;
use crate::import::limits::MAX_ENTITIES;
use crate::import::model::{DetailRanges, ModelInstance, ModelNode, Trs};
use glam::Vec3;
use std::path::Path;

/// Nodes that only hold their children.
const PLAIN_GROUPS: [&str; 7] = [
    "Group",
    "StaticGroup",
    "Anchor",
    "CADAssembly",
    "CADLayer",
    "CADFace",
    "ViewpointGroup",
];

/// Nodes that are read elsewhere, or that have no bearing on the picture.
const UNSEEN: [&str; 12] = [
    "WorldInfo",
    "NavigationInfo",
    "Background",
    "ROUTE",
    "IMPORT",
    "EXPORT",
    "TimeSensor",
    "PositionInterpolator",
    "OrientationInterpolator",
    "SplinePositionInterpolator",
    "SquadOrientationInterpolator",
    "IS",
];

#[derive(Default)]
pub(super) struct SceneGraph {
    pub nodes: Vec<ModelNode>,
    pub targets: Targets,
    /// In X3D each light has an ambient part. This is their sum.
    pub ambient_light: Vec3,
    pub has_viewpoint: bool,
}

struct Walk<'a, 'b, 'c> {
    context: &'c mut Context<'a, 'b>,
    navigation: Navigation<'a>,
    shapes: Shapes,
    graph: SceneGraph,
}

impl SceneGraph {
    pub fn read<'a>(
        context: &mut Context<'a, '_>,
        navigation: Navigation<'a>,
    ) -> Result<Self, Problem> {
        let scene = Element::new(context.document, context.document.scene);
        let mut walk = Walk {
            context,
            navigation,
            shapes: Shapes::default(),
            graph: Self::default(),
        };
        for child in scene.children() {
            walk.visit(child, None)?;
        }
        Ok(walk.graph)
    }

    /// Returns the node's index.
    fn add(&mut self, node: ModelNode) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn add_child(&mut self, parent: usize, transform: Trs) -> usize {
        self.add(ModelNode {
            parent: Some(parent),
            transform,
            ..ModelNode::default()
        })
    }

    /// Adds a node that a ROUTE to `element` moves.
    fn add_movable(&mut self, element: Element<'_>, node: ModelNode) -> usize {
        let index = self.add(node);
        self.targets.add(element, Target::single(index));
        index
    }

    /// How much its ancestors scale a node's lengths: the geometric mean over the axes.
    fn scale_above(&self, node: &ModelNode) -> f32 {
        let mut scale: f32 = 1.0;
        let mut above = node.parent;
        while let Some(index) = above {
            let ancestor = &self.nodes[index];
            scale *= ancestor.transform.scale.element_product().abs().cbrt();
            above = ancestor.parent;
        }
        if scale.is_normal() { scale } else { 1.0 }
    }
}

impl<'a> Walk<'a, '_, '_> {
    fn visit(&mut self, element: Element<'a>, parent: Option<usize>) -> Result<(), Problem> {
        if self.graph.nodes.len() as u64 > MAX_ENTITIES {
            let message = format!("here the scene passes the limit of {MAX_ENTITIES} entities");
            return Err(element.error(message));
        }
        if !element.flag("visible", true)? {
            return Ok(());
        }
        let node = ModelNode {
            name: element.text("DEF").map(str::to_owned),
            parent,
            ..ModelNode::default()
        };
        match element.kind() {
            "Shape" => self.shape(element, node),
            "Transform" | "CADPart" => self.transform(element, node),
            "Collision" => self.collision(element, node),
            "Billboard" => self.billboard(element, node),
            "Switch" => self.switch(element, node),
            "LOD" => self.level_of_detail(element, node),
            "Inline" => self.inline(element, node),
            "Viewpoint" | "OrthoViewpoint" => self.viewpoint(element, node),
            "DirectionalLight" | "PointLight" | "SpotLight" => self.light(element, node),
            kind if PLAIN_GROUPS.contains(&kind) => self.group(element, node),
            kind if UNSEEN.contains(&kind) => Ok(()),
            _ => {
                self.context.skip(element);
                Ok(())
            }
        }
    }

    fn visit_children(&mut self, element: Element<'a>, parent: usize) -> Result<(), Problem> {
        for child in element.children() {
            self.visit(child, Some(parent))?;
        }
        Ok(())
    }

    fn shape(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        if let Some(part) = self.shapes.part(element, self.context)? {
            node.parts = vec![part];
        }
        self.graph.add(node);
        Ok(())
    }

    fn group(&mut self, element: Element<'a>, node: ModelNode) -> Result<(), Problem> {
        let group = self.graph.add(node);
        self.visit_children(element, group)
    }

    fn collision(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        node.is_intangible = !element.flag("enabled", true)?;
        self.group(element, node)
    }

    fn billboard(&mut self, element: Element<'a>, node: ModelNode) -> Result<(), Problem> {
        let consequence = "drawn as plain groups, which do not turn to the viewer";
        self.context.warn_once(element, consequence);
        self.group(element, node)
    }

    fn transform(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        let innermost = match read_transform(element)? {
            TransformChain::Single(transform) => {
                node.transform = transform;
                self.graph.add_movable(element, node)
            }
            TransformChain::Nested {
                translate,
                rotate,
                scale,
                undo,
            } => {
                node.transform = translate;
                let translation = self.graph.add(node);
                let rotation = self.graph.add_child(translation, rotate);
                let scale = self.graph.add_child(rotation, scale);
                self.graph.targets.add(
                    element,
                    Target {
                        translation,
                        rotation,
                        scale,
                    },
                );
                self.graph.add_child(scale, undo)
            }
        };
        self.visit_children(element, innermost)
    }

    fn switch(&mut self, element: Element<'a>, node: ModelNode) -> Result<(), Problem> {
        let group = self.graph.add(node);
        let choice = element.number("whichChoice", -1.0)?;
        if choice >= 0.0
            && let Some(child) = choices(element).nth(choice as usize)
        {
            self.visit(child, Some(group))?;
        }
        Ok(())
    }

    fn level_of_detail(
        &mut self,
        element: Element<'a>,
        mut node: ModelNode,
    ) -> Result<(), Problem> {
        node.extras_mut().detail = Some(DetailRanges {
            center: element.vector("center", [0.0; 3])?,
            ranges: element.floats("range")?,
        });
        let group = self.graph.add(node);
        for child in choices(element) {
            // Each level gets a node, so that one which makes none still keeps its number.
            let level = self.graph.add_child(group, Trs::IDENTITY);
            self.visit(child, Some(level))?;
        }
        Ok(())
    }

    fn inline(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        let importers = self.context.import.importers;
        let is_model = |name: &str| importers.for_path(Path::new(name)).is_some();
        if element.flag("load", true)?
            && let Some(path) = self.context.find_url(element, "inlined file", is_model)
            && let Some(importer) = importers.for_path(&path)
            && let Some(model) = self.context.import.model(&path, importer)
        {
            self.graph.ambient_light += model.ambient_light;
            node.extras_mut().inlined = Some(ModelInstance::autoplaying(model));
        }
        self.graph.add(node);
        Ok(())
    }

    fn viewpoint(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        let scale = self.graph.scale_above(&node);
        let viewpoint = self.navigation.read_viewpoint(element, scale)?;
        if node.name.is_none() {
            node.name = element.text("description").map(str::to_owned);
        }
        node.transform = viewpoint.transform;
        node.extras_mut().camera = Some(viewpoint.lens);
        self.graph.add_movable(element, node);
        self.graph.has_viewpoint = true;
        Ok(())
    }

    fn light(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        if !element.flag("on", true)? {
            return Ok(());
        }
        let light = read_light(element, self.graph.scale_above(&node), self.context)?;
        node.transform = light.transform;
        node.extras_mut().light = Some(light.source);
        self.graph.add_movable(element, node);
        self.graph.ambient_light += light.ambient;
        Ok(())
    }
}

/// The children that a Switch or an LOD counts.
fn choices(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    element
        .children()
        .filter(|child| !child.is_metadata() && !matches!(child.kind(), "ROUTE" | "IS"))
}
