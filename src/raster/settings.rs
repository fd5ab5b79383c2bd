//! The settings that hold for a whole picture.

use crate::asset::{Encoding, Filter, Mipmap, Shading, Sky};
use crate::builders::builders;
use crate::sample::SamplerOverrides;
use crate::stage::Surroundings;
use glam::{IVec2, Vec3, Vec4};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How triangles become pixels. All three cover exactly the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rasterizer {
    /// Edge functions, sixteen pixels at a time.
    #[default]
    Tiled,
    /// Three signed areas at every pixel; written to be read.
    Barycentric,
    /// An edge table and an active edge table; written to be read.
    Scanline,
}

/// What the picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DebugView {
    /// The scene itself.
    #[default]
    Shaded,
    /// The edges of the visible triangles.
    Wireframe,
    /// Distance, from white at the front plane to black at the back, on a logarithmic scale in a perspective.
    Depth,
    /// World-space normals as colours.
    Normals,
    /// Texture coordinates as red and green.
    Uvs,
    /// The mip level of the colour map.
    #[serde(alias = "mip", alias = "mip_level")]
    MipLevel,
    /// How many triangles cover each pixel, hidden ones included.
    Overdraw,
    /// A colour for each entity.
    #[serde(alias = "entity-ids")]
    Ids,
    /// The light from the sky and from other surfaces alone, on white.
    #[serde(alias = "bounced-light", alias = "bounced", alias = "indirect")]
    Bounce,
}

/// How light above 1 is brought into range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Tonemap {
    /// It is clipped.
    #[default]
    None,
    /// Khronos PBR Neutral, which keeps base colours true.
    Neutral,
    /// A filmic curve, with more contrast.
    Filmic,
}

/// How many points of each pixel are tested for coverage and depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Samples {
    /// The centre.
    #[default]
    One,
    /// Four, on a rotated grid. Each triangle on the pixel is still shaded once.
    Four,
}

/// The most samples that a pixel can have.
pub(crate) const MAX_SAMPLES: usize = 4;

impl Samples {
    /// Each sample's offset from the pixel's centre, in sub-pixels.
    #[inline]
    pub(crate) fn offsets(self) -> &'static [IVec2] {
        // Vulkan's and Direct3D's standard pattern. No two share a row or a column, so an edge that
        // is nearly level or upright still passes through four shades.
        const ROTATED_GRID: [IVec2; MAX_SAMPLES] = [
            IVec2::new(-32, -96),
            IVec2::new(96, -32),
            IVec2::new(-96, 32),
            IVec2::new(32, 96),
        ];
        match self {
            Self::One => &[IVec2::ZERO],
            Self::Four => &ROTATED_GRID,
        }
    }

    /// The largest of those offsets along an axis.
    pub(crate) fn reach(self) -> i32 {
        match self {
            Self::One => 0,
            Self::Four => 96,
        }
    }
}

/// Haze that hides 1 − e^(−density × distance) of a surface. Parallel views have none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// Its colour, in linear light.
    pub color: Vec3,
    /// Its density, for each metre.
    pub density: f32,
    pub(crate) curve: FogCurve,
}

/// How fog thickens with distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FogCurve {
    /// The Beer-Lambert law.
    Exponential,
    /// This and the next are X3D's, which hide all that is beyond 1 / density.
    Linear,
    BoundedExponential,
}

impl Fog {
    /// Fog of a colour and a density.
    pub fn new(color: Vec3, density: f32) -> Self {
        Self {
            color,
            density,
            curve: FogCurve::Exponential,
        }
    }
}

/// The `[render]` table of a scene file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The colour where nothing is drawn.
    pub background: Vec3,
    /// Leaves the picture clear where nothing is drawn, in place of the background or the sky.
    pub transparent: bool,
    /// Light that reaches every surface. With `global_illumination` it comes from outside, as the sky's does.
    pub ambient: Vec3,
    /// Whether colour textures and the picture are sRGB. When not, nothing is converted anywhere.
    pub gamma: bool,
    /// Overrides every material's.
    pub shading: Option<Shading>,
    /// Overrides every material's.
    pub filter: Option<Filter>,
    /// Overrides every material's.
    pub mipmap: Option<Mipmap>,
    /// Overrides every material's.
    pub anisotropy: Option<u8>,
    /// When false, attributes are interpolated in screen space. Depth stays right.
    pub perspective_correct: bool,
    /// How triangles become pixels.
    pub rasterizer: Rasterizer,
    /// Multisampling.
    pub samples: Samples,
    /// Multiplies all light before tone mapping.
    pub exposure: f32,
    /// Brings each frame's typical brightness to middle grey, before `exposure` multiplies it.
    pub auto_exposure: bool,
    /// The share of all light that is scattered into a glow, from 0 to 1. About 0.1 looks natural.
    pub bloom: f32,
    /// The tone curve.
    pub tonemap: Tonemap,
    /// Breaks up the bands in slow gradients.
    pub dither: bool,
    /// Draws simplified meshes wherever they are off by under a pixel.
    pub lod: bool,
    /// Haze.
    pub fog: Option<Fog>,
    /// What is seen behind the scene, and lights it.
    pub sky: Option<Sky>,
    /// Lights the scene in place of `sky`, without being seen.
    pub environment: Option<Sky>,
    /// Multiplies the light of the sky or the environment.
    pub sky_light: f32,
    /// Lets the scene block the sky's light, and bounces all light between its surfaces. That is baked for
    /// what stands still: a window goes on while it settles, and any other frame waits for it.
    pub global_illumination: bool,
    /// Multiplies what is shown and not lit: the sky, and unlit surfaces.
    pub(crate) unlit_brightness: f32,
    /// What the picture shows.
    pub view: DebugView,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            background: Vec3::ZERO,
            transparent: false,
            ambient: Vec3::splat(0.2),
            gamma: true,
            shading: None,
            filter: None,
            mipmap: None,
            anisotropy: None,
            perspective_correct: true,
            rasterizer: Rasterizer::Tiled,
            samples: Samples::One,
            exposure: 1.0,
            auto_exposure: false,
            bloom: 0.0,
            tonemap: Tonemap::None,
            dither: false,
            lod: false,
            fog: None,
            sky: None,
            environment: None,
            sky_light: 1.0,
            global_illumination: false,
            unlit_brightness: 1.0,
            view: DebugView::Shaded,
        }
    }
}

impl Settings {
    /// Sets the exposure for a scene's lights, and makes up for that in all else, which keeps its look.
    pub(crate) fn expose_for_lights(&mut self, exposure: f32) {
        let gain = self.exposure / exposure;
        self.exposure = exposure;
        self.background *= gain;
        self.ambient *= gain;
        self.sky_light *= gain;
        self.unlit_brightness *= gain;
        if let Some(fog) = &mut self.fog {
            fog.color *= gain;
        }
    }

    pub(crate) fn sampler_overrides(&self) -> SamplerOverrides {
        SamplerOverrides {
            filter: self.filter,
            mipmap: self.mipmap,
            anisotropy: self.anisotropy,
        }
    }

    /// What the codes of colour maps and skies mean.
    pub(crate) fn color_encoding(&self) -> Encoding {
        Encoding::of_colors(self.gamma)
    }

    /// The sky that lights the scene, if one does.
    pub(crate) fn lighting_sky(&self) -> Option<&Sky> {
        if self.sky_light > 0.0 {
            self.environment.as_ref().or(self.sky.as_ref())
        } else {
            None
        }
    }

    pub(crate) fn surroundings(&self) -> Surroundings {
        Surroundings {
            sky: self.lighting_sky().cloned(),
            // No number may differ from itself, or the light would never settle.
            sky_light: self.sky_light.max(0.0),
            ambient: self.ambient.map(|light| light.max(0.0)),
            shading: self.shading,
            encoding: self.color_encoding(),
            unlit_brightness: self.unlit_brightness,
        }
    }

    /// Whether the picture is of light, and so is exposed and tone-mapped.
    pub(crate) fn shows_light(&self) -> bool {
        matches!(self.view, DebugView::Shaded | DebugView::Bounce)
    }

    /// The sky, if it is to be seen.
    pub(crate) fn backdrop(&self) -> Option<&Sky> {
        if self.transparent || self.view != DebugView::Shaded {
            None
        } else {
            self.sky.as_ref()
        }
    }

    /// The colour and the alpha where neither a surface nor a sky is seen.
    pub(crate) fn clear_color(&self) -> Vec4 {
        if self.transparent {
            Vec4::ZERO
        } else if self.view == DebugView::Shaded {
            self.background.extend(1.0)
        } else {
            Vec3::ZERO.extend(1.0)
        }
    }
}

builders! { Settings {
    with_background(background: Vec3),
    with_transparent(transparent: bool),
    with_ambient(ambient: Vec3),
    with_gamma(gamma: bool),
    with_shading(shading: Shading) some,
    with_filter(filter: Filter) some,
    with_mipmap(mipmap: Mipmap) some,
    with_anisotropy(anisotropy: u8) some,
    with_perspective_correct(perspective_correct: bool),
    with_rasterizer(rasterizer: Rasterizer),
    with_samples(samples: Samples),
    with_exposure(exposure: f32),
    with_auto_exposure(auto_exposure: bool),
    with_bloom(bloom: f32),
    with_tonemap(tonemap: Tonemap),
    with_dither(dither: bool),
    with_lod(lod: bool),
    with_fog(fog: Fog) some,
    with_sky(sky: Sky) some,
    with_environment(environment: Sky) some,
    with_sky_light(sky_light: f32),
    with_global_illumination(global_illumination: bool),
    with_view(view: DebugView),
}}
