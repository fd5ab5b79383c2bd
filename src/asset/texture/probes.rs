//! Reading one mip level at many points, as a filter would, in order to measure it.

use super::mips::MipLayout;
use super::sampler::Filter;
use glam::{DVec2, Vec4};

const PROBES: usize = 1 << 13;

/// Steps of 1/ρ and 1/ρ², where ρ³ = ρ + 1, spread evenly and fall in with no pattern of a picture's.
const STEP: DVec2 = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);

/// The filtered texels at points all over a level, which are the same on every level.
pub(super) fn probe(
    layout: &MipLayout,
    texels: &[u16],
    level: usize,
    filter: Filter,
) -> impl Iterator<Item = f32> {
    let size = layout.level_size(level).as_usizevec2();
    (0..PROBES).map(move |index| {
        // The first of the 4 × 4 texels around the point, kept positive by two whole repeats.
        let start = ((STEP * index as f64).fract() + 2.0) * size.as_dvec2() - 1.5;
        let first = start.as_usizevec2();
        let columns = [0, 1, 2, 3].map(|x| (first.x + x) % size.x);
        let across = weights(filter, start.x.fract() as f32);
        let rows = [0, 1, 2, 3].map(|y| {
            let row = (first.y + y) % size.y;
            Vec4::from(columns.map(|x| f32::from(texels[layout.index(level, x, row)]))).dot(across)
        });
        Vec4::from(rows).dot(weights(filter, start.y.fract() as f32))
    })
}

/// Of four texels in a line, for a point that is `t` past the centre of the second.
fn weights(filter: Filter, t: f32) -> Vec4 {
    let s = 1.0 - t;
    match filter {
        Filter::Nearest if t < 0.5 => Vec4::Y,
        Filter::Nearest => Vec4::Z,
        Filter::Bilinear => Vec4::new(0.0, s, t, 0.0),
        Filter::Bicubic => {
            let bend = Vec4::new(-s, 2.0 - 3.0 * t, 2.0 - 3.0 * s, -t) * (s * t / 2.0);
            Vec4::new(0.0, s, t, 0.0) + bend
        }
    }
}
