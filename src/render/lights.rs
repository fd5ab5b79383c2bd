//! Handing the world's lights to the renderer's stage.

use super::movers::MovingLights;
use super::resources::RenderSettings;
use super::staged::Staged;
use super::views::Shots;
use crate::asset::{Falloff, LightKind, LightSource};
use crate::view::looking_at;
use crate::world::{Headlight, Light, Notice, Visibility};
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use glam::{Affine3A, Vec3};

/// Where the light of a world with no light of its own comes from: the side that it is framed from.
const DEFAULT_LIGHT_FROM: Vec3 = Vec3::new(0.5, 1.0, 0.8);
const DEFAULT_LIGHT_INTENSITY: f32 = 0.8;

/// Of point lights, which have six maps each, and of those whose files do not ask for shadows.
const MOST_OPTIONAL_SHADOWS: usize = 64;

pub(super) fn gather_lights(
    mut staged: ResMut<Staged>,
    lights: Query<(Entity, &Light, &GlobalTransform, Has<Headlight>)>,
    visibility: Res<Visibility>,
    shots: Res<Shots>,
    settings: Res<RenderSettings>,
    mut movers: MovingLights,
) {
    let headlight_pose = shots
        .active_view()
        .map(|view| Affine3A::from_quat(looking_at(Vec3::ZERO, view.forward().as_vec3())));
    let mut gathered = std::mem::take(&mut staged.stage.lights);
    gathered.clear();
    for (entity, light, transform, is_headlight) in &lights {
        if visibility.is_hidden(entity) {
            continue;
        }
        let pose = match headlight_pose {
            Some(pose) if is_headlight => pose,
            _ => transform.affine(),
        };
        let mut source = light.0;
        source.is_moving = is_headlight;
        if settings.global_illumination {
            source.is_moving |= movers.includes(entity, pose);
            source.shadows |= source.shadows_are_unsaid;
        }
        if source.shadows && source.kind != LightKind::Directional {
            source.bulb_radius = staged.stage.bulb_radius(pose.translation.into());
        }
        gathered.push((source, pose));
    }
    movers.end_tick();
    // Light is summed in this order, and sums round. Sorting makes it the same however the entities came to be.
    gathered.sort_unstable_by_key(|(light, pose)| sort_key(light, pose));
    if lights.is_empty() {
        let light = LightSource {
            intensity: DEFAULT_LIGHT_INTENSITY,
            // Or it would shine through the roof that keeps the sky out.
            shadows: settings.global_illumination,
            ..LightSource::default()
        };
        let pose = Affine3A::from_quat(looking_at(DEFAULT_LIGHT_FROM, Vec3::ZERO));
        gathered.push((light, pose));
    }
    staged.stage.lights = gathered;
}

/// Suns are first in the order, and so keep theirs.
pub(super) fn limit_shadows(
    mut staged: ResMut<Staged>,
    mut notices: MessageWriter<Notice>,
    mut was_over: Local<bool>,
) {
    let lights = staged.stage.lights.iter_mut().map(|(light, _)| light);
    let optional = lights.filter(|light| {
        light.shadows && (light.kind == LightKind::Point || light.shadows_are_unsaid)
    });
    let mut is_over = false;
    for light in optional.skip(MOST_OPTIONAL_SHADOWS) {
        light.shadows = false;
        is_over = true;
    }
    if is_over && !*was_over {
        let message = format!(
            "warning: only {MOST_OPTIONAL_SHADOWS} lamps can cast shadows; the others cast none"
        );
        notices.write(Notice::Warning(message));
    }
    *was_over = is_over;
}

/// Any order will do, so long as only equal lights are tied.
fn sort_key(light: &LightSource, pose: &Affine3A) -> impl Ord + use<> {
    let falloff = match light.falloff {
        Falloff::InverseSquare => None,
        Falloff::Polynomial(coefficients) => Some(coefficients.map(f32::to_bits)),
    };
    (
        light.kind as u8,
        pose.to_cols_array().map(f32::to_bits),
        light.intensity.to_bits(),
        light.color.to_array().map(f32::to_bits),
        [light.inner_angle, light.outer_angle].map(f32::to_bits),
        light.range.map(f32::to_bits),
        falloff,
        [light.shadows, light.is_moving],
    )
}
