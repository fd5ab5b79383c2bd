//! X3D animates by events: TimeSensor → interpolator → a node's field. Each TimeSensor, with all
//! that its ROUTEs reach, becomes a clip.

use super::document::{Document, Route};
use super::element::Element;
use super::interpolator::{ValueType, read_interpolator};
use crate::asset::animation::{Channel, Clip, Property};
use crate::files::Problem;
use roxmltree::NodeId;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The model's nodes that hold the translation, rotation and scale of one copy of an element.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub translation: usize,
    pub rotation: usize,
    pub scale: usize,
}

/// For each element that a ROUTE can move, the copies that USE has made of it.
#[derive(Default)]
pub(super) struct Targets(HashMap<NodeId, Vec<Target>>);

impl Target {
    pub fn single(node: usize) -> Self {
        Self {
            translation: node,
            rotation: node,
            scale: node,
        }
    }

    fn node_of(self, property: Property) -> usize {
        match property {
            Property::Rotation => self.rotation,
            Property::Scale => self.scale,
            _ => self.translation,
        }
    }
}

impl Targets {
    pub fn add(&mut self, element: Element<'_>, target: Target) {
        self.0.entry(element.id()).or_default().push(target);
    }

    fn copies_of(&self, element: NodeId) -> &[Target] {
        self.0.get(&element).map_or(&[], Vec::as_slice)
    }
}

struct EventGraph<'a> {
    document: &'a Document<'a>,
    targets: &'a Targets,
    routes_by_source: HashMap<NodeId, Vec<&'a Route<'a>>>,
}

pub(super) fn read_clips<'a>(
    document: &'a Document<'a>,
    targets: &'a Targets,
) -> Result<Vec<Arc<Clip>>, Problem> {
    let events = EventGraph::new(document, targets);
    let receivers: HashSet<NodeId> = document.routes.iter().map(|route| route.to.id()).collect();
    let mut clips = Vec::new();
    let mut seen = HashSet::new();
    for sensor in Element::all(document, "TimeSensor") {
        // A USE of a sensor is the same clock again.
        if !seen.insert(sensor.id()) {
            continue;
        }
        let duration = sensor.number("cycleInterval", 1.0)?;
        let loops = sensor.flag("loop", false)?;
        let channels = events.channels_of(sensor, duration)?;
        // One that runs once, and that something else starts, waits for a click that will not come.
        let awaits_event = !loops && receivers.contains(&sensor.id());
        let autoplay = sensor.flag("enabled", true)? && !awaits_event;
        if !channels.is_empty() {
            let name = sensor.text("DEF").map(str::to_owned);
            clips.push(Arc::new(Clip {
                name,
                channels,
                duration,
                loops,
                autoplay,
            }));
        }
    }
    Ok(clips)
}

impl<'a> EventGraph<'a> {
    fn new(document: &'a Document<'a>, targets: &'a Targets) -> Self {
        let mut routes_by_source: HashMap<_, Vec<_>> = HashMap::new();
        for route in &document.routes {
            routes_by_source
                .entry(route.from.id())
                .or_default()
                .push(route);
        }
        Self {
            document,
            targets,
            routes_by_source,
        }
    }

    fn routes_from(&self, element: Element<'_>) -> &[&'a Route<'a>] {
        self.routes_by_source
            .get(&element.id())
            .map_or(&[], Vec::as_slice)
    }

    fn channels_of(&self, sensor: Element<'a>, duration: f32) -> Result<Vec<Channel>, Problem> {
        let mut channels = Vec::new();
        let mut driven = HashSet::new();
        for route in self.routes_from(sensor) {
            if route.to_field != "fraction" {
                continue;
            }
            let interpolator = Element::new(self.document, route.to);
            if driven.insert(interpolator.id()) {
                self.add_channels(interpolator, duration, &mut channels)?;
            }
        }
        Ok(channels)
    }

    fn add_channels(
        &self,
        element: Element<'a>,
        duration: f32,
        channels: &mut Vec<Channel>,
    ) -> Result<(), Problem> {
        let Some(interpolator) = read_interpolator(element, duration)? else {
            return Ok(());
        };
        for route in self.routes_from(element) {
            let property = match (route.to_field, interpolator.value_type) {
                ("translation" | "position" | "location", ValueType::Vector) => {
                    Property::Translation
                }
                ("rotation" | "orientation", ValueType::Rotation) => Property::Rotation,
                ("scale", ValueType::Vector) => Property::Scale,
                _ => continue,
            };
            for target in self.targets.copies_of(route.to.id()) {
                channels.push(Channel {
                    node: target.node_of(property),
                    property,
                    curve: Arc::clone(&interpolator.curve),
                });
            }
        }
        Ok(())
    }
}
