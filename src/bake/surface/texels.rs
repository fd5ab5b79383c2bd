//! What a ray finds at each texel: its colour, the lamps' light on it, and its surfel.

use super::layout::Layout;
use super::patch::{Patch, for_each_patch};
use super::placing::NO_SURFEL;
use crate::asset::sky::texel::{pack, unpack};
use crate::bake::sampling::{lattice_point, random_pair};
use crate::bake::scene::{Face, Lamp, LitScene};
use crate::bake::work::{Cancelled, Work};
use glam::Vec3A;

/// A texel in the open may be far larger than a patch of sunlight, so it is the mean of this many points.
const POINTS_IN_THE_OPEN: usize = 8;

#[derive(Clone, Copy)]
pub(in crate::bake) struct Texel {
    albedo: [u8; 3],
    /// Whether something solid runs through the cell that starts here.
    pub is_cut: bool,
    direct: u32,
    surfel: u32,
}

impl Texel {
    pub fn albedo(&self) -> Vec3A {
        Vec3A::from(self.albedo.map(f32::from)) * (1.0 / 255.0)
    }

    /// What it would show of the lamps if it were white.
    pub fn direct(&self) -> Vec3A {
        unpack(self.direct)
    }

    /// `None` beyond its triangle, and in a crack too small to have one.
    pub fn surfel(&self) -> Option<usize> {
        (self.surfel != NO_SURFEL).then_some(self.surfel as usize)
    }
}

/// `links` has each texel's surfel.
pub(super) fn describe_texels(
    lit: &LitScene<'_>,
    layout: &Layout,
    links: Vec<u32>,
    work: &Work,
) -> Result<Vec<Texel>, Cancelled> {
    let blank = |surfel| Texel {
        albedo: [0; 3],
        is_cut: false,
        direct: 0,
        surfel,
    };
    let mut texels: Vec<Texel> = links.into_iter().map(blank).collect();
    for_each_patch(work, &layout.patches, &mut texels, |patch, texels| {
        let face = lit.scene.face(patch.side);
        light_patch(lit, &face, patch, texels);
        if patch.is_crowded {
            find_cuts(lit, &face, patch, texels);
        }
    })?;
    Ok(texels)
}

fn light_patch(lit: &LitScene<'_>, face: &Face<'_>, patch: &Patch, texels: &mut [Texel]) {
    let finish = &face.part.finish;
    let (middle, radius) = patch.ball(face);
    let reaches = |lamp: &&Lamp| lamp.reaches(middle, radius, finish.surface.light_group);
    let lamps: Vec<&Lamp> = lit.lamps.iter().filter(reaches).collect();
    let direct_at = |uv| -> Vec3A {
        let site = face.site(uv);
        let light_of = |lamp: &&Lamp| lamp.light_at(&lit.scene, &site, patch.spacing);
        lamps.iter().map(light_of).sum()
    };

    let is_in_the_open = !patch.is_crowded && patch.spacing > 3.0 * lit.scene.core.spacing;
    let cell = patch.cell_size();
    for index in patch.live_texels() {
        let uv = patch.uv(index);
        let direct = if is_in_the_open {
            let shift = random_pair(patch.first_texel as usize + index, 0);
            // Beyond the patch there may be a wall.
            let point = |k| {
                let offset = (lattice_point(k, POINTS_IN_THE_OPEN, shift) - 0.5) * cell;
                (uv + offset).clamp(patch.start, patch.start + patch.size)
            };
            let sum: Vec3A = (0..POINTS_IN_THE_OPEN).map(point).map(direct_at).sum();
            sum / POINTS_IN_THE_OPEN as f32
        } else {
            direct_at(uv)
        };
        let albedo = finish.albedo(face.point(uv, 2.0 * cell.element_product()));
        texels[index].albedo = (albedo * 255.0 + 0.5).to_array().map(|code| code as u8);
        texels[index].direct = pack(direct);
    }
}

/// A cell is cut if a ray along any of its edges is blocked.
fn find_cuts(lit: &LitScene<'_>, face: &Face<'_>, patch: &Patch, texels: &mut [Texel]) {
    let stride = patch.stride();
    let position = |texel: usize| face.site(patch.uv(texel)).position;
    for texel in patch.live_texels() {
        let place = patch.place(texel);
        let from = position(texel);
        let is_blocked = |other| patch.is_live(other) && !lit.scene.is_clear(from, position(other));
        if place.x < patch.grid.x && is_blocked(texel + 1) {
            texels[texel].is_cut = true;
            if place.y > 0 {
                texels[texel - stride].is_cut = true;
            }
        }
        if place.y < patch.grid.y && is_blocked(texel + stride) {
            texels[texel].is_cut = true;
            if place.x > 0 {
                texels[texel - 1].is_cut = true;
            }
        }
    }
}
