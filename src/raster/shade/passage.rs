//! What becomes of the light from behind glass.

use crate::raster::settings::Settings;
use crate::simd::prelude::*;
use glam::Vec3;

/// What glass does at sixteen fragments.
#[derive(Clone, Copy)]
pub(crate) struct Passage<S: Lanes> {
    pub transmittance: Vec3s<S>,
    /// How much of the glass the fog in front of it hides.
    pub haze: Floats<S>,
}

/// Light that is multiplied by its alpha.
#[derive(Clone, Copy)]
pub(crate) struct Seen<S: Lanes> {
    pub light: Vec3s<S>,
    pub alpha: Floats<S>,
}

impl<S: Lanes> Passage<S> {
    /// What the eye sees of `behind`, which is what it would see without the glass.
    #[inline(always)]
    pub fn pass(self, simd: S, settings: &Settings, behind: Seen<S>) -> Seen<S> {
        let mut light = behind.light;
        if let Some(fog) = settings.fog {
            // The fog in front is in the glass's own colour already, and must not be tinted.
            let in_front = Vec3s::gray(self.haze) * fog.color;
            light = (light - in_front).map(
                #[inline(always)]
                |light| at_least(light, 0.0),
            );
        }
        light = light * self.transmittance;
        if !settings.transparent {
            return Seen {
                light,
                alpha: splat(simd, 1.0),
            };
        }
        // One alpha cannot tint. So the picture is made to look right over white: the grey part of the
        // transmittance is clear, and the rest shows as a colour.
        let uncovered = (1.0 - behind.alpha) * (1.0 - self.haze);
        let grey = self.transmittance.min_element();
        let tint = (self.transmittance - grey) * uncovered * Vec3::splat(settings.exposure.recip());
        Seen {
            light: light + tint,
            alpha: 1.0 - grey * uncovered,
        }
    }
}

/// A batch's [`Passage`]s.
#[derive(Default)]
pub(super) struct Passages {
    pub transmittance: PerRow<Row3>,
    pub haze: PerRow<Row>,
}

impl Passages {
    pub fn start(&mut self, transmittance: &[Row3]) {
        self.transmittance[..transmittance.len()].copy_from_slice(transmittance);
        self.haze.fill(Row::default());
    }
}
