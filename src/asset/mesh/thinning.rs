//! Keeping foliage from thinning out with distance.
//!
//! To the simplifier, dropping a leaf is an error no larger than the leaf. But thousands of leaves, each
//! under a pixel, make a solid crown. So a group that loses much of its area has an error as wide as a
//! square of that area, and is drawn only where all that it lost would not fill a pixel.

use super::lod::{GroupError, Lineage};

/// Smoothing a rough surface loses less than this share of its area in one step. Dropping every other
/// leaf loses half.
const MOST_LOST_BY_SMOOTHING: f32 = 0.25;

#[derive(Clone, Copy, Default)]
struct Areas {
    members: f32,
    simplified: f32,
    /// Of the part of the true mesh that it stands for.
    represented: f32,
}

/// Raises the groups' errors. The meshlets come with their areas, in order of their parents, and each
/// group comes after those that its members were simplified from.
pub(super) fn count_thinning(groups: &mut [GroupError], meshlets: &[(Lineage, f32)]) {
    let mut areas = vec![Areas::default(); groups.len()];
    for &(lineage, area) in meshlets {
        areas[lineage.parent].members += area;
        if let Some(source) = lineage.source {
            areas[source].simplified += area;
        }
    }
    for members in meshlets.chunk_by(|a, b| a.0.parent == b.0.parent) {
        let group = members[0].0.parent;
        let mut error = groups[group].error;
        for &(lineage, area) in members {
            let mut magnification = 1.0;
            if let Some(source) = lineage.source {
                magnification =
                    areas[source].represented / areas[source].simplified.max(f32::MIN_POSITIVE);
                // A coarser group must never seem the more exact.
                error = error.max(groups[source].error);
            }
            areas[group].represented += area * magnification;
        }
        let Areas {
            members,
            simplified,
            represented,
        } = areas[group];
        let share_lost = 1.0 - simplified / members;
        if share_lost > MOST_LOST_BY_SMOOTHING {
            error = error.max((represented * share_lost).sqrt());
        }
        groups[group].error = error;
    }
}
