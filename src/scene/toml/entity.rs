//! The keys of an entity, and the components that they stand for.

use super::camera::CameraTable;
use super::context::Context;
use super::light::LightTable;
use super::mesh::{MeshTable, ShapeName};
use super::placement::{GridTable, TourTable, TransformTable};
use super::surface::MaterialTable;
use super::walker::{TriggerTable, WalkerTable};
use crate::control::Character;
use crate::files::{At, NameOr, Numbers};
use crate::import::IMPORTERS;
use crate::import::origin_near;
use crate::scene::description::Node;
use crate::world::Light;
use glam::DVec3;
use schemars::JsonSchema;
use serde::Deserialize;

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
    pub parent: Option<At<String>>,
    /// Where it is.
    transform: Option<At<TransformTable>>,
    /// Its shape.
    mesh: Option<NameOr<ShapeName, MeshTable>>,
    /// A name in `[materials]`, or a table. Beside `model`, it replaces all of the model's.
    material: Option<NameOr<String, MaterialTable>>,
    #[schemars(description = describe_model_key())]
    pub model: Option<At<String>>,
    /// The model's clip to loop, by name or index.
    #[schemars(with = "Option<NameOr<String, u32>>")]
    animation: Option<serde::de::IgnoredAny>,
    /// Multiplies that clip's speed. Below 0 it runs backwards.
    animation_speed: Option<f32>,
    /// How many seconds into that clip it starts.
    animation_start: Option<f32>,
    /// Which of a glTF model's scenes to take, by name or index.
    #[schemars(with = "Option<NameOr<String, u32>>")]
    scene: Option<serde::de::IgnoredAny>,
    /// Which variant of its materials to take, by name or index.
    #[schemars(with = "Option<NameOr<String, u32>>")]
    variant: Option<serde::de::IgnoredAny>,
    /// A name in `[prefabs]`, whose keys this entity takes and may override.
    prefab: Option<String>,
    /// Entities that hang from this one.
    children: Option<Vec<EntityTable>>,
    /// Makes copies of it.
    pub grid: Option<At<GridTable>>,
    /// Degrees per second about its local x, y and z.
    spin: Option<Numbers<3>>,
    /// Makes it a camera.
    camera: Option<At<CameraTable>>,
    /// Makes it a light.
    light: Option<At<LightTable>>,
    /// Gives a camera a body.
    walker: Option<At<WalkerTable>>,
    /// Gives it a body that a program steers. Its position is its feet.
    character: Option<At<WalkerTable>>,
    /// An unseen volume that tells a program when a walker comes and goes.
    trigger: Option<At<TriggerTable>>,
    /// Moves it through a list of stops.
    tour: Option<At<TourTable>>,
    /// When false, walkers pass through it and its children.
    solid: Option<bool>,
}

fn describe_model_key() -> String {
    let extensions = IMPORTERS.list_extensions("or");
    format!("A {extensions} file, spawned as its children.")
}

impl EntityTable {
    /// Gives a node the components that need nothing but their own keys.
    pub fn fill(self, node: &mut Node, context: &mut Context<'_, '_>) {
        node.name = self.name;
        node.solid = self.solid;
        node.spin = self.spin.map(|rates| rates.0.into());
        let position = self.transform.as_ref().map(|it| it.value.position());
        let start = self.tour.as_ref().and_then(|tour| tour.value.start());
        let origin = origin_near(start.or(position).unwrap_or_default());
        if origin != DVec3::ZERO {
            node.extras_mut().origin = origin;
            node.transform.translation = -origin.as_vec3();
        }
        if let Some(transform) = context.convert(self.transform, |it| it.transform(origin)) {
            node.transform = transform;
        }
        node.grid = context.convert(self.grid, GridTable::grid);

        if let Some(walker) = &self.walker
            && self.camera.is_none()
        {
            let message = "a `walker` needs a `camera` on the same entity";
            context.documents.error(walker.span(), message);
        }
        if let Some(light) = self.light.and_then(|table| read_light(table, context)) {
            node.extras_mut().light = Some(light);
        }
        let target = self.camera.as_ref().and_then(|it| it.value.target());
        if let Some(camera) = context.convert(self.camera, CameraTable::camera) {
            node.extras_mut().target = target;
            node.extras_mut().camera = Some(camera);
        }
        if let Some(walker) = context.convert(self.walker, WalkerTable::walker) {
            node.extras_mut().walker = Some(walker);
        }
        if let Some(body) = context.convert(self.character, WalkerTable::walker) {
            node.extras_mut().character = Some(Character::new(body));
        }
        if let Some(volume) = context.convert(self.trigger, TriggerTable::volume) {
            node.extras_mut().trigger = Some(volume);
        }
        if let Some(tour) = context.convert(self.tour, |it| it.tour(origin)) {
            node.extras_mut().tour = Some(tour);
        }
    }
}

fn read_light(table: At<LightTable>, context: &mut Context<'_, '_>) -> Option<Light> {
    let span = table.span();
    if context.global_illumination && table.value.is_undecided_sun() {
        let message = "this sun shines through roofs; give it `shadows = true`, or `shadows = false` if that is meant";
        context.documents.warning(span.clone(), message);
    }
    let light = table.value.light(context.gamma);
    context.documents.ok_or_report(span, light)
}
