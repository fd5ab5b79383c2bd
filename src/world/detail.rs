//! Levels of detail that a model's author has provided, as with X3D's `LOD` node.

use super::{Cameras, Hidden, Mesh};
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use glam::Vec3;

/// Shows only one of an entity's children: the first whose range the camera is within, or else the last.
#[derive(Component, Clone, Debug)]
pub(crate) struct LevelOfDetail {
    pub center: Vec3,
    pub ranges: Vec<f32>,
}

pub(super) fn choose_detail(
    switches: Query<(Entity, &LevelOfDetail, &GlobalTransform)>,
    tree: Query<(Option<&Children>, Has<Mesh>, Has<Hidden>)>,
    parents: Query<&ChildOf>,
    cameras: Cameras,
    mut commands: Commands,
    mut stack: Local<Vec<(Entity, bool)>>,
) {
    let Some((_, _, camera)) = cameras.active() else {
        return;
    };
    let outermost = switches.iter().filter(|(entity, ..)| {
        !parents
            .iter_ancestors(*entity)
            .any(|ancestor| switches.contains(ancestor))
    });
    stack.extend(outermost.map(|(entity, ..)| (entity, true)));
    while let Some((entity, shown)) = stack.pop() {
        let Ok((children, has_mesh, is_hidden)) = tree.get(entity) else {
            continue;
        };
        match (has_mesh, shown, is_hidden) {
            (true, true, true) => _ = commands.entity(entity).remove::<Hidden>(),
            (true, false, false) => _ = commands.entity(entity).insert(Hidden),
            _ => {}
        }
        let children: &[Entity] = children.map_or(&[], |children| children);
        let level = switches.get(entity).ok().map(|(_, detail, global)| {
            let distance = global
                .affine()
                .inverse()
                .transform_point3(camera.translation())
                .distance(detail.center);
            detail
                .ranges
                .iter()
                .take_while(|&&range| distance >= range)
                .count()
                .min(children.len().saturating_sub(1))
        });
        stack.extend(
            children
                .iter()
                .enumerate()
                .map(|(index, &child)| (child, shown && level.is_none_or(|level| level == index))),
        );
    }
}
