//! The Shape node: a geometry with an appearance.

use super::appearance::{GeometryTraits, Look, Surfaces};
use super::context::Context;
use super::document::{Content, Element};
use super::geometry::{Mesh, Morph, Needs, UnitSolid, read_geometry};
use crate::asset::animation::Rig;
use crate::asset::{Geometry, MeshData, MeshError, Surface, Topology};
use crate::files::Problem;
use crate::import::model::{Part, Trs};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::Arc;

/// What has been made so far. Nodes that say the same share one mesh, or one surface.
#[derive(Default)]
pub(super) struct Shapes {
    looks: HashMap<Option<Content>, Rc<Look>>,
    /// One Appearance makes different surfaces on different kinds of geometry.
    surfaces: HashMap<(Option<Content>, GeometryTraits), Surfaces>,
    bodies: HashMap<(Content, Needs), Option<Body>>,
    unit_solids: HashMap<UnitSolid, Rc<Sides>>,
}

pub(super) struct Shape {
    pub parts: Vec<Part>,
    pub placement: Trs,
    pub morph: Option<Rc<Morph>>,
}

/// What a geometry node has become.
#[derive(Clone)]
struct Body {
    sides: Rc<Sides>,
    traits: GeometryTraits,
    placement: Trs,
    morph: Option<Rc<Morph>>,
}

struct Sides {
    front: Side,
    /// The same mesh turned inside out, made only if its back has a material of its own.
    back: OnceCell<Side>,
}

#[derive(Clone)]
struct Side {
    geometry: Arc<Geometry>,
    rig: Option<Arc<Rig>>,
}

impl Shapes {
    /// `None` for a shape with nothing to draw.
    pub fn read<'a>(
        &mut self,
        shape: Element<'a>,
        context: &mut Context<'a, '_>,
    ) -> Result<Option<Shape>, Problem> {
        let appearance = shape.child("appearance", &["Appearance"]);
        let Some(geometry) = shape.children("geometry").next_back() else {
            shape.ignore(&["appearance"]);
            return Ok(None);
        };
        let look_key = appearance.map(|appearance| context.contents.of(appearance));
        let look = self.look(look_key, appearance, context)?;
        let Some(body) = self.body(geometry, &look, context)? else {
            return Ok(None);
        };
        let surfaces = self.surfaces.entry((look_key, body.traits));
        let Surfaces { front, back } = surfaces.or_insert_with(|| look.surfaces(body.traits));

        let sides = &*body.sides;
        let mut parts = vec![sides.front.with(front)];
        if let Some(back) = back {
            parts.push(sides.back.get_or_init(|| sides.front.reversed()).with(back));
        }
        Ok(Some(Shape {
            parts,
            placement: body.placement,
            morph: body.morph,
        }))
    }

    fn look<'a>(
        &mut self,
        key: Option<Content>,
        appearance: Option<Element<'a>>,
        context: &mut Context<'a, '_>,
    ) -> Result<Rc<Look>, Problem> {
        if let Some(look) = self.looks.get(&key) {
            appearance.inspect(|twin| twin.dismiss());
            return Ok(Rc::clone(look));
        }
        let mut look = Look::default();
        if let Some(element) = appearance {
            let result = Look::read(element, context);
            look = context.recover(element, result)?.unwrap_or(look);
        }
        Ok(Rc::clone(self.looks.entry(key).or_insert(Rc::new(look))))
    }

    fn body<'a>(
        &mut self,
        element: Element<'a>,
        look: &Look,
        context: &mut Context<'a, '_>,
    ) -> Result<Option<Body>, Problem> {
        let needs = Needs {
            mapping: look.mapping.clone(),
            is_white: look.replaces_vertex_colors,
        };
        let key = (context.contents.of(element), needs);
        if let Some(body) = self.bodies.get(&key) {
            element.dismiss();
            return Ok(body.clone());
        }
        let result = self.build_body(element, &key.1, context);
        let body = context.recover(element, result)?.flatten();
        // One of a kind that is not read must stay unread, to be warned of.
        if element.is_read() {
            self.bodies.insert(key, body.clone());
        }
        Ok(body)
    }

    fn build_body<'a>(
        &mut self,
        element: Element<'a>,
        needs: &Needs,
        context: &mut Context<'a, '_>,
    ) -> Result<Option<Body>, Problem> {
        let mut placement = Trs::IDENTITY;
        let mut morph = None;
        let sides = if let Some((solid, scale)) = UnitSolid::read(element)? {
            placement.scale = scale;
            let sides = match self.unit_solids.entry(solid) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(free) => free.insert(Sides::new(element, solid.mesh(), None)?),
            };
            Rc::clone(sides)
        } else {
            let Some(mesh) = read_geometry(element, needs, context)? else {
                return Ok(None);
            };
            let Mesh {
                data,
                origin,
                motion,
            } = mesh;
            placement.translation = origin;
            let (rig, how) = motion.unzip();
            morph = how.map(Rc::new);
            Sides::new(element, data, rig)?
        };
        // The flat shapes show both sides unless they say otherwise.
        let is_solid = element.flag("solid", !element.kind().ends_with("2D"))?;
        if sides.front.geometry.data().positions.is_empty() {
            return Ok(None);
        }
        Ok(Some(Body {
            traits: GeometryTraits::of(&sides.front.geometry, is_solid),
            sides,
            placement,
            morph,
        }))
    }
}

impl Sides {
    fn new(element: Element<'_>, data: MeshData, rig: Option<Rig>) -> Result<Rc<Self>, Problem> {
        let front = Side::new(data, rig).map_err(|error| element.error(error.to_string()))?;
        Ok(Rc::new(Self {
            front,
            back: OnceCell::new(),
        }))
    }
}

impl Side {
    fn new(data: MeshData, rig: Option<Rig>) -> Result<Self, MeshError> {
        let geometry = match rig {
            Some(_) => Geometry::deformable(data)?,
            None => Geometry::new(data)?,
        };
        Ok(Self {
            geometry: Arc::new(geometry),
            rig: rig.map(Arc::new),
        })
    }

    fn with(&self, surface: &Arc<Surface>) -> Part {
        Part {
            geometry: Arc::clone(&self.geometry),
            surface: Arc::clone(surface),
            rig: self.rig.clone(),
        }
    }

    /// Its triangles wound the other way, and its normals reversed.
    fn reversed(&self) -> Self {
        let front = self.geometry.data();
        let data = MeshData {
            indices: front.primitives().flat_map(|[a, b, c]| [a, c, b]).collect(),
            topology: Topology::Triangles,
            normals: front.normals.iter().map(|&normal| -normal).collect(),
            ..front.clone()
        };
        let rig = self.rig.as_ref().map(|rig| {
            let mut targets = rig.targets.clone();
            for normal in targets.iter_mut().flat_map(|target| &mut target.normals) {
                *normal = -*normal;
            }
            Rig::new(targets, Vec::new())
        });
        Self::new(data, rig).expect("it has the streams and the indices of a sound mesh")
    }
}
