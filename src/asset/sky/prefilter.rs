//! A sky's light, filtered in advance: a blurred cube map for each roughness (Karis, 2013).

use super::atlas::CubeAtlas;
use super::harmonics::Harmonics;
use super::patches::PatchTree;

/// There are blurred cubes for roughness ⅙, ⅓ and so on up to 1. The sky itself serves for 0.
pub(crate) const BLURRED_LEVELS: usize = 6;
const BLURRED_SIDES: [u32; BLURRED_LEVELS] = [64, 32, 16, 16, 16, 16];

/// Harmonics are used unless they are off by more than this share somewhere, as opposite a sun.
const HARMONICS_TOLERANCE: f32 = 0.08;

pub(crate) struct SkyLight {
    /// The sharp cube, and then the blurred ones. At roughness 1 the lobe is a plain cosine, so the
    /// last is also what a white matte surface shows.
    pub reflections: CubeAtlas,
    /// The same as that last cube, and quicker to read.
    pub harmonics: Option<Harmonics>,
}

impl SkyLight {
    pub(super) fn new(sky: &CubeAtlas) -> Self {
        let tree = PatchTree::new(sky);
        let smallest = BLURRED_SIDES[BLURRED_LEVELS - 1];
        let mut sides = vec![sky.side().max(smallest)];
        sides.extend(BLURRED_SIDES.map(|side| side.min(sky.side() / 2).max(smallest)));
        let reflections = blur(sky, &tree, &sides);

        let harmonics = Harmonics::new(tree.patches());
        let fits = tree.patches().iter().step_by(97).all(|patch| {
            let normal = patch.brightest.into();
            let exact = tree.blurred(normal, 1.0);
            let error = (harmonics.at(normal) - exact).abs();
            error.max_element() <= HARMONICS_TOLERANCE * exact.max_element()
        });
        Self {
            reflections,
            harmonics: fits.then_some(harmonics),
        }
    }

    /// With only the first few cubes, for light that rougher surfaces never read.
    pub(crate) fn with_sides(sharp: &CubeAtlas, sides: &[u32]) -> Self {
        Self {
            reflections: blur(sharp, &PatchTree::new(sharp), sides),
            harmonics: None,
        }
    }
}

fn blur(sharp: &CubeAtlas, tree: &PatchTree, sides: &[u32]) -> CubeAtlas {
    CubeAtlas::from_light(sides, |level, direction| {
        let roughness = level as f32 / BLURRED_LEVELS as f32;
        match level {
            0 => sharp.light_towards(0, direction),
            _ => tree.blurred(direction, roughness * roughness),
        }
    })
}
