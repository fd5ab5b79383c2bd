//! The keys that change how the scene is seen.

use super::camera_toml::camera_as_toml;
use super::controller::CameraController;
use super::input::{Action, Actions};
use super::intent::Mode;
use crate::asset::{Filter, Mipmap};
use crate::raster::{DebugView, Rasterizer, Samples, Settings};
use crate::render::{
    DollyZoom, FrozenCulling, Magnifier, Ray3d, RenderSettings, SceneQuery, Shots, Staged,
};
use crate::view::{Lens, Preset, View};
use crate::world::{Cameras, ChosenCamera, Notice, WorldOrigin};
use bevy_ecs::prelude::*;
use bevy_ecs::system::RunSystemOnce;
use serde::Serialize;

/// The dolly zoom goes in steps of √2, up to a lens a thousand times as long.
const FEWEST_ZOOM_STEPS: i32 = -3;
const MOST_ZOOM_STEPS: i32 = 20;

// The choices that each key goes through. `None` leaves the choice to each material.
const FILTERS: &[Option<Filter>] = &[
    None,
    Some(Filter::Nearest),
    Some(Filter::Bilinear),
    Some(Filter::Bicubic),
];
const MIPMAPS: &[Option<Mipmap>] = &[
    None,
    Some(Mipmap::None),
    Some(Mipmap::Nearest),
    Some(Mipmap::Linear),
];
const RASTERIZERS: &[Rasterizer] = &[
    Rasterizer::Tiled,
    Rasterizer::Barycentric,
    Rasterizer::Scanline,
];
const DEBUG_VIEWS: &[DebugView] = &[
    DebugView::Shaded,
    DebugView::Wireframe,
    DebugView::Depth,
    DebugView::Normals,
    DebugView::Uvs,
    DebugView::MipLevel,
    DebugView::Overdraw,
    DebugView::Ids,
    DebugView::Bounce,
];

pub(super) fn flip_switches(world: &mut World) {
    let actions = *world.resource::<Actions>();
    for &action in Action::ALL {
        if actions.just_pressed(action)
            && let Some(status) = perform(world, action)
        {
            world.write_message(Notice::Status(status));
        }
    }
}

/// Does what the action asks, if it is one of the switches, and says what has changed.
fn perform(world: &mut World, action: Action) -> Option<String> {
    match action {
        Action::NextCamera => world.run_system_once_with(cycle_cameras, 1).ok(),
        Action::PreviousCamera => world.run_system_once_with(cycle_cameras, -1).ok(),
        Action::LongerLens => zoom(world, 1),
        Action::ShorterLens => zoom(world, -1),
        Action::FreezeCulling => Some(toggle_frozen_culling(world).to_owned()),
        Action::PrintCamera => print_camera(world),
        // A change of mode travels in the next step's intent, and is only announced here.
        Action::Walk => Some(Mode::Walk.name().to_owned()),
        Action::Fly => Some(Mode::Fly.name().to_owned()),
        Action::Orbit => Some(Mode::Orbit.name().to_owned()),
        _ => change_setting(&mut world.resource_mut::<RenderSettings>(), action),
    }
}

fn change_setting(settings: &mut Settings, action: Action) -> Option<String> {
    let status = match action {
        Action::Filter => cycle("filter", &mut settings.filter, FILTERS),
        Action::Mipmap => cycle("mipmap", &mut settings.mipmap, MIPMAPS),
        Action::Rasterizer => cycle("rasterizer", &mut settings.rasterizer, RASTERIZERS),
        Action::View => cycle("view", &mut settings.view, DEBUG_VIEWS),
        Action::PerspectiveCorrect => {
            settings.perspective_correct = !settings.perspective_correct;
            format!("perspective_correct = {}", settings.perspective_correct)
        }
        Action::Samples => {
            settings.samples = if settings.samples == Samples::One {
                Samples::Four
            } else {
                Samples::One
            };
            format!("samples = {}", settings.samples.offsets().len())
        }
        _ => return None,
    };
    Some(status)
}

/// Moves a setting on to the next of its choices, and says what it now is, as a scene file would.
fn cycle<T: Copy + PartialEq + Serialize>(key: &str, setting: &mut T, choices: &[T]) -> String {
    let next = match choices.iter().position(|choice| choice == setting) {
        Some(current) => (current + 1) % choices.len(),
        None => 0,
    };
    *setting = choices[next];
    match serde_json::to_value(*setting).unwrap_or_default() {
        serde_json::Value::Null => format!("{key}: each material's own"),
        value => format!("{key} = {value}"),
    }
}

struct CameraChoice {
    camera: ChosenCamera,
    status: String,
}

/// The scene's own choice comes first, then its other cameras, then the presets.
fn camera_choices(cameras: &Cameras, names: &Query<&Name>) -> Vec<CameraChoice> {
    let mut choices = Vec::new();
    for (index, (entity, ..)) in cameras.in_order().enumerate() {
        let camera = if index == 0 {
            ChosenCamera::First
        } else {
            ChosenCamera::Entity(entity)
        };
        let status = match names.get(entity) {
            Ok(name) => format!("camera: {name}"),
            Err(_) => format!("camera {}", index + 1),
        };
        choices.push(CameraChoice { camera, status });
    }
    for (preset, name) in Preset::NAMED {
        choices.push(CameraChoice {
            camera: ChosenCamera::Lens(preset.into()),
            status: format!("preset: {name}"),
        });
    }
    choices
}

fn cycle_cameras(
    In(by): In<isize>,
    cameras: Cameras,
    names: Query<&Name>,
    mut controller: ResMut<CameraController>,
    mut commands: Commands,
) -> String {
    let old = *cameras.chosen;
    let mut choices = camera_choices(&cameras, &names);
    let old_index = choices
        .iter()
        .position(|choice| choice.camera == old)
        .unwrap_or(0);
    let new_index = (old_index as isize + by).rem_euclid(choices.len() as isize);
    let new = choices.swap_remove(new_index as usize);

    // Between the first camera and the presets, the steered entity stays the same.
    if matches!(old, ChosenCamera::Entity(_)) || matches!(new.camera, ChosenCamera::Entity(_)) {
        controller.let_go();
    }
    commands.insert_resource(new.camera);
    commands.insert_resource(DollyZoom::default());
    commands.insert_resource(Magnifier::default());
    new.status
}

/// What is in the middle of the picture when the zoom begins keeps its size.
fn zoom(world: &mut World, by: i32) -> Option<String> {
    let view = world.resource::<Shots>().active_view()?;
    let Ok(Some(Lens::Perspective { fov, .. })) = world.run_system_once(active_cameras_lens) else {
        return Some("only a perspective camera has a focal length".to_owned());
    };
    let mut zoom = *world.resource::<DollyZoom>();
    if zoom.steps == 0 {
        zoom.focus = distance_ahead(world, &view);
    }
    zoom.steps = (zoom.steps + by).clamp(FEWEST_ZOOM_STEPS, MOST_ZOOM_STEPS);
    world.insert_resource(zoom);
    let focal_length = Lens::focal_length_of_fov(fov) * zoom.factor();
    Some(format!("focal length {focal_length:.0} mm"))
}

/// `None` while a preset is shown in its place.
fn active_cameras_lens(cameras: Cameras) -> Option<Lens> {
    if let ChosenCamera::Lens(_) = *cameras.chosen {
        return None;
    }
    let (_, camera, _) = cameras.active()?;
    Some(camera.lens)
}

/// To what is in the middle of the picture or, if nothing is, to the scene's centre.
fn distance_ahead(world: &mut World, view: &View) -> f32 {
    // A ray needs no frame to have been drawn, so a replay finds the same without a window.
    let ray = Ray3d::new(view.eye().as_vec3(), view.forward().as_vec3());
    if let Ok(Some(hit)) = world.run_system_once(move |scene: SceneQuery| scene.cast_ray(ray)) {
        return hit.distance;
    }
    let scene = world.resource::<Staged>().stage.first_bounds().or_unit();
    let to_center = (scene.center().as_dvec3() - view.eye()).dot(view.forward()) as f32;
    to_center.max(scene.half_size().length() / 4.0)
}

fn toggle_frozen_culling(world: &mut World) -> &'static str {
    let view = world.resource::<Shots>().active_view();
    let mut frozen = world.resource_mut::<FrozenCulling>();
    if frozen.0.is_none() && view.is_some() {
        frozen.0 = view;
        "culling is frozen: move away to see what it drops"
    } else {
        frozen.0 = None;
        "culling follows the camera"
    }
}

fn print_camera(world: &mut World) -> Option<String> {
    let view = world.resource::<Shots>().active_view()?;
    let origin = world.resource::<WorldOrigin>().get();
    world.write_message(Notice::Report(camera_as_toml(&view, origin)));
    Some("printed the camera".to_owned())
}
