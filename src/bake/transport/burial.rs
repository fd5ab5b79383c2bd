//! Telling from a point's rays whether it is buried: inside a solid, or in a crack. Nobody sees it then,
//! and its darkness must not spread to what is seen.

use crate::bake::scene::{Landing, Scene};

/// In the finest texels: how thick a solid can be, and how wide a crack.
const THICKEST_SOLID: f32 = 25.0;
const WIDEST_CRACK: f32 = 12.0;

/// Solids overlap, so from inside one, the fronts of others are seen too. This share of backs is enough.
const SOME: f32 = 0.28;
const NEARLY_ALL: f32 = 0.85;

/// A corner or a shelf is open on one side, and so sends fewer of its rays into what is close.
const ENCLOSED: f32 = 0.92;

/// What has stopped a ray.
#[derive(Clone, Copy)]
pub(in crate::bake) struct Obstacle {
    /// In the finest texels.
    distance: f32,
    is_back: bool,
    is_seen: bool,
}

impl Obstacle {
    pub(super) fn of(scene: &Scene, landing: &Landing<'_>) -> Self {
        Self {
            distance: landing.hit.distance / scene.core.spacing,
            is_back: landing.is_back,
            is_seen: landing.is_seen(),
        }
    }
}

/// Counts of rays.
#[derive(Default)]
pub(in crate::bake) struct Burial {
    all: u32,
    backs: u32,
    /// Those backs that are never drawn.
    unseen: u32,
    within_solid: u32,
    within_crack: u32,
}

impl Burial {
    pub fn count(&mut self, obstacle: Option<Obstacle>) {
        self.all += 1;
        if let Some(obstacle) = obstacle {
            self.backs += u32::from(obstacle.is_back);
            self.unseen += u32::from(!obstacle.is_seen);
            self.within_solid += u32::from(obstacle.distance < THICKEST_SOLID);
            self.within_crack += u32::from(obstacle.distance < WIDEST_CRACK);
        }
    }

    /// The back of a double-sided face may be a curtain's, so it counts only where all is close.
    pub fn is_buried(&self) -> bool {
        let share = |count: u32| count as f32 / self.all as f32;
        share(self.unseen) >= SOME
            || (share(self.backs) >= SOME && share(self.within_solid) >= NEARLY_ALL)
            || share(self.within_crack) >= ENCLOSED
    }
}
