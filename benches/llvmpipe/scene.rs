//! What the engine's world holds, arranged for instanced drawing.

use crate::Outcome;
use std::collections::BTreeMap;
use veduta::glam::{DMat4, Mat4, UVec2, dvec4};
use veduta::prelude::*;
use veduta::raster::{Settings, Topology};
use veduta::view::Subject;

/// The copies of one mesh in one material.
pub struct Batch {
    pub mesh: Mesh,
    pub material: Material,
    pub copies: Vec<Copy>,
}

pub struct Copy {
    pub world_from_model: Mat4,
    /// Of its box in the world.
    pub center: Vec3,
    pub half_size: Vec3,
}

pub struct Snapshot {
    pub batches: Vec<Batch>,
    pub settings: Settings,
    pub to_sun: Vec3,
    pub sunlight: Vec3,
}

pub struct View {
    pub clip_from_world: Mat4,
    pub eye: Vec3,
}

pub fn view(world: &mut World, size: UVec2) -> Outcome<View> {
    let mut cameras = world.query::<(&Camera, &GlobalTransform)>();
    let (camera, pose) = cameras
        .iter(world)
        .min_by_key(|(camera, _)| camera.order)
        .ok_or("there is no camera")?;
    let view = camera.lens.view(
        &pose.affine(),
        size.x as f32 / size.y as f32,
        &Subject::default(),
    )?;
    // Depth runs from 0 to −1 here and from −1 to 1 there. Turning y over puts the top row first.
    let cube_from_box = DMat4::from_cols(
        dvec4(1.0, 0.0, 0.0, 0.0),
        dvec4(0.0, -1.0, 0.0, 0.0),
        dvec4(0.0, 0.0, -2.0, 0.0),
        dvec4(0.0, 0.0, -1.0, 1.0),
    );
    Ok(View {
        clip_from_world: (cube_from_box * view.clip_from_world()).as_mat4(),
        eye: pose.translation(),
    })
}

impl Snapshot {
    pub fn of(world: &mut World) -> Outcome<Self> {
        let mut batches = BTreeMap::new();
        for (mesh, material, pose) in world
            .query::<(&Mesh, &Material, &GlobalTransform)>()
            .iter(world)
        {
            if mesh.data().topology != Topology::Triangles {
                return Err("only lists of triangles can be raced".into());
            }
            let key = (
                std::ptr::from_ref(mesh.data()),
                std::ptr::from_ref::<Surface>(material),
            );
            let batch = batches.entry(key).or_insert_with(|| Batch {
                mesh: mesh.clone(),
                material: material.clone(),
                copies: Vec::new(),
            });
            let (bounds, pose) = (mesh.bounds(), pose.affine());
            let (center, half_size) = (
                pose.transform_point3(bounds.center()),
                pose.matrix3.abs() * bounds.half_size(),
            );
            batch.copies.push(Copy {
                world_from_model: pose.into(),
                center,
                half_size,
            });
        }
        let mut lights = world.query::<(&Light, &GlobalTransform)>();
        let (to_sun, sunlight) = match lights.iter(world).collect::<Vec<_>>()[..] {
            [(sun, pose)] if sun.kind == LightKind::Directional && !sun.shadows => {
                (*pose.back(), sun.color * sun.intensity)
            }
            _ => return Err("the scene must have one directional light, without shadows".into()),
        };
        Ok(Self {
            batches: batches.into_values().collect(),
            settings: world.resource::<RenderSettings>().0.clone(),
            to_sun,
            sunlight,
        })
    }
}

impl Batch {
    /// The copies within the view's frustum, nearest first, with their distances.
    pub fn visible(&self, view: &View) -> Vec<(f32, &Mat4)> {
        let [x, y, z, w] = [0, 1, 2, 3].map(|index| view.clip_from_world.row(index));
        let planes = [w + x, w - x, w + y, w - y, w + z, w - z];
        let is_inside = |copy: &&Copy| {
            planes.iter().all(|plane| {
                plane.dot(copy.center.extend(1.0)) + plane.truncate().abs().dot(copy.half_size)
                    >= 0.0
            })
        };
        let mut copies: Vec<_> = self
            .copies
            .iter()
            .filter(is_inside)
            .map(|copy| (copy.center.distance(view.eye), &copy.world_from_model))
            .collect();
        copies.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        copies
    }
}
