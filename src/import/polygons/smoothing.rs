//! Normals from smoothing groups alone, as OBJ has them.
//!
//! With no crease angle, all the faces of a group that meet at a position share one normal. So one
//! pass over the whole file can sum them, whichever objects and materials they belong to. The
//! weighting is that of [`normals`](super::normals).

use super::indexed::{IndexedPolygons, NO_INDEX};
use super::normals::{corner_angle, face_normal};
use glam::Vec3;
use std::collections::HashMap;

/// The sum for the first smoothing group that reaches a position. Few positions have a second.
#[derive(Clone, Copy)]
struct FirstSum {
    group: u32,
    normal: u32,
}

impl IndexedPolygons {
    /// Gives a normal to each corner that lacks one. `groups` has a number for each polygon, and
    /// those with 0 are left flat. The sums are normalised later, like the file's own normals.
    pub fn smooth(&mut self, groups: &[u32]) {
        if groups.iter().all(|&group| group == 0) {
            return;
        }
        let is_usable: Vec<bool> = self
            .normals
            .iter()
            .map(|normal| normal.try_normalize().is_some())
            .collect();
        let has_normal = |index: u32| is_usable.get(index as usize) == Some(&true);
        let unused = FirstSum {
            group: 0,
            normal: NO_INDEX,
        };
        let mut first_sums = vec![unused; self.positions.len()];
        let mut other_sums = HashMap::new();
        let mut outline = Vec::new();

        for (polygon, &group) in groups.iter().enumerate() {
            let corners = self.corners_of(polygon..polygon + 1);
            if group == 0
                || self.corners[corners.clone()]
                    .iter()
                    .all(|corner| has_normal(corner.normal))
            {
                continue;
            }
            self.read_outline(polygon, &mut outline);
            let normal = face_normal(&outline);
            for (index, corner) in self.corners[corners].iter_mut().enumerate() {
                if has_normal(corner.normal) {
                    continue;
                }
                let new_sum = self.normals.len() as u32;
                let first = &mut first_sums[corner.position as usize];
                if first.normal == NO_INDEX {
                    *first = FirstSum {
                        group,
                        normal: new_sum,
                    };
                }
                corner.normal = if first.group == group {
                    first.normal
                } else {
                    *other_sums
                        .entry((corner.position, group))
                        .or_insert(new_sum)
                };
                if corner.normal == new_sum {
                    self.normals.push(Vec3::ZERO);
                }
                self.normals[corner.normal as usize] += normal * corner_angle(&outline, index);
            }
        }
    }
}
