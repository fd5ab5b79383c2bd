//! Viewpoints, lights, the headlight and the background.

use super::fields::Element;
use super::{Importer, Result};
use crate::raster::{Encoding, Falloff, LightKind, LightSource, Settings, Sky};
use crate::scene::description::Node;
use crate::view::Lens;
use crate::world::{Camera, Light, looking_at};
use bevy_transform::components::Transform;
use glam::Vec3;
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

const DEFAULT_POSITION: [f32; 3] = [0.0, 0.0, 10.0];

/// Stands in for X3D's unlimited visibility.
const FAR: f32 = 1e7;

impl<'a> Importer<'a, '_> {
    /// Of the nodes that can be bound, the first in the file is.
    fn bound(&self, kind: &str) -> Option<Element<'a>> {
        self.document
            .elements()
            .find(|node| node.has_tag_name(kind))
            .map(|node| Element::new(self.document, node))
    }

    /// Half the avatar's radius, as the standard advises, and the visibility limit.
    fn near_and_far(&self) -> Result<(f32, f32)> {
        let Some(navigation) = self.navigation else {
            return Ok((0.125, FAR));
        };
        let near = navigation
            .floats("avatarSize")?
            .first()
            .filter(|&&radius| radius > 0.0)
            .map_or(0.125, |radius| radius / 2.0);
        Ok((
            near,
            Some(navigation.number("visibilityLimit", 0.0)?)
                .filter(|&far| far > near)
                .unwrap_or(FAR),
        ))
    }

    /// How much its ancestors scale a node's lengths, on average over the axes.
    fn scale_above(&self, node: &Node) -> f32 {
        let ancestors = std::iter::successors(node.parent, |&parent| self.nodes[parent].parent);
        let scale: f32 = ancestors
            .map(|index| {
                self.nodes[index]
                    .transform
                    .scale
                    .element_product()
                    .abs()
                    .cbrt()
            })
            .product();
        if scale.is_normal() { scale } else { 1.0 }
    }

    pub(super) fn find_navigation(&mut self) {
        self.navigation = self.bound("NavigationInfo");
    }

    pub(super) fn viewpoint(&mut self, element: Element<'a>, mut node: Node) -> Result<()> {
        let (scale, (near, far), mut off_center) =
            (self.scale_above(&node), self.near_and_far()?, Vec3::ZERO);
        let (near, far) = (near * scale, far * scale);
        let lens = if element.kind() == "OrthoViewpoint" {
            let [left, bottom, right, top]: [f32; 4] =
                element.vector("fieldOfView", [-1.0, -1.0, 1.0, 1.0])?;
            off_center = Vec3::new(left + right, bottom + top, 0.0) / 2.0;
            Lens::Orthographic {
                height: (top - bottom) * scale,
                near,
                far,
            }
        } else {
            Lens::Perspective {
                fov: element.number("fieldOfView", FRAC_PI_4)?.to_degrees(),
                near,
                far,
            }
        };
        lens.view(&Default::default(), 1.0, &Default::default())
            .map_err(|_| {
                element.error_in("fieldOfView", "is empty, or not between 0 and π radians")
            })?;
        node.name = node.name.or(element.text("description").map(str::to_owned));
        node.transform = Transform::from_translation(element.vector("position", DEFAULT_POSITION)?)
            .with_rotation(element.rotation("orientation")?);
        node.transform.translation += node.transform.rotation * off_center;
        node.extras().camera = Some(Camera::new(lens));
        let index = self.add(node);
        self.movable
            .entry(element.id())
            .or_default()
            .push([index; 3]);
        Ok(())
    }

    pub(super) fn light(&mut self, element: Element<'a>, mut node: Node) -> Result<()> {
        if !element.flag("on", true)? {
            return Ok(());
        }
        let kind = match element.kind() {
            "PointLight" => LightKind::Point,
            "SpotLight" => LightKind::Spot,
            _ => LightKind::Directional,
        };
        let (color, outer) = (
            self.color(element.vector("color", [1.0; 3])?),
            element
                .number("cutOffAngle", FRAC_PI_4)?
                .clamp(0.0, FRAC_PI_2),
        );
        self.ambient += color * element.number("ambientIntensity", 0.0)?;
        let (scale, [a, b, c]): (f32, [f32; 3]) = (
            self.scale_above(&node),
            element.vector("attenuation", [1.0, 0.0, 0.0])?,
        );
        node.extras().light = Some(Light(LightSource {
            kind,
            color,
            intensity: element.number("intensity", 1.0)?,
            range: (kind != LightKind::Directional)
                .then_some(element.number("radius", 100.0)? * scale),
            falloff: Falloff::Polynomial([a, b / scale, c / (scale * scale)]),
            inner_angle: element
                .number("beamWidth", FRAC_PI_2)?
                .min(outer)
                .to_degrees(),
            outer_angle: outer.to_degrees(),
            shadows: false,
        }));
        let rotation = looking_at(Vec3::ZERO, element.vector("direction", [0.0, 0.0, -1.0])?);
        let index = self.add(Node {
            transform: Transform::from_translation(element.vector("location", [0.0; 3])?)
                .with_rotation(rotation),
            ..node
        });
        self.movable
            .entry(element.id())
            .or_default()
            .push([index; 3]);
        Ok(())
    }

    /// The headlight, and the default viewpoint if the file has none of its own.
    pub(super) fn stand_ins(&self) -> Result<Vec<Node>> {
        // A headlight that is off is still a light, and so keeps the engine's default light away.
        let is_on = self
            .navigation
            .map_or(Ok(true), |navigation| navigation.flag("headlight", true))?;
        let mut nodes = vec![Node::default()];
        (nodes[0].extras().light, nodes[0].extras().is_headlight) = (
            Some(Light::new(LightKind::Directional, f32::from(is_on))),
            true,
        );
        if !self.nodes.iter().any(|node| {
            node.extras
                .as_ref()
                .is_some_and(|extras| extras.camera.is_some())
        }) {
            let (near, far) = self.near_and_far()?;
            nodes.push(Node {
                transform: Transform::from_translation(DEFAULT_POSITION.into()),
                ..Node::default()
            });
            nodes[1].extras().camera = Some(Camera::new(Lens::Perspective {
                fov: 45.0,
                near,
                far,
            }));
        }
        Ok(nodes)
    }

    pub(super) fn settings(&self) -> Result<Settings> {
        let mut settings = Settings {
            gamma: self.gamma,
            ambient: self.ambient,
            sky_light: 0.0,
            ..Settings::default()
        };
        let Some(background) = self.bound("Background") else {
            return Ok(settings);
        };
        let (sky, ground): (Vec<Vec3>, Vec<Vec3>) = (
            background.list("skyColor")?,
            background.list("groundColor")?,
        );
        let (sky_angles, ground_angles) = (
            background.floats("skyAngle")?,
            background.floats("groundAngle")?,
        );
        settings.background = self.color(sky.first().copied().unwrap_or_default());
        if !sky_angles.is_empty() || !ground_angles.is_empty() {
            settings.sky = Some(Sky::from_light(256, Encoding::Linear, |direction| {
                let from_zenith = direction.y.clamp(-1.0, 1.0).acos();
                let is_ground = !ground.is_empty()
                    && ground_angles
                        .last()
                        .is_some_and(|&last| PI - from_zenith <= last);
                if is_ground {
                    ramp(&ground, &ground_angles, PI - from_zenith)
                } else {
                    ramp(&sky, &sky_angles, from_zenith)
                }
            }));
        }
        Ok(settings)
    }
}

/// The first colour is at the pole, and each of the others at its angle from there.
fn ramp(colors: &[Vec3], angles: &[f32], angle: f32) -> Vec3 {
    let passed = angles.partition_point(|&limit| limit <= angle);
    let color = |index: usize| {
        colors
            .get(index)
            .or(colors.last())
            .copied()
            .unwrap_or_default()
    };
    let from = passed.checked_sub(1).map_or(0.0, |last| angles[last]);
    angles.get(passed).map_or(color(passed), |to| {
        color(passed).lerp(color(passed + 1), (angle - from) / (to - from))
    })
}
