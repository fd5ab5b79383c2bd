//! Drawing packets of triangles into a tile: set up, rasterise, test, and keep the winners.

use super::alpha_test::AlphaTest;
use super::collect::FragmentCollector;
use super::context::{DrawState, Opacity, PassContext, Purpose};
use super::depth_test::DepthTest;
use super::fragments::{PlaneInputs, PlaneMode};
use super::rasterize::{PacketRasterizer, RasterJob, TriangleSetup};
use super::tile::TileVisibility;
use crate::asset::PrimitiveKind;
use crate::raster::geometry::{Packet, PacketList};
use crate::simd::prefetch;
use crate::simd::prelude::*;
use crate::stage::{Instance, InstanceId, MaterialId};
use std::ops::Range;

#[derive(Default)]
pub(super) struct PacketDrawer {
    setup: TriangleSetup,
    rasterizer: PacketRasterizer,
    collector: FragmentCollector,
    alpha_test: Box<AlphaTest>,
    /// The last material drawn. The next is often the same.
    last_material: Option<(MaterialId, DrawState)>,
}

/// Some lanes of a packet, and all that is known of them.
struct PacketJob<'a> {
    packet: &'a Packet,
    lanes: u16,
    list: &'a PacketList,
    instance: &'a Instance,
    state: DrawState,
}

impl PacketDrawer {
    /// Must be called when the context changes.
    pub fn forget_material(&mut self) {
        self.last_material = None;
    }

    pub fn draws(&mut self, context: &PassContext<'_>, instance: InstanceId) -> bool {
        let material = context.stage.instance(instance).material;
        self.state_of(context, material).opacity != Opacity::Invisible
    }

    /// Draws the chosen lanes of a range of packets, which are all of one instance.
    #[inline(always)]
    pub fn draw<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        list: &PacketList,
        range: Range<usize>,
        lanes: u16,
        tile: &mut TileVisibility,
    ) {
        let packets = &list.packets()[range];
        let Some(first) = packets.first() else { return };
        let instance = context.stage.instance(first.instance);
        let state = self.state_of(context, instance.material);
        if state.opacity == Opacity::Invisible {
            return;
        }
        for packet in packets {
            let job = PacketJob {
                packet,
                lanes: lanes & packet.lanes(),
                list,
                instance,
                state,
            };
            self.draw_packet(simd, context, &job, tile);
        }

        // The fragments of all the packets are dealt with together, which fills more lanes.
        let collected = &mut self.collector.blocks;
        if collected.is_empty() {
            return;
        }
        if state.opacity == Opacity::Masked {
            self.alpha_test
                .draw(simd, context, instance.material, collected, tile);
        } else {
            let list = tile.transparent.list_for(Some(instance.material));
            for &block in collected.iter() {
                tile.transparent.push(list, block);
            }
        }
        collected.clear();
    }

    #[inline(always)]
    fn state_of(&mut self, context: &PassContext<'_>, id: MaterialId) -> DrawState {
        if let Some((last, state)) = self.last_material
            && last == id
        {
            return state;
        }
        let material = context.stage.materials.get(id);
        let state = context
            .draw_states
            .draw_state(material, context.settings, context.purpose);
        self.last_material = Some((id, state));
        state
    }

    #[simd]
    fn draw_packet<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        job: &PacketJob<'_>,
        tile: &mut TileVisibility,
    ) {
        let PacketJob {
            packet,
            instance,
            state,
            ..
        } = *job;
        if !state.attributes.is_empty() {
            // A winner's vertex indices will be wanted in step 3, and can load during step 2.
            for lane in (0..packet.len.min(LANES)).step_by(2) {
                prefetch(
                    instance.drawn().primitives(),
                    packet.primitive.0[lane] as usize,
                );
            }
        }

        // 1. Find the edge functions and the depth planes, for all sixteen triangles at once.
        self.setup.set_up(simd, packet, tile.rect.min);
        let back_facing = back_facing(instance, self.setup.edges.clockwise);
        let first_id = tile.triangles.start_packet(instance.material);
        let drawn = tile.triangles.current_packet_mut();
        drawn.depth.fit(simd, packet, &self.setup.weights);
        drawn.primitive = packet.primitive;
        drawn.instance = packet.instance;
        drawn.back_facing = back_facing;

        // 2. Find the samples that they cover, and test or list those.
        let raster_job = RasterJob {
            packet,
            lanes: job.lanes,
            edges: &self.setup.edges,
            depth: &tile.triangles.current_packet().depth,
            tile: tile.rect,
        };
        let buffers = &mut tile.buffer.samples;
        let winners = if state.opacity == Opacity::Opaque {
            let mut test = DepthTest::new(context.stage, &tile.triangles, buffers, first_id);
            self.rasterizer
                .rasterize(simd, context.settings, &raster_job, &mut test);
            test.winners
        } else {
            let mut collect = self.collector.for_packet(buffers, first_id);
            self.rasterizer
                .rasterize(simd, context.settings, &raster_job, &mut collect);
            collect.winners
        };
        if winners == 0 {
            return;
        }

        // 3. Only for the triangles that won a sample, read the rest of their vertices.
        if !state.attributes.is_empty() {
            let inputs = PlaneInputs {
                instance,
                view: context.view,
                charts: context.stage.charts(),
                packet,
                lanes: winners,
                back_facing,
                first_id,
                weights: &self.setup.weights,
                piece_weights: job.list.piece_weights(packet),
                mode: plane_mode(context),
            };
            tile.planes.fit(simd, state.attributes, &inputs);
        }
        tile.throughput.output.triangles += u64::from(winners.count_ones());
        tile.triangles.keep_packet();
    }
}

/// Of a packet's lanes, those that show their back. Lines and points have none.
#[inline(always)]
fn back_facing(instance: &Instance, clockwise: u16) -> u16 {
    if instance.drawn().kind() != PrimitiveKind::Triangle {
        0
    } else if instance.is_mirrored() {
        !clockwise
    } else {
        clockwise
    }
}

/// Turning perspective correction off is a lesson about the picture, and leaves shadows alone.
#[inline(always)]
fn plane_mode(context: &PassContext<'_>) -> PlaneMode {
    if context.settings.perspective_correct || matches!(context.purpose, Purpose::Shadow(_)) {
        PlaneMode::PerspectiveCorrect
    } else {
        PlaneMode::Affine
    }
}
