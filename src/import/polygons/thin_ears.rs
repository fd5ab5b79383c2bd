//! Coarsening an outline of very many corners before it is triangulated.
//!
//! A sweep would cut a finely drawn curve into slivers that span the whole polygon, and slivers
//! shade badly. So the corners that hardly stand out are cut off first, every other one in each
//! pass, which gives triangles that double in size towards the middle.

use glam::DVec2;

/// A pass can halve the corners, so this many rounds are enough for any smooth outline.
const ROUNDS: usize = 16;

/// Cutting off an ear changes nothing, but filling a notch does, so ears get more turns.
const EAR_PASSES_PER_ROUND: usize = 3;

pub(super) struct Coarsened {
    /// Indices into the outline: the corners that are left, and triples for what was cut off.
    pub corners: Vec<usize>,
    pub ears: Vec<usize>,
}

/// Cuts off the ears of a counter-clockwise outline that are thinner than `tolerance`, and fills
/// the notches that are, such as those that rounding leaves.
pub(super) fn coarsen(outline: &[DVec2], tolerance: f64) -> Coarsened {
    let mut coarsened = Coarsened {
        corners: (0..outline.len()).collect(),
        ears: Vec::new(),
    };
    for _ in 0..ROUNDS {
        for _ in 0..EAR_PASSES_PER_ROUND {
            coarsened.pass(outline, 0.0, tolerance);
        }
        coarsened.pass(outline, -tolerance, 0.0);
    }
    coarsened
}

impl Coarsened {
    /// Removes corners whose thickness is in a range, but never two neighbours.
    fn pass(&mut self, outline: &[DVec2], least: f64, most: f64) {
        let mut kept = Vec::with_capacity(self.corners.len());
        let mut may_remove = false;
        for (place, &corner) in self.corners.iter().enumerate() {
            if may_remove {
                let triangle = [
                    self.corners[place - 1],
                    corner,
                    self.corners[(place + 1) % self.corners.len()],
                ];
                let thickness = thickness(triangle.map(|index| outline[index]));
                if (least..=most).contains(&thickness) {
                    if thickness > 0.0 {
                        self.ears.extend(triangle);
                    }
                    may_remove = false;
                    continue;
                }
            }
            kept.push(corner);
            may_remove = true;
        }
        self.corners = kept;
    }
}

/// A triangle's height over its longest side: negative if it runs clockwise.
fn thickness([a, b, c]: [DVec2; 3]) -> f64 {
    let longest_squared = a
        .distance_squared(b)
        .max(b.distance_squared(c))
        .max(c.distance_squared(a));
    (b - a).perp_dot(c - a) / longest_squared.sqrt().max(f64::MIN_POSITIVE)
}
