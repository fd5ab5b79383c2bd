//! The final gather. Each cell of a surfel's hemisphere gets rays in proportion to how much its light
//! varies there, which is the best that a fixed number can do (Neyman, 1934). Neighbours see nearly
//! the same, so their pilots' rays tell how much that is.

use super::light::{Irradiance, LightSum};
use super::pilot::{CELLS, Pilot, chance_of, in_cell};
use super::rays::Transport;
use crate::bake::sampling::{Hemisphere, brightness, lattice_point, random_pair};
use crate::bake::work::{Cancelled, Work};
use glam::Vec3A;

/// A cell whose light varies by as much as the surfel's whole light gets this many more rays, if the
/// budget allows.
const RAYS_BY_DEVIATION: f32 = 8.0;

/// Every cell is taken to vary by this share of the mean more, as the pilots may have missed something.
const DOUBT: f32 = 0.25;

/// Light under this share of the scene's mean is too dark for its noise to be seen.
const DARKNESS: f32 = 0.003;

/// The limit on the mean of a surfel's deviations.
const WILDEST: f32 = 4.0;

/// Noise shows least on clutter and most on wide walls. These bound what a surfel's width counts for.
const IMPORTANCE: [f32; 2] = [0.25, 3.0];

/// If emitters could give a surfel all its light, they get this share of as many rays as its cells do.
const EMITTERS_SHARE: f32 = 0.5;
const RAYS_AT_EMITTERS: [f32; 2] = [4.0, 192.0];

/// For each cell, how much it deserves rays, in 64ths. One byte would not do for a lone bright cell.
type Needs = [u16; CELLS];

pub(in crate::bake) fn gather(
    transport: Transport<'_>,
    pilots: Vec<Pilot>,
    solution: &[Irradiance],
    most_rays: f32,
    work: &Work,
) -> Result<Vec<Irradiance>, Cancelled> {
    let darkness = mean_brightness(solution) * DARKNESS + f32::MIN_POSITIVE;
    let needs = find_needs(transport, pilots, solution, darkness, work)?;
    let total: f64 = needs.iter().flatten().map(|&need| f64::from(need)).sum();
    let rays_by_need = (RAYS_BY_DEVIATION / 64.0).min(most_rays / total.max(1.0) as f32);

    work.step_to(0.9);
    work.map(solution.len(), |index| {
        let site = &transport.surfaces.surfels[index].site;
        let hemisphere = Hemisphere::around(site.normal);
        let mut sum = LightSum::default();
        let mut rays_sent = 0;
        for cell in 0..CELLS {
            let shift = random_pair(index, CELLS + 1 + cell);
            let count = 1 + (f32::from(needs[index][cell]) * rays_by_need + 0.5) as usize;
            rays_sent += count;
            let weight = 1.0 / (count * CELLS) as f32;
            for ray in 0..count {
                let within = lattice_point(ray, count, shift);
                let direction = hemisphere.direction(in_cell(cell, within));
                let sighting = transport.look(site.position, direction, chance_of(within));
                sum.add(direction, sighting.total(solution) * weight);
            }
        }

        let [fewest, most] = RAYS_AT_EMITTERS;
        let expected = brightness(solution[index].color) + darkness;
        let budget = (rays_sent as f32 * EMITTERS_SHARE).min(most);
        let ray_count =
            |unblocked: f32| (budget * (unblocked / expected).min(1.0)).max(fewest) as usize;
        transport.add_emitters(site, random_pair(index, CELLS).y, ray_count, &mut sum);
        sum.irradiance(site.normal)
    })
}

fn mean_brightness(solution: &[Irradiance]) -> f32 {
    let all = solution
        .iter()
        .map(|light| f64::from(brightness(light.color)));
    (all.sum::<f64>() / solution.len().max(1) as f64) as f32
}

fn find_needs(
    transport: Transport<'_>,
    pilots: Vec<Pilot>,
    solution: &[Irradiance],
    darkness: f32,
    work: &Work,
) -> Result<Vec<Needs>, Cancelled> {
    let surfaces = transport.surfaces;
    let colors: Vec<Vec3A> = solution.iter().map(|light| light.color).collect();
    let seen: Vec<[f32; CELLS]> = work.map(pilots.len(), |index| {
        std::array::from_fn(|cell| pilots[index].brightness_in(cell, &colors))
    })?;
    let radii = surfaces.surfels.iter().map(|surfel| surfel.radius);
    let smallest_width = radii.fold(f32::MAX, f32::min) / 2.0;

    work.map(pilots.len(), |index| {
        let light = brightness(colors[index]) + darkness;
        let deviations = deviations(&surfaces.neighbours[index], &seen, light);
        let mean = deviations.iter().sum::<f32>() / CELLS as f32;

        let [least, most] = IMPORTANCE;
        let mut importance = (surfaces.areas[index].sqrt() / smallest_width).clamp(least, most);
        if pilots[index].is_buried {
            importance = least / 2.0;
        }
        let scale = importance * WILDEST / mean.max(WILDEST) * 64.0;
        deviations.map(|deviation| ((deviation + DOUBT * mean) * scale) as u16)
    })
}

/// For each cell, the standard deviation of what some surfels saw there, as a share of `light`.
fn deviations(surfels: &[u32], seen: &[[f32; CELLS]], light: f32) -> [f32; CELLS] {
    let mut sums = [0.0f32; CELLS];
    let mut squares = [0.0f32; CELLS];
    let scale = light.recip();
    for &surfel in surfels {
        for cell in 0..CELLS {
            let share = (seen[surfel as usize][cell] * scale).min(1e6);
            sums[cell] += share;
            squares[cell] += share * share;
        }
    }
    let count = surfels.len().max(1) as f32;
    std::array::from_fn(|cell| {
        let mean = sums[cell] / count;
        (squares[cell] / count - mean * mean).max(0.0).sqrt()
    })
}
