//! All the texels and surfels of a scene.

use super::layout::Layout;
use super::neighbours::find_neighbours;
use super::placing::place_surfels;
use super::surfel::Surfel;
use super::texels::{Texel, describe_texels};
use crate::bake::quality::Quality;
use crate::bake::scene::{Landing, LitScene, Scene};
use crate::bake::work::{Cancelled, Work};
use glam::Vec2;

pub(in crate::bake) struct Surfaces {
    pub layout: Layout,
    pub texels: Vec<Texel>,
    pub surfels: Vec<Surfel>,
    /// By surfel: its neighbours, and the area of the texels that it serves.
    pub neighbours: Vec<Box<[u32]>>,
    pub areas: Vec<f32>,
}

impl Surfaces {
    pub fn new(lit: &LitScene<'_>, quality: Quality, work: &Work) -> Result<Self, Cancelled> {
        work.step_to(0.03);
        let layout = Layout::new(lit, quality, work)?;
        work.step_to(0.1);
        let (surfels, links) = place_surfels(&lit.scene, &layout, quality.most_surfels, work)?;
        work.step_to(0.15);
        let neighbours = find_neighbours(&lit.scene, &surfels, work)?;
        work.step_to(0.2);
        let texels = describe_texels(lit, &layout, links, work)?;

        let mut areas = vec![0.0; surfels.len()];
        for patch in &layout.patches {
            let square = 2.0 * lit.scene.face(patch.side).area;
            let share = square * patch.size.element_product() / patch.texel_count() as f32;
            let own = &texels[patch.first_texel as usize..][..patch.texel_count()];
            for surfel in own.iter().filter_map(Texel::surfel) {
                areas[surfel] += share;
            }
        }
        Ok(Self {
            layout,
            texels,
            surfels,
            neighbours,
            areas,
        })
    }

    /// The nearest texel to where a ray has landed. In a cell that a wall cuts, it is the nearest on the
    /// ray's side, or the sunlight outside would be found in a sealed room.
    pub fn texel_at(&self, scene: &Scene, landing: &Landing<'_>) -> Option<&Texel> {
        let lightmap = &self.layout.lightmap;
        let chart = lightmap.charts[landing.chart()?];
        let uv = chart.uv(landing.hit.weights);
        let cell = lightmap.cell_at(chart, uv);
        let nearest = cell.within.cmpgt(Vec2::splat(0.5)).bitmask() as usize;
        if !self.texels[cell.texels[0]].is_cut {
            return Some(&self.texels[cell.texels[nearest]]);
        }

        let face = scene.face(landing.side());
        let here = face.site(uv).position;
        let is_in_sight = |&corner: &usize| {
            let step = Vec2::new((corner % 2) as f32, (corner / 2) as f32) - cell.within;
            self.texels[cell.texels[corner]].surfel().is_some()
                && scene.is_clear(here, face.site(uv + step * cell.size).position)
        };
        let corner = (0..4).map(|flips| nearest ^ flips).find(is_in_sight)?;
        Some(&self.texels[cell.texels[corner]])
    }
}
