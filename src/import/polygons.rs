//! From polygons, as OBJ and X3D give them, to a mesh: triangulation, missing normals, and shared vertices.

use super::limits::check_mesh_size;
use crate::raster::{MeshData, Topology};
use glam::{Vec2, Vec3, Vec4};
use std::collections::HashMap;

/// Ear clipping is quadratic at worst, so a concave polygon may have only this many corners.
const MAX_CONCAVE_CORNERS: usize = 50_000;

/// With a crease angle, a corner is compared with only this many of the faces at its point.
const MOST_FACES_COMPARED: usize = 512;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Corner {
    /// Corners with the same point are smoothed together.
    pub point: u32,
    pub position: Vec3,
    pub normal: Option<Vec3>,
    pub uv: Option<Vec2>,
    pub color: Option<Vec4>,
}

#[derive(Default)]
pub(super) struct Polygons {
    corners: Vec<Corner>,
    /// Where each polygon's corners end, and its smoothing group: 0 for a flat one.
    ends: Vec<(usize, u32)>,
}

impl Polygons {
    pub fn push(&mut self, corners: impl IntoIterator<Item = Corner>, smoothing_group: u32) {
        self.corners.extend(corners);
        self.ends.push((self.corners.len(), smoothing_group));
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    fn each(&self) -> impl Iterator<Item = (std::ops::Range<usize>, u32)> {
        self.ends.iter().scan(0, |start, &(end, group)| {
            Some((std::mem::replace(start, end)..end, group))
        })
    }

    /// The polygons as faces. Those of one group that meet at less than `crease_angle` radians share normals.
    pub fn into_faces(mut self, crease_angle: f32) -> Result<MeshData, String> {
        check_mesh_size(self.corners.len(), "corners")?;
        let normals: Vec<Vec3> = self
            .each()
            .map(|(range, _)| area_normal(&self.corners[range]))
            .collect();
        let mut order = Vec::new();
        for ((range, _), &normal) in self.each().zip(&normals) {
            order.extend(
                triangulate(&self.corners[range.clone()], normal)?
                    .into_iter()
                    .map(|corner| range.start + corner),
            );
        }
        let is_smoothed = crease_angle > 0.0 && self.ends.iter().any(|&(_, group)| group != 0);
        if is_smoothed || self.corners.iter().any(|corner| corner.normal.is_some()) {
            self.supply_normals(&normals, crease_angle);
        }
        Ok(self.mesh(order, Topology::Triangles))
    }

    /// Each polygon as an open line through its corners.
    pub fn into_lines(self) -> MeshData {
        self.mesh(
            self.each()
                .flat_map(|(range, _)| range.skip(1).flat_map(|corner| [corner - 1, corner]))
                .collect(),
            Topology::Lines,
        )
    }

    pub fn into_points(self) -> MeshData {
        self.mesh((0..self.corners.len()).collect(), Topology::Points)
    }

    /// Each face counts by its angle at the corner, so the result does not depend on how a surface is divided.
    fn supply_normals(&mut self, face_normals: &[Vec3], crease_angle: f32) {
        let mut meetings: Vec<((u32, u32), usize, Vec3, f32)> = Vec::new();
        for ((range, group), &normal) in self.each().zip(face_normals).collect::<Vec<_>>() {
            for index in range.clone() {
                let towards = |step: usize| {
                    self.corners[range.start + (index - range.start + step) % range.len()].position
                        - self.corners[index].position
                };
                let angle = Some(towards(1).angle_between(towards(range.len() - 1)))
                    .filter(|angle| angle.is_finite());
                match self.corners[index].normal.and_then(Vec3::try_normalize) {
                    None if group != 0 && crease_angle > 0.0 => meetings.push((
                        (self.corners[index].point, group),
                        index,
                        normal,
                        angle.unwrap_or(1.0),
                    )),
                    given => self.corners[index].normal = given.or(Some(normal)),
                }
            }
        }
        meetings.sort_by_key(|(place, ..)| *place);
        let least_cosine = if crease_angle < std::f32::consts::PI {
            crease_angle.cos()
        } else {
            -2.0
        };
        for faces in meetings.chunk_by(|a, b| a.0 == b.0) {
            for &(_, index, own, _) in faces {
                let near = faces
                    .iter()
                    .step_by(faces.len().div_ceil(MOST_FACES_COMPARED))
                    .filter(|(_, _, other, _)| own.dot(*other) > least_cosine);
                self.corners[index].normal = Some(
                    near.map(|&(_, _, normal, angle)| normal * angle)
                        .sum::<Vec3>()
                        .normalize_or(own),
                );
            }
        }
    }

    /// The corners in the given order, with those that are equal in everything made one vertex.
    fn mesh(&self, order: Vec<usize>, topology: Topology) -> MeshData {
        let has = |stream: fn(&Corner) -> bool| self.corners.iter().any(stream);
        let (has_normals, has_uvs, has_colors) = (
            has(|it| it.normal.is_some()),
            has(|it| it.uv.is_some()),
            has(|it| it.color.is_some()),
        );
        let (mut mesh, mut known) = (
            MeshData {
                topology,
                ..MeshData::default()
            },
            HashMap::new(),
        );
        let mut vertex_of = |corner: &Corner| {
            let (normal, uv, color) = (
                corner.normal.unwrap_or_default(),
                corner.uv.unwrap_or_default(),
                corner.color.unwrap_or(Vec4::ONE),
            );
            let key: [u32; 10] = bytemuck::cast([
                normal.x,
                normal.y,
                normal.z,
                uv.x,
                uv.y,
                color.x,
                color.y,
                color.z,
                color.w,
                f32::from_bits(corner.point),
            ]);
            *known.entry(key).or_insert_with(|| {
                mesh.positions.push(corner.position);
                mesh.normals.extend(has_normals.then_some(normal));
                mesh.uvs.extend(has_uvs.then_some(uv));
                mesh.colors.extend(has_colors.then_some(color));
                mesh.positions.len() as u32 - 1
            })
        };
        let indices = order
            .into_iter()
            .map(|corner| vertex_of(&self.corners[corner]))
            .collect();
        MeshData { indices, ..mesh }
    }
}

/// Newell's method, which is right for a concave polygon and fair to one that is not flat.
fn area_normal(corners: &[Corner]) -> Vec3 {
    let from_first = |corner: &Corner| (corner.position - corners[0].position).as_dvec3();
    corners
        .windows(2)
        .map(|edge| from_first(&edge[0]).cross(from_first(&edge[1])))
        .sum::<glam::DVec3>()
        .normalize_or_zero()
        .as_vec3()
}

/// Triples of indices into `corners`, each wound as the polygon is.
fn triangulate(corners: &[Corner], normal: Vec3) -> Result<Vec<usize>, String> {
    let (count, at) = (corners.len(), |index: usize| {
        corners[index % corners.len()].position
    });
    let turn = |a: usize, b: usize, c: usize| (at(b) - at(a)).cross(at(c) - at(a)).dot(normal);
    let is_fan = (2..count).all(|corner| turn(0, corner - 1, corner) >= 0.0);
    if count <= 3 || is_fan || normal == Vec3::ZERO {
        return Ok((2..count)
            .flat_map(|corner| [0, corner - 1, corner])
            .collect());
    } else if count > MAX_CONCAVE_CORNERS {
        return Err(format!(
            "a concave polygon has {count} corners; the limit is {MAX_CONCAVE_CORNERS}"
        ));
    }
    let (u, v) = normal.any_orthonormal_pair();
    let flat: Vec<f64> = (0..count)
        .flat_map(|corner| [u, v].map(|axis| (at(corner) - at(0)).as_dvec3().dot(axis.as_dvec3())))
        .collect();
    let mut triangles =
        earcutr::earcut(&flat, &[], 2).map_err(|_| "a polygon cannot be cut into triangles")?;
    triangles
        .as_chunks_mut::<3>()
        .0
        .iter_mut()
        .filter(|[a, b, c]| turn(*a, *b, *c) < 0.0)
        .for_each(|triangle| triangle.swap(1, 2));
    Ok(triangles)
}
