//! The light at the edge of a shadow: filtered, kept from leaking through walls, and hardened.

use super::kernel::{filter, filter_without, harden};
use super::lookup::{LocalLightSpace, Lookup};
use super::pages::Page;
use super::receivers::ReceiverRow;
use crate::simd::prelude::*;

/// A share of the light above this is all of it, but for rounding.
const WHOLLY_LIT: f32 = 0.9999;

/// Sixteen points, of which some fall in a page where their taps may disagree.
pub(super) struct ShadowEdge<'a, S: Lanes> {
    pub page: &'a Page,
    pub space: &'a LocalLightSpace,
    pub receivers: &'a ReceiverRow,
    pub lookup: &'a Lookup<S>,
    /// The most by which an edge is narrowed.
    pub hardest: Option<f32>,
}

impl<S: Lanes> ShadowEdge<'_, S> {
    /// The share of the light that reaches some lanes. Inlined, its preparations would be made for every row.
    #[inline(never)]
    pub fn share(&self, simd: S, lanes: u16) -> Floats<S> {
        filter_edge(simd, self, lanes)
    }

    #[inline(never)]
    fn shelter(&self, simd: S, share: Floats<S>, lanes: u16) -> Floats<S> {
        leave_out_hidden_taps(simd, self, share, lanes)
    }
}

#[simd]
fn filter_edge<S: Lanes>(simd: S, edge: &ShadowEdge<'_, S>, lanes: u16) -> Floats<S> {
    let [mut share, caster_height] = filter(simd, edge.page, edge.lookup);
    let is_lifted_far = edge.receivers.is_lifted_far(simd, edge.lookup.texel);
    let may_leak = mask(simd, lanes)
        & mask(simd, edge.receivers.on_broad_facet)
        & share.simd_gt(0.0)
        & (share.simd_lt(WHOLLY_LIT) | is_lifted_far);
    if may_leak.any_true() {
        share = edge.shelter(simd, share, bits(may_leak));
    }
    match edge.hardest {
        Some(hardest) => harden(share, caster_height, edge.lookup, hardest),
        None => share,
    }
}

/// Filters again for those of some lanes that have a tap behind a wall.
#[simd]
fn leave_out_hidden_taps<S: Lanes>(
    simd: S,
    edge: &ShadowEdge<'_, S>,
    share: Floats<S>,
    lanes: u16,
) -> Floats<S> {
    let ShadowEdge {
        page,
        space,
        receivers,
        lookup,
        ..
    } = *edge;
    let lanes = mask(simd, lanes);
    let mut taps = None;
    let mut hidden = Ints::splat(simd, 0);
    page.walls.visit_within(
        simd,
        receivers.surroundings(simd, lookup.texel, lanes),
        space.origin,
        #[inline(always)]
        |wall| {
            if taps.is_none() {
                let scale = page.address.scale() as f32;
                taps = Some(space.tap_grid(simd, receivers, lookup, scale));
            }
            if let Some(taps) = &taps {
                hidden |= taps.behind(simd, wall, lanes);
            }
        },
    );
    let is_walled = hidden.simd_gt(0);
    if is_walled.any_true() {
        is_walled.select(filter_without(simd, page, lookup, hidden), share)
    } else {
        share
    }
}
