//! Freezing the culling camera, so that one can fly out and see its frustum and what it dropped.

use super::Staged;
use crate::raster::{MeshData, Shading, Surface, Topology};
use crate::view::{View, ViewModel};
use crate::world::{Material, Mesh};
use bevy_ecs::prelude::*;
use glam::Vec3;

/// The view that culls, in place of each shot's own.
#[derive(Resource, Default)]
pub(crate) struct FrozenCulling(pub Option<View>);

#[derive(Component)]
pub(super) struct Outline;

pub(super) fn outline_frozen_frustum(
    frozen: Res<FrozenCulling>,
    outlines: Query<Entity, With<Outline>>,
    staged: Res<Staged>,
    mut commands: Commands,
) {
    if !frozen.is_changed() {
        return;
    }
    outlines
        .iter()
        .for_each(|outline| commands.entity(outline).despawn());
    let Some(view) = frozen.0 else { return };

    // A far plane well beyond the scene would put the outline's end out of sight.
    let (model, corners) = (
        *view.model(),
        staged.stage.first_bounds().or_unit().corners(),
    );
    let deepest = corners
        .iter()
        .map(|corner| view.view_from_world().transform_point3(corner.as_dvec3()).z)
        .fold(f64::MAX, f64::min);
    let shown = View::new(ViewModel {
        back: model.back.max(deepest),
        ..model
    })
    .unwrap_or(view);
    let edges = (0..8u32).flat_map(|corner| {
        [1, 2, 4]
            .into_iter()
            .filter(move |bit| corner & bit == 0)
            .flat_map(move |bit| [corner, corner | bit])
    });
    let lines = MeshData {
        topology: Topology::Lines,
        ..MeshData::new(
            shown.corners().map(|corner| corner.as_vec3()).to_vec(),
            edges.collect(),
        )
    };
    let yellow = Surface {
        shading: Shading::Unlit,
        color: Vec3::new(1.0, 0.8, 0.0),
        line_width: 2.0,
        ..Surface::default()
    };
    if let Ok(mesh) = Mesh::new(lines) {
        commands.spawn((Outline, mesh, Material::from(yellow)));
    }
}
