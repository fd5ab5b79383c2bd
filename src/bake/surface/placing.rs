//! Choosing the surfels, and giving every texel a near one that it is not walled off from.
//!
//! Space is cut into cells, and so are the normals. Each cell's most central texel becomes a surfel.
//! Where a wall runs through a cell, the texels beyond it are left without, and choose again.

use super::layout::Layout;
use super::patch::{Patch, for_each_patch};
use super::surfel::Surfel;
use crate::bake::scene::{Scene, Site};
use crate::bake::work::{Cancelled, Work};
use crate::ray::Bvh;
use crate::simd::Aabb;
use glam::Vec3A;
use rayon::prelude::*;
use std::collections::HashMap;
use std::f32::consts::SQRT_2;
use xxhash_rust::xxh3::xxh3_64;

/// The surfel of a texel that has none.
pub(in crate::bake) const NO_SURFEL: u32 = u32::MAX;

/// A cell is this many texels wide, unless that would make too many surfels.
const NARROWEST_CELL: f32 = 1.5;

/// A surfel's radius, in cells.
const RADIUS: f32 = 2.2;

/// A surfel serves a texel only where it has this much weight.
const LEAST_WEIGHT: f32 = 0.1;

/// Small things keep a surfel however wide the cells are, so widening them helps less than it should.
const OVERSHOOT: f32 = 1.07;

const ROUNDS: usize = 6;

/// A texel tries this many surfels in a round.
const TRIES: usize = 5;

const PATCHES_PER_JOB: usize = 512;

/// A texel that could stand for its cell. Of those for one cell, the first in order is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    cell: u64,
    off_center: u16,
    patch: u32,
    texel: u16,
}

struct Placer<'a> {
    scene: &'a Scene,
    layout: &'a Layout,
    work: &'a Work,
    /// In texels.
    cell_width: f32,
}

/// The surfels, and each texel's.
pub(super) fn place_surfels(
    scene: &Scene,
    layout: &Layout,
    most: usize,
    work: &Work,
) -> Result<(Vec<Surfel>, Vec<u32>), Cancelled> {
    let mut placer = Placer {
        scene,
        layout,
        work,
        cell_width: NARROWEST_CELL,
    };
    let mut links = vec![NO_SURFEL; layout.texel_count];
    // The later rounds need room too.
    let room = most * 7 / 8;
    let mut chosen = placer.choose(&links)?;
    while chosen.len() > room {
        placer.cell_width *= (chosen.len() as f32 / room as f32).sqrt() * OVERSHOOT;
        chosen = placer.choose(&links)?;
    }

    let mut surfels = Vec::new();
    for _ in 0..ROUNDS {
        let round = placer.round(&chosen, surfels.len())?;
        for_each_patch(work, &layout.patches, &mut links, |patch, links| {
            placer.link(&round, patch, links)
        })?;
        surfels.extend(round.surfels);
        chosen = placer.choose(&links)?;
        if chosen.is_empty() || surfels.len() + chosen.len() > 2 * most {
            break;
        }
    }
    Ok((surfels, links))
}

/// The surfels that one round adds.
struct Round {
    surfels: Vec<Surfel>,
    /// How many the rounds before it have added.
    first: usize,
    by_cell: HashMap<u64, usize>,
    tree: Bvh,
}

impl Placer<'_> {
    /// The best texel of each cell that has texels without a surfel.
    fn choose(&self, links: &[u32]) -> Result<Vec<Candidate>, Cancelled> {
        let patches = &self.layout.patches;
        let lists = self
            .work
            .map(patches.len().div_ceil(PATCHES_PER_JOB), |job| {
                let mut candidates = Vec::new();
                for index in (job * PATCHES_PER_JOB..patches.len()).take(PATCHES_PER_JOB) {
                    self.nominate(index, links, &mut candidates);
                }
                candidates.sort_unstable();
                candidates.dedup_by_key(|candidate| candidate.cell);
                candidates.shrink_to_fit();
                candidates
            })?;
        let mut chosen = lists.concat();
        chosen.par_sort_unstable();
        chosen.dedup_by_key(|candidate| candidate.cell);
        // In the meshes' order, surfels that follow each other see much the same.
        chosen.par_sort_unstable_by_key(|candidate| (candidate.patch, candidate.texel));
        Ok(chosen)
    }

    fn nominate(&self, index: usize, links: &[u32], candidates: &mut Vec<Candidate>) {
        let patch = &self.layout.patches[index];
        for (texel, site) in self.unserved(patch, &links[patch.first_texel as usize..]) {
            let (cell, off_center) = self.cell_of(patch, &site);
            let candidate = Candidate {
                cell,
                off_center: (off_center * 60_000.0) as u16,
                patch: index as u32,
                texel: texel as u16,
            };
            match candidates.last_mut() {
                Some(last) if last.cell == cell => *last = candidate.min(*last),
                _ => candidates.push(candidate),
            }
        }
    }

    /// Those of a patch's texels that have no surfel, with their sites.
    fn unserved(&self, patch: &Patch, links: &[u32]) -> Vec<(usize, Site)> {
        let is_unserved = |&texel: &usize| links[texel] == NO_SURFEL && patch.is_live(texel);
        let mut texels = (0..patch.texel_count()).filter(is_unserved).peekable();
        if texels.peek().is_none() {
            return Vec::new();
        }
        let face = self.scene.face(patch.side);
        texels
            .map(|texel| (texel, face.site(patch.uv(texel))))
            .collect()
    }

    /// A name for a site's cell, and the square of how far it is from the middle, in cells.
    fn cell_of(&self, patch: &Patch, site: &Site) -> (u64, f32) {
        let level = ((patch.spacing / self.layout.spacing * SQRT_2) as u32)
            .max(1)
            .ilog2();
        let side = self.layout.spacing * self.cell_width * (1u32 << level) as f32;
        let place = site.position / side;
        let middle = (place + 0.5).floor();
        let [x, y, z] = middle.as_ivec3().to_array();
        let name = [x, y, z, level as i32, direction_bin(site.normal)];
        (
            xxh3_64(bytemuck::bytes_of(&name)),
            place.distance_squared(middle),
        )
    }

    fn round(&self, chosen: &[Candidate], first: usize) -> Result<Round, Cancelled> {
        let surfels = self.work.map(chosen.len(), |index| {
            let patch = &self.layout.patches[chosen[index].patch as usize];
            let uv = patch.uv(chosen[index].texel.into());
            Surfel {
                site: self.scene.face(patch.side).site(uv),
                radius: self.radius_on(patch),
            }
        })?;
        Ok(Round {
            first,
            by_cell: chosen
                .iter()
                .map(|candidate| candidate.cell)
                .zip(0..)
                .collect(),
            tree: tree_of(&surfels),
            surfels,
        })
    }

    fn radius_on(&self, patch: &Patch) -> f32 {
        patch.spacing * self.cell_width * RADIUS
    }

    /// Nearly every texel can take its own cell's surfel, which spares a search.
    fn link(&self, round: &Round, patch: &Patch, links: &mut [u32]) {
        let mut near = Vec::new();
        for (texel, site) in self.unserved(patch, links) {
            let can_serve = |&index: &usize| {
                let surfel = &round.surfels[index];
                surfel.weight_at(&site) >= LEAST_WEIGHT
                    && self.scene.are_connected(&site, &surfel.site)
            };
            let own = round.by_cell.get(&self.cell_of(patch, &site).0).copied();
            let mut found = own.filter(can_serve);
            if found.is_none() {
                self.find_nearest(round, patch, &site, &mut near);
                found = near
                    .iter()
                    .take(TRIES)
                    .map(|&index| index as usize)
                    .find(can_serve);
            }
            if let Some(index) = found {
                links[texel] = (round.first + index) as u32;
            }
        }
    }

    /// Those that have weight at a site, the nearest first.
    fn find_nearest(&self, round: &Round, patch: &Patch, site: &Site, near: &mut Vec<u32>) {
        near.clear();
        round
            .tree
            .find_near(self.scene.token, Aabb::around([site.position.into()]), near);
        near.retain(|&index| round.surfels[index as usize].weight_at(site) >= LEAST_WEIGHT);
        let radius = self.radius_on(patch);
        near.sort_by_key(|&index| round.surfels[index as usize].rank(site, radius));
    }
}

/// Of the balls within which the surfels count.
pub(super) fn tree_of(surfels: &[Surfel]) -> Bvh {
    let ball = |surfel: &Surfel| Aabb::around([surfel.site.position.into()]).widened(surfel.radius);
    Bvh::new(surfels.iter().map(ball))
}

/// Names one of 26 directions: those to the faces, the edges and the corners of a cube.
fn direction_bin(normal: Vec3A) -> i32 {
    let steps = (normal / normal.abs().max_element() * 1.2 + 1.5).as_ivec3();
    steps.x + 3 * steps.y + 9 * steps.z
}
