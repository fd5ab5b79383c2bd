//! Taking every view round the scene, which then seems to turn on the spot.

use super::staged::Staged;
use crate::view::{Aabb, ViewModel};
use crate::world::{Fitted, Framing};
use bevy_ecs::prelude::*;
use glam::{DQuat, Quat, Vec3};

/// A circle is taken for a polygon with so many corners.
const CORNERS: usize = 32;

#[derive(Resource, Clone, Copy)]
pub(crate) struct Turntable {
    /// A point on the upright axis.
    center: Vec3,
    /// How far the scene has turned, anticlockwise from above.
    pub turns: f64,
}

impl Turntable {
    /// Call this once the scene has been measured. A camera that frames it will frame it from every side.
    pub fn start(world: &mut World) {
        let mut bounds = world.resource::<Staged>().stage.first_bounds();
        let mut framed = world.query::<(Entity, &Fitted)>();
        if let Some((camera, fitted)) = framed.iter(world).next() {
            bounds = fitted.bounds;
            world.entity_mut(camera).insert(Framing);
        }
        world.insert_resource(Self {
            center: bounds.or_unit().center(),
            turns: 0.0,
        });
    }

    /// Where some points come in a whole turn.
    pub(super) fn sweep(self, points: &[Vec3]) -> impl Iterator<Item = Vec3> {
        (0..CORNERS).flat_map(move |corner| {
            let turn =
                Quat::from_rotation_y(std::f32::consts::TAU * corner as f32 / CORNERS as f32);
            points
                .iter()
                .map(move |&point| self.center + turn * (point - self.center))
        })
    }

    pub(super) fn sweep_box(self, bounds: Aabb) -> Aabb {
        Aabb::around(self.sweep(&bounds.or_unit().corners()))
    }

    pub(super) fn apply(self, model: &mut ViewModel) {
        let turn = DQuat::from_rotation_y(-std::f64::consts::TAU * self.turns);
        let center = self.center.as_dvec3();
        model.vrp = center + turn * (model.vrp - center);
        model.vpn = turn * model.vpn;
        model.vup = turn * model.vup;
    }
}
