//! For each surfel, the others that count near it and are not walled off from it.

use super::placing::tree_of;
use super::surfel::Surfel;
use crate::bake::scene::Scene;
use crate::bake::work::{Cancelled, Work};
use crate::simd::Aabb;

/// The texels that a surfel serves are within about this share of its radius, and of its reach in
/// normals. A neighbour is one that counts at any of those.
const SERVED: f32 = 0.33;

/// As a share of a surfel's own radius. A wide one on a glass roof would else reach the floor below.
const TALLEST_STEP: f32 = 0.45;

const MOST_NEIGHBOURS: usize = 52;

/// Each list has the surfel itself too.
pub(super) fn find_neighbours(
    scene: &Scene,
    surfels: &[Surfel],
    work: &Work,
) -> Result<Vec<Box<[u32]>>, Cancelled> {
    let tree = tree_of(surfels);
    work.map(surfels.len(), |index| {
        let own = &surfels[index];
        let served = own.radius * SERVED;
        let region = Aabb::around([own.site.position.into()]).widened(served);
        let mut near = Vec::with_capacity(512);
        tree.find_near(scene.token, region, &mut near);

        let mut ranked = Vec::with_capacity(2 * MOST_NEIGHBOURS);
        for other in near {
            let surfel = &surfels[other as usize];
            let [distance, turn] = surfel.separation(&own.site);
            let reach = surfel.radius + served;
            let is_level = own.height_of(&surfel.site).abs() < own.radius * TALLEST_STEP;
            if distance < reach * reach && turn < 1.0 + SERVED && is_level {
                // By its own reach, or fine neighbours would crowd out the coarse ones.
                ranked.push(((distance / (reach * reach) + turn).to_bits(), other));
            }
        }
        ranked.sort_unstable();
        let nearest = ranked.iter().take(MOST_NEIGHBOURS).map(|&(_, other)| other);
        let is_connected =
            |&other: &u32| scene.are_connected(&own.site, &surfels[other as usize].site);
        nearest.filter(is_connected).collect()
    })
}
