//! Whether the standard's default viewpoint, 10 m from the origin, shows a scene. Exporters write
//! no viewpoint, and a part in millimetres then surrounds the viewer or lies far to one side.

use crate::asset::PrimitiveKind;
use crate::import::model::{Model, Part};
use glam::{DAffine3, DVec3};

/// About so many primitives are looked at.
const SAMPLES: u64 = 100_000;

/// The tangents of half the view's width and height: 45° high, in a wide picture.
const HALF_WIDTH: f64 = 0.736;
const HALF_HEIGHT: f64 = 0.414;

/// A scene whose size is less than this share of its distance is a speck.
const SMALLEST_SEEN: f64 = 0.01;

/// So many vertices are a detailed model, not a backdrop that is meant to fill the view.
const MANY_VERTICES: u64 = 1000;

/// What a sample of the scene's primitives has shown, from an eye that looks along −Z.
struct Survey {
    far: f64,
    stride: usize,
    /// How many primitives to pass before the next is looked at.
    skip: usize,
    is_any_seen: bool,
    vertices: u64,
    vertices_in_view: u64,
    min: DVec3,
    max: DVec3,
}

pub(super) fn misses(model: &Model, eye: DVec3, far: f32) -> bool {
    let mut survey = Survey {
        far: f64::from(far),
        stride: (model.size.triangles / SAMPLES + 1) as usize,
        skip: 0,
        is_any_seen: false,
        vertices: 0,
        vertices_in_view: 0,
        min: DVec3::INFINITY,
        max: DVec3::NEG_INFINITY,
    };
    survey.add_nodes(
        model,
        model.hierarchy.roots(),
        DAffine3::from_translation(-eye),
    );
    if survey.vertices == 0 {
        return false;
    }
    let Survey { min, max, .. } = survey;
    let size = min.distance(max);
    // A lone point is as wide as it is drawn, wherever it is.
    let is_speck = size > 0.0 && size < min.midpoint(max).length() * SMALLEST_SEEN;
    let surrounds_eye = min.max_element() < 0.0 && max.min_element() > 0.0;
    let is_mostly_out_of_view = survey.vertices_in_view * 4 < survey.vertices;
    !survey.is_any_seen
        || is_speck
        || (is_mostly_out_of_view && (surrounds_eye || survey.vertices > MANY_VERTICES))
}

impl Survey {
    fn add_nodes(&mut self, model: &Model, nodes: &[usize], view_from_parent: DAffine3) {
        for &index in nodes {
            let node = &model.nodes[index];
            let view_from_node = view_from_parent * node.transform.to_affine();
            let extras = node.extras.as_deref();
            for part in &node.parts {
                self.add_part(part, view_from_node);
            }
            if let Some(inlined) = extras.and_then(|extras| extras.inlined.as_ref()) {
                let roots = inlined.model.hierarchy.roots();
                self.add_nodes(&inlined.model, roots, view_from_node);
            }
            // A billboard will turn to the eye, whichever way it faces now.
            self.is_any_seen |= extras.is_some_and(|extras| extras.billboard_axis.is_some())
                && self.sides_outside(view_from_node.translation) == 0;
            self.add_nodes(model, model.hierarchy.children(index), view_from_node);
        }
    }

    fn add_part(&mut self, part: &Part, view_from_node: DAffine3) {
        let positions = &part.geometry.data().positions;
        let primitives = part.geometry.primitives();
        let has_one_side =
            part.geometry.kind() == PrimitiveKind::Triangle && !part.surface.double_sided;
        let handedness = view_from_node.matrix3.determinant().signum();
        while let Some(primitive) = primitives.get(self.skip) {
            self.skip += self.stride;
            let [a, b, c] = primitive
                .vertices
                .map(|vertex| view_from_node.transform_point3(positions[vertex as usize].into()));
            // It may be seen unless all its corners are outside one plane of the frustum.
            let outside_of_all = self.add_vertex(a) & self.add_vertex(b) & self.add_vertex(c);
            let faces_away = has_one_side && (b - a).cross(c - a).dot(a) * handedness >= 0.0;
            self.is_any_seen |= outside_of_all == 0 && !faces_away;
        }
        self.skip -= primitives.len();
    }

    /// Counts it, and returns the planes that it is outside of.
    fn add_vertex(&mut self, point: DVec3) -> u32 {
        let sides = self.sides_outside(point);
        self.vertices += 1;
        self.vertices_in_view += u64::from(sides == 0);
        self.min = self.min.min(point);
        self.max = self.max.max(point);
        sides
    }

    /// A bit for each plane of the frustum.
    fn sides_outside(&self, point: DVec3) -> u32 {
        let ahead = -point.z;
        let limit = DVec3::new(ahead * HALF_WIDTH, ahead * HALF_HEIGHT, 0.0);
        let beyond_low = point.cmplt(-limit.with_z(self.far)).bitmask();
        point.cmpgt(limit).bitmask() << 3 | beyond_low
    }
}
