//! The viewer's look, for a model that is opened by itself. `render/studio` frames it and gives it a shadow.

use super::description::Node;
use crate::asset::{LightKind, Sky, color};
use crate::import::{DefaultCamera, Presentation};
use crate::raster::{Samples, Settings, Tonemap};
use crate::view::looking_at;
use crate::world::Light;
use glam::Vec3;
use std::sync::LazyLock;

/// The backdrop's light straight up, level, and straight down. Black, white and mid grey all stand out from it.
const BACKDROP: [f32; 3] = [0.14, 0.21, 0.17];

/// The key light stands in the brightest softbox, and puts a sharp glint into its reflection.
const KEY_LIGHT_FROM: Vec3 = Vec3::new(-0.55, 0.6, 0.65);
const KEY_LIGHT_INTENSITY: f32 = 0.3;

/// Changes what a model's format leaves open. A world that has a viewpoint keeps all of its own look.
pub(super) fn dress(presentation: &mut Presentation, wants_backdrop: bool) {
    static SOFTBOXES: LazyLock<Sky> = LazyLock::new(Sky::softboxes);
    let settings = &mut presentation.settings;
    settings.samples = Samples::Four;
    match presentation.camera {
        None => return,
        Some(DefaultCamera::Framing) => {
            settings.environment = Some(SOFTBOXES.clone());
            settings.sky_light = 1.0;
            settings.ambient = Vec3::ZERO;
            settings.tonemap = Tonemap::Neutral;
        }
        // Its format says how it is lit.
        Some(DefaultCamera::Fixed { .. }) => presentation.camera = Some(DefaultCamera::Framing),
    }
    if wants_backdrop && settings.sky.is_none() && settings.background == Vec3::ZERO {
        add_backdrop(settings);
    }
}

fn add_backdrop(settings: &mut Settings) {
    let grey = |light: f32| {
        Vec3::splat(if settings.gamma {
            light
        } else {
            color::encode(light)
        })
    };
    let [zenith, horizon, ground] = BACKDROP.map(grey);
    settings.sky = Some(Sky::gradient(zenith, horizon, ground));
    settings.dither = true;
    if settings.environment.is_none() {
        settings.sky_light = 0.0;
    }
}

/// Under a sky of the user's it is off, but it still keeps the default light away.
pub(super) fn key_light(is_on: bool) -> Node {
    let intensity = if is_on { KEY_LIGHT_INTENSITY } else { 0.0 };
    let mut node = Node::default();
    node.transform.rotation = looking_at(KEY_LIGHT_FROM, Vec3::ZERO);
    node.extras_mut().light = Some(Light::new(LightKind::Directional, intensity));
    node
}
