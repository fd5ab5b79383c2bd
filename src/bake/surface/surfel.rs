//! A point at which light is measured, and how far its measurement counts.

use crate::bake::scene::Site;

/// A step out of a surfel's surface counts this many times, squared. The tread of one stair thus
/// takes little from the next.
const OFF_SURFACE: f32 = 8.0;

/// A surfel counts for normals that differ from its own by a vector of up to this length: 50°.
const NORMAL_REACH: f32 = 0.85;

#[derive(Clone, Copy)]
pub(in crate::bake) struct Surfel {
    pub site: Site,
    /// How far it counts.
    pub radius: f32,
}

impl Surfel {
    /// How far a site is off its surface. On a sphere or a cylinder, that is zero however far apart they are.
    #[inline]
    pub fn height_of(&self, site: &Site) -> f32 {
        (site.position - self.site.position).dot(site.normal + self.site.normal) * 0.5
    }

    /// The squares of how far a site is from it: in space, and in its normal as a share of the reach.
    #[inline]
    pub fn separation(&self, site: &Site) -> [f32; 2] {
        let offset = site.position - self.site.position;
        let height = self.height_of(site);
        let turn = site.normal.distance_squared(self.site.normal);
        [
            offset.length_squared() + OFF_SURFACE * height * height,
            turn * (1.0 / (NORMAL_REACH * NORMAL_REACH)),
        ]
    }

    /// Lower for a nearer surfel. Turning the normal by its whole reach counts as moving by `radius`.
    #[inline]
    pub fn rank(&self, site: &Site, radius: f32) -> u32 {
        let [distance, turn] = self.separation(site);
        (distance + turn * radius * radius).to_bits()
    }

    /// From 1 at the surfel, falling smoothly to 0.
    #[inline]
    pub fn weight_at(&self, site: &Site) -> f32 {
        let [distance, turn] = self.separation(site);
        let nearness =
            (1.0 - distance / (self.radius * self.radius)).max(0.0) * (1.0 - turn).max(0.0);
        nearness * nearness
    }
}
