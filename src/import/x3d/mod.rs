//! X3D in its XML encoding (ISO/IEC 19775-1 and 19776-1).

mod animation;
mod appearance;
mod document;
mod environment;
mod extrusion;
mod fields;
mod grouping;
mod primitives;
mod sets;

use super::assets::Assets;
use crate::files::Problem;
use crate::raster::MeshData;
use crate::scene::description::{Description, Node, Part};
use crate::world::{Material, Mesh};
use document::Document;
use fields::Element;
use glam::Vec3;
use roxmltree::NodeId;
use std::collections::{HashMap, HashSet};
use std::path::Path;

type Result<T> = std::result::Result<T, Problem>;

/// Walks the scene, with every USE expanded.
struct Importer<'a, 'b> {
    document: &'a Document<'a>,
    assets: &'b mut Assets,
    /// X3D's colours are what the screen shows, so in a scene with gamma they are decoded.
    gamma: bool,
    nodes: Vec<Node>,
    /// For each element that a ROUTE can move, the nodes that hold each copy's translation, rotation and scale.
    movable: HashMap<NodeId, Vec<[usize; 3]>>,
    shapes: HashMap<NodeId, Option<Part>>,
    meshes: HashMap<NodeId, Option<Mesh>>,
    materials: HashMap<(Option<NodeId>, appearance::Needs), (Material, bool)>,
    navigation: Option<Element<'a>>,
    ambient: Vec3,
    skipped: HashSet<&'a str>,
}

pub(crate) fn import(path: &Path, gamma: bool, assets: &mut Assets) -> Result<Description> {
    let source = document::read(path, assets)?;
    let xml = document::parse(&source)?;
    let document = Document::new(&source, &xml)?;
    let (nodes, movable, shapes, meshes, materials, skipped) = Default::default();
    let mut importer = Importer {
        document: &document,
        assets,
        gamma,
        nodes,
        movable,
        shapes,
        meshes,
        materials,
        navigation: None,
        ambient: Vec3::ZERO,
        skipped,
    };
    importer.find_navigation();
    for unit in xml.descendants().filter(|node| node.has_tag_name("unit")) {
        importer.skip(
            Element::new(&document, unit),
            "ignored: lengths are read as metres, and angles as radians",
        );
    }
    importer.children(document.scene(), None)?;
    let (clips, settings, when_alone) = (
        importer.clips()?,
        importer.settings()?,
        importer.stand_ins()?,
    );
    let description = Description::new(importer.nodes)
        .map_err(|flaw| Problem::new(path, flaw.explain(|_| String::new()).1))?;
    Ok(Description {
        clips,
        settings,
        when_alone,
        ..description
    })
}

impl<'a> Importer<'a, '_> {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn color(&self, shown: Vec3) -> Vec3 {
        if self.gamma {
            shown.map(crate::raster::color::decode)
        } else {
            shown
        }
    }

    /// Warns of a kind of node, once.
    fn skip(&mut self, element: Element<'a>, what_happens: &str) {
        if !element.kind().starts_with("Metadata") && self.skipped.insert(element.kind()) {
            self.assets.problems.push(
                element
                    .error(format!("`{}` nodes are {what_happens}", element.kind()))
                    .into_warning(),
            );
        }
    }

    fn shape(&mut self, shape: Element<'a>) -> Result<Option<Part>> {
        if let Some(part) = self.shapes.get(&shape.id()) {
            return Ok(part.clone());
        }
        let mut part = None;
        for geometry in shape
            .children()
            .filter(|child| child.kind() != "Appearance")
        {
            if let Some(mesh) = self.mesh(geometry)? {
                let is_flat = geometry.kind().ends_with("2D");
                let needs = appearance::Needs::of(&mesh, !geometry.flag("solid", !is_flat)?);
                let appearance = shape.child(&["Appearance"]);
                let key = (appearance.map(Element::id), needs);
                if !self.materials.contains_key(&key) {
                    let (surface, replaces_colors) = self.surface(appearance, needs)?;
                    self.materials
                        .insert(key, (surface.into(), replaces_colors));
                }
                let (material, replaces_colors) = self.materials[&key].clone();
                let uncolored = replaces_colors.then(|| {
                    Mesh::new(MeshData {
                        colors: Vec::new(),
                        ..mesh.data().clone()
                    })
                    .ok()
                });
                part = Some(Part {
                    mesh: uncolored.flatten().unwrap_or(mesh),
                    material,
                    rig: None,
                });
            }
        }
        Ok(self.shapes.entry(shape.id()).or_insert(part).clone())
    }

    fn mesh(&mut self, geometry: Element<'a>) -> Result<Option<Mesh>> {
        if let Some(mesh) = self.meshes.get(&geometry.id()) {
            return Ok(mesh.clone());
        }
        let data = match geometry.kind() {
            "Extrusion" => Some(extrusion::extrude(geometry)?),
            _ => primitives::primitive(geometry)?
                .map_or_else(|| sets::set(geometry), |data| Ok(Some(data)))?,
        };
        if data.is_none() {
            self.skip(geometry, "skipped");
        }
        let mesh = data
            .filter(|data| !data.positions.is_empty())
            .map(|mut data| {
                data.colors
                    .iter_mut()
                    .for_each(|color| *color = self.color(color.truncate()).extend(color.w));
                Mesh::new(data).map_err(|error| geometry.error(error.to_string()))
            });
        Ok(self
            .meshes
            .entry(geometry.id())
            .or_insert(mesh.transpose()?)
            .clone())
    }
}
