//! A world that has been through random edits draws what a fresh copy of it does.

use super::*;
use fastrand::Rng;
use std::collections::{BTreeSet, HashMap};
use veduta::bevy_ecs::entity_disabling::Disabled;
use veduta::raster::Topology;

/// An engine, and the entities that the test has put in it, oldest first.
struct Subject {
    app: App,
    entities: Vec<Entity>,
}

impl Subject {
    fn new() -> Self {
        let mut app = engine();
        app.world_mut().register_disabling_component::<Asleep>();
        let eye = Transform::from_xyz(1.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
        spawn(&mut app, (Camera::default(), eye));
        let entities = Vec::new();
        Self { app, entities }
    }

    fn fresh_copy(&self) -> Self {
        let mut fresh = Self::new();
        let mut copies = HashMap::new();
        for &entity in &self.entities {
            let from = self.app.world().entity(entity);
            let mut to = fresh.app.world_mut().spawn_empty();
            copy::<Transform>(from, &mut to);
            copy::<Material>(from, &mut to);
            copy::<Mesh>(from, &mut to);
            copy::<Light>(from, &mut to);
            copy::<Hidden>(from, &mut to);
            copy::<Disabled>(from, &mut to);
            copy::<Asleep>(from, &mut to);
            if let Some(child_of) = from.get::<ChildOf>() {
                to.insert(ChildOf(copies[&child_of.parent()]));
            }
            copies.insert(entity, to.id());
        }
        fresh
    }

    fn add(&mut self, rng: &mut Rng) {
        let mut entity = self.app.world_mut().spawn(random_transform(rng));
        match rng.u8(..6) {
            0 => entity.insert(random_light(rng)),
            1 => &mut entity,
            _ => entity.insert((random_mesh(rng), random_material(rng))),
        };
        self.entities.push(entity.id());
    }

    fn change(&mut self, rng: &mut Rng, may_despawn: bool) {
        if self.entities.len() < 10 {
            return self.add(rng);
        }
        let index = rng.usize(..self.entities.len());
        // A parent is always older, so there is no cycle.
        let parent = rng.choice(&self.entities[..index]);
        let mut entity = self.app.world_mut().entity_mut(self.entities[index]);
        match (rng.u8(..13), parent) {
            (0, _) => toggle::<Hidden>(&mut entity, rng),
            (1, _) => toggle::<Disabled>(&mut entity, rng),
            (2, _) => toggle::<Asleep>(&mut entity, rng),
            (3, Some(&parent)) => _ = entity.insert(ChildOf(parent)),
            (4, _) => _ = entity.remove::<ChildOf>(),
            (5, _) if entity.contains::<Mesh>() => _ = entity.insert(random_mesh(rng)),
            (6, _) => _ = entity.insert(random_material(rng)),
            (7, _) => _ = entity.remove::<Material>(),
            (8, _) if may_despawn => entity.despawn(),
            (9, _) => _ = entity.insert(Transform::from_xyz(0.0, -50.0, 0.0)),
            (10, _) if !entity.contains::<Mesh>() && !entity.contains::<Light>() => {
                entity.remove::<Transform>();
            }
            _ => _ = entity.insert(random_transform(rng)),
        }
        let world = self.app.world();
        self.entities
            .retain(|&entity| world.get_entity(entity).is_ok());
    }
}

fn copy<T: Component + Clone>(from: EntityRef<'_>, to: &mut EntityWorldMut<'_>) {
    if let Some(component) = from.get::<T>() {
        to.insert(component.clone());
    }
}

/// Mostly takes it away, so that there is something left to see.
fn toggle<T: Component + Default>(entity: &mut EntityWorldMut<'_>, rng: &mut Rng) {
    if rng.u8(..3) == 0 {
        entity.insert(T::default());
    } else {
        entity.remove::<T>();
    }
}

/// There are few places, so that faces are often coplanar.
fn random_transform(rng: &mut Rng) -> Transform {
    let position = [(); 3].map(|()| f32::from(rng.i8(-1..=1)) / 2.0);
    let rotation = Quat::from_rotation_x(f32::from(rng.i8(-1..=0)));
    Transform::from_translation(position.into()).with_rotation(rotation)
}

fn random_mesh(rng: &mut Rng) -> Mesh {
    let mut line = MeshData::new(vec![Vec3::NEG_ONE, Vec3::ONE], vec![0, 1]);
    line.topology = Topology::Lines;
    let size = Vec2::splat(3.0);
    match rng.u8(..5) {
        0 => Mesh::new(line).unwrap(),
        1 => Shape::Plane { size }.into(),
        _ => Shape::CUBE.into(),
    }
}

fn random_material(rng: &mut Rng) -> Material {
    let mut material = Material::from_color(Vec3::new(rng.f32(), rng.f32(), rng.f32()));
    material.line_width = f32::from(rng.u8(1..9));
    material.opacity = if rng.u8(..4) == 0 { 0.5 } else { 1.0 };
    material
}

fn random_light(rng: &mut Rng) -> Light {
    let kinds = [LightKind::Directional, LightKind::Spot, LightKind::Point];
    let mut light = Light::new(rng.choice(kinds).unwrap(), 0.5);
    light.color = Vec3::new(rng.f32(), rng.f32(), rng.f32());
    light.shadows = true;
    light
}

/// Each id's place among those in the picture.
fn ranks(frame: &Frame) -> Vec<usize> {
    let ids: BTreeSet<u32> = frame.ids().iter().copied().collect();
    let rank = |id: &u32| ids.range(..id).count();
    frame.ids().iter().map(rank).collect()
}

#[test]
fn an_edited_world_draws_what_a_fresh_one_does() {
    let mut pictures_with_something = 0;
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        // The id of a despawned entity is not given out again, so only the ids' order can then be equal.
        let may_despawn = seed % 2 == 1;
        let mut subject = Subject::new();
        for round in 0..24 {
            for _ in 0..rng.u8(1..12) {
                subject.change(&mut rng, may_despawn);
            }
            let width = rng.u32(32..64);
            let edited = frame(&mut subject.app, width, 40);
            let fresh = frame(&mut subject.fresh_copy().app, width, 40);
            let is_same = if may_despawn {
                edited.to_image() == fresh.to_image() && ranks(&edited) == ranks(&fresh)
            } else {
                edited == fresh
            };
            assert!(is_same, "seed {seed}, round {round}");
            pictures_with_something += usize::from(area(&edited.to_image()) > 0);
        }
    }
    assert!(pictures_with_something > 150);
}
