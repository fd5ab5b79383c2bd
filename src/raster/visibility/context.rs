//! What a visibility pass is told.

use super::fragments::Attributes;
use crate::raster::geometry::DeviceView;
use crate::raster::settings::Settings;
use crate::stage::{Group, Material, Stage};

/// What the whole of a pass can read.
#[derive(Clone, Copy)]
pub(crate) struct PassContext<'a> {
    pub stage: &'a Stage,
    pub settings: &'a Settings,
    pub view: &'a DeviceView,
    pub purpose: Purpose,
    pub draw_states: &'a dyn DrawStates,
}

/// What a tile is drawn for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Picture,
    /// A page of a shadow map, which needs only depth.
    Shadow(Casters),
    /// The probe and the overdraw view. Every fragment, hidden or not, is listed as if it were
    /// transparent.
    AllFragments,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Casters {
    /// The instances that have never moved, or changed their look.
    Static,
    Dynamic,
    /// Those of both kinds that tint the light, and do not stop it.
    SeeThrough,
}

impl Purpose {
    /// The slots of a group whose members are drawn.
    #[inline(always)]
    pub fn slots_drawn(self, group: &Group) -> u64 {
        match self {
            Self::Shadow(Casters::Static) => group.occupied & !group.dynamic,
            Self::Shadow(Casters::Dynamic) => group.occupied & group.dynamic,
            Self::Shadow(Casters::SeeThrough) | Self::Picture | Self::AllFragments => {
                group.occupied
            }
        }
    }
}

/// What becomes of the samples that a triangle covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opacity {
    /// They go to the depth test.
    Opaque,
    /// They go to the alpha test, and from there to the depth test.
    Masked,
    /// They are listed, to be blended later.
    Blended,
    /// It is not drawn at all, as glass and lines are not in a shadow map.
    Invisible,
}

/// All that a visibility pass must know of a material.
#[derive(Clone, Copy)]
pub(crate) struct DrawState {
    pub opacity: Opacity,
    /// Those that will be read later, and so need planes.
    pub attributes: Attributes,
}

/// Answers for materials. Shading does, since only it knows what each will need.
pub(crate) trait DrawStates: Sync {
    fn draw_state(&self, material: &Material, settings: &Settings, purpose: Purpose) -> DrawState;
}
