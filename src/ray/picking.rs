//! One ray against the stage as it is, through the groups and meshlets that culling uses. Unlike a
//! bake's, it needs no tree of its own, and so suits things that move.

use super::line::Ray;
use crate::asset::{PrimitiveKind, Surface, UvSet};
use crate::simd::{Boxes, LANES, set_bits};
use crate::stage::{Instance, InstanceId, Stage};
use glam::{DVec3, Vec3, Vec3A};

/// Triangles overlap by this share of their size, so that no ray slips between two.
const OVERLAP: f64 = 1e-9;

/// Hits within this share of their distance are tied, and the later entity wins, as it does in a picture.
const TIE: f32 = 1e-6;

#[derive(Clone, Copy)]
pub(crate) struct StageHit {
    pub instance: InstanceId,
    pub distance: f32,
    /// Interpolated from the vertices, on the side that the ray has come from.
    pub normal: Vec3,
    number: u32,
}

/// The first surface that would be drawn: no back of a one-sided face, and no hole in a mask.
pub(crate) fn first_hit_on(
    stage: &Stage,
    mut ray: Ray,
    is_wanted: &dyn Fn(InstanceId) -> bool,
) -> Option<StageHit> {
    let mut first: Option<StageHit> = None;
    for index in crossed(&stage.hierarchy.boxes, ray) {
        let group = &stage.hierarchy.groups[index];
        for id in crossed(&group.boxes, ray).filter_map(|slot| group.members.get(slot).copied()) {
            let instance = stage.instance(id);
            let surface = &stage.materials.get(instance.material).surface;
            if instance.geometry.at_rest().kind() != PrimitiveKind::Triangle
                || surface.opacity <= 0.0
                || !is_wanted(id)
            {
                continue;
            }
            if let Some((distance, normal)) = hit_instance(instance, surface, ray)
                && first.is_none_or(|first| {
                    distance < first.distance * (1.0 - TIE) || instance.number > first.number
                })
            {
                ray.end = distance * (1.0 + TIE);
                first = Some(StageHit {
                    instance: id,
                    distance,
                    normal,
                    number: instance.number,
                });
            }
        }
    }
    first
}

fn crossed(rows: &[Boxes], ray: Ray) -> impl Iterator<Item = usize> {
    rows.iter().enumerate().flat_map(move |(row, boxes)| {
        let lanes = boxes.crossed_by(ray.origin.into(), ray.direction.into(), ray.end);
        set_bits(lanes).map(move |lane| row * LANES + lane)
    })
}

fn hit_instance(instance: &Instance, surface: &Surface, mut ray: Ray) -> Option<(f32, Vec3)> {
    let geometry = &instance.geometry;
    let data = geometry.data();
    // Its direction is not normalised again, so that distances stay those of the world.
    let model_from_world = instance.world_from_model.inverse();
    let in_model = Ray {
        origin: model_from_world.transform_point3a(ray.origin),
        direction: model_from_world.transform_vector3a(ray.direction),
        ..ray
    };
    // A flattened instance has no inverse, so all of its meshlets are tried.
    let is_flat = !model_from_world.is_finite();
    let near = crossed(&geometry.boxes, in_model)
        .filter(|&index| !is_flat && index < geometry.meshlet_count());
    let all = 0..if is_flat { geometry.meshlet_count() } else { 0 };

    let mut nearest = None;
    for meshlet in near.chain(all) {
        for primitive in &geometry.primitives()[geometry.meshlet(meshlet).primitives] {
            let vertices = primitive.vertices.map(|vertex| vertex as usize);
            let corners = vertices.map(|vertex| {
                instance
                    .world_from_model
                    .transform_point3(data.positions[vertex])
                    .as_dvec3()
            });
            let Some((distance, weights)) = cross_triangle(&ray, corners) else {
                continue;
            };
            let facing = (corners[1] - corners[0])
                .cross(corners[2] - corners[0])
                .normalize()
                .as_vec3();
            let front = if instance.is_mirrored() {
                -facing
            } else {
                facing
            };
            let is_back = front.dot(ray.direction.into()) > 0.0;
            if (is_back && !surface.double_sided) || is_hole(instance, surface, vertices, weights) {
                continue;
            }
            let mut normal = front;
            if !data.normals.is_empty() {
                let smooth: Vec3 = (0..3).map(|k| data.normals[vertices[k]] * weights[k]).sum();
                normal = Vec3::from(model_from_world.matrix3.transpose() * Vec3A::from(smooth))
                    .normalize_or(front);
            }
            ray.end = distance;
            nearest = Some((distance, if is_back { -normal } else { normal }));
        }
    }
    nearest
}

/// The distance and the corners' weights, by Möller and Trumbore's method (1997).
fn cross_triangle(ray: &Ray, [a, b, c]: [DVec3; 3]) -> Option<(f32, Vec3)> {
    let direction = ray.direction.as_dvec3();
    let to_origin = ray.origin.as_dvec3() - a;
    let across_third = direction.cross(c - a);
    let across_second = to_origin.cross(b - a);
    let scale = (b - a).dot(across_third).recip();
    let u = to_origin.dot(across_third) * scale;
    let v = direction.dot(across_second) * scale;
    let distance = ((c - a).dot(across_second) * scale) as f32;
    let is_hit = u >= -OVERLAP
        && v >= -OVERLAP
        && u + v <= 1.0 + OVERLAP
        && (ray.start..=ray.end).contains(&distance);
    is_hit.then(|| (distance, DVec3::new(1.0 - u - v, u, v).as_vec3()))
}

fn is_hole(instance: &Instance, surface: &Surface, vertices: [usize; 3], weights: Vec3) -> bool {
    let data = instance.geometry.data();
    let Some(map) = &surface.texture else {
        return false;
    };
    let uvs = match map.uv_set {
        UvSet::Second if !data.second_uvs.is_empty() => &data.second_uvs,
        _ => &data.uvs,
    };
    if uvs.is_empty() {
        return false;
    }
    let alpha = map.alpha_at((0..3).map(|k| uvs[vertices[k]] * weights[k]).sum());
    surface.alpha_cutoff.is_some_and(|cutoff| alpha < cutoff)
        || (surface.is_blended() && alpha == 0.0)
}
