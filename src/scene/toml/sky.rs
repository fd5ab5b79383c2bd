//! Skies and environments in scene files.

use super::color::Color;
use super::context::Context;
use crate::asset::Sky;
use crate::files::{At, NameOr};
use crate::import::{Assets, Key, Picture, read_sky_pixels};
use schemars::JsonSchema;
use serde::Deserialize;
use std::ops::Range;
use std::path::PathBuf;

/// One of `cross`, `faces` and `panorama`; or the colours of a gradient.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SkyTable {
    /// An unfolded cube, 4 by 3 or 3 by 4.
    cross: Option<At<String>>,
    /// Six squares: right, left, top, bottom, front, back.
    #[schemars(length(equal = 6))]
    faces: Option<Vec<At<String>>>,
    /// An equirectangular picture. An .hdr or .exr one holds light of any strength.
    panorama: Option<At<String>>,
    /// The colour straight up.
    zenith: Option<Color>,
    /// The colour all round.
    horizon: Option<Color>,
    /// The colour straight down; the horizon's when absent.
    ground: Option<Color>,
}

/// How pictures cover the sphere.
#[derive(Clone, Copy, Hash)]
enum Layout {
    /// A cross if the picture has that shape, and else a panorama.
    ByShape,
    Cross,
    Faces,
    Panorama,
}

/// What a sky is made from, as the cache tells skies apart.
#[derive(Hash)]
enum SkySource<'a> {
    Studio,
    /// The bits of three colours.
    Gradient([[u32; 3]; 3]),
    Pictures(Layout, &'a [PathBuf]),
}

pub(super) fn read_sky(
    sky: At<NameOr<String, SkyTable>>,
    context: &mut Context<'_, '_>,
) -> Option<Sky> {
    let span = sky.span();
    let table = match sky.value {
        NameOr::Name(name) if name == "studio" => {
            let key = Key::of::<Sky>(SkySource::Studio);
            return Some(context.assets.get_or_build(key, |_| Sky::studio()));
        }
        NameOr::Name(name) => {
            let file = At::new(name, span.clone());
            return sky_from_files(Layout::ByShape, &[file], span, context);
        }
        NameOr::Table(table) => table,
    };
    let SkyTable {
        cross,
        faces,
        panorama,
        zenith,
        horizon,
        ground,
    } = table;
    match (cross, faces, panorama, zenith, horizon) {
        (Some(cross), None, None, None, None) => {
            sky_from_files(Layout::Cross, &[cross], span, context)
        }
        (None, Some(faces), None, None, None) if faces.len() == 6 => {
            sky_from_files(Layout::Faces, &faces, span, context)
        }
        (None, None, Some(panorama), None, None) => {
            sky_from_files(Layout::Panorama, &[panorama], span, context)
        }
        (None, None, None, Some(zenith), Some(horizon)) => Some(gradient(
            [zenith, horizon, ground.unwrap_or(horizon)],
            context,
        )),
        _ => {
            let message = "a sky needs one of `cross`, `panorama` and six `faces`, or else both \
                           `zenith` and `horizon`";
            context.documents.error(span, message);
            None
        }
    }
}

fn gradient(colors: [Color; 3], context: &mut Context<'_, '_>) -> Sky {
    let colors = colors.map(|color| color.linear(context.gamma));
    let bits = colors.map(|color| color.to_array().map(f32::to_bits));
    let key = Key::of::<Sky>(SkySource::Gradient(bits));
    let [zenith, horizon, ground] = colors;
    context
        .assets
        .get_or_build(key, |_| Sky::gradient(zenith, horizon, ground))
}

fn sky_from_files(
    layout: Layout,
    files: &[At<String>],
    span: Range<usize>,
    context: &mut Context<'_, '_>,
) -> Option<Sky> {
    // All are looked for, so that each one that is missing is reported.
    let mut paths = Vec::new();
    for file in files {
        paths.extend(context.find(file, "sky"));
    }
    if paths.len() < files.len() {
        return None;
    }
    let key = Key::of::<DecodedSky>(SkySource::Pictures(layout, &paths));
    let sky = context
        .assets
        .get_or_build(key, |assets| decode_sky(layout, &paths, assets));
    let decoded = context.documents.ok_or_report(span, sky)?;
    for index in decoded.cut_short {
        let message = Picture::File(paths[index].clone()).cut_short_message();
        context.documents.warning(files[index].span(), message);
    }
    Some(decoded.sky)
}

#[derive(Clone)]
struct DecodedSky {
    sky: Sky,
    /// The indices of the pictures whose files end early.
    cut_short: Vec<usize>,
}

fn decode_sky(
    layout: Layout,
    paths: &[PathBuf],
    assets: &mut Assets,
) -> Result<DecodedSky, String> {
    for path in paths {
        assets.watch(path);
    }
    let decoded = assets.in_parallel(paths.to_vec(), |path| {
        let picture = read_sky_pixels(&path);
        picture.map_err(|cause| format!("cannot read the sky {}: {cause}", path.display()))
    });
    let decoded = decoded.into_iter().collect::<Result<Vec<_>, String>>()?;
    let cut_short = (0..decoded.len())
        .filter(|&index| decoded[index].is_cut_short())
        .collect();
    let first = decoded[0].picture();
    let sky = match layout {
        Layout::Faces => Sky::of_faces(std::array::from_fn(|face| decoded[face].picture())),
        Layout::Cross => Sky::of_cross(first),
        Layout::Panorama => Sky::of_panorama(first),
        Layout::ByShape => Sky::of_cross(first).or_else(|_| Sky::of_panorama(first)),
    };
    let sky = sky.map_err(|error| error.to_string())?;
    Ok(DecodedSky { sky, cut_short })
}
