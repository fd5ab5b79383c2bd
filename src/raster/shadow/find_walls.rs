//! Finding the triangles of a page that are large enough to count as walls.

use super::light_space::LightSpace;
use super::walls::Walls;
use crate::raster::visibility::{Opacity, PassContext};
use crate::simd::prelude::*;
use crate::simd::{Aabb, Frustum};
use crate::stage::Instance;
use glam::{Mat4, Vec3, Vec3A, Vec4};

/// Small and narrow triangles are many, and each hides few taps. So a wall has at least this many
/// square metres, or in a tiny scene, this many texels.
const LEAST_AREA: f32 = 0.5;
const AMPLE_TEXELS: f32 = 8192.0;

/// Its least width, as a share of the side of a square of that area.
const LEAST_WIDTH: f32 = 0.7;

/// Far away, it has at least this many texels, unless it has the square metres of a room's side.
const FEWEST_TEXELS: f32 = 4.0;
const ROOMY_AREA: f32 = 2.0;

/// However large it is, one of under this many texels is a speck in the picture.
const SPECK_TEXELS: f32 = 0.125;

/// What a triangle must measure to be a wall, in metres.
#[derive(Clone, Copy)]
struct WallSize {
    area: f32,
    width: f32,
}

pub(super) struct WallSearch<'a> {
    /// Its view takes in the page, and its purpose says which casters are wanted.
    pub context: &'a PassContext<'a>,
    pub space: &'a LightSpace,
    /// How many of the finest texels one of the page's is wide.
    pub scale: f32,
}

impl WallSearch<'_> {
    #[simd]
    pub fn add_to<S: Lanes>(&self, simd: S, walls: &mut Walls) {
        let view = self.context.view;
        let hierarchy = &self.context.stage.hierarchy;
        for (row, boxes) in hierarchy.boxes.iter().enumerate() {
            for lane in set_bits(boxes.against(simd, view.origin, &view.frustum).touching) {
                let group = &hierarchy.groups[row * LANES + lane];
                let casters = self.context.purpose.slots_drawn(group);
                if casters == 0 {
                    continue;
                }
                for (row, boxes) in group.boxes.iter().enumerate() {
                    let touching = boxes.against(simd, view.origin, &view.frustum).touching;
                    for lane in set_bits(touching & (casters >> (row * LANES)) as u16) {
                        let member = group.members[row * LANES + lane];
                        let instance = self.context.stage.instance(member);
                        self.search_instance(simd, instance, boxes.get(lane), walls);
                    }
                }
            }
        }
    }

    #[simd]
    fn search_instance<S: Lanes>(
        &self,
        simd: S,
        instance: &Instance,
        bounds: Aabb,
        walls: &mut Walls,
    ) {
        let geometry = instance.geometry.at_rest();
        let least = self.wall_size_in(bounds);
        // No triangle in a box has more area than half the square of its diagonal.
        let is_too_small = bounds.half_size().length_squared() * 2.0 < least.area;
        if geometry.largest_areas.is_empty() || is_too_small || !self.is_solid(instance) {
            return;
        }
        let least_in_model = least.area / area_scale(instance);
        if geometry.largest_area < least_in_model {
            return;
        }
        let frustum = self.frustum_in_model(instance);
        for (row, areas) in geometry.largest_areas.chunks(LANES).enumerate() {
            let in_page = geometry.boxes[row].against(simd, Vec3::ZERO, &frustum);
            for lane in set_bits(in_page.touching) {
                if areas[lane] >= least_in_model {
                    let meshlet = row * LANES + lane;
                    search_meshlet(instance, meshlet, &frustum, least, walls);
                }
            }
        }
    }

    /// By the texels where a box is nearest to the light, which are its smallest.
    fn wall_size_in(&self, bounds: Aabb) -> WallSize {
        let w = self.space.texels_from_world.row(3).as_vec4();
        let nearest =
            w.dot(bounds.center().extend(1.0)) - w.truncate().abs().dot(bounds.half_size());
        // A spot light may be inside the box, and still be far from most of what that holds.
        let distance = nearest.max(w.truncate().length() * bounds.half_size().length() / 2.0);
        let texel = self.space.texel_size as f32 * self.scale * distance;
        let texel_area = texel * texel;
        let area = LEAST_AREA.min(AMPLE_TEXELS * texel_area);
        let area_afar = ROOMY_AREA
            .min(FEWEST_TEXELS * texel_area)
            .max(SPECK_TEXELS * texel_area);
        WallSize {
            area: area.max(area_afar),
            width: area.sqrt() * LEAST_WIDTH,
        }
    }

    fn is_solid(&self, instance: &Instance) -> bool {
        let context = self.context;
        let material = context.stage.materials.get(instance.material);
        let state = context
            .draw_states
            .draw_state(material, context.settings, context.purpose);
        state.opacity == Opacity::Opaque
    }

    fn frustum_in_model(&self, instance: &Instance) -> Frustum {
        let view = self.context.view;
        let mut local_from_model = instance.world_from_model;
        local_from_model.translation -= Vec3A::from(view.origin);
        let carry_plane = Mat4::from(local_from_model).transpose();
        view.frustum.map(|plane| carry_plane * plane)
    }
}

/// The most by which an instance's transform multiplies an area.
fn area_scale(instance: &Instance) -> f32 {
    let matrix = instance.world_from_model.matrix3;
    let across_x = matrix.y_axis.cross(matrix.z_axis).length();
    let across_y = matrix.z_axis.cross(matrix.x_axis).length();
    let across_z = matrix.x_axis.cross(matrix.y_axis).length();
    across_x.max(across_y).max(across_z)
}

/// The frustum is in the model's space.
fn search_meshlet(
    instance: &Instance,
    meshlet: usize,
    frustum: &Frustum,
    least: WallSize,
    walls: &mut Walls,
) {
    let geometry = &instance.geometry;
    let positions = &geometry.data().positions;
    // A point times this gives its distances inside the page's four sides.
    let sides = Mat4::from_cols(frustum[0], frustum[1], frustum[2], frustum[3]).transpose();
    for primitive in &geometry.primitives()[geometry.meshlet(meshlet).primitives] {
        let [a, b, c] = primitive.vertices;
        let a = Vec3A::from(positions[a as usize]);
        let b = Vec3A::from(positions[b as usize]);
        let c = Vec3A::from(positions[c as usize]);
        let side = instance.world_from_model.matrix3 * (b - a);
        let other_side = instance.world_from_model.matrix3 * (c - a);
        let area = side.cross(other_side).length() * 0.5;
        if area <= least.area {
            continue;
        }
        let longest = side
            .length()
            .max(other_side.length())
            .max(side.distance(other_side));
        let most_inside = (sides * a.extend(1.0))
            .max(sides * b.extend(1.0))
            .max(sides * c.extend(1.0));
        if most_inside.cmpge(Vec4::ZERO).all() && 2.0 * area >= least.width * longest {
            let in_world = |corner| instance.world_from_model.transform_point3a(corner).into();
            walls.push([in_world(a), in_world(b), in_world(c)]);
        }
    }
}
