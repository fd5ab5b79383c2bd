//! Questions about the scene: what a ray meets, what is at a pixel, and where things are.

use super::staged::Staged;
use super::views::Shots;
use crate::raster::Shot;
use crate::ray::{Ray, first_hit_on};
use crate::view::Aabb;
use crate::world::Source;
use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{DVec2, Vec2, Vec3};

/// A half-line in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray3d {
    /// Where it starts.
    pub origin: Vec3,
    /// Of unit length.
    pub direction: Vec3,
}

impl Ray3d {
    /// The direction may have any length, or be what `Transform::forward` gives.
    pub fn new(origin: Vec3, direction: impl Into<Vec3>) -> Self {
        Self {
            origin,
            direction: direction.into().normalize_or_zero(),
        }
    }

    /// The point at a distance along it.
    pub fn get_point(&self, distance: f32) -> Vec3 {
        self.origin + self.direction * distance
    }
}

/// Where a ray has met a surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// The one with the mesh. In a model, it is a descendant of the entity that holds the model.
    pub entity: Entity,
    /// In the world.
    pub point: Vec3,
    /// In the world, as the vertices give it, and turned round on the back of a face.
    pub normal: Vec3,
    /// From the ray's origin.
    pub distance: f32,
    /// The file and the line that made the entity, if one did.
    pub source: Option<Source>,
}

/// Asks about the scene as it was when it was last drawn; in a fixed step in which anything walks, as it
/// is at the start of that step. Outside a system, use [`VedutaApp::ask`](crate::VedutaApp::ask).
///
/// Pixels are the picture's, counted from its top left corner, so their centres are at halves.
///
/// ```
/// # use veduta::prelude::*;
/// fn despawn_what_is_clicked(mouse: Res<ButtonInput<MouseButton>>, cursor: Res<Cursor>, scene: SceneQuery, mut commands: Commands) {
///     if mouse.just_pressed(MouseButton::Left)
///         && let Some(hit) = cursor.position.and_then(|pixel| scene.pick(pixel))
///     {
///         commands.entity(hit.entity).despawn();
///     }
/// }
/// ```
#[derive(SystemParam)]
pub struct SceneQuery<'w, 's> {
    staged: Res<'w, Staged>,
    shots: Res<'w, Shots>,
    children: Query<'w, 's, &'static Children>,
    sources: Query<'w, 's, &'static Source>,
}

impl SceneQuery<'_, '_> {
    /// The first surface that would be seen along a ray. It passes through hidden things, the holes in
    /// masks, the backs of one-sided faces, lines and points; but not through glass.
    pub fn cast_ray(&self, ray: Ray3d) -> Option<RayHit> {
        self.cast_ray_with(ray, f32::INFINITY, |_| true)
    }

    /// The same, within a distance, and among the entities that `is_wanted` accepts.
    pub fn cast_ray_with(
        &self,
        ray: Ray3d,
        farthest: f32,
        is_wanted: impl Fn(Entity) -> bool,
    ) -> Option<RayHit> {
        let ray = Ray3d {
            direction: ray
                .direction
                .try_normalize()
                .filter(|_| ray.origin.is_finite())?,
            ..ray
        };
        let line = Ray {
            end: farthest.min(f32::MAX),
            ..Ray::endless(ray.origin.into(), ray.direction.into())
        };
        let hit = first_hit_on(&self.staged.stage, line, &|instance| {
            is_wanted(self.staged.entity_of(instance))
        })?;
        let entity = self.staged.entity_of(hit.instance);
        Some(RayHit {
            entity,
            point: ray.get_point(hit.distance),
            normal: hit.normal,
            distance: hit.distance,
            source: self.sources.get(entity).ok().cloned(),
        })
    }

    /// What is seen at a pixel. The distance counts from the front clipping plane.
    pub fn pick(&self, pixel: Vec2) -> Option<RayHit> {
        let [front, back] = self.line_of_sight(pixel)?;
        self.cast_ray_with(
            Ray3d::new(front, back - front),
            front.distance(back),
            |_| true,
        )
    }

    /// The ray through a pixel, from the front clipping plane of whichever camera is shown there.
    pub fn pixel_to_ray(&self, pixel: Vec2) -> Option<Ray3d> {
        let [front, back] = self.line_of_sight(pixel)?;
        Some(Ray3d::new(front, back - front))
    }

    /// Where the active camera shows a point, which may be off the picture. `None` if it is nearer than the
    /// front clipping plane.
    pub fn point_to_pixel(&self, point: Vec3) -> Option<Vec2> {
        let shot = self.shots.list.first()?;
        let clip = shot.view.clip_from_world() * point.as_dvec3().extend(1.0);
        let share = (DVec2::new(clip.x, -clip.y) / clip.w + 1.0) / 2.0;
        let [origin, size] = self.viewport_of(shot);
        (clip.w > 0.0 && clip.z <= 0.0).then(|| (origin + share * size).as_vec2())
    }

    /// The box, in the world, around what is drawn of an entity and of all that is under it.
    pub fn bounds(&self, entity: Entity) -> Option<Aabb> {
        let mut bounds = Aabb::EMPTY;
        let mut visited = EntityHashSet::default();
        let mut waiting = vec![entity];
        while let Some(entity) = waiting.pop() {
            if let Some(instance) = self.staged.instance_of(entity) {
                bounds = bounds.union(self.staged.stage.instance(instance).exact_bounds());
            }
            if visited.insert(entity) {
                waiting.extend(self.children.get(entity).into_iter().flatten());
            }
        }
        (!bounds.is_empty()).then_some(bounds)
    }

    /// Every entity that is drawn, after its number in [`Frame::ids`](crate::raster::Frame::ids). Collect them
    /// into a map to look up a whole picture.
    pub fn ids(&self) -> impl Iterator<Item = (u32, Entity)> {
        let numbered = |(entity, instance)| Some((self.staged.stage.number(instance)?, entity));
        self.staged.entities().filter_map(numbered)
    }

    /// The entity of one such number.
    pub fn entity_of_id(&self, id: u32) -> Option<Entity> {
        self.ids()
            .find(|&(own, _)| own == id)
            .map(|(_, entity)| entity)
    }

    /// The number of one such entity.
    pub fn id_of(&self, entity: Entity) -> Option<u32> {
        self.staged.stage.number(self.staged.instance_of(entity)?)
    }

    /// Where a pixel meets the front clipping plane, and the back one.
    fn line_of_sight(&self, pixel: Vec2) -> Option<[Vec3; 2]> {
        self.shots.list.iter().rev().find_map(|shot| {
            let [origin, size] = self.viewport_of(shot);
            let share = (pixel.as_dvec2() - origin) / size;
            let device = DVec2::new(share.x, 1.0 - share.y) * 2.0 - 1.0;
            let world_from_clip = shot.view.clip_from_world().inverse();
            let is_inside = device.abs().cmple(DVec2::ONE).all();
            is_inside.then(|| {
                [0.0, -1.0].map(|depth| {
                    world_from_clip
                        .project_point3(device.extend(depth))
                        .as_vec3()
                })
            })
        })
    }

    /// Its first pixel and its size.
    fn viewport_of(&self, shot: &Shot) -> [DVec2; 2] {
        let (origin, size) = shot.viewport.pixels(self.shots.picture);
        [origin.as_dvec2(), size.as_dvec2()]
    }
}
