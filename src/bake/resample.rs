//! From the light at the surfels to the lightmap's texels.

use super::sampling::brightness;
use super::scene::Face;
use super::surface::{Patch, Texel, for_each_patch};
use super::transport::{Irradiance, Transport, fit_at};
use super::work::{Cancelled, Work};
use crate::asset::baked::{Lightmap, pack_slope};
use crate::asset::sky::texel::pack;
use glam::Vec3A;

/// A texel that is this many times as bright as another of its cut cell is taken to be beyond a wall.
const BEYOND_A_WALL: f32 = 2.0;

pub(super) struct Resampler<'a> {
    pub transport: Transport<'a>,
    /// By surfel.
    pub solution: &'a [Irradiance],
    pub is_buried: &'a [bool],
}

impl Resampler<'_> {
    pub fn lightmap(&self, work: &Work) -> Result<Lightmap, Cancelled> {
        let surfaces = self.transport.surfaces;
        let layout = &surfaces.layout;
        let mut packed = vec![[0u32; 2]; layout.texel_count];
        for_each_patch(work, &layout.patches, &mut packed, |patch, packed| {
            let texels = &surfaces.texels[patch.first_texel as usize..][..packed.len()];
            for (packed, light) in packed.iter_mut().zip(self.light_patch(patch, texels)) {
                *packed = [pack(light.color), pack_slope(light.slope)];
            }
        })?;
        Ok(Lightmap {
            placements: layout.lightmap.placements.clone(),
            charts: layout.lightmap.charts.clone(),
            pages: layout.lightmap.pages.clone(),
            light: packed.iter().map(|&[light, _]| light).collect(),
            slopes: packed.iter().map(|&[_, slope]| slope).collect(),
        })
    }

    fn light_patch(&self, patch: &Patch, texels: &[Texel]) -> Vec<Irradiance> {
        let face = self.transport.lit.scene.face(patch.side);
        let light_of = |(index, texel): (usize, &Texel)| match texel.surfel() {
            Some(surfel) => self.light_texel(&face, patch, index, surfel),
            None => Irradiance::default(),
        };
        let mut lights: Vec<Irradiance> = texels.iter().enumerate().map(light_of).collect();
        if texels.iter().any(|texel| texel.is_cut) {
            self.mend_cut_cells(patch, texels, &mut lights);
        }
        // This makes the cell a plane through the triangle's corners, which meets its neighbours exactly.
        if patch.is_one_cell() {
            lights[3] = Irradiance {
                color: (lights[1].color + lights[2].color - lights[0].color).max(Vec3A::ZERO),
                slope: lights[1].slope + lights[2].slope - lights[0].slope,
            };
        }
        lights
    }

    /// A texel beyond its triangle takes the light where it really is, as the next triangle's would.
    fn light_texel(
        &self,
        face: &Face<'_>,
        patch: &Patch,
        texel: usize,
        surfel: usize,
    ) -> Irradiance {
        let fit = |site| fit_at(self.transport.surfaces, self.solution, surfel, &site);
        let uv = patch.uv(texel);
        fit(face.site_in_plane(uv))
            .or_else(|| fit(face.site(uv)))
            .unwrap_or(self.solution[surfel])
    }

    /// Where a wall stands on a cell, a corner inside it would darken the floor beside it, and one
    /// beyond it would let light in. Both take the light of the darkest corner that is in the open.
    fn mend_cut_cells(&self, patch: &Patch, texels: &[Texel], lights: &mut [Irradiance]) {
        let is_open = |&texel: &usize| texels[texel].surfel().is_some_and(|it| !self.is_buried[it]);
        let measured = lights.to_vec();
        let level = |texel: usize| brightness(measured[texel].color);
        // For each texel, the darkest open corner of the cut cells around it.
        let mut donors: Vec<Option<usize>> = vec![None; texels.len()];
        for first in (0..texels.len()).filter(|&first| texels[first].is_cut) {
            if patch.place(first).cmpge(patch.grid).any() {
                continue;
            }
            let corners = [0, 1, patch.stride(), patch.stride() + 1].map(|step| first + step);
            for corner in corners {
                let offered = corners.into_iter().filter(is_open).chain(donors[corner]);
                donors[corner] = offered.min_by(|&a, &b| level(a).total_cmp(&level(b)));
            }
        }
        for (texel, donor) in donors.into_iter().enumerate() {
            if let Some(donor) = donor
                && (!is_open(&texel) || level(texel) > level(donor) * BEYOND_A_WALL)
            {
                lights[texel] = measured[donor];
            }
        }
    }
}
