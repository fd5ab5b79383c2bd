//! A TimeSensor, routed through interpolators to transforms, becomes a clip.

use super::fields::{Element, axis_angle};
use super::{Importer, Result};
use crate::asset::animation::{Channel, Clip, Curve, Interpolation, Property};
use glam::Vec3;
use roxmltree::NodeId;
use std::collections::HashMap;
use std::sync::Arc;

/// One end of a ROUTE: the element, and its field without `set_` or `_changed`.
type End<'a> = (Element<'a>, &'a str);

impl<'a> Importer<'a, '_> {
    pub(super) fn clips(&self) -> Result<Vec<Arc<Clip>>> {
        let mut routes_from: HashMap<NodeId, Vec<End<'a>>> = HashMap::new();
        for [route, from, to] in &self.document.routes {
            let field = route
                .attribute("toField")
                .unwrap_or_default()
                .trim_start_matches("set_");
            routes_from
                .entry(from.id())
                .or_default()
                .push((Element::new(self.document, *to), field));
        }
        let ends = |element: Element<'a>| {
            routes_from
                .get(&element.id())
                .into_iter()
                .flatten()
                .copied()
        };
        let triggered: std::collections::HashSet<NodeId> = routes_from
            .values()
            .flatten()
            .map(|(element, _)| element.id())
            .collect();
        let (mut clips, mut done) = (Vec::new(), std::collections::HashSet::new());
        for sensor in self
            .document
            .elements()
            .filter(|node| node.has_tag_name("TimeSensor"))
            .map(|node| Element::new(self.document, node))
        {
            let (seconds, loops, mut channels) = (
                sensor.number("cycleInterval", 1.0)?,
                sensor.flag("loop", false)?,
                Vec::new(),
            );
            for (interpolator, _) in ends(sensor).filter(|(interpolator, field)| {
                *field == "fraction" && done.insert((sensor.id(), interpolator.id()))
            }) {
                let Some((curve, is_rotation)) = curve(interpolator, seconds)? else {
                    continue;
                };
                for (target, field) in ends(interpolator) {
                    let (property, slot) = match (field, is_rotation) {
                        ("translation" | "position" | "location", false) => {
                            (Property::Translation, 0)
                        }
                        ("rotation" | "orientation", true) => (Property::Rotation, 1),
                        ("scale", false) => (Property::Scale, 2),
                        _ => continue,
                    };
                    let copies = self.movable.get(&target.id()).into_iter().flatten();
                    channels.extend(copies.map(|nodes| Channel {
                        node: nodes[slot],
                        property,
                        curve: Arc::clone(&curve),
                    }));
                }
            }
            // A sensor that runs once, and that something else starts, is waiting for a click that will not come.
            let autoplay =
                sensor.flag("enabled", true)? && (loops || !triggered.contains(&sensor.id()));
            clips.extend((!channels.is_empty()).then(|| {
                Arc::new(Clip {
                    name: sensor.text("DEF").map(str::to_owned),
                    channels,
                    duration: seconds,
                    loops,
                    autoplay,
                })
            }));
        }
        Ok(clips)
    }
}

/// The curve, and whether it is of rotations. `None` for another kind of node, or an empty one.
fn curve(interpolator: Element<'_>, seconds: f32) -> Result<Option<(Arc<Curve>, bool)>> {
    let times: Vec<f32> = interpolator
        .floats("key")?
        .into_iter()
        .map(|key| key * seconds)
        .collect();
    let (values, width, interpolation) = match interpolator.kind() {
        _ if times.is_empty() => return Ok(None),
        "PositionInterpolator" => (
            interpolator
                .list::<3, [f32; 3]>("keyValue")?
                .into_flattened(),
            3,
            Interpolation::Linear,
        ),
        "OrientationInterpolator" | "SquadOrientationInterpolator" => (
            interpolator
                .list("keyValue")?
                .into_iter()
                .flat_map(|turn| axis_angle(turn).to_array())
                .collect(),
            4,
            Interpolation::Linear,
        ),
        "SplinePositionInterpolator" => {
            (spline(interpolator, &times)?, 3, Interpolation::CubicSpline)
        }
        _ => return Ok(None),
    };
    let curve = Curve::new(times, values, width, interpolation).ok_or_else(|| {
        interpolator.error_in("key", "must rise, and have one `keyValue` for each")
    })?;
    Ok(Some((Arc::new(curve), width == 4)))
}

/// The Catmull-Rom spline of the standard's section 19.2.4, as an in-tangent, a value and an out-tangent for each key.
fn spline(interpolator: Element<'_>, times: &[f32]) -> Result<Vec<f32>> {
    let (values, velocities): (Vec<Vec3>, Vec<Vec3>) = (
        interpolator.list("keyValue")?,
        interpolator.list("keyVelocity")?,
    );
    if values.len() != times.len() {
        return Ok(Vec::new());
    }
    let (last, normalizes) = (
        values.len() - 1,
        interpolator.flag("normalizeVelocity", false)?,
    );
    let is_closed = interpolator.flag("closed", false)? && last > 1 && values[0] == values[last];
    let length: f32 = values
        .windows(2)
        .map(|pair| pair[0].distance(pair[1]))
        .sum();
    let key = |i: usize| {
        let before = i.checked_sub(1).or(is_closed.then(|| last - 1));
        let after = (i < last).then_some(i).or(is_closed.then_some(0));
        let given = match velocities.len() {
            count if count == values.len() => Some(velocities[i]),
            2 if i == 0 || i == last => Some(velocities[i.min(1)]),
            _ => None,
        };
        let estimated = before.zip(after).map_or(Vec3::ZERO, |(before, after)| {
            (values[after + 1] - values[before]) / 2.0
        });
        let tangent = given.map_or(estimated, |velocity| {
            if normalizes {
                velocity.normalize_or_zero() * length
            } else {
                velocity
            }
        });
        let [into, out_of] =
            [before, after].map(|span| span.map(|span| (times[span + 1] - times[span]).max(1e-9)));
        let (into, out_of) = (
            into.or(out_of).unwrap_or(1.0),
            out_of.or(into).unwrap_or(1.0),
        );
        // The standard's tangents are for a whole span; a curve's are for a second.
        [
            tangent * (2.0 * out_of / (into + out_of) / into),
            values[i],
            tangent * (2.0 * into / (into + out_of) / out_of),
        ]
    };
    Ok((0..values.len())
        .flat_map(key)
        .flat_map(|vector| vector.to_array())
        .collect())
}
