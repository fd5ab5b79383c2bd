//! Walking the scene's tree within one tile, with occlusion culling.
//!
//! Nodes are taken nearest first. One that is hidden by what the tile has already drawn is dropped
//! whole, so its vertices are never even transformed. Any other is opened: its children join the
//! queue, or, if it is a meshlet, its triangles are drawn.
//!
//! A meshlet is seldom in the cache. So the next few nodes that show are taken out of the queue early,
//! and their data loads while the one before them is drawn.

use super::context::{Casters, PassContext, Purpose};
use super::draw::PacketDrawer;
use super::queue::FrontToBackQueue;
use super::tile::TileVisibility;
use crate::raster::geometry::{
    Bins, InstanceView, Node, PacketList, PrimitiveAssembler, Scissor, ScreenNode, visible_members,
    visible_meshlets,
};
use crate::raster::rect::Rect;
use crate::simd::prefetch_all;
use crate::simd::prelude::*;
use crate::stage::{Group, InstanceId};
use arrayvec::ArrayVec;

/// A node of so many pixels costs far more to draw than to test.
const WORTH_A_SECOND_TEST: i32 = 1024;

/// The node to be drawn now, one whose vertices are on their way, and one whose place in memory is.
type Upcoming = ArrayVec<ScreenNode, 3>;

/// One thread's means of drawing tiles' visibility.
pub(crate) struct VisibilityPass {
    /// The result.
    pub tile: TileVisibility,
    queue: FrontToBackQueue,
    assembler: Box<PrimitiveAssembler>,
    /// The packets of the meshlet that is being drawn.
    packets: PacketList,
    drawer: PacketDrawer,
}

impl Default for VisibilityPass {
    fn default() -> Self {
        Self {
            tile: TileVisibility::default(),
            queue: FrontToBackQueue::default(),
            assembler: Box::default(),
            packets: PacketList::with_capacity(1 << 7),
            drawer: PacketDrawer::default(),
        }
    }
}

impl VisibilityPass {
    /// Starts a tile, with nothing drawn.
    pub fn begin<S: Lanes>(&mut self, simd: S, context: &PassContext<'_>, rect: Rect) {
        self.tile.clear(simd, rect, context.settings.samples);
        self.queue.clear();
    }

    pub fn enqueue(&mut self, node: ScreenNode) {
        self.queue.push(node);
    }

    /// Draws all that is queued. `bins` hold the packets of any [`Node::Triangles`].
    #[simd]
    pub fn draw<S: Lanes>(&mut self, simd: S, context: &PassContext<'_>, bins: &[Bins]) {
        self.drawer.forget_material();
        let mut upcoming = Upcoming::new();
        loop {
            self.look_ahead(simd, context, bins, &mut upcoming);
            let Some(next) = upcoming.pop_at(0) else {
                break;
            };
            if let Some(following) = upcoming.first() {
                prefetch_meshlet(context, following.node);
            }
            // What was drawn while it waited may have hidden it.
            if next.rect.area() > WORTH_A_SECOND_TEST && self.tile.hides(simd, &next) {
                self.count_hidden(context, next.node);
                continue;
            }
            let queued = self.queue.len();
            match next.node {
                Node::Group(index) => {
                    self.open_group(
                        simd,
                        context,
                        &context.stage.hierarchy.groups[index as usize],
                    );
                }
                Node::Instance(id) => self.open_instance(simd, context, id),
                Node::Meshlet { instance, index } => {
                    let instance = InstanceView::new(context.stage, context.view, instance);
                    self.draw_meshlet(simd, context, &instance, index as usize);
                }
                Node::Triangles {
                    thread,
                    packet,
                    lanes,
                } => {
                    let list = &bins[usize::from(thread)].packets;
                    let packet = packet as usize;
                    self.count_drawn_meshlet(lanes.count_ones() as usize);
                    self.drawer.draw(
                        simd,
                        context,
                        list,
                        packet..packet + 1,
                        lanes,
                        &mut self.tile,
                    );
                }
            }
            // Its children may be nearer than those that wait.
            if self.queue.len() > queued {
                for node in upcoming.drain(..) {
                    self.queue.push(node);
                }
            }
        }
        self.tile.transparent.finish();
    }

    /// Fills `upcoming` with the nearest nodes that are not hidden, and asks for what they name.
    #[inline(always)]
    fn look_ahead<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        bins: &[Bins],
        upcoming: &mut Upcoming,
    ) {
        while !upcoming.is_full()
            && let Some(next) = self.queue.pop()
        {
            if self.tile.hides(simd, &next) {
                self.count_hidden(context, next.node);
                continue;
            }
            upcoming.push(next);
            match next.node {
                Node::Group(index) => {
                    prefetch_all(&context.stage.hierarchy.groups[index as usize].boxes);
                    break;
                }
                Node::Instance(id) => context.stage.prefetch_instance(id),
                Node::Meshlet { instance, index } => {
                    context
                        .stage
                        .instance(instance)
                        .drawn()
                        .prefetch_meshlet_ranges(index as usize);
                }
                Node::Triangles { thread, packet, .. } => {
                    prefetch_all(
                        &bins[usize::from(thread)].packets.packets()[packet as usize..][..1],
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn open_group<S: Lanes>(&mut self, simd: S, context: &PassContext<'_>, group: &Group) {
        let slots = context.purpose.slots_drawn(group);
        visible_members(
            simd,
            group,
            slots,
            context.view,
            self.tile.rect,
            |_, member| {
                // Most members of a partly hidden group are hidden, and need not pass through the heap.
                if self.tile.hides(simd, &member) {
                    self.tile.throughput.input.instances += 1;
                } else {
                    self.queue.push(member);
                }
            },
        );
    }

    #[inline(always)]
    fn open_instance<S: Lanes>(&mut self, simd: S, context: &PassContext<'_>, id: InstanceId) {
        self.tile.throughput.input.instances += 1;
        if context.purpose == Purpose::Shadow(Casters::SeeThrough)
            && !self.drawer.draws(context, id)
        {
            return;
        }
        self.tile.throughput.output.instances += 1;
        let instance = InstanceView::new(context.stage, context.view, id);
        if instance.geometry.meshlet_count() == 1 {
            // Its bounds are the instance's, which have just passed.
            self.draw_meshlet(simd, context, &instance, 0);
        } else {
            let rows = 0..instance.geometry.boxes.len();
            visible_meshlets(simd, &instance, rows, self.tile.rect, |_, meshlet| {
                self.queue.push(meshlet)
            });
        }
    }

    #[inline(always)]
    fn draw_meshlet<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        instance: &InstanceView<'_>,
        index: usize,
    ) {
        let meshlet = instance.geometry.meshlet(index);
        let scissor = Scissor {
            rect: self.tile.rect,
            sample_reach: context.settings.samples.reach(),
        };
        self.packets.clear();
        self.assembler
            .assemble(simd, instance, &meshlet, scissor, &mut self.packets);
        self.count_drawn_meshlet(meshlet.primitives.len());
        self.tile.clipped += self.packets.clipped;

        let all = 0..self.packets.packets().len();
        self.drawer
            .draw(simd, context, &self.packets, all, ALL_LANES, &mut self.tile);
    }

    #[inline(always)]
    fn count_hidden(&mut self, context: &PassContext<'_>, node: Node) {
        let input = &mut self.tile.throughput.input;
        match node {
            Node::Group(index) => {
                input.instances += context.stage.hierarchy.groups[index as usize]
                    .count
                    .instances
            }
            Node::Instance(_) => input.instances += 1,
            Node::Meshlet { .. } | Node::Triangles { .. } => input.meshlets += 1,
        }
    }

    #[inline(always)]
    fn count_drawn_meshlet(&mut self, triangles: usize) {
        self.tile.throughput.input.meshlets += 1;
        self.tile.throughput.output.meshlets += 1;
        self.tile.throughput.input.triangles += triangles as u64;
    }
}

#[inline(always)]
fn prefetch_meshlet(context: &PassContext<'_>, node: Node) {
    if let Node::Meshlet { instance, index } = node {
        let meshlet = context
            .stage
            .instance(instance)
            .drawn()
            .meshlet(index as usize);
        prefetch_all(meshlet.positions);
        prefetch_all(meshlet.corners);
    }
}
