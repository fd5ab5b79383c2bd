//! Walkers that are not the camera.

use super::controller::CameraController;
use super::intent::Intent;
use super::movement::{Body, CharacterController, Neighbours, Walker};
use crate::builders::builders;
use crate::world::Moving;
use bevy_ecs::prelude::*;
use bevy_time::{Fixed, Time};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{Affine3A, Vec2, Vec3};

/// A body that your systems steer, with a [`Walker`]'s gravity, stairs and collisions.
///
/// The entity's position is its feet. The engine sets only that, so turn it yourself; and set the position to
/// move it at once. It passes through its own meshes, and those of its children.
///
/// ```
/// # use veduta::prelude::*;
/// fn march(mut people: Query<(&mut Character, &mut Transform)>) {
///     for (mut person, mut transform) in &mut people {
///         person.direction = Vec3::X;
///         transform.look_to(Vec3::X, Vec3::Y);
///     }
/// }
/// App::new().add_systems(FixedUpdate, march.before(VedutaSystems::Move));
/// ```
#[derive(Component, Clone, Debug, Default)]
#[require(Transform, Moving, Gait)]
#[non_exhaustive]
pub struct Character {
    /// Its size and its speed.
    pub body: Walker,
    /// Where it is going, in the world. A length under 1 is that share of its speed. It holds until it is changed.
    pub direction: Vec3,
    /// Doubles its speed.
    pub is_running: bool,
    wants_to_jump: bool,
    is_grounded: bool,
}

impl Character {
    /// One that stands still.
    pub fn new(body: Walker) -> Self {
        Self {
            body,
            ..Self::default()
        }
    }

    /// Jumps in the next step, if it then stands on something.
    pub fn jump(&mut self) {
        self.wants_to_jump = true;
    }

    /// Whether it stood on something after the latest step.
    pub fn is_grounded(&self) -> bool {
        self.is_grounded
    }
}

/// What the engine keeps of a character between steps.
#[derive(Component, Default)]
pub(super) struct Gait {
    /// Before the latest step, and after it.
    bodies: Option<[Body; 2]>,
    neighbours: Neighbours,
    /// Any other position that is found on the entity was put there by someone else.
    last_written: Vec3,
}

type Parts = (
    &'static mut Gait,
    &'static mut Transform,
    Option<&'static ChildOf>,
);
type Parents<'w, 's> = Query<'w, 's, &'static GlobalTransform>;

pub(super) fn world_from_parent(child_of: Option<&ChildOf>, parents: &Parents) -> Affine3A {
    let parent = child_of.and_then(|child_of| parents.get(child_of.parent()).ok());
    parent.map_or(Affine3A::IDENTITY, GlobalTransform::affine)
}

pub(super) fn move_characters(
    mut characters: Query<(Entity, &mut Character, Parts)>,
    parents: Parents,
    mut controller: CharacterController,
    camera: Res<CameraController>,
    time: Res<Time>,
) {
    // A replay that is paused has no intent, and no time passes in it.
    if camera.intent.is_none() {
        return;
    }
    for (entity, mut character, (mut gait, mut transform, child_of)) in &mut characters {
        let world_from_parent = world_from_parent(child_of, &parents);
        let mut body = match gait.bodies {
            Some([_, body]) if transform.translation == gait.last_written => body,
            _ => {
                let feet = world_from_parent.transform_point3(transform.translation);
                Body::new(Affine3A::from_translation(
                    feet + Vec3::Y * character.body.eye_height,
                ))
            }
        };
        if !body.eye.is_finite() {
            continue;
        }
        let before = body;
        // Facing along −Z, its own right and forward are the world's.
        body.look = Vec2::ZERO;
        let level = Some(character.direction)
            .filter(|direction| direction.is_finite())
            .unwrap_or_default();
        let intent = Intent {
            movement: Vec3::new(
                level.x,
                -level.z,
                f32::from(std::mem::take(&mut character.wants_to_jump)),
            ),
            run: character.is_running,
            ..Intent::default()
        };
        controller.of(entity, &mut gait.neighbours).walk(
            &mut body,
            &intent,
            &character.body,
            time.delta_secs(),
        );
        character.is_grounded = body.is_standing();
        gait.bodies = Some([before, body]);
        gait.place(1.0, &character, world_from_parent, &mut transform);
    }
}

/// Shows each part of the way between its last two places.
pub(super) fn place_characters(
    mut characters: Query<(&Character, Parts)>,
    parents: Parents,
    camera: Res<CameraController>,
    time: Res<Time<Fixed>>,
) {
    let fraction = camera.intent.map_or(1.0, |_| time.overstep_fraction());
    place_all(&mut characters, &parents, fraction);
}

/// Puts each back where the latest step left it, for the next.
pub(super) fn settle_characters(mut characters: Query<(&Character, Parts)>, parents: Parents) {
    place_all(&mut characters, &parents, 1.0);
}

fn place_all(characters: &mut Query<(&Character, Parts)>, parents: &Parents, fraction: f32) {
    for (character, (mut gait, mut transform, child_of)) in characters {
        if transform.translation == gait.last_written {
            gait.place(
                fraction,
                character,
                world_from_parent(child_of, parents),
                &mut transform,
            );
        }
    }
}

impl Gait {
    fn place(
        &mut self,
        fraction: f32,
        character: &Character,
        world_from_parent: Affine3A,
        transform: &mut Mut<Transform>,
    ) {
        let Some([before, after]) = self.bodies else {
            return;
        };
        let eye = after.viewpoint().lerp(before.viewpoint(), 1.0 - fraction);
        let feet = eye - Vec3::Y * character.body.eye_height;
        self.last_written = world_from_parent.inverse().transform_point3(feet);
        if transform.translation != self.last_written {
            transform.translation = self.last_written;
        }
    }
}

builders! { Character {
    with_direction(direction: Vec3),
    with_running(is_running: bool),
}}
