//! The `[render]` table.

use super::color::{Color, check_light_colors};
use super::context::Context;
use super::effects::judge_render;
use super::sky::{SkyTable, read_sky};
use super::surface::check_anisotropy;
use crate::asset::{Filter, Mipmap, Shading};
use crate::files::{At, Fraction, NameOr, NonNegative, Positive, SwitchOr, Value};
use crate::raster::{DebugView, Fog, Rasterizer, Samples, Settings, Tonemap};
use schemars::JsonSchema;
use serde::Deserialize;

/// What `bloom = true` means.
const USUAL_BLOOM: f32 = 0.1;

const COLORS: [&str; 9] = [
    "background",
    "ambient",
    "fog.color",
    "sky.zenith",
    "sky.horizon",
    "sky.ground",
    "environment.zenith",
    "environment.horizon",
    "environment.ground",
];

/// How the picture is drawn.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct RenderTable {
    /// The colour where nothing is drawn.
    background: Option<Color>,
    /// Leaves the picture clear where nothing is drawn.
    transparent: Option<bool>,
    /// Light that reaches every surface. With `global_illumination` it comes from outside, as the sky's does.
    ambient: Option<Color>,
    /// Colour textures and the picture are sRGB, and all else is linear light. When false, nothing is converted.
    gamma: Option<bool>,
    /// Overrides every material's.
    shading: Option<Shading>,
    /// Overrides every material's.
    filter: Option<Filter>,
    /// Overrides every material's.
    mipmap: Option<Mipmap>,
    /// Overrides every material's.
    #[schemars(range(min = 1, max = 16))]
    anisotropy: Option<At<u8>>,
    /// When false, attributes are interpolated in screen space.
    perspective_correct: Option<bool>,
    /// How triangles become pixels.
    rasterizer: Option<Rasterizer>,
    /// 1, or 4 for multisampling.
    #[schemars(extend("enum" = [1, 4]))]
    samples: Option<At<u32>>,
    /// The tone curve.
    tonemap: Option<Tonemap>,
    /// Multiplies all light before tone mapping.
    exposure: Option<Positive>,
    /// Brings each frame's typical brightness to middle grey, before `exposure` multiplies it.
    auto_exposure: Option<bool>,
    /// Makes bright things glow: true, or the share of all light that is scattered.
    bloom: Option<SwitchOr<Fraction>>,
    /// Breaks up the bands in slow gradients.
    dither: Option<bool>,
    /// Draws simplified meshes wherever they are off by under a pixel.
    lod: Option<bool>,
    /// Haze.
    fog: Option<FogTable>,
    /// What is seen behind the scene, and lights it: a panorama's or a cross's file, or a table.
    sky: Option<At<NameOr<String, SkyTable>>>,
    /// Lights the scene in place of the sky, without being seen: "studio", or anything that `sky` takes.
    environment: Option<At<NameOr<String, SkyTable>>>,
    /// Multiplies the light of the sky or the environment.
    sky_light: Option<NonNegative>,
    /// Blocks the sky's light, and bounces all light between surfaces.
    global_illumination: Option<bool>,
    /// A debug view.
    view: Option<DebugView>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct FogTable {
    /// Its colour; the background's when absent.
    color: Option<Color>,
    /// It hides 1 − e^(−density × distance) of a surface.
    density: NonNegative,
}

/// Lays a `[render]` table over `base`. It also sets the context's gamma, so it must be read before
/// any colour or texture.
pub(super) fn read_settings<'a>(
    table: Option<&Value<'a>>,
    base: Settings,
    context: &mut Context<'a, '_>,
) -> Settings {
    context.gamma = base.gamma;
    let Some(table) = table else {
        return base;
    };
    judge_render(
        table,
        base.sky.is_some() || base.environment.is_some(),
        context,
    );
    check_light_colors(table, &COLORS, &mut context.documents);
    let Some(table) = context.documents.read::<RenderTable>(table) else {
        return base;
    };
    let gamma = table.gamma.unwrap_or(base.gamma);
    context.gamma = gamma;
    context.shading = table.shading;
    context.global_illumination = table
        .global_illumination
        .unwrap_or(base.global_illumination);

    let samples = context.convert(table.samples, samples);
    let background = table
        .background
        .map_or(base.background, |color| color.linear(gamma));
    let sky = table.sky.and_then(|sky| read_sky(sky, context));
    let mut environment = table.environment.and_then(|sky| read_sky(sky, context));
    // A sky that is asked for lights the scene, in place of a model's studio.
    if sky.is_none() && environment.is_none() {
        environment = base.environment;
    }
    let fog = table.fog.map(|fog| {
        let color = fog.color.map_or(background, |color| color.linear(gamma));
        Fog::new(color, fog.density.0)
    });
    Settings {
        background,
        transparent: table.transparent.unwrap_or(base.transparent),
        ambient: table
            .ambient
            .map_or(base.ambient, |color| color.linear(gamma)),
        gamma,
        shading: table.shading,
        filter: table.filter,
        mipmap: table.mipmap,
        anisotropy: context.convert(table.anisotropy, check_anisotropy),
        perspective_correct: table
            .perspective_correct
            .unwrap_or(base.perspective_correct),
        rasterizer: table.rasterizer.unwrap_or(base.rasterizer),
        samples: samples.unwrap_or(base.samples),
        exposure: table.exposure.map_or(base.exposure, |exposure| exposure.0),
        tonemap: table.tonemap.unwrap_or(base.tonemap),
        auto_exposure: table.auto_exposure.unwrap_or(base.auto_exposure),
        bloom: table.bloom.map_or(base.bloom, bloom_strength),
        lod: table.lod.unwrap_or(base.lod),
        dither: table.dither.unwrap_or(base.dither),
        unlit_brightness: base.unlit_brightness,
        fog,
        environment,
        sky: sky.or(base.sky),
        sky_light: table
            .sky_light
            .map_or(base.sky_light, |strength| strength.0),
        global_illumination: context.global_illumination,
        view: table.view.unwrap_or(base.view),
    }
}

fn bloom_strength(bloom: SwitchOr<Fraction>) -> f32 {
    match bloom {
        SwitchOr::Switch(true) => USUAL_BLOOM,
        SwitchOr::Switch(false) => 0.0,
        SwitchOr::Number(share) => share.0,
    }
}

fn samples(count: u32) -> Result<Samples, &'static str> {
    match count {
        1 => Ok(Samples::One),
        4 => Ok(Samples::Four),
        _ => Err("`samples` must be 1 or 4"),
    }
}
