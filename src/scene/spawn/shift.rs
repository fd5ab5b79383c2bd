//! Spawning a scene in survey coordinates with small transforms.
//!
//! Subtracting the world's origin at the roots is not enough: a root at the file's origin would get
//! a huge translation, which its children's would have to cancel in single precision. So a mere
//! group stays where its parent is, and hands its translation down, until it meets the one that
//! cancels it in double precision.

use super::survey::FAR;
use crate::import::Trs;
use bevy_transform::components::Transform;
use glam::DVec3;

/// Where an entity stands in the space that the file gives it. Its children's translations count
/// from there.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub point: DVec3,
    /// In any other scene, every entity stands where its file says.
    pub is_surveyed: bool,
}

/// Where in its own space an entity must stand.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    /// It only holds its children.
    Anywhere,
    /// Its mesh, its lens or its turning counts from this point.
    At(DVec3),
}

pub(super) struct Placement {
    pub transform: Transform,
    /// What takes a translation of the file's to the entity's.
    pub correction: DVec3,
    /// For its children.
    pub shift: Shift,
}

impl Anchor {
    pub const ORIGIN: Self = Self::At(DVec3::ZERO);
}

impl Shift {
    /// The transform of a child.
    pub fn place(self, trs: Trs, anchor: Anchor) -> Placement {
        let from_parent = trs.translation - self.point;
        let parent_from_child = || trs.to_affine().matrix3;
        let mut translation = from_parent;
        let mut point = DVec3::ZERO;
        match anchor {
            Anchor::At(anchor) if anchor != DVec3::ZERO => {
                point = anchor;
                translation += parent_from_child() * anchor;
            }
            Anchor::Anywhere if self.is_surveyed && from_parent.length() >= FAR => {
                // A group that is scaled to nothing has no such point.
                let at_parent = parent_from_child().inverse() * -from_parent;
                if at_parent.is_finite() {
                    point = at_parent;
                    translation = DVec3::ZERO;
                }
            }
            _ => {}
        }
        Placement {
            transform: Transform {
                translation: translation.as_vec3(),
                rotation: trs.rotation,
                scale: trs.scale,
            },
            correction: translation - trs.translation,
            shift: Self { point, ..self },
        }
    }
}
