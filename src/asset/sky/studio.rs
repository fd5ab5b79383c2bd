//! The built-in environments, for models that bring no light of their own.

use super::source::Sky;
use glam::Vec3;

/// A square lamp that faces the middle of the room.
struct Softbox {
    towards: Vec3,
    /// Half its width and its height, at distance 1.
    half_size: [f32; 2],
    light: f32,
}

/// A key, a fill, two rims and a top light. A viewer goes all round, so no side is left dark.
const SOFTBOXES: [Softbox; 5] = [
    Softbox {
        towards: Vec3::new(-0.55, 0.6, 0.65),
        half_size: [0.3, 0.24],
        light: 8.0,
    },
    Softbox {
        towards: Vec3::new(0.9, 0.25, 0.35),
        half_size: [0.16, 0.4],
        light: 4.0,
    },
    Softbox {
        towards: Vec3::new(0.5, 0.55, -0.75),
        half_size: [0.28, 0.2],
        light: 7.0,
    },
    Softbox {
        towards: Vec3::new(-0.85, 0.2, -0.5),
        half_size: [0.14, 0.4],
        light: 4.0,
    },
    Softbox {
        towards: Vec3::new(0.05, 1.0, 0.1),
        half_size: [0.3, 0.3],
        light: 2.0,
    },
];

/// Keeps white paper under the knee of the tone curve, so that its form still shows.
const SOFTBOX_EXPOSURE: f32 = 0.75;

/// The share of a softbox's width over which its edge fades.
const SOFT_EDGE: f32 = 0.15;

impl Softbox {
    fn light_along(&self, direction: Vec3) -> f32 {
        let ahead = self.towards.normalize();
        let right = ahead.cross(Vec3::Y).normalize();
        let depth = direction.dot(ahead);
        if depth <= 0.0 {
            return 0.0;
        }
        let inside = |axis: Vec3, half_size: f32| {
            let from_edge = 1.0 - (direction.dot(axis) / depth).abs() / half_size;
            (from_edge / SOFT_EDGE + 0.5).clamp(0.0, 1.0)
        };
        self.light
            * inside(right, self.half_size[0])
            * inside(right.cross(ahead), self.half_size[1])
    }
}

impl Sky {
    /// A grey room with three soft lights, which flatters a model that brings no light of its own.
    pub fn studio() -> Self {
        // Where each light is, and the cosine of the angle to its edge.
        let lights = [
            (Vec3::new(0.5, 0.7, 0.5), 0.9),
            (Vec3::new(-0.8, 0.3, 0.4), 0.94),
            (Vec3::new(-0.1, 0.5, -0.9), 0.94),
        ];
        Self::from_light(64, |direction| {
            let walls = 0.3 + 0.2 * (direction.y * 4.0).clamp(-1.0, 1.0) + 0.1 * direction.y;
            let mut brightness = walls.max(0.08);
            for (towards, edge) in lights {
                let glow = (direction.dot(towards.normalize()) - edge) * 40.0;
                brightness = brightness.max(glow.clamp(0.0, 1.0));
            }
            Vec3::splat(brightness)
        })
    }

    /// A room whose lamps are far brighter than white, so that they show in gloss.
    pub(crate) fn softboxes() -> Self {
        Self::from_light(128, |direction| {
            // The walls are darkest just under the horizon, which gives metal a line to mirror.
            let walls = if direction.y > 0.0 {
                0.3 + 0.2 * direction.y
            } else {
                0.3 - 0.18 * (direction.y * -8.0).min(1.0) - 0.25 * direction.y
            };
            let lamps: f32 = SOFTBOXES
                .iter()
                .map(|lamp| lamp.light_along(direction))
                .sum();
            Vec3::splat((walls + lamps) * SOFTBOX_EXPOSURE)
        })
    }
}
