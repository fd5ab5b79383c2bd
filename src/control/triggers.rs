//! Volumes that tell when a walker comes and goes.

use super::character::{Character, world_from_parent};
use super::movement::Walker;
use crate::world::Visibility;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Affine3A, Vec3};

/// The nearest points of a body and a volume are sought for this many rounds.
const ROUNDS: usize = 12;

/// They touch if they are within this share of the body's radius.
const TOUCHING: f32 = 0.01;

/// An unseen box or ball about an entity, which reports each [`Walker`] and [`Character`] that touches it.
///
/// It is tested in each fixed step, and is off while it is hidden. It takes the entity's scale.
///
/// ```
/// # use veduta::prelude::*;
/// let mut app = App::new();
/// app.world_mut()
///     .spawn((TriggerVolume::sphere(2.0), Transform::from_xyz(0.0, 1.0, -5.0)))
///     .observe(|event: On<TriggerEntered>| println!("{} has come", event.walker));
/// ```
#[derive(Component, Clone, Debug)]
#[require(Transform)]
pub struct TriggerVolume {
    half_size: Vec3,
    is_round: bool,
    walkers: Vec<Entity>,
}

impl TriggerVolume {
    /// A box of this width, height and depth.
    pub fn cuboid(size: Vec3) -> Self {
        Self {
            half_size: size.abs() / 2.0,
            is_round: false,
            walkers: Vec::new(),
        }
    }

    /// A ball.
    pub fn sphere(radius: f32) -> Self {
        Self {
            is_round: true,
            ..Self::cuboid(Vec3::splat(2.0 * radius))
        }
    }

    /// Those that touch it now, in the order in which they came.
    pub fn walkers(&self) -> &[Entity] {
        &self.walkers
    }

    /// Going back and forth between the nearest points of two convex shapes closes in on where they meet.
    fn touches(&self, world_from_volume: Affine3A, body: &Cylinder) -> bool {
        let volume_from_world = world_from_volume.inverse();
        let mut on_body = body.nearest(world_from_volume.translation.into());
        for _ in 0..ROUNDS {
            let local = volume_from_world.transform_point3(on_body);
            let nearest = if self.is_round {
                local * (self.half_size.x / local.length()).min(1.0)
            } else {
                local.max(-self.half_size).min(self.half_size)
            };
            let on_volume = world_from_volume.transform_point3(nearest);
            on_body = body.nearest(on_volume);
            if on_body.distance(on_volume) <= body.radius * TOUCHING {
                return true;
            }
        }
        false
    }
}

/// A walker has come to a [`TriggerVolume`]. It is both a message, and an event on the volume's entity.
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriggerEntered {
    /// The volume's entity.
    #[event_target]
    pub volume: Entity,
    /// The walker's.
    pub walker: Entity,
}

/// A walker has gone from a [`TriggerVolume`], or has been despawned in it. It is sent in both ways too.
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriggerLeft {
    /// The volume's entity.
    #[event_target]
    pub volume: Entity,
    /// The walker's.
    pub walker: Entity,
}

pub(super) struct Cylinder {
    entity: Entity,
    feet: Vec3,
    height: f32,
    radius: f32,
}

impl Cylinder {
    fn nearest(&self, point: Vec3) -> Vec3 {
        let offset = point - self.feet;
        let level = offset.with_y(0.0);
        self.feet
            + (level * (self.radius / level.length()).min(1.0))
                .with_y(offset.y.max(0.0).min(self.height))
    }
}

/// A `GlobalTransform` is as old as the start of the step, so a body's own `Transform` is read instead.
#[derive(SystemParam)]
pub(super) struct Bodies<'w, 's> {
    walkers: Query<'w, 's, (Entity, AnyOf<(&'static Walker, &'static Character)>)>,
    places: Query<'w, 's, (&'static Transform, Option<&'static ChildOf>)>,
    parents: Query<'w, 's, &'static GlobalTransform>,
}

impl Bodies<'_, '_> {
    fn pose(&self, entity: Entity) -> Option<Affine3A> {
        let (transform, child_of) = self.places.get(entity).ok()?;
        Some(world_from_parent(child_of, &self.parents) * transform.compute_affine())
    }

    fn all(&self) -> impl Iterator<Item = Cylinder> {
        self.walkers.iter().filter_map(|(entity, kinds)| {
            let (body, below) = match kinds {
                (_, Some(character)) => (character.body, 0.0),
                (walker, None) => (*walker?, walker?.eye_height),
            };
            Some(Cylinder {
                entity,
                feet: Vec3::from(self.pose(entity)?.translation) - Vec3::Y * below,
                height: body.eye_height,
                radius: body.radius,
            })
        })
    }
}

pub(super) fn watch_triggers(
    mut volumes: Query<(Entity, &mut TriggerVolume)>,
    bodies: Bodies,
    visibility: Res<Visibility>,
    mut commands: Commands,
    mut cylinders: Local<Vec<Cylinder>>,
) {
    cylinders.clear();
    cylinders.extend(bodies.all());
    for (volume, mut shape) in &mut volumes {
        let pose = bodies
            .pose(volume)
            .filter(|_| !visibility.is_hidden(volume));
        // A volume that a walker carries does not report that walker.
        let carrier = bodies
            .places
            .get(volume)
            .ok()
            .and_then(|(_, child_of)| child_of)
            .map(ChildOf::parent);
        let is_inside = |shape: &TriggerVolume, body: &Cylinder| {
            body.entity != volume
                && Some(body.entity) != carrier
                && pose.is_some_and(|pose| shape.touches(pose, body))
        };

        for index in (0..shape.walkers.len()).rev() {
            let walker = shape.walkers[index];
            if !cylinders
                .iter()
                .any(|body| body.entity == walker && is_inside(&shape, body))
            {
                shape.walkers.remove(index);
                commands.write_message(TriggerLeft { volume, walker });
                commands.trigger(TriggerLeft { volume, walker });
            }
        }
        for body in cylinders.iter() {
            let walker = body.entity;
            if !shape.walkers.contains(&walker) && is_inside(&shape, body) {
                shape.walkers.push(walker);
                commands.write_message(TriggerEntered { volume, walker });
                commands.trigger(TriggerEntered { volume, walker });
            }
        }
    }
}
