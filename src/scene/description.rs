//! A scene's entities as data. It is made off the frame loop, and measured before it is spawned.

use super::custom::InsertComponent;
use crate::control::{Character, TriggerVolume, Walker};
use crate::import::{Hierarchy, HierarchyError, Model, ModelInstance, Size, TreeNode, Trs};
use crate::raster::Settings;
use crate::render::ModelFraming;
use crate::world::{Camera, Light, Material, Mesh, Source, Tour};
use bevy_transform::components::Transform;
use glam::{DVec3, UVec3, Vec3};
use std::sync::Arc;

/// What a file stands for.
pub(crate) struct Scene {
    pub description: Description,
    pub settings: Settings,
    /// If the file is a model.
    pub model: Option<Arc<Model>>,
}

/// A tree of nodes with no cycle, within the limits: a whole scene, or one list of `children`.
pub(crate) struct Description {
    pub nodes: Vec<Node>,
    pub hierarchy: Hierarchy,
    pub size: Size,
    /// Whether it has a camera that is not a model's.
    pub has_camera: bool,
}

/// One entity, or one grid of them.
#[derive(Clone, Default)]
pub(crate) struct Node {
    pub name: Option<String>,
    /// Without one, it has that of the whole file.
    pub source: Option<Source>,
    /// An index into the description's nodes.
    pub parent: Option<usize>,
    pub transform: Transform,
    pub renderable: Option<Renderable>,
    pub attachments: Vec<Attachment>,
    pub grid: Option<Grid>,
    /// `None` follows the parent.
    pub solid: Option<bool>,
    /// In degrees per second.
    pub spin: Option<Vec3>,
    /// What few nodes have, kept apart so that a plain node is small.
    pub extras: Option<Box<Extras>>,
}

#[derive(Clone, Default)]
pub(crate) struct Extras {
    pub camera: Option<Camera>,
    /// The camera is to frame the scene.
    pub frames_scene: bool,
    pub model_framing: Option<ModelFraming>,
    pub light: Option<Light>,
    pub is_headlight: bool,
    pub tour: Option<Tour>,
    pub walker: Option<Walker>,
    pub character: Option<Character>,
    pub trigger: Option<TriggerVolume>,
    pub custom: Vec<InsertComponent>,
    /// In survey coordinates, what has been subtracted from its position and its tour's stops.
    pub origin: DVec3,
    /// What has been subtracted from its mesh's vertices.
    pub mesh_origin: DVec3,
    /// Its preset camera's target, in full precision.
    pub target: Option<DVec3>,
}

#[derive(Clone)]
pub(crate) struct Renderable {
    pub mesh: Mesh,
    pub material: Material,
}

/// A tree that is placed under a node, and is shared by all that use it.
#[derive(Clone)]
pub(crate) enum Attachment {
    Children(Arc<Description>),
    Model {
        instance: ModelInstance,
        /// Replaces every material in it.
        material: Option<Material>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// Each is at least 1.
    pub count: UVec3,
    pub step: Vec3,
}

impl Description {
    pub fn new(nodes: Vec<Node>) -> Result<Self, HierarchyError> {
        let hierarchy = Hierarchy::new(&nodes)?;
        Ok(Self {
            size: hierarchy.measure(&nodes)?,
            has_camera: nodes.iter().any(Node::has_camera),
            nodes,
            hierarchy,
        })
    }
}

impl Node {
    /// A camera that frames the scene, for a scene that has none.
    pub fn framing_camera() -> Self {
        let mut node = Self::default();
        let extras = node.extras_mut();
        extras.camera = Some(Camera::default());
        extras.frames_scene = true;
        node
    }

    pub fn extras_mut(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    /// Its transform in full precision, for the copy that is so far from the first.
    pub fn trs(&self, grid_offset: Vec3) -> Trs {
        let origin = self.extras.as_ref().map(|extras| extras.origin);
        let translation = self.transform.translation + grid_offset;
        Trs {
            translation: origin.unwrap_or_default() + translation.as_dvec3(),
            rotation: self.transform.rotation,
            scale: self.transform.scale,
        }
    }

    pub fn mesh_origin(&self) -> DVec3 {
        self.extras
            .as_ref()
            .map_or(DVec3::ZERO, |it| it.mesh_origin)
    }

    /// Whether it or its `children` have a camera. A model's cameras do not count.
    pub fn has_camera(&self) -> bool {
        if self
            .extras
            .as_ref()
            .is_some_and(|extras| extras.camera.is_some())
        {
            return true;
        }
        self.attachments.iter().any(|attachment| match attachment {
            Attachment::Children(children) => children.has_camera,
            Attachment::Model { .. } => false,
        })
    }
}

impl TreeNode for Node {
    fn parent(&self) -> Option<usize> {
        self.parent
    }

    fn size(&self, children: Size) -> Size {
        let mut size = children;
        size.entities += 1;
        if let Some(renderable) = &self.renderable {
            size.add_mesh(&renderable.mesh.0);
        }
        if let Some(extras) = &self.extras {
            if let Some(camera) = &extras.camera {
                size.cameras += 1;
                size.viewports += u64::from(camera.viewport.is_some());
            }
            if let Some(light) = &extras.light {
                size.add_light(light);
            }
        }
        for attachment in &self.attachments {
            size = size.beside(match attachment {
                Attachment::Children(children) => children.size,
                Attachment::Model { instance, .. } => instance.model.size,
            });
        }
        size.times(self.grid.map_or(1, Grid::copies))
    }
}

impl Grid {
    /// What a node without a grid amounts to.
    pub const SINGLE: Self = Self {
        count: UVec3::ONE,
        step: Vec3::ZERO,
    };

    fn copies(self) -> u64 {
        let [x, y, z] = self.count.to_array().map(u64::from);
        x.saturating_mul(y).saturating_mul(z)
    }

    /// Where each copy lies from the first: along x, then y, then z.
    pub fn offsets(self) -> impl Iterator<Item = Vec3> {
        let Self { count, step } = self;
        (0..count.element_product()).map(move |index| {
            let row = index / count.x;
            let cell = UVec3::new(index % count.x, row % count.y, row / count.y);
            cell.as_vec3() * step
        })
    }
}
