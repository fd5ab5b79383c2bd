//! The report on one pixel, as data and as text.

use super::{Framebuffer, Pipeline, RenderSettings, Staged};
use crate::raster::{Explanation, Verdict};
use bevy_ecs::prelude::*;
use glam::UVec2;
use serde::Serialize;
use std::fmt;

/// How a pixel got its colour.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Probe {
    pub pixel: UVec2,
    /// The pixel's bytes.
    pub color: [u8; 3],
    pub alpha: u8,
    /// Nearest first.
    pub fragments: Vec<NamedFragment>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct NamedFragment {
    entity: String,
    reason: &'static str,
    #[serde(flatten)]
    explanation: Explanation,
}

/// An entity's name; failing that, its nearest named ancestor's; failing that, one made of its number.
pub(crate) fn label_of(world: &World, entity: Entity, number: u32) -> String {
    let mut lineage = std::iter::successors(Some(entity), |&entity| {
        world.get::<ChildOf>(entity).map(ChildOf::parent)
    });
    lineage
        .find_map(|entity| world.get::<Name>(entity))
        .map_or_else(|| format!("entity {number}"), Name::to_string)
}

impl Probe {
    /// How far away the nearest thing seen on the pixel is.
    pub fn distance(&self) -> Option<f32> {
        self.fragments
            .iter()
            .map(|fragment| &fragment.explanation)
            .find(|fragment| fragment.visible)
            .map(|fragment| fragment.depth)
    }

    /// Explains a pixel of the frame just drawn, before anything is drawn over it. `None` outside the picture.
    pub fn of(world: &mut World, pixel: UVec2) -> Option<Self> {
        let frame = world.resource::<Framebuffer>();
        let [red, green, blue, alpha] = pixel
            .cmplt(frame.size())
            .all()
            .then(|| frame.pixel(pixel.x, pixel.y))?;
        let found = world.resource_scope(|world, mut pipeline: Mut<Pipeline>| {
            pipeline.explain(
                &world.resource::<Staged>().stage,
                world.resource::<RenderSettings>(),
                pixel,
            )
        });
        let staged = world.resource::<Staged>();
        let name = |explanation: Explanation| {
            let (entity, id) = (staged.entity_of(explanation.instance), explanation.instance);
            let reason = match explanation.verdict {
                Verdict::Nearest => "it is the nearest opaque surface",
                Verdict::Blended => "it is transparent, and is blended over what lies behind it",
                Verdict::Hidden => "an opaque surface is nearer",
                Verdict::Tied => {
                    "an opaque surface is exactly as near, and comes later in the scene"
                }
                Verdict::CutOut => "its alpha is zero, or below the cut-off",
            };
            Some(NamedFragment {
                entity: label_of(world, entity, staged.stage.number(id)?),
                reason,
                explanation,
            })
        };
        Some(Self {
            pixel,
            color: [red, green, blue],
            alpha,
            fragments: found.into_iter().filter_map(name).collect(),
        })
    }
}

impl fmt::Display for Probe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.color;
        writeln!(
            f,
            "pixel ({}, {}) is #{red:02x}{green:02x}{blue:02x} ({red}, {green}, {blue})",
            self.pixel.x, self.pixel.y
        )?;
        if self.fragments.is_empty() {
            writeln!(f, "nothing covers it: it shows the background")?;
        }
        self.fragments
            .iter()
            .try_for_each(|fragment| write!(f, "\n{fragment}"))
    }
}

impl fmt::Display for NamedFragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            entity,
            reason,
            explanation: it,
        } = self;
        writeln!(
            f,
            "{entity:?}, triangle {}: {}, because {reason}",
            it.triangle,
            if it.visible { "seen" } else { "not seen" }
        )?;
        for (space, points) in [
            ("model", it.vertices.map(|vertex| vertex.model)),
            ("world", it.vertices.map(|vertex| vertex.world)),
            ("view", it.vertices.map(|vertex| vertex.view)),
            ("projection", it.vertices.map(|vertex| vertex.projection)),
            ("device", it.vertices.map(|vertex| vertex.device)),
        ] {
            let [a, b, c] = points.map(|point| format!("{point:.3}"));
            writeln!(f, "  {space:<11}{a:<28} {b:<28} {c}")?;
        }
        writeln!(
            f,
            "  face       {}, {}",
            if it.back_facing { "back" } else { "front" },
            if it.clipped { "clipped" } else { "not clipped" }
        )?;
        writeln!(
            f,
            "  weights    {:.3} on the screen, {:.3} corrected",
            it.screen_weights, it.corrected_weights
        )?;
        writeln!(f, "  distance   {:.4}", it.depth)?;
        writeln!(
            f,
            "  uv         {:.4}, changing by {:.5} to the right and {:.5} down",
            it.uv, it.uv_right, it.uv_down
        )?;
        if let (Some(level), Some(texel)) = (it.mip_level, it.texel) {
            writeln!(f, "  texture    {texel:.4} at mip level {level:.2}")?;
        }
        let light = &it.lighting;
        writeln!(
            f,
            "  surface    base colour {:.4}, alpha {:.3}, normal {:.3}",
            light.base, light.alpha, light.normal
        )?;
        writeln!(
            f,
            "  lighting   {} gives {:.4}",
            format!("{:?}", light.shading).to_lowercase(),
            light.result
        )
    }
}
