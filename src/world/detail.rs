//! Levels of detail that a model's author has provided, as with X3D's `LOD` node.

use super::camera::Cameras;
use super::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use glam::Vec3;

/// Shows only one of an entity's children: the first whose range the camera is within, or else the
/// last.
#[derive(Component, Clone, Debug)]
#[require(ChosenLevel)]
pub(crate) struct LevelOfDetail {
    pub center: Vec3,
    /// Distances from the centre, in the entity's own space.
    pub ranges: Vec<f32>,
}

impl LevelOfDetail {
    fn level(&self, world_from_model: &GlobalTransform, eye: Vec3, levels: usize) -> usize {
        let model_from_world = world_from_model.affine().inverse();
        let distance = model_from_world.transform_point3(eye).distance(self.center);
        let ranges_passed = self.ranges.iter().take_while(|&&range| distance >= range);
        ranges_passed.count().min(levels.saturating_sub(1))
    }
}

/// The index of the child that is shown.
#[derive(Component, Default, PartialEq)]
pub(crate) struct ChosenLevel(pub(super) usize);

pub(super) fn choose_detail(
    mut details: Query<(
        &LevelOfDetail,
        &GlobalTransform,
        Ref<Children>,
        &mut ChosenLevel,
    )>,
    cameras: Cameras,
    mut visibility: ResMut<Visibility>,
) {
    let Some((_, _, world_from_camera)) = cameras.active() else {
        return;
    };
    let eye = world_from_camera.translation();
    for (detail, transform, levels, mut chosen) in &mut details {
        let level = detail.level(transform, eye, levels.len());
        if chosen.set_if_neq(ChosenLevel(level)) || levels.is_changed() {
            for &child in &levels[..] {
                visibility.mark_stale(child);
            }
        }
    }
}
