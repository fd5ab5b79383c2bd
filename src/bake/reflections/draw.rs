//! Tracing the cube maps, in the light that has been baked.

use super::places::{Place, choose_places};
use super::room::{Glimpse, fit_room, is_same_room, volume_of};
use crate::asset::baked::{Lightmap, ReflectionProbe, Room};
use crate::bake::sampling::sphere_direction;
use crate::bake::scene::{Landing, LitScene};
use crate::bake::transport::Transport;
use crate::bake::work::{Cancelled, Work};
use crate::ray::Ray;
use glam::{Vec3, Vec3A};
use rayon::prelude::*;

/// A room is fitted to this many rays.
const GLIMPSES: usize = 4096;

/// A probe finds its way out of its object through this many layers of it.
const MOST_OWN_LAYERS: usize = 16;

/// A glow counts in full up to the first brightness, and beyond it only as far as this many faces
/// like its own would fill a texel.
const WHITE_HOT: f32 = 3.0;
const GLOWING_FACES: f32 = 2.0;

/// The smallest first, so that an alcove claims its points before the hall does; and then the sky.
pub(in crate::bake) fn bake_reflections(
    transport: Transport<'_>,
    lightmap: &Lightmap,
    work: &Work,
) -> Result<Vec<ReflectionProbe>, Cancelled> {
    let lit = transport.lit;
    let places = choose_places(transport, work)?;
    let viewer_at = |place| Viewer {
        lit,
        lightmap,
        place,
    };
    let core = &lit.scene.core;
    let rooms = work.map(places.len(), |index| {
        let place = &places[index];
        let glimpses = glimpses(|direction| viewer_at(place).glimpse(direction));
        let object = place.object.as_ref().map(|(bounds, _)| *bounds);
        fit_room(
            Vec3::from(place.center) + core.center,
            &glimpses,
            object,
            core.spacing,
        )
    })?;

    // The places come best first, and a later one in much the same room would only displace that.
    let mut kept: Vec<(&Place, Room)> = Vec::new();
    for (place, room) in places.iter().zip(rooms) {
        if !kept.iter().any(|(_, earlier)| is_same_room(earlier, &room)) {
            kept.push((place, room));
        }
    }
    let mut probes: Vec<ReflectionProbe> = kept
        .into_par_iter()
        .map(|(place, room)| {
            ReflectionProbe::new(room, |direction| viewer_at(place).glimpse(direction).light)
        })
        .collect();
    probes.sort_by(|a, b| volume_of(&a.room).total_cmp(&volume_of(&b.room)));
    probes.push(sky_reflection(lit));
    Ok(probes)
}

/// A probe that sees nothing of the scene, and serves all of it.
pub(in crate::bake) fn sky_reflection(lit: &LitScene<'_>) -> ReflectionProbe {
    const EVERYWHERE: Vec3 = Vec3::splat(1e15);
    let glimpses = glimpses(|direction| Glimpse {
        direction,
        light: lit.outside.dim_light(direction),
        surface: None,
    });
    let mut room = fit_room(
        lit.scene.core.center,
        &glimpses,
        None,
        lit.scene.core.spacing,
    );
    room.walls = [-EVERYWHERE, EVERYWHERE];
    room.served = room.walls;
    ReflectionProbe::new(room, |direction| lit.outside.light(direction))
}

fn glimpses(glimpse: impl Fn(Vec3A) -> Glimpse) -> Vec<Glimpse> {
    let directions = (0..GLIMPSES).map(|index| sphere_direction(index, GLIMPSES));
    directions.map(glimpse).collect()
}

struct Viewer<'a> {
    lit: &'a LitScene<'a>,
    lightmap: &'a Lightmap,
    place: &'a Place,
}

impl Viewer<'_> {
    fn glimpse(&self, direction: Vec3A) -> Glimpse {
        let scene = &self.lit.scene;
        let (landing, tint) = scene.follow(self.ray_from_outside(direction), 0.5);
        let Some(landing) = landing else {
            return Glimpse {
                direction,
                light: self.lit.outside.light(direction) * tint,
                surface: None,
            };
        };
        Glimpse {
            direction,
            light: self.light_of(&landing) * tint,
            surface: Some((
                direction * landing.hit.distance,
                scene.face(landing.side()).up,
            )),
        }
    }

    /// It starts beyond the probe's own object.
    fn ray_from_outside(&self, direction: Vec3A) -> Ray {
        let mut ray = Ray::endless(self.place.center, direction);
        let Some((_, own)) = &self.place.object else {
            return ray;
        };
        for _ in 0..MOST_OWN_LAYERS {
            match self.lit.scene.tree.first_hit(&ray) {
                Some(hit) if own.contains(&hit.triangle) => ray.start = hit.distance,
                _ => break,
            }
        }
        ray
    }

    /// A mirror shows more than texels hold, so the maps and the lamps are read at the very point.
    fn light_of(&self, landing: &Landing<'_>) -> Vec3A {
        if !landing.is_seen() {
            return Vec3A::ZERO;
        }
        let scene = &self.lit.scene;
        let finish = &landing.part.finish;
        let face = scene.face(landing.side());
        let mut point = landing.point();
        let texel_width = landing.hit.distance * ReflectionProbe::TEXEL_ANGLE;
        point.share = texel_width * texel_width / face.area;

        // A ray that chances on a flame must not light a whole texel with it.
        let share_of_texel = (GLOWING_FACES / point.share).min(1.0);
        let glow = finish.glow(point);
        let glow = glow.min(Vec3A::splat(WHITE_HOT)).max(glow * share_of_texel);
        let Some(chart) = landing.chart() else {
            return glow;
        };
        let chart = self.lightmap.charts[chart];
        let uv = chart.uv(landing.hit.weights);
        let direct = self
            .lit
            .direct_light(&face, &face.site(uv), scene.core.spacing);
        glow + finish.albedo(point) * (direct + self.lightmap.light_at(chart, uv))
    }
}
