//! The one description that every importer yields.

use super::choices::Alternatives;
use super::hierarchy::{Hierarchy, HierarchyError, TreeNode};
use super::size::Size;
use crate::asset::animation::{Clip, Rig, Skin};
use crate::asset::{Geometry, LightSource, Sky, Surface};
use crate::raster::Settings;
use crate::view::Lens;
use glam::{DAffine3, DMat3, DVec3, Quat, Vec3};
use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

/// A tree of nodes with no cycle, within the limits.
pub(crate) struct Model {
    pub nodes: Vec<ModelNode>,
    pub hierarchy: Hierarchy,
    pub size: Size,
    pub clips: Vec<Arc<Clip>>,
    pub alternatives: Alternatives,
    pub presentation: Presentation,
}

#[derive(Default)]
pub(crate) struct ModelNode {
    pub name: Option<String>,
    /// An index into the model's nodes.
    pub parent: Option<usize>,
    pub transform: Trs,
    pub parts: Vec<Part>,
    /// Walkers pass through it and all that is under it.
    pub is_intangible: bool,
    /// What few nodes have, kept apart so that a plain node is small.
    pub extras: Option<Box<NodeExtras>>,
}

#[derive(Default)]
pub(crate) struct NodeExtras {
    pub is_hidden: bool,
    pub camera: Option<Lens>,
    /// The width over the height of what the camera must show, whatever the picture's shape.
    pub camera_aspect: Option<f32>,
    pub light: Option<LightSource>,
    /// Its light shines only on its siblings, and what is under them.
    pub is_light_local: bool,
    /// It turns to the viewer about this axis; or about any, if that is zero.
    pub billboard_axis: Option<Vec3>,
    pub skin: Option<Arc<Skin>>,
    pub morph_weights: Vec<f32>,
    pub detail: Option<DetailRanges>,
    /// Another model, placed under this node.
    pub inlined: Option<ModelInstance>,
}

/// A node's place in its parent: translation × rotation × scale.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trs {
    /// In double precision, since survey coordinates run to millions of metres.
    pub translation: DVec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

/// One mesh with its material.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub geometry: Arc<Geometry>,
    /// Parts that share one `Arc` are shaded together.
    pub surface: Arc<Surface>,
    pub rig: Option<Arc<Rig>>,
}

/// Makes a node's children its levels of detail, nearest first.
pub(crate) struct DetailRanges {
    pub center: DVec3,
    /// The distance from the centre at which each level gives way to the next.
    pub ranges: Vec<f32>,
}

/// One use of a model.
#[derive(Clone)]
pub(crate) struct ModelInstance {
    pub model: Arc<Model>,
    /// The clips to play.
    pub clips: Vec<Arc<Clip>>,
    pub timing: Timing,
}

#[derive(Clone, Copy)]
pub(crate) struct Timing {
    /// How many seconds into the clips it starts.
    pub start: f32,
    pub speed: f32,
    /// Makes every clip go round, whatever its file says.
    pub repeats: bool,
}

/// How a model is shown when it is opened directly, with no scene file around it.
#[derive(Clone)]
pub(crate) struct Presentation {
    pub settings: Settings,
    /// A light that shines along the view.
    pub headlight: Option<LightSource>,
    /// A camera that comes before the model's own.
    pub camera: Option<DefaultCamera>,
}

#[derive(Clone, Copy)]
pub(crate) enum DefaultCamera {
    /// One that frames the whole model.
    Framing,
    /// One that looks along −Z.
    Fixed {
        position: Vec3,
        lens: Lens,
        aspect: f32,
    },
}

impl Model {
    /// A model without animation. The error says which limit it passes.
    pub fn new(nodes: Vec<ModelNode>, presentation: Presentation) -> Result<Self, String> {
        let explain = |error: HierarchyError| error.message(|node| node.to_string());
        let hierarchy = Hierarchy::new(&nodes).map_err(explain)?;
        let size = hierarchy.measure(&nodes).map_err(explain)?;
        Ok(Self {
            nodes,
            hierarchy,
            size,
            clips: Vec::new(),
            alternatives: Alternatives::default(),
            presentation,
        })
    }

    /// What has no name has an empty one.
    pub fn clip_names(&self) -> Vec<String> {
        self.clips
            .iter()
            .map(|clip| clip.name.clone().unwrap_or_default())
            .collect()
    }
}

impl ModelInstance {
    pub fn at_rest(model: Arc<Model>) -> Self {
        Self {
            model,
            clips: Vec::new(),
            timing: Timing {
                start: 0.0,
                speed: 1.0,
                repeats: false,
            },
        }
    }

    /// Plays one clip, round and round.
    pub fn looping(model: Arc<Model>, clip: usize) -> Self {
        let mut instance = Self::at_rest(model);
        instance.clips.push(Arc::clone(&instance.model.clips[clip]));
        instance.timing.repeats = true;
        instance
    }

    /// Plays the first clip that starts by itself, and each later one that moves other things.
    pub fn autoplaying(model: Arc<Model>) -> Self {
        let mut clips = Vec::new();
        let mut poses = HashSet::new();
        let mut numbers = HashSet::new();
        for clip in model.clips.iter().filter(|clip| clip.autoplay) {
            let own_poses = clip.channels.iter().map(|it| (it.node, it.property));
            let own_numbers = clip
                .parameter_channels
                .iter()
                .map(|it| (Arc::as_ptr(&it.parameters), it.first));
            let conflicts = own_poses.clone().any(|pose| poses.contains(&pose))
                || own_numbers.clone().any(|number| numbers.contains(&number));
            if !conflicts {
                poses.extend(own_poses);
                numbers.extend(own_numbers);
                clips.push(Arc::clone(clip));
            }
        }
        Self {
            clips,
            ..Self::at_rest(model)
        }
    }
}

impl ModelNode {
    pub fn extras_mut(&mut self) -> &mut NodeExtras {
        self.extras.get_or_insert_default()
    }
}

impl TreeNode for ModelNode {
    fn parent(&self) -> Option<usize> {
        self.parent
    }

    fn size(&self, children: Size) -> Size {
        let mut size = children;
        size.entities += 1;
        // One part goes on the node's own entity; several become its children.
        if self.parts.len() > 1 {
            size.entities += self.parts.len() as u64;
        }
        for part in &self.parts {
            size.add_mesh(&part.geometry);
            if part.rig.is_some() {
                size.deformed_vertices += part.geometry.data().positions.len() as u64;
            }
        }
        if let Some(extras) = &self.extras {
            if extras.camera.is_some() {
                size.cameras += 1;
            }
            if let Some(light) = &extras.light {
                size.add_light(light);
            }
            if let Some(inlined) = &extras.inlined {
                size = size.beside(inlined.model.size);
            }
        }
        size
    }
}

impl Trs {
    pub const IDENTITY: Self = Self {
        translation: DVec3::ZERO,
        rotation: Quat::IDENTITY,
        scale: Vec3::ONE,
    };

    pub fn to_affine(self) -> DAffine3 {
        // A quarter turn is meant exactly. Its rounding would be half a metre at 5,000 km.
        let exact = |x: f64| {
            if (x - x.round()).abs() < 3e-7 {
                x.round()
            } else {
                x
            }
        };
        let rotation = DMat3::from_quat(self.rotation.as_dquat().normalize());
        let rotation = DMat3::from_cols_array(&rotation.to_cols_array().map(exact));
        let scale = DMat3::from_diagonal(self.scale.as_dvec3());
        DAffine3::from_mat3_translation(rotation * scale, self.translation)
    }
}

impl Default for Trs {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Presentation {
    /// For a format that says nothing of a model's surroundings: framed, and softly lit all round.
    pub fn studio(gamma: bool) -> Self {
        static STUDIO: LazyLock<Sky> = LazyLock::new(Sky::studio);
        let settings = Settings {
            gamma,
            environment: Some(STUDIO.clone()),
            sky_light: 0.6,
            ambient: Vec3::splat(0.02),
            ..Settings::default()
        };
        Self {
            settings,
            headlight: None,
            camera: Some(DefaultCamera::Framing),
        }
    }
}
