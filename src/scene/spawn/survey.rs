//! Telling whether a scene is in survey coordinates, and choosing the world's origin for it.

use super::shift::Shift;
use crate::asset::Geometry;
use crate::import::{Model, median, origin_near};
use crate::scene::description::{Attachment, Description};
use glam::{Affine3A, DAffine3, DVec3, Vec3};

/// From here on, single precision has steps of 8 mm.
pub(super) const FAR: f64 = 65_536.0;

/// A scene is far from the origin only if that is so many times its own size. One that is merely
/// large, or in millimetres, would gain little from being moved.
const LEAST_DISTANCE_IN_SIZES: f64 = 30.0;

/// Where a scene's meshes and cameras are, in its own coordinates.
#[derive(Default)]
struct Survey {
    far_meshes: Vec<Sphere>,
    near_meshes: usize,
    /// Whether a near one is only so because two far translations cancel.
    has_cancellation: bool,
    cameras: Vec<DVec3>,
    has_framing_camera: bool,
}

struct Sphere {
    center: DVec3,
    radius: f64,
}

/// The space of a node.
#[derive(Clone, Copy)]
struct Space {
    scene_from_node: DAffine3,
    /// Whether its origin, or that of any space above it, is far.
    has_been_far: bool,
}

/// The shift of a scene's roots. After a reload, the origin that was in use is kept if it still
/// serves, so that the viewer stays in place.
pub(super) fn survey(description: &Description, earlier_origin: DVec3) -> Shift {
    let mut survey = Survey::default();
    let top = Space {
        scene_from_node: DAffine3::IDENTITY,
        has_been_far: false,
    };
    survey.add_nodes(description, description.hierarchy.roots(), top);
    let point = match survey.middle() {
        Some(middle) if middle.distance(earlier_origin) < FAR / 16.0 => earlier_origin,
        Some(middle) => origin_near(middle),
        None => DVec3::ZERO,
    };
    Shift {
        point,
        is_surveyed: point != DVec3::ZERO || survey.has_cancellation,
    }
}

impl Space {
    fn enter(self, parent_from_node: DAffine3) -> Self {
        let scene_from_node = self.scene_from_node * parent_from_node;
        Self {
            scene_from_node,
            has_been_far: self.has_been_far || scene_from_node.translation.length() >= FAR,
        }
    }
}

impl Survey {
    /// Of a grid, only the first copy is looked at.
    fn add_nodes(&mut self, description: &Description, nodes: &[usize], above: Space) {
        for &index in nodes {
            let node = &description.nodes[index];
            let mut trs = node.trs(Vec3::ZERO);
            if let Some(extras) = &node.extras
                && let Some((start, _)) = extras.tour.as_ref().and_then(|tour| tour.pose(0.0))
            {
                trs.translation = extras.origin + start.as_dvec3();
            }
            let space = above.enter(trs.to_affine());
            if let Some(renderable) = &node.renderable {
                let mesh_space = space.enter(DAffine3::from_translation(node.mesh_origin()));
                let mesh = &renderable.mesh;
                let (geometry, scale) = mesh.drawn(None, Affine3A::IDENTITY);
                self.add_mesh(geometry, mesh_space.enter(scale.as_daffine3()));
            }
            if let Some(extras) = &node.extras
                && let Some(camera) = extras.camera
            {
                self.has_framing_camera |= extras.frames_scene || !camera.lens.follows_pose();
                self.cameras.push(space.scene_from_node.translation);
            }
            for attachment in &node.attachments {
                match attachment {
                    Attachment::Children(children) => {
                        self.add_nodes(children, children.hierarchy.roots(), space);
                    }
                    Attachment::Model { instance, .. } => {
                        let model = &instance.model;
                        self.add_model_nodes(model, model.hierarchy.roots(), space);
                    }
                }
            }
            self.add_nodes(description, description.hierarchy.children(index), space);
        }
    }

    fn add_model_nodes(&mut self, model: &Model, nodes: &[usize], above: Space) {
        for &index in nodes {
            let node = &model.nodes[index];
            let space = above.enter(node.transform.to_affine());
            for part in &node.parts {
                self.add_mesh(&part.geometry, space);
            }
            if let Some(extras) = &node.extras {
                if extras.camera.is_some() {
                    self.cameras.push(space.scene_from_node.translation);
                }
                if let Some(inlined) = &extras.inlined {
                    let inner = &inlined.model;
                    self.add_model_nodes(inner, inner.hierarchy.roots(), space);
                }
            }
            self.add_model_nodes(model, model.hierarchy.children(index), space);
        }
    }

    fn add_mesh(&mut self, geometry: &Geometry, space: Space) {
        let bounds = geometry.bounds();
        if bounds.is_empty() {
            return;
        }
        let scene_from_mesh = space.scene_from_node;
        let center = scene_from_mesh.transform_point3(bounds.center().as_dvec3());
        if center.length() >= FAR && center.is_finite() {
            let half_size = scene_from_mesh.transform_vector3(bounds.half_size().as_dvec3());
            let radius = half_size.length();
            self.far_meshes.push(Sphere { center, radius });
        } else {
            self.near_meshes += 1;
            self.has_cancellation |= space.has_been_far;
        }
    }

    /// The middle of the scene, if it is far. Medians let a few strays lie anywhere.
    fn middle(&self) -> Option<DVec3> {
        let meshes = &self.far_meshes;
        if meshes.is_empty() || meshes.len() < self.near_meshes {
            return None;
        }
        let median_along = |axis: usize| median(meshes.iter().map(|mesh| mesh.center[axis]));
        let middle = DVec3::from([0, 1, 2].map(median_along));
        let size = median(
            meshes
                .iter()
                .map(|it| it.center.distance(middle) + it.radius),
        );

        // A camera at the origin, with mountains or planets far off, is already well placed.
        let is_among_them = |eye: &DVec3| eye.distance(middle) < eye.length();
        let is_seen_from_there = self.has_framing_camera
            || self.cameras.is_empty()
            || self.cameras.iter().any(is_among_them);
        let is_far = middle.length() >= FAR.max(size * LEAST_DISTANCE_IN_SIZES);
        (is_far && is_seen_from_there).then_some(middle)
    }
}
