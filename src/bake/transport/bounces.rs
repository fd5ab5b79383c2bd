//! Light that bounces as often as it takes: radiosity, by Jacobi's iteration over the pilot's links.

use super::light::Irradiance;
use super::pilot::{CELLS, Pilot};
use crate::bake::sampling::brightness;
use crate::bake::work::{Cancelled, Work};
use glam::Vec3A;

/// It has settled when another bounce adds less than this share, in the mean over the surfels.
const SETTLED: f64 = 1e-3;

/// Even the whitest room has under a thousandth of its light left after this many.
const MOST_BOUNCES: usize = 140;

pub(in crate::bake) fn settle(pilots: &[Pilot], work: &Work) -> Result<Vec<Irradiance>, Cancelled> {
    let mut colors: Vec<Vec3A> = pilots.iter().map(|pilot| pilot.source.color).collect();
    for _ in 0..MOST_BOUNCES {
        let next = work.map(pilots.len(), |index| {
            let pilot = &pilots[index];
            let bounced: Vec3A = pilot.links.iter().map(|link| link.light(&colors)).sum();
            pilot.source.color + bounced / CELLS as f32
        })?;
        let is_settled = mean_growth(&colors, &next) < SETTLED;
        colors = next;
        if is_settled {
            break;
        }
    }

    // The links have no directions, so their light is taken to come from all round.
    let with_slope = |(pilot, color): (&Pilot, Vec3A)| {
        let source = pilot.source;
        let share = brightness(source.color) / brightness(color).max(f32::MIN_POSITIVE);
        Irradiance {
            color,
            slope: source.slope * share,
        }
    };
    Ok(pilots.iter().zip(colors).map(with_slope).collect())
}

/// Each surfel counts by its own light, so a dim room settles as well as the street outside.
fn mean_growth(before: &[Vec3A], after: &[Vec3A]) -> f64 {
    let mut growth = 0.0;
    let mut lit = 0u32;
    for (&before, &after) in before.iter().zip(after) {
        if brightness(after) > 0.0 {
            growth += f64::from(1.0 - brightness(before) / brightness(after));
            lit += 1;
        }
    }
    growth / f64::from(lit.max(1))
}
