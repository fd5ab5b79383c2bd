//! What a browser shows around a scene: its background and fog, a headlight, and a viewpoint.

mod background;
mod default_view;
mod fog;
mod navigation;

pub(super) use navigation::Navigation;

use super::context::Context;
use super::tree::Tree;
use crate::files::Problem;
use crate::raster::Settings;
use glam::Vec3;

const BACKGROUNDS: [&str; 2] = ["Background", "TextureBackground"];

/// Whether the transforms above this kind of node bear on it.
pub(super) fn is_placed(kind: &str) -> bool {
    kind == "Fog" || BACKGROUNDS.contains(&kind)
}

pub(super) fn read_settings(
    context: &mut Context<'_, '_>,
    tree: &Tree,
) -> Result<Settings, Problem> {
    let mut settings = Settings {
        gamma: context.import.gamma,
        ambient: Vec3::ZERO,
        sky_light: 0.0,
        ..Settings::default()
    };
    let parent_of = |id| tree.parents_of_surroundings.get(&id).copied();
    if let Some(element) = context.document.bound(&BACKGROUNDS) {
        let rotation = tree.rotation_under(parent_of(element.id()));
        let result = background::apply(element, rotation, context, &mut settings);
        context.recover(element, result)?;
    }
    if let Some(element) = context.document.bound(&["Fog"]) {
        let scale = tree.scale_under(parent_of(element.id()));
        let result = fog::read_fog(element, scale, context);
        settings.fog = context.forgive(element, result).flatten();
    }
    Ok(settings)
}
