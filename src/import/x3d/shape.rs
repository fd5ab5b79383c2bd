//! The Shape node: a geometry with an appearance.

use super::appearance::{Appearance, GeometryTraits, read_appearance};
use super::context::Context;
use super::element::Element;
use super::geometry::read_geometry;
use crate::asset::{Geometry, MeshData};
use crate::files::Problem;
use crate::import::model::Part;
use roxmltree::NodeId;
use std::collections::HashMap;
use std::sync::Arc;

/// What has been made of each element, so that every USE of it shares one mesh or one surface.
#[derive(Default)]
pub(super) struct Shapes {
    parts: HashMap<NodeId, Option<Part>>,
    geometries: HashMap<NodeId, Option<Arc<Geometry>>>,
    appearances: HashMap<AppearanceKey, Appearance>,
}

/// One Appearance makes different surfaces on different kinds of geometry.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct AppearanceKey {
    element: Option<NodeId>,
    traits: GeometryTraits,
}

impl Shapes {
    /// `None` for a shape with nothing to draw.
    pub fn part<'a>(
        &mut self,
        shape: Element<'a>,
        context: &mut Context<'a, '_>,
    ) -> Result<Option<Part>, Problem> {
        if let Some(part) = self.parts.get(&shape.id()) {
            return Ok(part.clone());
        }
        let mut part = None;
        for child in shape
            .children()
            .filter(|child| child.kind() != "Appearance")
        {
            let Some(mut geometry) = self.geometry(child, context)? else {
                continue;
            };
            // The flat shapes show both sides unless they say otherwise.
            let is_solid = child.flag("solid", !child.kind().ends_with("2D"))?;
            let traits = GeometryTraits::of(&geometry, is_solid);
            let appearance = self.appearance(shape.child(&["Appearance"]), traits, context)?;
            if appearance.replaces_vertex_colors {
                geometry = without_colors(geometry);
            }
            part = Some(Part {
                geometry,
                surface: appearance.surface,
                rig: None,
            });
        }
        self.parts.insert(shape.id(), part.clone());
        Ok(part)
    }

    fn geometry<'a>(
        &mut self,
        element: Element<'a>,
        context: &mut Context<'a, '_>,
    ) -> Result<Option<Arc<Geometry>>, Problem> {
        if let Some(geometry) = self.geometries.get(&element.id()) {
            return Ok(geometry.clone());
        }
        let geometry = build_geometry(element, context)?.map(Arc::new);
        self.geometries.insert(element.id(), geometry.clone());
        Ok(geometry)
    }

    fn appearance<'a>(
        &mut self,
        element: Option<Element<'a>>,
        traits: GeometryTraits,
        context: &mut Context<'a, '_>,
    ) -> Result<Appearance, Problem> {
        let key = AppearanceKey {
            element: element.map(Element::id),
            traits,
        };
        if let Some(appearance) = self.appearances.get(&key) {
            return Ok(appearance.clone());
        }
        let appearance = read_appearance(element, traits, context)?;
        self.appearances.insert(key, appearance.clone());
        Ok(appearance)
    }
}

fn build_geometry<'a>(
    element: Element<'a>,
    context: &mut Context<'a, '_>,
) -> Result<Option<Geometry>, Problem> {
    let Some(mut data) = read_geometry(element)? else {
        context.skip(element);
        return Ok(None);
    };
    if data.positions.is_empty() {
        return Ok(None);
    }
    for color in &mut data.colors {
        *color = context.color(color.truncate()).extend(color.w);
    }
    let geometry = Geometry::new(data).map_err(|error| element.error(error.to_string()))?;
    Ok(Some(geometry))
}

fn without_colors(geometry: Arc<Geometry>) -> Arc<Geometry> {
    let data = MeshData {
        colors: Vec::new(),
        ..geometry.data().clone()
    };
    Geometry::new(data).map_or(geometry, Arc::new)
}
