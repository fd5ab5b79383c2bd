//! The walk over the scene graph, with every USE expanded, that makes the model's nodes.

use super::context::{Context, Url};
use super::document::Element;
use super::light::read_light;
use super::shape::Shapes;
use super::surroundings::{self, Navigation};
use super::transform::{TransformChain, read_transform};
use super::tree::{Target, Tree};
use crate::asset::LightKind;
use crate::files::Problem;
use crate::import::choices::ModelChoices;
use crate::import::limits::{MAX_ENTITIES, MAX_SHADOW_MAPS};
use crate::import::model::{DetailRanges, ModelInstance, ModelNode, Trs};
use std::path::Path;

struct Walk<'a, 'b, 'c> {
    context: &'c mut Context<'a, 'b>,
    navigation: Navigation,
    shapes: Shapes,
    tree: Tree,
    /// How many shapes and inlined files have been met.
    drawn: usize,
    shadow_maps: u64,
}

/// How to read one kind of node.
type Visitor<'a, 'b, 'c> = fn(&mut Walk<'a, 'b, 'c>, Element<'a>, ModelNode) -> Result<(), Problem>;

pub(super) fn walk(context: &mut Context<'_, '_>, navigation: Navigation) -> Result<Tree, Problem> {
    let scene = context.document.scene();
    let mut walk = Walk {
        context,
        navigation,
        shapes: Shapes::default(),
        tree: Tree::default(),
        drawn: 0,
        shadow_maps: 0,
    };
    for child in scene.children("children") {
        walk.visit(child, None)?;
    }
    Ok(walk.tree)
}

impl<'a, 'b, 'c> Walk<'a, 'b, 'c> {
    /// A node of any other kind is left unread, and so is warned of.
    fn visitor(kind: &str) -> Option<Visitor<'a, 'b, 'c>> {
        Some(match kind {
            "Shape" => Self::shape,
            "Group" | "StaticGroup" | "Anchor" | "ViewpointGroup" => Self::group,
            "CADAssembly" | "CADLayer" | "CADFace" | "HAnimSegment" => Self::group,
            "Transform" | "CADPart" => Self::transform,
            "HAnimHumanoid" | "HAnimJoint" | "HAnimSite" => Self::transform,
            "Collision" => Self::collision,
            "Billboard" => Self::billboard,
            "Switch" => Self::switch,
            "LOD" => Self::level_of_detail,
            "Inline" => Self::inline,
            "Viewpoint" | "OrthoViewpoint" => Self::viewpoint,
            "DirectionalLight" | "PointLight" | "SpotLight" => Self::light,
            _ => return None,
        })
    }

    fn visit(&mut self, element: Element<'a>, parent: Option<usize>) -> Result<(), Problem> {
        if self.tree.nodes.len() as u64 > MAX_ENTITIES {
            let message = format!("here the scene passes the limit of {MAX_ENTITIES} entities");
            return Err(element.place().error(message));
        }
        let Some(visitor) = Self::visitor(element.kind()) else {
            self.note_unseen(element, parent);
            return Ok(());
        };
        let node = ModelNode {
            name: element.name().map(str::to_owned),
            parent,
            ..ModelNode::default()
        };
        let result = match is_visible(element) {
            Ok(true) => visitor(self, element, node),
            Ok(false) => {
                element.ignore_all();
                Ok(())
            }
            Err(problem) => Err(problem),
        };
        self.context.recover(element, result).map(drop)
    }

    fn note_unseen(&mut self, element: Element<'a>, parent: Option<usize>) {
        let kind = element.kind();
        // A clock or an interpolator acts only through routes, which have warnings of their own.
        if matches!(kind, "WorldInfo" | "TimeSensor") || kind.ends_with("Interpolator") {
            element.dismiss();
        }
        if let Some(parent) = parent
            && surroundings::is_placed(kind)
        {
            let parents = &mut self.tree.parents_of_surroundings;
            parents.entry(element.id()).or_insert(parent);
        }
    }

    fn visit_children(&mut self, element: Element<'a>, parent: usize) -> Result<(), Problem> {
        let drawn_before = self.drawn;
        let first_node = self.tree.nodes.len();
        for child in children_of(element) {
            self.visit(child, Some(parent))?;
        }
        if self.drawn == drawn_before {
            self.free_lights(element, first_node);
        }
        Ok(())
    }

    /// A light that is not `global` shines only on its own group. Exporters put such a light alone
    /// in a Transform, where it would shine on nothing.
    fn free_lights(&mut self, group: Element<'a>, first_node: usize) {
        let mut has_any = false;
        for node in &mut self.tree.nodes[first_node..] {
            if let Some(extras) = &mut node.extras {
                has_any |= std::mem::take(&mut extras.is_light_local);
            }
        }
        if has_any {
            let message = "a light that is not `global` has no shape beside it to shine on; \
                it is taken to shine on the whole scene";
            self.context.warn(group.error(message));
        }
    }

    fn shape(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        self.drawn += 1;
        let Some(shape) = self.shapes.read(element, self.context)? else {
            self.tree.add(node);
            return Ok(());
        };
        node.parts = shape.parts;
        node.transform = shape.placement;
        if let Some(morph) = shape.morph {
            node.extras_mut().morph_weights = vec![0.0; morph.sources.len()];
            let target = Target::single(self.tree.nodes.len());
            self.tree.add_target(morph.receiver, target);
            let sources = self.tree.morph_sources.entry(morph.receiver);
            sources.or_insert_with(|| morph.sources.clone());
        }
        self.tree.add(node);
        Ok(())
    }

    fn group(&mut self, element: Element<'a>, node: ModelNode) -> Result<(), Problem> {
        let group = self.tree.add(node);
        self.visit_children(element, group)
    }

    fn collision(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        // VRML calls the field `collide`.
        let collides = element.flag("collide", true)?;
        node.is_intangible = !element.flag("enabled", collides)?;
        self.group(element, node)
    }

    fn billboard(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        match element.vector("axisOfRotation", [0.0, 1.0, 0.0]) {
            Ok(axis) => node.extras_mut().billboard_axis = Some(axis),
            Err(problem) => self.context.warn(problem),
        }
        self.group(element, node)
    }

    fn transform(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        let innermost = match read_transform(element)? {
            TransformChain::Single(transform) => {
                node.transform = transform;
                self.tree.add_movable(element, node)
            }
            TransformChain::Nested {
                translate,
                rotate,
                scale,
                undo,
            } => {
                node.transform = translate;
                let translation = self.tree.add(node);
                let rotation = self.tree.add_child(translation, rotate);
                let scale = self.tree.add_child(rotation, scale);
                let target = Target {
                    translation,
                    rotation,
                    scale,
                };
                self.tree.add_target(element.id(), target);
                self.tree.add_child(scale, undo)
            }
        };
        self.visit_children(element, innermost)
    }

    fn switch(&mut self, element: Element<'a>, node: ModelNode) -> Result<(), Problem> {
        let group = self.tree.add(node);
        let choice = element.number("whichChoice", -1.0)?;
        for (index, child) in children_of(element).enumerate() {
            if choice >= 0.0 && index == choice as usize {
                self.visit_alone(child, group)?;
            } else {
                child.dismiss();
            }
        }
        Ok(())
    }

    fn level_of_detail(
        &mut self,
        element: Element<'a>,
        mut node: ModelNode,
    ) -> Result<(), Problem> {
        node.extras_mut().detail = Some(DetailRanges {
            center: element.position("center", [0.0; 3])?,
            ranges: element.lengths().floats("range")?,
        });
        let group = self.tree.add(node);
        for child in children_of(element) {
            // Each level gets a node, so that one which makes none still keeps its number.
            let level = self.tree.add_child(group, Trs::IDENTITY);
            self.visit_alone(child, level)?;
        }
        Ok(())
    }

    /// For a child whose siblings are never shown with it.
    fn visit_alone(&mut self, child: Element<'a>, parent: usize) -> Result<(), Problem> {
        let drawn_before = self.drawn;
        let first_node = self.tree.nodes.len();
        self.visit(child, Some(parent))?;
        if self.drawn == drawn_before {
            self.free_lights(child, first_node);
        }
        Ok(())
    }

    fn inline(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        if !element.flag("load", true)? {
            element.ignore_all();
        } else if let Some(model) =
            self.context
                .first_url(element, "url", "inlined file", open_inlined)
        {
            node.extras_mut().inlined = model;
        }
        self.drawn += 1;
        self.tree.add(node);
        Ok(())
    }

    fn viewpoint(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        let scale = self.tree.scale_under(node.parent);
        let viewpoint = self.navigation.read_viewpoint(element, scale)?;
        if node.name.is_none() {
            node.name = element.string("description");
        }
        node.transform = viewpoint.transform;
        node.extras_mut().camera = Some(viewpoint.lens);
        node.extras_mut().camera_aspect = Some(viewpoint.aspect);
        self.tree.add_movable(element, node);
        self.tree.has_viewpoint = true;
        Ok(())
    }

    fn light(&mut self, element: Element<'a>, mut node: ModelNode) -> Result<(), Problem> {
        if !element.flag("on", true)? {
            element.ignore_all();
            return Ok(());
        }
        let scale = self.tree.scale_under(node.parent);
        let mut light = read_light(element, scale, self.context)?;
        // Point lights have a limit of their own.
        let is_counted = light.source.shadows && light.source.kind != LightKind::Point;
        self.shadow_maps += u64::from(is_counted);
        if is_counted && self.shadow_maps > MAX_SHADOW_MAPS {
            light.source.shadows = false;
            let message = format!("is ignored after the first {MAX_SHADOW_MAPS} lights");
            self.context.warn(element.error_in("shadows", message));
        }
        node.transform = light.transform;
        node.extras_mut().light = Some(light.source);
        node.extras_mut().is_light_local = !light.is_global;
        self.tree.add_movable(element, node);
        Ok(())
    }
}

fn is_visible(element: Element<'_>) -> Result<bool, Problem> {
    // Before version 4 a CADLayer had one flag for each child, which is not honoured.
    let written = element.text("visible").unwrap_or_default();
    if element.kind() == "CADLayer" && written.contains([' ', ',']) {
        if written.to_lowercase().contains("false") {
            element.leave_unread("visible");
        }
        return Ok(true);
    }
    element.flag("visible", true)
}

/// The nodes that a group shows, whatever its kind and version call them.
fn children_of(group: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    let fields: &[&'static str] = match group.kind() {
        "Switch" => &["children", "choice"],
        "LOD" => &["children", "level"],
        "CADFace" => &["children", "shape"],
        "HAnimHumanoid" => &["children", "skeleton", "skin"],
        _ => &["children"],
    };
    // These only list nodes again, or serve menus, physics and inverse kinematics.
    group.ignore(match group.kind() {
        "HAnimHumanoid" => &[
            "joints",
            "segments",
            "sites",
            "viewpoints",
            "skinCoord",
            "skinNormal",
            "version",
            "loa",
            "skeletalConfiguration",
        ],
        "HAnimJoint" => &["llimit", "ulimit", "limitOrientation", "stiffness"],
        "HAnimSegment" => &["mass", "centerOfMass", "momentsOfInertia", "coord"],
        "ViewpointGroup" => &["center", "size", "displayed", "retainUserOffsets"],
        _ => &[],
    });
    fields.iter().flat_map(move |field| group.children(field))
}

/// `None` inside for a file with a fault, which has been reported.
fn open_inlined(
    context: &mut Context<'_, '_>,
    url: &Url<'_>,
) -> Result<Option<ModelInstance>, String> {
    let importers = context.import.importers;
    let importer_of = |name: &str| importers.for_path(Path::new(name));
    // In "room.x3d#door" the fragment names a viewpoint, but a file's name may hold a #.
    let name = match url.text.rsplit_once('#') {
        Some((file, _)) if importer_of(url.text).is_none() => file,
        _ => url.text,
    };
    let importer = importer_of(name).ok_or("Veduta does not read its format")?;
    let path = context.find(url, name)?;
    let model = context
        .import
        .model(&path, importer, &ModelChoices::default());
    Ok(model.map(ModelInstance::autoplaying))
}
