//! Freezing the culling camera, so that one can fly out and see its frustum and what it dropped.

use super::staged::Staged;
use crate::asset::{MeshData, Shading, Surface, Topology};
use crate::view::{Aabb, View, ViewModel};
use crate::world::{Material, Mesh};
use bevy_ecs::prelude::*;
use glam::Vec3;

/// The view that culls, in place of each shot's own.
#[derive(Resource, Default)]
pub(crate) struct FrozenCulling(pub Option<View>);

#[derive(Component)]
pub(super) struct FrustumOutline;

pub(super) fn outline_frozen_frustum(
    frozen: Res<FrozenCulling>,
    outlines: Query<Entity, With<FrustumOutline>>,
    staged: Res<Staged>,
    mut commands: Commands,
) {
    if !frozen.is_changed() {
        return;
    }
    for outline in &outlines {
        commands.entity(outline).despawn();
    }
    let Some(view) = frozen.0 else { return };

    let view = shortened(view, staged.stage.first_bounds().or_unit());
    let yellow = Surface {
        shading: Shading::Unlit,
        color: Vec3::new(1.0, 0.8, 0.0),
        line_width: 2.0,
        ..Surface::default()
    };
    if let Ok(mesh) = Mesh::new(edges(&view)) {
        commands.spawn((FrustumOutline, mesh, Material::from(yellow)));
    }
}

/// Brings the back plane in to the scene's far side. Well beyond it, the outline's end would be out of sight.
fn shortened(view: View, scene: Aabb) -> View {
    let mut deepest = f64::MAX;
    for corner in scene.corners() {
        let in_view = view.view_from_world().transform_point3(corner.as_dvec3());
        deepest = deepest.min(in_view.z);
    }
    let model = ViewModel {
        back: view.model().back.max(deepest),
        ..*view.model()
    };
    View::new(model).unwrap_or(view)
}

/// The twelve edges of the view volume.
fn edges(view: &View) -> MeshData {
    let indices = Aabb::edges()
        .flatten()
        .map(|corner| corner as u32)
        .collect();
    let positions = view.corners().map(|corner| corner.as_vec3());
    MeshData {
        topology: Topology::Lines,
        ..MeshData::new(positions.to_vec(), indices)
    }
}
