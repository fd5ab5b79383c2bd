//! Panning and zooming a view whose camera cannot move, by moving its window on the view plane.

use crate::view::{Projection, ViewModel};
use bevy_ecs::prelude::*;
use glam::DVec2;

const LEAST_ZOOM: f64 = 0.05;
const MOST_ZOOM: f64 = 1000.0;

/// Places in a picture run from −1 to 1, to the right and up.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub(crate) struct Magnifier {
    /// The place in the camera's own picture that is in the middle.
    center: DVec2,
    zoom: f64,
}

impl Default for Magnifier {
    fn default() -> Self {
        Self {
            center: DVec2::ZERO,
            zoom: 1.0,
        }
    }
}

impl Magnifier {
    /// Moves the picture by so much.
    pub fn pan(&mut self, by: DVec2) {
        self.center -= by / self.zoom;
    }

    /// What is at this place stays there.
    pub fn zoom_at(&mut self, place: DVec2, factor: f64) {
        let fixed = self.center + place / self.zoom;
        self.zoom = (self.zoom * factor).clamp(LEAST_ZOOM, MOST_ZOOM);
        self.center = fixed - place / self.zoom;
    }

    pub(super) fn apply(self, model: &mut ViewModel) {
        if self == Self::default() {
            return;
        }
        let [umin, umax, vmin, vmax] = model.window;
        let half_size = DVec2::new(umax - umin, vmax - vmin) / 2.0;
        let shift = self.center * half_size;
        let center = DVec2::new(umin, vmin) + half_size + shift;
        let min = center - half_size / self.zoom;
        let max = center + half_size / self.zoom;
        model.window = [min.x, max.x, min.y, max.y];
        // Parallel projectors run from the PRP to the window's centre, and must keep their direction.
        if model.projection == Projection::Parallel {
            model.prp += shift.extend(0.0);
        }
    }
}
