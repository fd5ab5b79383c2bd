//! The keys that change how the scene is seen.

use super::{Action, Actions, Pilot};
use crate::raster::{DebugView, Filter, Mipmap, Rasterizer, Samples, Settings};
use crate::render::{DollyZoom, Framebuffer, FrozenCulling, Probe, RenderSettings, Shots, Staged};
use crate::view::{Lens, Preset};
use crate::world::{Cameras, ChosenCamera, Notice};
use bevy_ecs::prelude::*;
use bevy_ecs::system::RunSystemOnce;
use glam::EulerRot;
use serde::Serialize;

/// The dolly zoom goes in steps of √2, up to a lens a thousand times as long.
const ZOOM_STEPS: std::ops::RangeInclusive<i32> = -3..=20;

pub(super) fn flip_switches(world: &mut World) {
    let actions = *world.resource::<Actions>();
    for &action in Action::ALL
        .iter()
        .filter(|&action| actions.just_pressed(*action))
    {
        let status = match action {
            Action::NextCamera => world.run_system_once_with(cycle_cameras, 1).ok(),
            Action::PreviousCamera => world.run_system_once_with(cycle_cameras, -1).ok(),
            Action::LongerLens => zoom(world, 1),
            Action::ShorterLens => zoom(world, -1),
            Action::FreezeCulling => Some(freeze_culling(world)),
            Action::Walk | Action::Fly | Action::Orbit => {
                Some(format!("{action:?}").to_lowercase())
            }
            Action::PrintCamera => camera_as_toml(world).map(|text| {
                world.write_message(Notice::Report(text));
                "printed the camera".to_owned()
            }),
            _ => change_setting(&mut world.resource_mut::<RenderSettings>(), action),
        };
        world.write_message_batch(status.map(Notice::Status));
    }
}

/// Moves a setting on to the next of its choices, and says what it now is, as a scene file would.
fn cycle<T: Copy + PartialEq + Serialize>(key: &str, setting: &mut T, choices: &[T]) -> String {
    *setting = choices[choices
        .iter()
        .position(|choice| choice == setting)
        .map_or(0, |index| (index + 1) % choices.len())];
    match serde_json::to_value(*setting).unwrap_or_default() {
        serde_json::Value::Null => format!("{key}: each material's own"),
        value => format!("{key} = {value}"),
    }
}

fn change_setting(settings: &mut Settings, action: Action) -> Option<String> {
    use DebugView::*;
    Some(match action {
        Action::Filter => cycle(
            "filter",
            &mut settings.filter,
            &[
                None,
                Some(Filter::Nearest),
                Some(Filter::Bilinear),
                Some(Filter::Bicubic),
            ],
        ),
        Action::Mipmap => cycle(
            "mipmap",
            &mut settings.mipmap,
            &[
                None,
                Some(Mipmap::None),
                Some(Mipmap::Nearest),
                Some(Mipmap::Linear),
            ],
        ),
        Action::PerspectiveCorrect => cycle(
            "perspective_correct",
            &mut settings.perspective_correct,
            &[true, false],
        ),
        Action::Rasterizer => cycle(
            "rasterizer",
            &mut settings.rasterizer,
            &[
                Rasterizer::Tiled,
                Rasterizer::Barycentric,
                Rasterizer::Scanline,
            ],
        ),
        Action::View => cycle(
            "view",
            &mut settings.view,
            &[
                Shaded, Wireframe, Depth, Normals, Uvs, MipLevel, Overdraw, Ids,
            ],
        ),
        Action::Samples => {
            settings.samples = if settings.samples == Samples::One {
                Samples::Four
            } else {
                Samples::One
            };
            format!("samples = {}", settings.samples.offsets().len())
        }
        _ => return None,
    })
}

/// The scene's own choice comes first, then its other cameras, then the presets.
fn cycle_cameras(
    In(by): In<isize>,
    cameras: Cameras,
    names: Query<&Name>,
    mut pilot: ResMut<Pilot>,
    mut commands: Commands,
) -> String {
    let named = cameras.in_order().enumerate().map(|(index, (entity, ..))| {
        let choice = if index == 0 {
            ChosenCamera::First
        } else {
            ChosenCamera::Entity(entity)
        };
        (
            choice,
            names.get(entity).map_or_else(
                |_| format!("camera {}", index + 1),
                |name| format!("camera: {name}"),
            ),
        )
    });
    let mut choices: Vec<_> =
        named
            .chain(Preset::NAMED.map(|(preset, name)| {
                (ChosenCamera::Lens(preset.into()), format!("preset: {name}"))
            }))
            .collect();
    let current = choices
        .iter()
        .position(|(choice, _)| *choice == *cameras.chosen)
        .unwrap_or(0);
    let (choice, status) =
        choices.swap_remove((current as isize + by).rem_euclid(choices.len() as isize) as usize);
    if matches!(choice, ChosenCamera::Entity(_))
        || matches!(*cameras.chosen, ChosenCamera::Entity(_))
    {
        pilot.let_go();
    }
    commands.insert_resource(choice);
    commands.insert_resource(DollyZoom::default());
    status
}

/// What is in the middle of the picture when the zoom begins keeps its size.
fn zoom(world: &mut World, by: i32) -> Option<String> {
    let view = world.resource::<Shots>().list.first()?.view;
    let DollyZoom { steps, mut focus } = *world.resource::<DollyZoom>();
    if steps == 0 {
        let (scene, middle) = (
            world.resource::<Staged>().stage.first_bounds().or_unit(),
            world.resource::<Framebuffer>().size() / 2,
        );
        let to_center = (scene.center().as_dvec3() - view.eye()).dot(view.forward()) as f32;
        focus = Probe::of(world, middle)
            .and_then(|probe| probe.distance())
            .unwrap_or(to_center.max(scene.half_size().length() / 4.0));
    }
    let zoom = DollyZoom {
        steps: (steps + by).clamp(*ZOOM_STEPS.start(), *ZOOM_STEPS.end()),
        focus,
    };
    let lens = world.run_system_once(|cameras: Cameras| {
        cameras
            .active()
            .filter(|_| !matches!(*cameras.chosen, ChosenCamera::Lens(_)))
            .map(|it| it.1.lens)
    });
    let Ok(Some(Lens::Perspective { fov, .. })) = lens else {
        return Some("only a perspective camera has a focal length".to_owned());
    };
    world.insert_resource(zoom);
    Some(format!(
        "focal length {:.0} mm",
        Lens::focal_length_of_fov(fov) * zoom.factor()
    ))
}

fn freeze_culling(world: &mut World) -> String {
    let current = world.resource::<Shots>().list.first().map(|shot| shot.view);
    let mut frozen = world.resource_mut::<FrozenCulling>();
    frozen.0 = current.filter(|_| frozen.0.is_none());
    if frozen.0.is_some() {
        "culling is frozen: move away to see what it drops"
    } else {
        "culling follows the camera"
    }
    .to_owned()
}

/// The view on the screen, as an entity to paste into a scene file.
fn camera_as_toml(world: &World) -> Option<String> {
    let view = world.resource::<Shots>().list.first()?.view;
    let (model, (near, far)) = (view.model(), view.near_and_far());
    // Rounding leaves crumbs such as a roll of 1e-7 degrees. A tiny scene's true numbers are no smaller than `near`.
    let smallest = near.abs().min(1.0);
    let short = |number: f64| {
        format!(
            "{:.5e}",
            if number.abs() < 1e-4 * smallest {
                0.0
            } else {
                number
            }
        )
        .parse::<f32>()
        .unwrap_or_default()
    };
    let list = |numbers: &[f64]| {
        format!(
            "{:?}",
            numbers.iter().copied().map(short).collect::<Vec<_>>()
        )
    };
    let [left, right, bottom, top] = model.window;
    if model.prp.truncate() != glam::DVec2::ZERO || left != -right || bottom != -top {
        let [vrp, vpn, vup, prp] =
            [model.vrp, model.vpn, model.vup, model.prp].map(|vector| list(&vector.to_array()));
        let (projection, window, front, back) = (
            format!("{:?}", model.projection).to_lowercase(),
            list(&model.window),
            short(model.front),
            short(model.back),
        );
        let view = format!(
            "vrp = {vrp}, vpn = {vpn}, vup = {vup}, prp = {prp}, window = {window}, front = {front:?}, back = {back:?}"
        );
        return Some(format!(
            "[[entity]]\ncamera.projection = {projection:?}\ncamera.view = {{ {view} }}\n"
        ));
    }
    let (yaw, pitch, roll) = view.view_from_world().transpose().to_euler(EulerRot::YXZ);
    let (position, rotation) = (
        list(&view.eye().to_array()),
        list(&[pitch, yaw, roll].map(f64::to_degrees)),
    );
    let lens = match view.is_perspective() {
        true => format!(
            "fov = {:?}",
            short(2.0 * (top / model.prp.z).atan().to_degrees())
        ),
        false => format!(
            "projection = \"orthographic\", height = {:?}",
            short(2.0 * top)
        ),
    };
    Some(format!(
        "[[entity]]\ntransform = {{ position = {position}, rotation = {rotation} }}\ncamera = {{ {lens}, near = {:?}, far = {:?} }}\n",
        short(near),
        short(far)
    ))
}
