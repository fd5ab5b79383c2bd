//! Telling a double click from two single ones, which winit leaves to its users.

use glam::Vec2;
use std::time::{Duration, Instant};

const LONGEST_PAUSE: Duration = Duration::from_millis(400);

/// In pixels of a display of ordinary density.
const FARTHEST_APART: f32 = 5.0;

#[derive(Default)]
pub(super) struct Clicks {
    unpaired: Option<(Vec2, Instant)>,
}

impl Clicks {
    /// Notes a click, and says whether it is the second of a pair.
    pub fn add(&mut self, place: Vec2, now: Instant) -> bool {
        let is_double = self.unpaired.take().is_some_and(|(first, then)| {
            now - then <= LONGEST_PAUSE && first.distance(place) <= FARTHEST_APART
        });
        if !is_double {
            self.unpaired = Some((place, now));
        }
        is_double
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_is_close_in_time_and_place_and_a_third_click_starts_anew() {
        let start = Instant::now();
        let mut clicks = Clicks::default();
        let found = [(0.0, 0), (2.0, 200), (2.0, 300), (2.0, 900), (30.0, 950)]
            .map(|(x, ms)| clicks.add(Vec2::new(x, 0.0), start + Duration::from_millis(ms)));
        assert_eq!(found, [false, true, false, false, false]);
    }
}
