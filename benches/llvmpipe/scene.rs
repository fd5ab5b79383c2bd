//! What the engine's world holds, arranged for instanced drawing.

use crate::Outcome;
use std::collections::BTreeMap;
use veduta::glam::{DMat4, Mat4, UVec2, dvec4};
use veduta::prelude::*;
use veduta::raster::{Settings, Topology};
use veduta::view::Subject;

pub struct Snapshot {
    pub batches: Vec<Batch>,
    pub settings: Settings,
    pub to_sun: Vec3,
    pub sunlight: Vec3,
}

impl Snapshot {
    pub fn of(world: &mut World) -> Outcome<Self> {
        let batches = gather_batches(world)?;
        let mut query = world.query::<(&Light, &GlobalTransform)>();
        let lights: Vec<_> = query.iter(world).collect();
        match lights[..] {
            [(sun, pose)] if sun.kind == LightKind::Directional && !sun.shadows => Ok(Self {
                batches,
                settings: world.resource::<RenderSettings>().0.clone(),
                to_sun: *pose.back(),
                sunlight: sun.color * sun.intensity,
            }),
            _ => Err("the scene must have one directional light, without shadows".into()),
        }
    }
}

fn gather_batches(world: &mut World) -> Outcome<Vec<Batch>> {
    let mut batches = BTreeMap::new();
    let mut query = world.query::<(&Mesh, &Material, &GlobalTransform)>();
    for (mesh, material, pose) in query.iter(world) {
        if mesh.data().topology != Topology::Triangles {
            return Err("only lists of triangles can be raced".into());
        }
        // Copies share their data, so its addresses tell which belong together.
        let key = (
            std::ptr::from_ref(mesh.data()),
            std::ptr::from_ref::<Surface>(material),
        );
        let batch = batches.entry(key).or_insert_with(|| Batch {
            mesh: mesh.clone(),
            material: material.clone(),
            instances: Vec::new(),
        });
        let world_from_model = pose.affine();
        batch.instances.push(Instance {
            world_from_model: world_from_model.into(),
            center: world_from_model.transform_point3(mesh.bounds().center()),
            half_size: world_from_model.matrix3.abs() * mesh.bounds().half_size(),
        });
    }
    Ok(batches.into_values().collect())
}

/// The instances of one mesh in one material.
pub struct Batch {
    pub mesh: Mesh,
    pub material: Material,
    instances: Vec<Instance>,
}

struct Instance {
    world_from_model: Mat4,
    /// Of its box in the world.
    center: Vec3,
    half_size: Vec3,
}

pub struct VisibleInstance<'a> {
    pub distance: f32,
    pub world_from_model: &'a Mat4,
}

impl Batch {
    /// llvmpipe fetches the matrix again for every vertex, which pays only for many instances of a small mesh.
    pub fn is_instanced(&self) -> bool {
        self.instances.len() > self.mesh.data().positions.len()
    }

    pub fn is_blended(&self) -> bool {
        self.material.blend || self.material.opacity < 1.0
    }

    /// The instances within the view's frustum, nearest first.
    pub fn visible(&self, view: &View) -> Vec<VisibleInstance<'_>> {
        let planes = view.frustum_planes();
        let mut visible = Vec::new();
        for instance in &self.instances {
            if planes.iter().all(|&plane| instance.reaches_inside(plane)) {
                visible.push(VisibleInstance {
                    distance: instance.center.distance(view.eye),
                    world_from_model: &instance.world_from_model,
                });
            }
        }
        visible.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
        visible
    }
}

impl Instance {
    /// Whether the corner of its box that is farthest along the plane's normal is on the inner side.
    fn reaches_inside(&self, plane: Vec4) -> bool {
        plane.dot(self.center.extend(1.0)) + plane.truncate().abs().dot(self.half_size) >= 0.0
    }
}

pub struct View {
    pub clip_from_world: Mat4,
    pub eye: Vec3,
}

impl View {
    pub fn of_first_camera(world: &mut World, size: UVec2) -> Outcome<Self> {
        let mut cameras = world.query::<(&Camera, &GlobalTransform)>();
        let (camera, pose) = cameras
            .iter(world)
            .min_by_key(|(camera, _)| camera.order)
            .ok_or("there is no camera")?;
        let aspect = size.x as f32 / size.y as f32;
        let view = camera
            .lens
            .view(&pose.affine(), aspect, &Subject::default())?;
        // Depth runs from 0 to −1 here and from −1 to 1 there. Turning y over puts the top row first.
        let opengl_from_clip = DMat4::from_cols(
            dvec4(1.0, 0.0, 0.0, 0.0),
            dvec4(0.0, -1.0, 0.0, 0.0),
            dvec4(0.0, 0.0, -2.0, 0.0),
            dvec4(0.0, 0.0, -1.0, 1.0),
        );
        Ok(Self {
            clip_from_world: (opengl_from_clip * view.clip_from_world()).as_mat4(),
            eye: pose.translation(),
        })
    }

    /// In the world, facing inwards. Each is one of −w ≤ x, y, z ≤ w, written with the matrix's rows.
    fn frustum_planes(&self) -> [Vec4; 6] {
        let [x, y, z, w] = [0, 1, 2, 3].map(|index| self.clip_from_world.row(index));
        [w + x, w - x, w + y, w - y, w + z, w - z]
    }
}
