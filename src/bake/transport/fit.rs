//! The light at any site, from the surfels around it, by moving least squares (Lancaster and
//! Šalkauskas, 1981). A plain mean would flatten the light towards a corner, where all the surfels
//! are to one side. A fitted plane keeps its slope.

use super::light::Irradiance;
use crate::bake::scene::Site;
use crate::bake::surface::Surfaces;
use crate::bake::work::{Cancelled, Work};
use glam::{Mat2, Vec2, Vec3A};

/// Holds the plane level where the surfels lie in a line, as a share of their radius squared.
const DAMPING: f32 = 0.015;

/// The plane is followed only this far from the mean, as factors.
const TRUSTED: [f32; 2] = [0.3, 2.0];

/// A surfel is not smoothed with those under this share of its radius. It would spread their detail wide.
const FINEST_ALIKE: f32 = 0.55;

/// Weighted sums over the surfels, with their places measured from the site along its surface.
#[derive(Default)]
struct Moments {
    weight: f32,
    place: Vec2,
    /// x², xy and y².
    squares: Vec3A,
    radius_squared: f32,
    color: Vec3A,
    /// The colour times x, and times y.
    color_by_place: [Vec3A; 2],
    slope: Vec3A,
}

/// From the neighbours of one surfel. `None` if none of them counts at the site.
pub(in crate::bake) fn fit_at(
    surfaces: &Surfaces,
    solution: &[Irradiance],
    surfel: usize,
    site: &Site,
) -> Option<Irradiance> {
    fit(
        surfaces,
        solution,
        surfaces.neighbours[surfel].iter().copied(),
        site,
    )
}

fn fit(
    surfaces: &Surfaces,
    solution: &[Irradiance],
    surfels: impl Iterator<Item = u32>,
    site: &Site,
) -> Option<Irradiance> {
    let (across, along) = site.normal.any_orthonormal_pair();
    let mut sums = Moments::default();
    for neighbour in surfels {
        let surfel = &surfaces.surfels[neighbour as usize];
        let weight = surfel.weight_at(site);
        if weight == 0.0 {
            continue;
        }
        let light = solution[neighbour as usize];
        let color = light.color * (weight * (1.0 + light.slope.dot(site.normal)).max(0.25));
        let offset = surfel.site.position - site.position;
        let Vec2 { x, y } = Vec2::new(offset.dot(across), offset.dot(along));
        sums.weight += weight;
        sums.place += Vec2::new(x, y) * weight;
        sums.squares += Vec3A::new(x * x, x * y, y * y) * weight;
        sums.radius_squared += surfel.radius * surfel.radius * weight;
        sums.color += color;
        sums.color_by_place[0] += color * x;
        sums.color_by_place[1] += color * y;
        sums.slope += light.slope * weight;
    }
    if sums.weight < 1e-6 {
        return None;
    }
    Some(Irradiance {
        color: sums.color_at_site(),
        slope: (sums.slope / sums.weight).reject_from_normalized(site.normal),
    })
}

impl Moments {
    /// The plane goes through the mean colour at the mean place. Its slopes are the covariances of
    /// colour and place, divided by that of the places.
    fn color_at_site(&self) -> Vec3A {
        let scale = self.weight.recip();
        let place = self.place * scale;
        let color = self.color * scale;
        let unit = self.radius_squared * scale;

        let outer = Vec3A::new(place.x * place.x, place.x * place.y, place.y * place.y);
        let [xx, xy, yy] = ((self.squares * scale - outer) / unit).to_array();
        let spread = Mat2::from_cols_array(&[xx + DAMPING, xy, xy, yy + DAMPING]);
        let step = spread.inverse() * -place / unit;

        let [by_x, by_y] = self.color_by_place.map(|sum| sum * scale);
        let change = (by_x - color * place.x) * step.x + (by_y - color * place.y) * step.y;
        (color + change)
            .max(color * TRUSTED[0])
            .min(color * TRUSTED[1])
    }
}

/// Gives each surfel the fit at its own site.
pub(in crate::bake) fn smooth(
    surfaces: &Surfaces,
    solution: &[Irradiance],
    work: &Work,
) -> Result<Vec<Irradiance>, Cancelled> {
    work.map(solution.len(), |index| {
        let own = &surfaces.surfels[index];
        let is_alike =
            |&other: &u32| surfaces.surfels[other as usize].radius >= own.radius * FINEST_ALIKE;
        let alike = surfaces.neighbours[index].iter().copied().filter(is_alike);
        fit(surfaces, solution, alike, &own.site).unwrap_or(solution[index])
    })
}
