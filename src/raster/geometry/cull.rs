//! Frustum and back-face culling of groups, instances and meshlets, sixteen at a time.

use super::device_view::{DeviceView, InstanceView};
use super::node::{Node, ScreenNode};
use super::screen_bounds::ScreenBounds;
use crate::asset::mesh::LodTolerance;
use crate::raster::rect::Rect;
use crate::raster::tiling::{TileGrid, tiles_touched};
use crate::simd::prelude::*;
use crate::stage::{GeometryCount, Group, InstanceId, Stage};
use glam::{Mat4, Vec3};
use std::ops::Range;

/// A group or an instance that touches more tiles than this is opened before binning.
const MAX_TILES_UNOPENED: i32 = 12;

/// How many rows of sixteen meshlets one thread opens at a time.
const MESHLET_ROWS_PER_TASK: usize = 8;

/// What a tile may have before the lists must grow.
const USUAL_SMALL_NODES: usize = 512;
const USUAL_TASKS: usize = 128;

/// Some of an instance's meshlets, in rows of sixteen.
pub(crate) struct MeshletRows {
    pub instance: InstanceId,
    pub rows: Range<usize>,
}

/// What is left of one thread's share of a stage after culling. The alignment keeps two off one cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct VisibleSet {
    /// The groups and instances that are small on the screen, and how much they hold.
    pub small: Vec<ScreenNode>,
    pub small_count: GeometryCount,
    /// The large instances, in pieces for the threads to open.
    pub large: Vec<MeshletRows>,
    /// How much both hold.
    pub count: GeometryCount,
}

impl VisibleSet {
    pub fn clear(&mut self, grid: TileGrid) {
        self.small.clear();
        self.large.clear();
        self.small_count = GeometryCount::default();
        self.count = GeometryCount::default();
        self.small.reserve(grid.room_for(USUAL_SMALL_NODES));
        self.large.reserve(grid.room_for(USUAL_TASKS));
    }

    /// Adds what the view may see of some rows of the stage's groups.
    #[simd]
    pub fn cull<S: Lanes>(
        &mut self,
        simd: S,
        stage: &Stage,
        view: &DeviceView,
        rows: &mut dyn Iterator<Item = usize>,
    ) {
        for row in rows {
            let boxes = &stage.hierarchy.boxes[row];
            let in_frustum = boxes.against(simd, view.origin, &view.frustum);
            if in_frustum.touching == 0 {
                continue;
            }
            let on_screen = ScreenBounds::of_world_boxes(simd, boxes, view, view.viewport());
            for lane in set_bits(in_frustum.touching & on_screen.touching) {
                let index = row * LANES + lane;
                let group = &stage.hierarchy.groups[index];
                let is_wholly_inside = in_frustum.inside & (1 << lane) != 0;
                if is_wholly_inside && tiles_touched(on_screen.rect(lane)) <= MAX_TILES_UNOPENED {
                    self.small
                        .push(on_screen.bound(lane, Node::Group(index as u32)));
                    self.small_count += group.count;
                    self.count += group.count;
                } else {
                    let keep = |slot: usize, member: ScreenNode| {
                        self.add_member(stage, group, slot, member)
                    };
                    visible_members(simd, group, group.occupied, view, view.viewport(), keep);
                }
            }
        }
    }

    #[inline]
    fn add_member(&mut self, stage: &Stage, group: &Group, slot: usize, member: ScreenNode) {
        let count = group.count_of(slot);
        self.count += count;
        if tiles_touched(member.rect) <= MAX_TILES_UNOPENED {
            self.small.push(member);
            self.small_count += count;
            return;
        }
        let rows = stage.instance(group.members[slot]).meshlet_rows();
        for first in (0..rows).step_by(MESHLET_ROWS_PER_TASK) {
            self.large.push(MeshletRows {
                instance: group.members[slot],
                rows: first..rows.min(first + MESHLET_ROWS_PER_TASK),
            });
        }
    }
}

/// Of the members in a set of a group's slots, passes on each that may show in `area`.
#[simd]
pub(crate) fn visible_members<S: Lanes>(
    simd: S,
    group: &Group,
    slots: u64,
    view: &DeviceView,
    area: Rect,
    mut keep: impl FnMut(usize, ScreenNode),
) {
    for (row, boxes) in group.boxes.iter().enumerate() {
        let wanted = (slots >> (row * LANES)) as u16;
        let in_frustum = wanted & boxes.against(simd, view.origin, &view.frustum).touching;
        if in_frustum == 0 {
            continue;
        }
        let on_screen = ScreenBounds::of_world_boxes(simd, boxes, view, area);
        for lane in set_bits(in_frustum & on_screen.touching) {
            let slot = row * LANES + lane;
            keep(
                slot,
                on_screen.bound(lane, Node::Instance(group.members[slot])),
            );
        }
    }
}

/// Of some rows of an instance's meshlets, passes on each that may show in `area`, with its index.
#[simd]
pub(crate) fn visible_meshlets<S: Lanes>(
    simd: S,
    instance: &InstanceView<'_>,
    mut rows: Range<usize>,
    area: Rect,
    mut keep: impl FnMut(usize, ScreenNode),
) {
    let view = instance.view;
    let mut lod = None;
    if let Some(errors) = &instance.geometry.lod_errors {
        let half_size = view.size.as_vec2() / 2.0;
        let tolerance = LodTolerance::new(&instance.device_from_model, half_size, view.lod_error);
        let needed = errors.rows(&tolerance);
        rows = rows.start.max(needed.start)..rows.end.min(needed.end);
        lod = Some((errors, tolerance));
    }

    // The view is taken into model space, where the tests stay exact under any scale.
    let local_from_model = Mat4::from(instance.local_from_model);
    let frustum = view
        .frustum
        .map(|plane| local_from_model.transpose() * plane);
    let eye = match view.eye {
        Some(eye) if instance.culls_back_faces => {
            Some(Mat4::from(instance.local_from_model.inverse()) * eye)
        }
        _ => None,
    };

    for row in rows {
        let mut visible = ALL_LANES;
        if let Some((errors, tolerance)) = &lod {
            visible = errors.chosen(simd, row, tolerance);
            if visible == 0 {
                continue;
            }
        }
        let boxes = &instance.geometry.boxes[row];
        let on_screen = ScreenBounds::new(
            simd,
            boxes,
            Vec3::ZERO,
            &instance.device_from_model,
            view,
            area,
        );
        if on_screen.touching == 0 {
            continue;
        }
        visible &= on_screen.touching & boxes.against(simd, Vec3::ZERO, &frustum).touching;
        if let Some(eye) = eye {
            visible &= !instance.geometry.cones[row].facing_away(simd, eye);
        }
        for lane in set_bits(visible) {
            let index = row * LANES + lane;
            let node = Node::Meshlet {
                instance: instance.id,
                index: index as u32,
            };
            keep(index, on_screen.bound(lane, node));
        }
    }
}
