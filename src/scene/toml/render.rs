//! The `[render]` table.

use super::Reader;
use super::color::Color;
use crate::files::{At, NameOr, NonNegative, Positive, Value};
use crate::import::assets::Key;
use crate::import::pictures::read_picture;
use crate::raster::{
    DebugView, Filter, Fog, Mipmap, Rasterizer, Samples, Settings, Shading, Sky, Tonemap,
};
use glam::Vec3;
use image::RgbaImage;
use schemars::JsonSchema;
use serde::Deserialize;
use std::ops::Range;
use std::path::PathBuf;

/// How the picture is drawn.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct RenderTable {
    /// The colour where nothing is drawn.
    background: Option<Color>,
    /// Leaves the picture clear where nothing is drawn.
    transparent: Option<bool>,
    /// Light that reaches every surface.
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
    /// Haze.
    fog: Option<FogTable>,
    /// What is seen behind the scene, and lights it: a panorama's or a cross's file, or a table.
    sky: Option<At<NameOr<String, SkyTable>>>,
    /// Lights the scene in place of the sky, without being seen: "studio", or anything that `sky` takes.
    environment: Option<At<NameOr<String, SkyTable>>>,
    /// Multiplies the light of the sky or the environment.
    sky_light: Option<NonNegative>,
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

/// One of `cross`, `faces` and `panorama`; or the colours of a gradient.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SkyTable {
    /// An unfolded cube, 4 by 3 or 3 by 4.
    cross: Option<At<String>>,
    /// Six squares: right, left, top, bottom, front, back.
    #[schemars(length(equal = 6))]
    faces: Option<Vec<At<String>>>,
    /// An equirectangular picture.
    panorama: Option<At<String>>,
    /// The colour straight up.
    zenith: Option<Color>,
    /// The colour all round.
    horizon: Option<Color>,
    /// The colour straight down; the horizon's when absent.
    ground: Option<Color>,
}

#[derive(Clone, Copy, PartialEq, Hash)]
enum Layout {
    ByShape,
    Cross,
    Faces,
    Panorama,
}

impl<'a> Reader<'a, '_> {
    pub(super) fn settings(&mut self, table: Option<&Value<'a>>, base: Settings) -> Settings {
        self.gamma = base.gamma;
        let Some(table) = table.and_then(|table| self.documents.read::<RenderTable>(table)) else {
            return base;
        };
        let gamma = table.gamma.unwrap_or(base.gamma);
        self.gamma = gamma;
        let samples = match table.samples {
            None => base.samples,
            Some(samples) if *samples == 4 => Samples::Four,
            Some(samples) => {
                (*samples != 1).then(|| {
                    self.documents
                        .error(samples.span(), "`samples` must be 1 or 4")
                });
                Samples::One
            }
        };
        let background = table
            .background
            .map_or(base.background, |color| color.light(gamma));
        let (sky, environment) = (
            table.sky.and_then(|sky| self.sky(sky)),
            table.environment.and_then(|sky| self.sky(sky)),
        );
        Settings {
            background,
            transparent: table.transparent.unwrap_or(base.transparent),
            ambient: table
                .ambient
                .map_or(base.ambient, |color| color.light(gamma)),
            gamma,
            shading: table.shading,
            filter: table.filter,
            mipmap: table.mipmap,
            anisotropy: table.anisotropy.map(|most| self.anisotropy(&most)),
            perspective_correct: table
                .perspective_correct
                .unwrap_or(base.perspective_correct),
            rasterizer: table.rasterizer.unwrap_or(base.rasterizer),
            samples,
            exposure: table.exposure.map_or(base.exposure, |exposure| exposure.0),
            tonemap: table.tonemap.unwrap_or(base.tonemap),
            fog: table.fog.map(|fog| {
                Fog::new(
                    fog.color.map_or(background, |color| color.light(gamma)),
                    fog.density.0,
                )
            }),
            environment: environment.or(base.environment.filter(|_| sky.is_none())),
            sky: sky.or(base.sky),
            sky_light: table
                .sky_light
                .map_or(base.sky_light, |strength| strength.0),
            view: table.view.unwrap_or(base.view),
        }
    }

    pub(super) fn anisotropy(&mut self, most: &At<u8>) -> u8 {
        if !(1..=16).contains(&most.value) {
            self.documents
                .error(most.span(), "`anisotropy` must be from 1 to 16");
        }
        most.value
    }

    fn sky(&mut self, sky: At<NameOr<String, SkyTable>>) -> Option<Sky> {
        let (span, gamma) = (sky.span(), self.gamma);
        let named = |name: At<String>| (name.span(), name.value);
        let table = match sky.value {
            NameOr::Name(name) if name == "studio" => {
                return Some(
                    self.assets
                        .get_or_build(Key::of::<Sky>("studio"), |_| Sky::studio()),
                );
            }
            NameOr::Name(name) => {
                return self.pictured_sky(Layout::ByShape, vec![(span.clone(), name)], span);
            }
            NameOr::Table(table) => table,
        };
        match (
            table.cross,
            table.faces,
            table.panorama,
            table.zenith,
            table.horizon,
        ) {
            (Some(cross), None, None, None, None) => {
                self.pictured_sky(Layout::Cross, vec![named(cross)], span)
            }
            (None, Some(faces), None, None, None) if faces.len() == 6 => {
                self.pictured_sky(Layout::Faces, faces.into_iter().map(named).collect(), span)
            }
            (None, None, Some(panorama), None, None) => {
                self.pictured_sky(Layout::Panorama, vec![named(panorama)], span)
            }
            (None, None, None, Some(zenith), Some(horizon)) => {
                let colors: [Vec3; 3] = [zenith, horizon, table.ground.unwrap_or(horizon)]
                    .map(|color| color.light(gamma));
                let key = Key::of::<Sky>((
                    "gradient",
                    colors.map(|color| color.to_array().map(f32::to_bits)),
                ));
                Some(
                    self.assets
                        .get_or_build(key, |_| Sky::gradient(colors[0], colors[1], colors[2])),
                )
            }
            _ => {
                self.documents.error(span, "a sky needs one of `cross`, `panorama` and six `faces`, or else both `zenith` and `horizon`");
                None
            }
        }
    }

    fn pictured_sky(
        &mut self,
        layout: Layout,
        names: Vec<(Range<usize>, String)>,
        span: Range<usize>,
    ) -> Option<Sky> {
        let paths: Vec<Option<PathBuf>> = names
            .into_iter()
            .map(|(span, name)| self.find(&name, span, "sky"))
            .collect();
        let paths: Vec<PathBuf> = paths.into_iter().collect::<Option<_>>()?;
        let sky = self
            .assets
            .get_or_build(Key::of::<Sky>(("sky", layout, &paths)), |assets| {
                paths.iter().for_each(|path| _ = assets.watch(path));
                let read = |path: &PathBuf| {
                    read_picture(path)
                        .map_err(|cause| format!("cannot read the sky {}: {cause}", path.display()))
                };
                let pictures: Vec<RgbaImage> = assets
                    .in_parallel(paths.iter().collect(), read)
                    .into_iter()
                    .collect::<Result<_, _>>()?;
                let sky = match <[RgbaImage; 6]>::try_from(pictures) {
                    Ok(faces) => Sky::from_faces(faces),
                    Err(one) if layout == Layout::Cross => Sky::from_cross(&one[0]),
                    Err(one) if layout == Layout::Panorama => Sky::from_panorama(&one[0]),
                    Err(one) => Sky::from_cross(&one[0]).or_else(|_| Sky::from_panorama(&one[0])),
                };
                sky.map_err(|error| error.to_string())
            });
        sky.map_err(|message: String| self.documents.error(span, message))
            .ok()
    }
}
