//! Entities in scene files.

use super::camera::{CameraTable, WalkerTable};
use super::light::LightTable;
use super::material::MaterialTable;
use super::mesh::{MeshTable, ShapeName};
use super::placement::{GridTable, TourTable, TransformTable};
use super::{Reader, take};
use crate::asset::animation::Clip;
use crate::files::{At, NameOr, Numbers, Value};
use crate::raster::LightKind;
use crate::scene::description::{Attachment, Description, Node, Part};
use crate::scene::load::Format;
use crate::world::Material;
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// One entity. Each key is one component.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[expect(
    dead_code,
    reason = "some keys are taken out and read first; they are here for the schema"
)]
pub(super) struct EntityTable {
    /// What `parent`, `--camera` and reports call it.
    name: Option<String>,
    /// The name of the entity that it hangs from.
    parent: Option<At<String>>,
    /// Where it is.
    transform: Option<At<TransformTable>>,
    /// Its shape.
    mesh: Option<NameOr<ShapeName, MeshTable>>,
    /// A name in `[materials]`, or a table. Beside `model`, it replaces all of the model's.
    material: Option<NameOr<String, MaterialTable>>,
    /// A .gltf, .glb, .obj or .x3d file, spawned as its children.
    model: Option<At<String>>,
    /// The model's clip to loop, by name or index.
    #[schemars(with = "Option<NameOr<String, u32>>")]
    animation: Option<serde::de::IgnoredAny>,
    /// A name in `[prefabs]`, whose keys this entity takes and may override.
    prefab: Option<String>,
    /// Entities that hang from this one.
    children: Option<Vec<EntityTable>>,
    /// Makes copies of it.
    grid: Option<At<GridTable>>,
    /// Degrees per second about its local x, y and z.
    spin: Option<Numbers<3>>,
    /// Makes it a camera.
    camera: Option<At<CameraTable>>,
    /// Makes it a light.
    light: Option<At<LightTable>>,
    /// Gives a camera a body.
    walker: Option<At<WalkerTable>>,
    /// Moves it through a list of stops.
    tour: Option<At<TourTable>>,
    /// When false, walkers pass through it and its children.
    solid: Option<bool>,
}

/// A node as it was read, before parents are looked up.
struct Draft {
    node: Node,
    parent: Option<At<String>>,
    /// Where to point when it passes a limit.
    span: Range<usize>,
}

impl<'a> Reader<'a, '_> {
    /// Reads a list of entities, whose `parent`s name each other. A whole scene is given a camera if it has none.
    pub(super) fn entities(&mut self, list: Vec<Value<'a>>, is_scene: bool) -> Option<Description> {
        let mut drafts: Vec<Draft> = list
            .into_iter()
            .filter_map(|entity| self.draft(entity))
            .collect();
        let mut named: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, name) in drafts
            .iter()
            .enumerate()
            .filter_map(|(index, draft)| Some((index, draft.node.name.as_ref()?)))
        {
            named.entry(name.clone()).or_default().push(index);
        }
        for Draft { node, parent, span } in &mut drafts {
            let Some(parent) = parent else { continue };
            match named.get(parent.as_str()).map(Vec::as_slice) {
                Some(&[index]) => {
                    (node.parent, *span) = (
                        Some(index),
                        if node.grid.is_some() {
                            span.clone()
                        } else {
                            parent.span()
                        },
                    )
                }
                Some(several) => self.documents.error(
                    parent.span(),
                    format!(
                        "{} entities are named `{}`, so this is ambiguous",
                        several.len(),
                        **parent
                    ),
                ),
                None => self.documents.unknown_name(
                    parent.span(),
                    "entity",
                    parent,
                    named.keys().map(String::as_str),
                ),
            }
        }
        let (mut nodes, spans): (Vec<Node>, Vec<Range<usize>>) = drafts
            .into_iter()
            .map(|draft| (draft.node, draft.span))
            .unzip();
        let has_scene_camera = nodes.iter().any(has_own_camera);
        if is_scene && !has_scene_camera {
            nodes.push(Node::framing_camera());
        }
        let name_of = |index: usize| {
            named
                .iter()
                .find(|(_, indices)| indices.contains(&index))
                .map(|(name, _)| name.clone())
                .unwrap_or_default()
        };
        let described = Description::new(nodes)
            .map(|description| Description {
                has_scene_camera,
                ..description
            })
            .map_err(|flaw| flaw.explain(name_of));
        described
            .map_err(|(node, message)| {
                self.documents
                    .error(spans.get(node).cloned().unwrap_or(0..0), message)
            })
            .ok()
    }

    pub(super) fn children(&mut self, list: Value<'a>) -> Option<Attachment> {
        let list = self.items_of(list, "[[….children]]");
        let description = self.entities(list, false)?;
        Some(Attachment {
            description: Arc::new(description),
            clips: Vec::new(),
            material: None,
        })
    }

    /// Finds the faults of a prefab that can be seen without the entity that uses it.
    pub(super) fn check_keys(&mut self, keys: &Value<'a>) {
        let mut keys = keys.clone();
        self.custom
            .0
            .iter()
            .for_each(|(key, _)| _ = take(&mut keys, key));
        take(&mut keys, "material").map(|material| self.material(&material));
        self.documents.read::<EntityTable>(&keys);
    }

    fn draft(&mut self, mut entity: Value<'a>) -> Option<Draft> {
        let mut node = Node::default();
        let children = take(&mut entity, "children");
        node.attachments = self.apply_prefab(&mut entity);
        node.attachments
            .extend(children.and_then(|list| self.children(list)));
        for (key, read) in &self.custom.0 {
            if let Some(component) =
                take(&mut entity, key).and_then(|value| self.documents.read_with(&value, read))
            {
                node.extras().custom.push(component);
            }
        }
        let material = take(&mut entity, "material").map(|material| self.material(&material));
        let mesh = take(&mut entity, "mesh").and_then(|mesh| self.mesh(&mesh));
        node.parts.extend(mesh.map(|mesh| Part {
            mesh,
            material: material.clone().unwrap_or_default(),
            rig: None,
        }));
        let animation = take(&mut entity, "animation");

        let mut table: EntityTable = self.documents.read(&entity)?;
        match (table.model.take(), &animation) {
            (Some(file), _) => {
                node.attachments
                    .extend(self.model(&file, animation.as_ref(), material))
            }
            (None, Some(animation)) => self
                .documents
                .error(animation.span(), "`animation` needs a `model`"),
            (None, None) => {}
        }
        let (parent, span) = (
            table.parent.take(),
            table.grid.as_ref().map_or(entity.span(), At::span),
        );
        self.add_components(&mut node, table);
        Some(Draft { node, parent, span })
    }

    fn add_components(&mut self, node: &mut Node, table: EntityTable) {
        let gamma = self.gamma;
        (node.name, node.solid, node.spin) = (
            table.name,
            table.solid,
            table.spin.map(|spin| spin.0.into()),
        );
        node.transform = self
            .convert(table.transform, TransformTable::transform)
            .unwrap_or_default();
        node.grid = self.convert(table.grid, GridTable::grid);
        if let (Some(walker), None) = (&table.walker, &table.camera) {
            self.documents.error(
                walker.span(),
                "a `walker` needs a `camera` on the same entity",
            );
        }
        let light_span = table.light.as_ref().map(At::span);
        let mut light = self.convert(table.light, |light| light.light(gamma));
        if let (Some(light), Some(span)) = (
            light
                .as_mut()
                .filter(|light| light.shadows && light.kind == LightKind::Point),
            light_span,
        ) {
            light.shadows = false;
            self.documents.problems.push(
                self.documents
                    .problem(span, "a point light casts no shadows; a spot light does")
                    .into_warning(),
            );
        }
        let (camera, walker) = (
            self.convert(table.camera, CameraTable::camera),
            self.convert(table.walker, WalkerTable::walker),
        );
        let tour = self.convert(table.tour, TourTable::tour);
        if camera.is_some() || light.is_some() || tour.is_some() {
            let extras = node.extras();
            (extras.camera, extras.walker, extras.light, extras.tour) =
                (camera, walker, light, tour);
        }
    }

    fn convert<T, U, E: Into<String>>(
        &mut self,
        table: Option<At<T>>,
        convert: impl FnOnce(T) -> Result<U, E>,
    ) -> Option<U> {
        let (span, table) = table.map(|table| (table.span(), table.value))?;
        convert(table)
            .map_err(|message| self.documents.error(span, message))
            .ok()
    }

    fn model(
        &mut self,
        file: &At<String>,
        animation: Option<&Value<'a>>,
        material: Option<Material>,
    ) -> Option<Attachment> {
        let path = self.find(file, file.span(), "model")?;
        let Some(format) = Format::of(&path) else {
            self.documents.error(
                file.span(),
                "a model must be a .gltf, .glb, .obj or .x3d file",
            );
            return None;
        };
        let description = self.assets.model(&path, format, self.gamma)?;
        let clips = animation
            .and_then(|animation| self.clip(&description, animation))
            .into_iter()
            .collect();
        Some(Attachment {
            description,
            clips,
            material,
        })
    }

    fn clip(&mut self, model: &Description, wanted: &Value<'a>) -> Option<Arc<Clip>> {
        let found = if let Some(name) = wanted.get_ref().as_str() {
            let found = model
                .clips
                .iter()
                .find(|clip| clip.name.as_deref() == Some(name));
            if found.is_none() {
                self.documents.unknown_name(
                    wanted.span(),
                    "clip in the model",
                    name,
                    model.clips.iter().filter_map(|clip| clip.name.as_deref()),
                );
            }
            found
        } else {
            let index: u32 = self.documents.read(wanted)?;
            if index as usize >= model.clips.len() {
                self.documents.error(
                    wanted.span(),
                    format!(
                        "there is no clip {index}: the model has {}, counted from 0",
                        model.clips.len()
                    ),
                );
            }
            model.clips.get(index as usize)
        };
        found.map(|clip| {
            Arc::new(Clip {
                loops: true,
                ..Clip::clone(clip)
            })
        })
    }
}

/// A camera of the scene's own, as opposed to one of a model's.
fn has_own_camera(node: &Node) -> bool {
    let mut brought = node
        .attachments
        .iter()
        .map(|attachment| &attachment.description);
    node.extras
        .as_ref()
        .is_some_and(|extras| extras.camera.is_some())
        || brought.any(|inner| inner.has_scene_camera)
}
