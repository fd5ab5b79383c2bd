//! Triangulating a polygon of any size in n log n steps (de Berg et al., *Computational Geometry*,
//! chapter 3).
//!
//! A line sweeps down the polygon, and adds a diagonal at each corner where the inside splits or
//! merges. The pieces between the diagonals are *monotone*: each has one chain of corners down its
//! left and one down its right, and a single pass cuts it into triangles.

use glam::DVec2;
use std::cmp::{Ordering, Reverse};

/// The share of the area that may face backwards, as it does where rounding has made edges cross.
const MOST_OVERLAP: f64 = 0.01;

/// Triples of indices into a counter-clockwise outline. `None` if it crosses itself.
pub(super) fn triangulate_by_sweep(outline: &[DVec2]) -> Option<Vec<usize>> {
    let kept = without_spikes(outline);
    let corners: Vec<DVec2> = kept.iter().map(|&index| outline[index]).collect();
    let polygon = Polygon(drawn_in(&corners));
    let mut triangles = Vec::with_capacity(kept.len());
    for piece in split_at_diagonals(kept.len(), polygon.diagonals()) {
        polygon.cut_monotone(&piece, &mut triangles);
    }
    // Any such set of triangles covers the polygon, but for those that cancel each other.
    let areas = triangles.iter().map(|&triangle| polygon.turn(triangle));
    let backwards: f64 = areas.clone().map(|area| (-area).max(0.0)).sum();
    if backwards > MOST_OVERLAP * areas.sum::<f64>() {
        return None;
    }
    Some(
        triangles
            .as_flattened()
            .iter()
            .map(|&corner| kept[corner])
            .collect(),
    )
}

/// The indices of the corners, less those that repeat the one before and those where the outline
/// turns straight back. Rounding makes both, and they enclose nothing.
fn without_spikes(outline: &[DVec2]) -> Vec<usize> {
    let is_spike = |[before, tip, after]: [usize; 3]| {
        let back = outline[before] - outline[tip];
        let ahead = outline[after] - outline[tip];
        back.perp_dot(ahead) == 0.0 && back.dot(ahead) >= 0.0
    };
    let mut kept: Vec<usize> = Vec::with_capacity(outline.len());
    for index in 0..outline.len() {
        while let [.., before, tip] = kept[..]
            && is_spike([before, tip, index])
        {
            kept.pop();
        }
        kept.push(index);
    }
    // The same, where the outline closes.
    let mut ring = &kept[..];
    while let [first, second, .., before, last] = *ring {
        if is_spike([before, last, first]) {
            ring = &ring[..ring.len() - 1];
        } else if is_spike([last, first, second]) {
            ring = &ring[1..];
        } else {
            break;
        }
    }
    ring.to_vec()
}

/// The corners, each moved a hair inwards. A hole is written as a slit, whose two sides are then apart.
fn drawn_in(corners: &[DVec2]) -> Vec<DVec2> {
    let reach = corners.iter().map(|corner| corner.abs().max_element());
    let hair = reach.fold(0.0, f64::max) * 1e-11;
    let count = corners.len();
    let mut moved = Vec::with_capacity(count);
    for (index, &corner) in corners.iter().enumerate() {
        let arriving = (corner - corners[(index + count - 1) % count]).normalize_or_zero();
        let leaving = (corners[(index + 1) % count] - corner).normalize_or_zero();
        moved.push(corner + (arriving + leaving).perp() * hair);
    }
    moved
}

/// An edge that the sweep line crosses, with the inside to its right.
struct LeftEdge {
    /// Its upper corner. The next is its lower one.
    top: usize,
    /// The lowest corner so far that sees this edge.
    helper: usize,
    /// Whether the inside merged at the helper, which then still needs a diagonal downwards.
    has_merged: bool,
}

struct Polygon(Vec<DVec2>);

impl Polygon {
    /// From the top down, and from left to right along a level.
    fn sweep_order(&self, a: usize, b: usize) -> Ordering {
        // Adding 0 makes −0 the same as 0.
        let (p, q) = (self.0[a] + 0.0, self.0[b] + 0.0);
        q.y.total_cmp(&p.y)
            .then(p.x.total_cmp(&q.x))
            .then(a.cmp(&b))
    }

    /// Twice a triangle's area: positive if it runs counter-clockwise.
    fn turn(&self, [a, b, c]: [usize; 3]) -> f64 {
        (self.0[b] - self.0[a]).perp_dot(self.0[c] - self.0[a])
    }

    fn diagonals(&self) -> Vec<[usize; 2]> {
        let count = self.0.len();
        let mut corners: Vec<usize> = (0..count).collect();
        corners.sort_unstable_by(|&a, &b| self.sweep_order(a, b));

        let mut diagonals = Vec::new();
        // From left to right.
        let mut edges: Vec<LeftEdge> = Vec::new();
        for corner in corners {
            let previous = (corner + count - 1) % count;
            let next = (corner + 1) % count;
            let comes_down = self.sweep_order(previous, corner).is_lt();
            let goes_down = self.sweep_order(corner, next).is_lt();
            let is_reflex = self.turn([previous, corner, next]) < 0.0;
            let mut place = edges.partition_point(|edge| {
                self.turn([edge.top, (edge.top + 1) % count, corner]) > 0.0
            });

            let starting = LeftEdge {
                top: corner,
                helper: corner,
                has_merged: false,
            };
            if comes_down {
                // The edge that ends here is at `place`, unless edges touch or cross.
                let Some(ending) = nearest(&edges, place, |edge| edge.top == previous) else {
                    continue;
                };
                place = ending;
                if edges[place].has_merged {
                    diagonals.push([edges[place].helper, corner]);
                }
                if goes_down {
                    edges[place] = starting;
                    continue;
                }
                edges.remove(place);
            }

            let splits = !comes_down && goes_down && is_reflex;
            let merges = comes_down && is_reflex;
            let is_on_right_side = !comes_down && !goes_down;
            if (splits || merges || is_on_right_side) && place > 0 {
                let left = &mut edges[place - 1];
                if splits || left.has_merged {
                    diagonals.push([left.helper, corner]);
                }
                left.helper = corner;
                left.has_merged = merges;
            }
            if goes_down {
                edges.insert(place, starting);
            }
        }
        diagonals
    }

    /// Goes down both chains together. The corners that cannot be cut off yet wait on a stack.
    fn cut_monotone(&self, piece: &[usize], triangles: &mut Vec<[usize; 3]>) {
        let count = piece.len();
        let Some(top) = (0..count).min_by(|&a, &b| self.sweep_order(piece[a], piece[b])) else {
            return;
        };
        let mut waiting = vec![piece[top]];
        let mut waiting_on_left = true;
        let mut left = top + 1;
        let mut right = top + count - 1;
        while left <= right {
            let is_last = left == right;
            let on_left = if is_last {
                !waiting_on_left
            } else {
                self.sweep_order(piece[left % count], piece[right % count])
                    .is_lt()
            };
            let corner = piece[if on_left { left } else { right } % count];
            let wound = |upper, lower| {
                if waiting_on_left {
                    [upper, lower, corner]
                } else {
                    [lower, upper, corner]
                }
            };
            if on_left == waiting_on_left {
                while let [.., upper, lower] = waiting[..]
                    && self.turn(wound(upper, lower)) > 0.0
                {
                    triangles.push(wound(upper, lower));
                    waiting.pop();
                }
            } else {
                // From the other chain, all that wait can be seen.
                triangles.extend(waiting.windows(2).map(|pair| wound(pair[0], pair[1])));
                waiting.drain(..waiting.len() - 1);
            }
            waiting.push(corner);
            waiting_on_left = on_left;
            if on_left {
                left += 1;
            } else {
                right -= 1;
            }
        }
    }
}

/// The index of the item nearest to `place` that is wanted.
fn nearest<T>(items: &[T], place: usize, is_wanted: impl Fn(&T) -> bool) -> Option<usize> {
    let outwards = (0..=items.len()).flat_map(|step| [place + step, place.wrapping_sub(step + 1)]);
    outwards
        .into_iter()
        .find(|&index| items.get(index).is_some_and(&is_wanted))
}

/// Diagonals that do not cross nest like brackets, so one walk round the outline finds the pieces.
fn split_at_diagonals(count: usize, mut diagonals: Vec<[usize; 2]>) -> Vec<Vec<usize>> {
    for diagonal in &mut diagonals {
        diagonal.sort_unstable();
    }
    diagonals.sort_unstable_by_key(|&[start, end]| (end, Reverse(start)));
    let mut diagonals = diagonals.into_iter().peekable();
    let mut pieces = Vec::new();
    let mut open = Vec::new();
    for corner in 0..count {
        while let Some([start, _]) = diagonals.next_if(|&[_, end]| end == corner) {
            if let Ok(first) = open.binary_search(&start) {
                pieces.push([&open[first..], &[corner]].concat());
                open.truncate(first + 1);
            }
        }
        open.push(corner);
    }
    pieces.push(open);
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    /// The triangles face forwards, and their areas add up to the outline's.
    #[track_caller]
    fn assert_tiles(outline: &[DVec2]) {
        let polygon = Polygon(outline.to_vec());
        let indices = triangulate_by_sweep(outline).expect("it was taken to cross itself");
        let triangles = indices.as_chunks::<3>().0.iter();
        let covered: f64 = triangles
            .map(|&triangle| polygon.turn(triangle).abs())
            .sum();
        let area: f64 = (2..outline.len())
            .map(|k| polygon.turn([0, k - 1, k]))
            .sum();
        assert!(
            (covered - area).abs() < 1e-9 * area,
            "{covered} is not {area}"
        );
    }

    #[test]
    fn random_stars_are_tiled() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let count = random.usize(4..300);
            let corner =
                |k| DVec2::from_angle(TAU * k as f64 / count as f64) * (0.1 + random.f64());
            assert_tiles(&(0..count).map(corner).collect::<Vec<_>>());
        }
    }

    #[test]
    fn combs_with_level_edges_are_tiled_whichever_way_they_point() {
        let mut comb = vec![DVec2::new(0.0, -1.0), DVec2::new(40.0, -1.0)];
        for tooth in (0..20).rev() {
            let corners = [(2, 0), (1, 0), (1, 5), (0, 5)];
            comb.extend(corners.map(|(x, y)| DVec2::new(f64::from(2 * tooth + x), f64::from(y))));
        }
        for _ in 0..4 {
            assert_tiles(&comb);
            comb = comb.iter().map(|corner| corner.perp()).collect();
        }
    }

    #[test]
    fn a_circle_that_is_rounded_to_a_grid_is_tiled() {
        let corner = |k| (DVec2::from_angle(TAU * f64::from(k) / 5000.0) * 100.0).round();
        assert_tiles(&(0..5000).map(corner).collect::<Vec<_>>());
    }

    #[test]
    fn a_ring_that_touches_itself_along_a_slit_is_tiled() {
        let outer = [(0, 0), (9, 0), (9, 9), (0, 9), (0, 0)];
        let inner = [(3, 3), (3, 6), (6, 6), (6, 3), (3, 3)];
        let corners = outer.into_iter().chain(inner);
        let mut ring: Vec<DVec2> = corners
            .map(|(x, y)| DVec2::new(x.into(), y.into()))
            .collect();
        for _ in 0..4 {
            assert_tiles(&ring);
            ring = ring.iter().map(|corner| corner.perp()).collect();
        }
    }

    #[test]
    fn a_bow_tie_is_refused() {
        let corners = [(0.0, 0.0), (4.0, 0.0), (1.0, 3.0), (3.0, 3.0)];
        assert_eq!(triangulate_by_sweep(&corners.map(DVec2::from)), None);
    }
}
