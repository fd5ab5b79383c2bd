//! Lines that last for one frame.

use crate::asset::{MeshData, Shading, Surface, Topology};
use crate::view::Aabb;
use crate::world::{Material, Mesh, Moving};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use glam::{Vec3, Vec4};

const LINE_WIDTH: f32 = 2.0;

/// What a system takes in order to draw [`DebugLines`].
pub type Gizmos<'w> = ResMut<'w, DebugLines>;

/// Lines in the world, for one frame. Those of a fixed step last until the next step.
///
/// They are drawn as an unlit mesh: surfaces hide them, and they have a depth and an id. Colours are in linear light.
///
/// ```
/// # use veduta::prelude::*;
/// fn show_bounds(mut gizmos: Gizmos, scene: SceneQuery, people: Query<Entity, With<Character>>) {
///     for bounds in people.iter().filter_map(|person| scene.bounds(person)) {
///         gizmos.aabb(bounds, srgb(255, 255, 0));
///     }
/// }
/// ```
#[derive(Resource, Default)]
pub struct DebugLines {
    /// Each two make a line. While a fixed step runs, these lists have changed places.
    ends: Vec<(Vec3, Vec4)>,
    of_step: Vec<(Vec3, Vec4)>,
    drawn: Vec<(Vec3, Vec4)>,
    entity: Option<Entity>,
}

impl DebugLines {
    /// One line.
    pub fn line(&mut self, from: Vec3, to: Vec3, color: Vec3) {
        self.ends
            .extend([from, to].map(|end| (end, color.extend(1.0))));
    }

    /// The edges of a unit cube that has this transform.
    pub fn cuboid(&mut self, transform: Transform, color: Vec3) {
        let unit = Aabb::around([Vec3::splat(-0.5), Vec3::splat(0.5)]);
        self.edges(unit.corners().map(|corner| transform * corner), color);
    }

    /// The edges of a box along the world's axes.
    pub fn aabb(&mut self, bounds: Aabb, color: Vec3) {
        self.edges(bounds.corners(), color);
    }

    fn edges(&mut self, corners: [Vec3; 8], color: Vec3) {
        for [from, to] in Aabb::edges() {
            self.line(corners[from], corners[to], color);
        }
    }
}

pub(super) fn begin_step_lines(mut lines: ResMut<DebugLines>) {
    let DebugLines { ends, of_step, .. } = &mut *lines;
    std::mem::swap(ends, of_step);
    ends.clear();
}

pub(super) fn end_step_lines(mut lines: ResMut<DebugLines>) {
    let DebugLines { ends, of_step, .. } = &mut *lines;
    std::mem::swap(ends, of_step);
}

/// Makes the lines one entity's mesh, unless they are those of the frame before.
pub(super) fn draw_lines(mut lines: ResMut<DebugLines>, mut commands: Commands) {
    let DebugLines {
        ends,
        of_step,
        drawn,
        entity,
    } = &mut *lines;
    ends.extend_from_slice(of_step);
    std::mem::swap(ends, drawn);
    let is_same = ends == drawn;
    ends.clear();
    if is_same {
        return;
    }
    let (positions, colors) = drawn.iter().copied().unzip();
    let data = MeshData {
        colors,
        topology: Topology::Lines,
        ..MeshData::new(positions, Vec::new())
    };
    let Ok(mesh) = Mesh::new(data) else { return };
    match entity.and_then(|entity| commands.get_entity(entity).ok()) {
        Some(mut holder) => {
            holder.try_insert(mesh);
        }
        None => {
            let surface = Surface::default()
                .with_shading(Shading::Unlit)
                .with_line_width(LINE_WIDTH);
            *entity = Some(
                commands
                    .spawn((
                        Name::new("debug lines"),
                        mesh,
                        Material::from(surface),
                        Moving,
                    ))
                    .id(),
            );
        }
    }
}
