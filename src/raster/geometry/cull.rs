//! Dropping the groups, instances and clusters that lie outside the view or face away from it.

use super::{Content, Item, Placed, Projector, Rect, roomy};
use crate::raster::stage::{Group, Stage};
use crate::raster::stats::{Amount, Step};
use crate::simd::prelude::*;
use glam::{Mat4, Vec3};
use std::ops::Range;

/// A group or an instance that touches more tiles than this is opened before binning.
const MOST_TILES_UNOPENED: i32 = 12;

/// How many rows of sixteen clusters one thread opens at a time.
const CLUSTER_ROWS_IN_A_TASK: usize = 8;

/// What is left of a stage after culling.
pub(crate) struct Visible {
    /// Groups and instances that are small on the screen.
    pub small: Vec<Item>,
    /// The large instances, as ranges of their rows of clusters.
    pub large: Vec<(u32, Range<usize>)>,
    pub step: Step,
    pub small_amount: Amount,
}

impl Default for Visible {
    fn default() -> Self {
        Self {
            small: roomy(1 << 16),
            large: roomy(1 << 14),
            step: Step::default(),
            small_amount: Default::default(),
        }
    }
}

impl Visible {
    #[simd]
    pub fn cull<S: Lanes>(&mut self, simd: S, stage: &Stage, projector: &Projector) {
        self.small.clear();
        self.large.clear();
        self.step = Step {
            input: stage.groups.amount,
            ..Step::default()
        };
        self.small_amount = Default::default();
        for (row, boxes) in stage.groups.boxes.iter().enumerate() {
            let test = boxes.against(simd, projector.origin, &projector.frustum);
            let touching = test.touching;
            let inside = test.inside;
            if touching == 0 {
                continue;
            }
            let on_screen = boxes.project(
                simd,
                projector.origin,
                &projector.device_from_local,
                projector,
                projector.viewport(),
            );
            for lane in set_bits(touching & on_screen.touching) {
                let (index, rect) = (row * LANES + lane, on_screen.rect(lane));
                let group = &stage.groups.groups[index];
                if inside & 1 << lane != 0 && rect.tiles_touched() <= MOST_TILES_UNOPENED {
                    self.small.push(Item {
                        rect,
                        nearest: on_screen.nearest.0[lane],
                        content: Content::Group(index as u32),
                    });
                    self.small_amount += group.amount;
                } else {
                    visible_members(
                        simd,
                        group,
                        group.taken,
                        projector,
                        projector.viewport(),
                        &mut |seat, item| self.keep(group, seat, item),
                    );
                }
            }
        }
        self.step.output += self.small_amount;
    }

    #[inline]
    fn keep(&mut self, group: &Group, seat: usize, item: Item) {
        let amount = group.amount_of(seat);
        if item.rect.tiles_touched() <= MOST_TILES_UNOPENED {
            self.small.push(item);
            self.small_amount += amount;
        } else {
            let rows = (amount.clusters as usize).div_ceil(LANES);
            let firsts = (0..rows).step_by(CLUSTER_ROWS_IN_A_TASK);
            self.large.extend(firsts.map(|first| {
                (
                    group.members[seat],
                    first..rows.min(first + CLUSTER_ROWS_IN_A_TASK),
                )
            }));
            self.step.output += amount;
        }
    }
}

/// Passes on those of a group's `wanted` members that may show in `area`, with their seats.
#[simd]
pub(crate) fn visible_members<S: Lanes>(
    simd: S,
    group: &Group,
    wanted: u64,
    projector: &Projector,
    area: Rect,
    keep: &mut impl FnMut(usize, Item),
) {
    for (row, boxes) in group.boxes.iter().enumerate() {
        let candidates = (wanted >> (row * LANES)) as u16
            & boxes
                .against(simd, projector.origin, &projector.frustum)
                .touching;
        if candidates != 0 {
            let on_screen = boxes.project(
                simd,
                projector.origin,
                &projector.device_from_local,
                projector,
                area,
            );
            for lane in set_bits(candidates & on_screen.touching) {
                let index = group.members[row * LANES + lane];
                keep(
                    row * LANES + lane,
                    Item {
                        rect: on_screen.rect(lane),
                        nearest: on_screen.nearest.0[lane],
                        content: Content::Instance(index),
                    },
                );
            }
        }
    }
}

/// Passes on those of an instance's clusters that may show in `area`.
#[simd]
pub(crate) fn visible_clusters<S: Lanes>(
    simd: S,
    placed: &Placed<'_>,
    rows: Range<usize>,
    projector: &Projector,
    area: Rect,
    keep: &mut impl FnMut(usize, Item),
) {
    // The tests run in model space, where they stay exact under any scale.
    let local_from_model = Mat4::from(placed.local_from_model);
    let frustum = projector
        .frustum
        .map(|plane| local_from_model.transpose() * plane);
    let eye = projector
        .eye
        .filter(|_| placed.culls_back_faces)
        .map(|eye| Mat4::from(placed.local_from_model.inverse()) * eye);
    for row in rows {
        let boxes = &placed.geometry.boxes[row];
        let on_screen = boxes.project(simd, Vec3::ZERO, &placed.device_from_model, projector, area);
        if on_screen.touching == 0 {
            continue;
        }
        let mut kept = on_screen.touching & boxes.against(simd, Vec3::ZERO, &frustum).touching;
        if let Some(eye) = eye {
            kept &= !placed.geometry.cones[row].facing_away(simd, eye);
        }
        for lane in set_bits(kept) {
            let cluster = row * LANES + lane;
            let content = Content::Cluster {
                instance: placed.instance,
                cluster: cluster as u32,
            };
            keep(
                cluster,
                Item {
                    rect: on_screen.rect(lane),
                    nearest: on_screen.nearest.0[lane],
                    content,
                },
            );
        }
    }
}
