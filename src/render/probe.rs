//! The report on one pixel, as data and as text.

use super::resources::{Framebuffer, Pipeline, RenderSettings};
use super::staged::Staged;
use crate::asset::Shading;
use crate::files::printable;
use crate::raster::{Explanation, Verdict};
use crate::world::{Source, WorldOrigin};
use bevy_ecs::prelude::*;
use glam::{DVec3, UVec2};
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
    /// The file and the line that made it.
    source: Option<String>,
    reason: &'static str,
    #[serde(flatten)]
    explanation: Explanation,
}

impl Probe {
    /// Explains a pixel of the frame just drawn, before anything is drawn over it. `None` outside the picture.
    pub fn of(world: &mut World, pixel: UVec2) -> Option<Self> {
        let frame = world.resource::<Framebuffer>();
        if pixel.cmpge(frame.size()).any() {
            return None;
        }
        let [red, green, blue, alpha] = frame.pixel(pixel.x, pixel.y);
        let explanations = world.resource_scope(|world, mut pipeline: Mut<Pipeline>| {
            let stage = &world.resource::<Staged>().stage;
            pipeline.explain(stage, world.resource::<RenderSettings>(), pixel)
        });
        let fragments = explanations
            .into_iter()
            .filter_map(|explanation| NamedFragment::new(world, explanation))
            .collect();
        Some(Self {
            pixel,
            color: [red, green, blue],
            alpha,
            fragments,
        })
    }

    /// The nearest point that is seen on the pixel, in the scene's own coordinates.
    pub fn point(&self) -> Option<DVec3> {
        let nearest = self.fragments.iter().find(|it| it.explanation.visible)?;
        Some(nearest.explanation.lighting.position.0)
    }
}

impl NamedFragment {
    fn new(world: &World, mut explanation: Explanation) -> Option<Self> {
        explanation.count_from(world.resource::<WorldOrigin>().get());
        let staged = world.resource::<Staged>();
        let entity = staged.entity_of(explanation.instance);
        let number = staged.stage.number(explanation.instance)?;
        Some(Self {
            entity: label_of(world, entity, number),
            source: world.get::<Source>(entity).map(ToString::to_string),
            reason: reason_for(explanation.verdict),
            explanation,
        })
    }
}

/// An entity's name; failing that, its nearest named ancestor's; failing that, one made of its number.
pub(crate) fn label_of(world: &World, mut entity: Entity, number: u32) -> String {
    loop {
        if let Some(name) = world.get::<Name>(entity) {
            return name.to_string();
        }
        match world.get::<ChildOf>(entity) {
            Some(child_of) => entity = child_of.parent(),
            None => return format!("entity {number}"),
        }
    }
}

fn reason_for(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Nearest => "it is the nearest opaque surface",
        Verdict::Blended => "it is transparent, and is blended over what lies behind it",
        Verdict::Hidden => "an opaque surface is nearer",
        Verdict::Tied => "an opaque surface is exactly as near, and comes later in the scene",
        Verdict::CutOut => "its alpha is zero, or below the cut-off",
    }
}

/// The alternate form, `{:#}`, is for a small window: it has only what is seen, without its vertices.
impl fmt::Display for Probe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let UVec2 { x, y } = self.pixel;
        let [red, green, blue] = self.color;
        writeln!(
            f,
            "pixel ({x}, {y}) is #{red:02x}{green:02x}{blue:02x} ({red}, {green}, {blue})"
        )?;
        if self.fragments.is_empty() {
            writeln!(f, "nothing covers it: it shows the background")?;
        }
        for fragment in &self.fragments {
            if !f.alternate() {
                write!(f, "\n{fragment}")?;
            } else if fragment.explanation.visible {
                write!(f, "{fragment:#}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for NamedFragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fragment = &self.explanation;
        let seen = if fragment.visible { "seen" } else { "not seen" };
        writeln!(
            f,
            "{:?}, triangle {}: {seen}, because {}",
            self.entity, fragment.triangle, self.reason
        )?;
        if let Some(source) = &self.source {
            writeln!(f, "  source     {}", printable(source))?;
        }
        if !f.alternate() {
            write_geometry(f, fragment)?;
        }
        write_interpolation(f, fragment)?;
        write_shading(f, fragment)
    }
}

/// The triangle's vertices in each space, and what became of it before rasterisation.
fn write_geometry(f: &mut fmt::Formatter<'_>, fragment: &Explanation) -> fmt::Result {
    let vertices = fragment.vertices;
    write_points(f, "model", vertices.map(|vertex| vertex.model))?;
    write_points(f, "world", vertices.map(|vertex| vertex.world.0))?;
    write_points(f, "view", vertices.map(|vertex| vertex.view))?;
    write_points(f, "projection", vertices.map(|vertex| vertex.projection))?;
    write_points(f, "device", vertices.map(|vertex| vertex.device))?;
    let side = if fragment.back_facing {
        "back"
    } else {
        "front"
    };
    let clipped = if fragment.clipped {
        "clipped"
    } else {
        "not clipped"
    };
    writeln!(f, "  face       {side}, {clipped}")
}

fn write_points(
    f: &mut fmt::Formatter<'_>,
    space: &str,
    points: [impl fmt::Display; 3],
) -> fmt::Result {
    let [a, b, c] = points.map(|point| format!("{point:.3}"));
    writeln!(f, "  {space:<11}{a:<28} {b:<28} {c}")
}

fn write_interpolation(f: &mut fmt::Formatter<'_>, fragment: &Explanation) -> fmt::Result {
    writeln!(
        f,
        "  weights    {:.3} on the screen, {:.3} corrected",
        fragment.screen_weights, fragment.corrected_weights
    )?;
    writeln!(f, "  distance   {:.4}", fragment.depth)?;
    writeln!(
        f,
        "  uv         {:.4}, changing by {:.5} to the right and {:.5} down",
        fragment.uv, fragment.uv_right, fragment.uv_down
    )
}

fn write_shading(f: &mut fmt::Formatter<'_>, fragment: &Explanation) -> fmt::Result {
    if let Some(level) = fragment.mip_level
        && let Some(texel) = fragment.texel
    {
        writeln!(f, "  texture    {texel:.4} at mip level {level:.2}")?;
    }
    let lighting = &fragment.lighting;
    writeln!(
        f,
        "  surface    base colour {:.4}, alpha {:.3}, normal {:.3}",
        lighting.base, lighting.alpha, lighting.normal
    )?;
    if !lighting.material.is_empty() {
        let readings = lighting
            .material
            .iter()
            .map(|(name, value)| format!("{name} {value:.3}"));
        writeln!(
            f,
            "  material   {}",
            readings.collect::<Vec<_>>().join(", ")
        )?;
    }
    if let Some(transmittance) = lighting.transmittance {
        writeln!(f, "  glass      lets {transmittance:.4} through")?;
    }
    if let Some((light, share)) = lighting.bounced.zip(lighting.bounced_share) {
        writeln!(
            f,
            "  bounced    {light:.4}, {:.0}% of its light",
            share * 100.0
        )?;
    }
    let model = match lighting.shading {
        Shading::Unlit => "unlit",
        Shading::Diffuse => "diffuse",
        Shading::Phong => "phong",
        Shading::Pbr => "pbr",
    };
    writeln!(f, "  lighting   {model} gives {:.4}", lighting.result)
}
