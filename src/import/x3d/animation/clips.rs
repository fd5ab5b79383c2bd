//! Following the routes from each TimeSensor.

use super::interpolator::Interpolator;
use crate::asset::animation::{Channel, Clip, Curve, Property};
use crate::files::Problem;
use crate::import::limits::MAX_ENTITIES;
use crate::import::model::Model;
use crate::import::x3d::context::Context;
use crate::import::x3d::document::{Element, Route};
use crate::import::x3d::tree::{Target, Tree};
use glam::DVec3;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

struct ClipReader<'a, 'b, 'c> {
    context: &'c mut Context<'a, 'b>,
    tree: &'c Tree,
    /// In all clips so far. Each route makes one for every copy of its target.
    channel_count: u64,
}

/// A node that moves in survey coordinates often has no translation of its own. It gets the start
/// of its path, so that it is brought to the origin with the rest.
pub(crate) fn rest_near_paths(model: &mut Model) {
    for channel in model.clips.iter().flat_map(|clip| &clip.channels) {
        let curve = &channel.curve;
        let translation = &mut model.nodes[channel.node].transform.translation;
        if curve.origin != DVec3::ZERO && *translation == DVec3::ZERO {
            *translation = curve.origin + curve.sample_vector(0.0).as_dvec3();
        }
    }
}

pub(crate) fn read_clips(
    context: &mut Context<'_, '_>,
    tree: &Tree,
) -> Result<Vec<Arc<Clip>>, Problem> {
    let document = context.document;
    let mut reader = ClipReader {
        context,
        tree,
        channel_count: 0,
    };
    let mut clips = Vec::new();
    for sensor in document.all(&["TimeSensor"]) {
        let result = reader.clip(sensor);
        if let Some(clip) = reader.context.recover(sensor, result)?
            && !clip.channels.is_empty()
        {
            clips.push(Arc::new(clip));
        }
    }
    Ok(clips)
}

/// A route that does not name its sender's field can only mean the one output that there is.
fn sends(route: &Route<'_>, field: &str) -> bool {
    route.from.field == field || route.from.field.is_empty()
}

impl<'a> ClipReader<'a, '_, '_> {
    fn clip(&mut self, sensor: Element<'a>) -> Result<Clip, Problem> {
        let duration = sensor.number("cycleInterval", 1.0)?;
        let loops = sensor.flag("loop", false)?;
        // One that runs once, and that something else starts, waits for a click that will not come.
        let awaits_event = !loops && !self.context.routes.to(sensor).is_empty();
        let autoplay = sensor.flag("enabled", true)? && !awaits_event && !has_stopped(sensor);

        let mut clip = Clip {
            parameter_channels: Vec::new(),
            name: sensor.name().map(str::to_owned),
            channels: Vec::new(),
            duration,
            loops,
            autoplay,
        };
        self.drive(sensor, "fraction", None, &mut clip)?;
        Ok(clip)
    }

    /// Adds the channels of every interpolator that takes its fraction from this output.
    fn drive(
        &mut self,
        sender: Element<'a>,
        output: &str,
        timing: Option<&Arc<Curve>>,
        clip: &mut Clip,
    ) -> Result<(), Problem> {
        let mut driven = HashSet::new();
        for route in self.context.routes.from(sender) {
            if !sends(route, output) || route.to.field != "fraction" {
                continue;
            }
            // If the interpolator's own routes are not followed, they have the warning.
            route.follow();
            let element = self.context.document.element(route.to.node);
            let interpolator = Interpolator {
                element,
                duration: clip.duration,
                timing: timing.cloned(),
            };
            if driven.insert(element.id()) {
                let result = self.add_channels(&interpolator, clip);
                self.context.recover(element, result)?;
            }
        }
        Ok(())
    }

    fn add_channels(
        &mut self,
        interpolator: &Interpolator<'a>,
        clip: &mut Clip,
    ) -> Result<(), Problem> {
        let element = interpolator.element;
        let routes = self.context.routes.from(element);
        // Authors ease, repeat or reverse an interpolator by passing its fraction through another.
        if element.kind() == "ScalarInterpolator"
            && interpolator.timing.is_none()
            && routes.iter().any(|route| route.to.field == "fraction")
            && let Some(timing) = self.context.forgive(element, interpolator.seconds())
        {
            self.drive(element, "value", Some(&Arc::new(timing)), clip)?;
        }

        // Many routes may take one curve.
        let mut curves = HashMap::new();
        for route in routes.into_iter().filter(|route| sends(route, "value")) {
            let receiver = self.context.document.element(route.to.node);
            let Some(property) = property_of(element.kind(), receiver.kind(), route.to.field)
            else {
                continue;
            };
            let curve = match curves.get(&property) {
                Some(curve) if property != Property::MorphWeights => Arc::clone(curve),
                _ => match self.curve(interpolator, property, receiver)? {
                    Some(curve) => Arc::new(curve),
                    None => {
                        // A receiver that is never drawn loses nothing.
                        if !receiver.is_read() {
                            route.follow();
                        }
                        continue;
                    }
                },
            };
            route.follow();
            let copies = self.tree.targets.get(&receiver.id());
            for target in copies.into_iter().flatten() {
                clip.channels.push(Channel {
                    node: node_of(target, property),
                    property,
                    curve: Arc::clone(&curve),
                });
            }
            curves.insert(property, curve);
            self.channel_count += copies.map_or(0, Vec::len) as u64;
            if self.channel_count > MAX_ENTITIES {
                let message = format!("here the routes pass the limit of {MAX_ENTITIES} targets");
                return Err(element.place().error(message));
            }
        }
        Ok(())
    }

    /// `None` for an interpolator with no keys, or for a mesh that has no morph targets from it.
    fn curve(
        &mut self,
        interpolator: &Interpolator<'a>,
        property: Property,
        receiver: Element<'a>,
    ) -> Result<Option<Curve>, Problem> {
        let element = interpolator.element;
        if property == Property::MorphWeights {
            let sources = self.tree.morph_sources.get(&receiver.id());
            let sources = sources.map_or(&[][..], Vec::as_slice);
            let Some(first) = sources.iter().position(|&source| source == element.id()) else {
                return Ok(None);
            };
            let weights = interpolator.morph_weights(first, sources.len());
            return Ok(self.context.forgive(element, weights));
        }
        if !interpolator.has_keys() {
            return Ok(None);
        }
        let curve = match property {
            Property::Rotation => interpolator.rotations(),
            Property::Scale => interpolator.scales(),
            _ => interpolator.translations(),
        };
        curve.map(Some)
    }
}

/// What a route from an interpolator to a node's field changes. `None` if it is not honoured.
fn property_of(interpolator: &str, receiver: &str, field: &str) -> Option<Property> {
    let is_transform = matches!(
        receiver,
        "Transform" | "CADPart" | "HAnimHumanoid" | "HAnimJoint" | "HAnimSite"
    );
    let property = match (receiver, field) {
        (_, "translation") if is_transform => Property::Translation,
        (_, "rotation") if is_transform => Property::Rotation,
        (_, "scale") if is_transform => Property::Scale,
        ("Viewpoint" | "OrthoViewpoint", "position") => Property::Translation,
        ("Viewpoint" | "OrthoViewpoint", "orientation") => Property::Rotation,
        ("PointLight" | "SpotLight", "location") => Property::Translation,
        ("Coordinate" | "CoordinateDouble", "point") => Property::MorphWeights,
        ("Extrusion", "spine") => Property::MorphWeights,
        _ => return None,
    };
    let senders: &[&str] = match property {
        Property::Translation | Property::Scale => {
            &["PositionInterpolator", "SplinePositionInterpolator"]
        }
        Property::Rotation => &["OrientationInterpolator", "SquadOrientationInterpolator"],
        Property::MorphWeights => &["CoordinateInterpolator"],
    };
    senders.contains(&interpolator).then_some(property)
}

/// Times count from 1970. Authors keep a sensor from starting with a `stopTime` just after that.
fn has_stopped(sensor: Element<'_>) -> bool {
    let start = sensor.number("startTime", 0.0).unwrap_or(0.0);
    let stop = sensor.number("stopTime", 0.0).unwrap_or(0.0);
    if start > 0.0 {
        sensor.leave_unread("startTime");
    }
    stop > start
}

fn node_of(target: &Target, property: Property) -> usize {
    match property {
        Property::Rotation => target.rotation,
        Property::Scale => target.scale,
        _ => target.translation,
    }
}
