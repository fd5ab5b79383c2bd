//! The nodes that hold other nodes.

use super::fields::Element;
use super::{Importer, Result};
use crate::import::limits::MAX_ENTITIES;
use crate::scene::description::{Attachment, Node};
use crate::scene::load::Format;
use crate::world::LevelOfDetail;
use bevy_transform::components::Transform;
use glam::{Quat, Vec3};

/// Nodes that are read elsewhere, or that have no bearing on the picture.
const UNSEEN: [&str; 12] = [
    "WorldInfo",
    "NavigationInfo",
    "Background",
    "ROUTE",
    "IMPORT",
    "EXPORT",
    "TimeSensor",
    "PositionInterpolator",
    "OrientationInterpolator",
    "SplinePositionInterpolator",
    "SquadOrientationInterpolator",
    "IS",
];

/// The children that a Switch or an LOD counts.
fn choices(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    element.children().filter(|child| {
        !child.kind().starts_with("Metadata") && !["ROUTE", "IS"].contains(&child.kind())
    })
}

impl<'a> Importer<'a, '_> {
    pub(super) fn children(&mut self, element: Element<'a>, parent: Option<usize>) -> Result<()> {
        element
            .children()
            .try_for_each(|child| self.node(child, parent))
    }

    fn node(&mut self, element: Element<'a>, parent: Option<usize>) -> Result<()> {
        if self.nodes.len() as u64 > MAX_ENTITIES {
            return Err(element.error(format!(
                "here the scene passes the limit of {MAX_ENTITIES} entities"
            )));
        } else if !element.flag("visible", true)? {
            return Ok(());
        }
        let mut node = Node {
            name: element.text("DEF").map(str::to_owned),
            parent,
            ..Node::default()
        };
        match element.kind() {
            "Shape" => {
                node.parts.extend(self.shape(element)?);
                self.add(node);
            }
            "Transform" | "CADPart" => {
                let innermost = self.transform(element, node)?;
                self.children(element, Some(innermost))?;
            }
            kind @ ("Group" | "StaticGroup" | "Anchor" | "Collision" | "Billboard"
            | "CADAssembly" | "CADLayer" | "CADFace" | "ViewpointGroup") => {
                if kind == "Billboard" {
                    self.skip(
                        element,
                        "drawn as plain groups, which do not turn to the viewer",
                    );
                }
                node.solid =
                    (kind == "Collision" && !element.flag("enabled", true)?).then_some(false);
                let group = self.add(node);
                self.children(element, Some(group))?;
            }
            "Switch" => {
                let (group, choice) = (self.add(node), element.number("whichChoice", -1.0)?);
                choices(element)
                    .nth(choice as usize)
                    .filter(|_| choice >= 0.0)
                    .map_or(Ok(()), |child| self.node(child, Some(group)))?;
            }
            "LOD" => {
                node.extras().detail = Some(LevelOfDetail {
                    center: element.vector("center", [0.0; 3])?,
                    ranges: element.floats("range")?,
                });
                let group = self.add(node);
                for child in choices(element) {
                    let level = self.add(Node {
                        parent: Some(group),
                        ..Node::default()
                    });
                    self.node(child, Some(level))?;
                }
            }
            "Inline" => {
                node.attachments.extend(self.inline(element)?);
                self.add(node);
            }
            "Viewpoint" | "OrthoViewpoint" => self.viewpoint(element, node)?,
            "DirectionalLight" | "PointLight" | "SpotLight" => self.light(element, node)?,
            kind if UNSEEN.contains(&kind) => {}
            _ => self.skip(element, "skipped"),
        }
        Ok(())
    }

    /// T · C · R · SR · S · SR⁻¹ · C⁻¹. With a centre or a scale orientation that takes a chain of nodes.
    fn transform(&mut self, element: Element<'a>, node: Node) -> Result<usize> {
        let (translation, center): (Vec3, Vec3) = (
            element.vector("translation", [0.0; 3])?,
            element.vector("center", [0.0; 3])?,
        );
        let (rotation, scale, scale_axes) = (
            element.rotation("rotation")?,
            element.vector("scale", [1.0; 3])?,
            element.rotation("scaleOrientation")?,
        );
        if center == Vec3::ZERO && scale_axes == Quat::IDENTITY {
            let only = self.add(Node {
                transform: Transform {
                    translation,
                    rotation,
                    scale,
                },
                ..node
            });
            self.movable
                .entry(element.id())
                .or_default()
                .push([only; 3]);
            return Ok(only);
        }
        let first = self.add(Node {
            transform: Transform::from_translation(translation),
            ..node
        });
        let rest = [
            Transform::from_translation(center).with_rotation(rotation),
            Transform::from_rotation(scale_axes).with_scale(scale),
            Transform::from_translation(scale_axes.inverse() * -center)
                .with_rotation(scale_axes.inverse()),
        ];
        self.movable
            .entry(element.id())
            .or_default()
            .push([first, first + 1, first + 2]);
        Ok(rest.into_iter().fold(first, |parent, transform| {
            self.add(Node {
                parent: Some(parent),
                transform,
                ..Node::default()
            })
        }))
    }

    fn inline(&mut self, element: Element<'a>) -> Result<Option<Attachment>> {
        let path = if element.flag("load", true)? {
            self.find(element, "inlined file", |name| {
                Format::of(name.as_ref()).is_some()
            })
        } else {
            None
        };
        let format = path.as_deref().and_then(Format::of);
        let description = path.and_then(|path| self.assets.model(&path, format?, self.gamma));
        self.ambient += description
            .iter()
            .filter(|_| format == Some(Format::X3d))
            .map(|it| it.settings.ambient)
            .sum::<Vec3>();
        Ok(description.map(|description| Attachment {
            clips: description.compatible_clips(),
            description,
            material: None,
        }))
    }

    /// The first of a node's `url`s that is a usable file. If there is none, a warning gives the first's fault.
    pub(super) fn find(
        &mut self,
        element: Element<'a>,
        kind: &str,
        is_usable: fn(&str) -> bool,
    ) -> Option<std::path::PathBuf> {
        let mut first_fault = None;
        for url in element.strings("url") {
            let name = url
                .rsplit_once('#')
                .filter(|(file, _)| is_usable(file) && !is_usable(url))
                .map_or(url, |(file, _)| file);
            let found = if is_usable(name) {
                self.assets.find(self.document.source.folder(), name)
            } else {
                Err("Veduta does not read its format".to_owned())
            };
            match found {
                Ok(path) => return Some(path),
                Err(cause) => {
                    first_fault = first_fault.or(Some(format!(
                        "names the {kind} `{name}`, which cannot be read: {cause}"
                    )))
                }
            }
        }
        self.assets
            .problems
            .extend(first_fault.map(|fault| element.error_in("url", fault).into_missing()));
        None
    }
}
