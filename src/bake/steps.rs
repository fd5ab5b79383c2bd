//! A bake, step by step.

use super::probes::bake_probes;
use super::quality::Quality;
use super::reflections::{bake_reflections, sky_reflection};
use super::resample::Resampler;
use super::scene::LitScene;
use super::surface::Surfaces;
use super::transport::{Irradiance, Transport, gather, send_pilots, settle, smooth};
use super::work::{Cancelled, Work};
use crate::asset::baked::{BakedLight, Detail, ReflectionProbe};
use std::sync::Arc;

/// Who is shown the light before it is final. Nothing that is shown changes the result.
pub(super) struct Audience<'a> {
    /// What it was shown last, whose reflections serve until there are new ones.
    pub earlier: Option<&'a BakedLight>,
    pub show: &'a dyn Fn(BakedLight),
}

/// Returns `None` if the quality has no rays for a final gather, and so is only for show.
pub(super) fn bake(
    lit: &LitScene<'_>,
    quality: Quality,
    audience: Option<&Audience<'_>>,
    work: &Work,
) -> Result<Option<BakedLight>, Cancelled> {
    // 1. Lay out the texels and the surfels.
    let surfaces = Surfaces::new(lit, quality, work)?;
    let transport = Transport {
        lit,
        surfaces: &surfaces,
    };

    // 2. Find roughly how bright each surfel is, over every bounce.
    work.step_to(0.32);
    let pilots = send_pilots(transport, work)?;
    let is_buried: Vec<bool> = pilots.iter().map(|pilot| pilot.is_buried).collect();
    let rough = smooth(&surfaces, &settle(&pilots, work)?, work)?;
    let finisher = Finisher {
        transport,
        is_buried: &is_buried,
        work,
    };
    if let Some(audience) = audience {
        let reflections = match audience.earlier {
            Some(earlier) => Arc::clone(&earlier.reflections),
            None => Arc::from([sky_reflection(lit)]),
        };
        let smoother = smooth(&surfaces, &smooth(&surfaces, &rough, work)?, work)?;
        (audience.show)(finisher.finish(&smoother, Quality::DRAFT, Some(reflections))?);
    }
    if quality.most_rays == 0.0 {
        return Ok(None);
    }

    // 3. Measure each one well, in the light of the others.
    let measured = gather(transport, pilots, &rough, quality.most_rays, work)?;
    let solution = smooth(&surfaces, &measured, work)?;

    // 4. Keep that in the lightmap, the probes and the reflections.
    work.step_to(1.0);
    finisher.finish(&solution, quality, None).map(Some)
}

struct Finisher<'a> {
    transport: Transport<'a>,
    is_buried: &'a [bool],
    work: &'a Work,
}

impl Finisher<'_> {
    fn finish(
        &self,
        solution: &[Irradiance],
        quality: Quality,
        reflections: Option<Arc<[ReflectionProbe]>>,
    ) -> Result<BakedLight, Cancelled> {
        let Self {
            transport,
            is_buried,
            work,
        } = *self;
        let probes = bake_probes(transport, solution, quality, work)?;
        let lightmap = Resampler {
            transport,
            solution,
            is_buried,
        }
        .lightmap(work)?;
        let reflections = match reflections {
            Some(reflections) => reflections,
            None => bake_reflections(transport, &lightmap, work)?.into(),
        };
        let scene = &transport.lit.scene;
        Ok(BakedLight {
            lightmap,
            probes,
            reflections,
            detail: Detail {
                spacing: transport.surfaces.layout.spacing,
                instances_left_out: scene.instances_left_out,
            },
        })
    }
}
