//! The first, few rays of each surfel: one through each cell of a grid over its hemisphere.

use super::burial::Burial;
use super::light::{Irradiance, LightSum};
use super::rays::Transport;
use crate::bake::sampling::{Hemisphere, brightness, fraction, random_pair};
use crate::bake::work::{Cancelled, Work};
use glam::{Vec2, Vec3A};

const GRID_SIDE: usize = 8;
pub(super) const CELLS: usize = GRID_SIDE * GRID_SIDE;

const RAYS_AT_EMITTERS: usize = 8;

/// A surfel that a ray has found, and the share of its light that comes back, in 255ths.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    surfel: u32,
    share: [u8; 3],
}

impl Link {
    #[inline]
    pub fn light(self, colors: &[Vec3A]) -> Vec3A {
        colors[self.surfel as usize] * Vec3A::from(self.share.map(f32::from)) * (1.0 / 255.0)
    }
}

pub(in crate::bake) struct Pilot {
    /// All but what comes along the links.
    pub(super) source: Irradiance,
    /// By cell: the link, and the upper half of the bits of the rest's brightness.
    pub(super) links: [Link; CELLS],
    rests: [u16; CELLS],
    pub is_buried: bool,
}

impl Pilot {
    /// How bright it is in a cell, given the light on every surfel.
    pub(super) fn brightness_in(&self, cell: usize, colors: &[Vec3A]) -> f32 {
        f32::from_bits(u32::from(self.rests[cell]) << 16)
            + brightness(self.links[cell].light(colors))
    }
}

/// From a point within a cell to one of the whole square.
pub(super) fn in_cell(cell: usize, within: Vec2) -> Vec2 {
    let corner = Vec2::new((cell % GRID_SIDE) as f32, (cell / GRID_SIDE) as f32);
    (corner + within) / GRID_SIDE as f32
}

/// A third random number, from the low digits of two.
pub(super) fn chance_of(within: Vec2) -> f32 {
    fraction(within.x * 61.0 + within.y * 173.0)
}

pub(in crate::bake) fn send_pilots(
    transport: Transport<'_>,
    work: &Work,
) -> Result<Vec<Pilot>, Cancelled> {
    let surfels = &transport.surfaces.surfels;
    work.map(surfels.len(), |index| {
        let site = &surfels[index].site;
        let hemisphere = Hemisphere::around(site.normal);
        let mut sum = LightSum::default();
        let mut links = [Link::default(); CELLS];
        let mut rests = [0; CELLS];
        let mut burial = Burial::default();
        for cell in 0..CELLS {
            let within = random_pair(index, cell);
            let direction = hemisphere.direction(in_cell(cell, within));
            let sighting = transport.look(site.position, direction, chance_of(within));
            sum.add(direction, sighting.light / CELLS as f32);
            rests[cell] = (brightness(sighting.light).to_bits() >> 16) as u16;
            burial.count(sighting.obstacle);
            if let Some((surfel, share)) = sighting.bounce {
                links[cell] = Link {
                    surfel: surfel as u32,
                    share: (share * 255.0 + 0.5).to_array().map(|code| code as u8),
                };
            }
        }
        let chance = random_pair(index, CELLS).x;
        transport.add_emitters(site, chance, |_| RAYS_AT_EMITTERS, &mut sum);
        Pilot {
            source: sum.irradiance(site.normal),
            links,
            rests,
            is_buried: burial.is_buried(),
        }
    })
}
