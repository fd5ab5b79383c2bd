//! The colours, normals and texture coordinates of a set, and which of them each corner takes.

use crate::files::Problem;
use crate::import::x3d::document::Element;
use crate::view::Aabb;
use glam::{Vec2, Vec3, Vec4};

/// The three numbers by which a corner may find its values.
#[derive(Clone, Copy)]
pub(super) struct CornerIndex {
    pub face: usize,
    /// Its place in the set's list of vertices.
    pub slot: usize,
    /// The index of its point.
    pub point: i64,
}

/// What each of an attribute's values belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binding {
    PerVertex,
    PerFace,
}

impl Binding {
    fn read(set: Element<'_>, per_vertex_field: &'static str) -> Result<Self, Problem> {
        if set.flag(per_vertex_field, true)? {
            Ok(Self::PerVertex)
        } else {
            Ok(Self::PerFace)
        }
    }
}

pub(super) struct Attribute<'a, T> {
    set: Element<'a>,
    values: Vec<T>,
    /// The name of its own index field, and that field's numbers.
    index_field: &'static str,
    indices: Vec<i64>,
    pub binding: Binding,
}

impl<'a, T: Copy> Attribute<'a, T> {
    fn new(set: Element<'a>, values: Vec<T>, index_field: &'static str) -> Result<Self, Problem> {
        Ok(Self {
            values,
            index_field,
            indices: set.integers(index_field)?,
            ..Self::none(set)
        })
    }

    pub fn none(set: Element<'a>) -> Self {
        Self {
            set,
            values: Vec::new(),
            index_field: "",
            indices: Vec::new(),
            binding: Binding::PerVertex,
        }
    }

    /// `None` if the set has no such values.
    pub fn at(&self, corner: CornerIndex) -> Result<Option<T>, Problem> {
        if self.values.is_empty() {
            return Ok(None);
        }
        // Without indices of their own, the values go with the points, or with the faces in turn.
        let index = match self.binding {
            Binding::PerVertex if self.indices.is_empty() => corner.point,
            Binding::PerVertex => self.own_index(corner.slot)?,
            Binding::PerFace if self.indices.is_empty() => corner.face as i64,
            Binding::PerFace => self.own_index(corner.face)?,
        };
        look_up(self.set, &self.values, index, self.index_field).map(Some)
    }

    fn own_index(&self, place: usize) -> Result<i64, Problem> {
        let too_short = || {
            self.set
                .error_in(self.index_field, "is shorter than the geometry needs")
        };
        self.indices.get(place).copied().ok_or_else(too_short)
    }
}

pub(super) fn read_colors(set: Element<'_>) -> Result<Attribute<'_, Vec4>, Problem> {
    let values = match set.child("color", &["Color", "ColorRGBA"]) {
        Some(node) if node.kind() == "ColorRGBA" => node.list("color")?,
        Some(node) => {
            let opaque: Vec<Vec3> = node.list("color")?;
            opaque.iter().map(|color| color.extend(1.0)).collect()
        }
        None => Vec::new(),
    };
    let mut colors = Attribute::new(set, values, "colorIndex")?;
    colors.binding = Binding::read(set, "colorPerVertex")?;
    Ok(colors)
}

pub(super) fn read_normals(set: Element<'_>) -> Result<Attribute<'_, Vec3>, Problem> {
    let node = set.child("normal", &["Normal"]);
    let values = node.map_or(Ok(Vec::new()), |node| node.list("vector"))?;
    let mut normals = Attribute::new(set, values, "normalIndex")?;
    normals.binding = Binding::read(set, "normalPerVertex")?;
    Ok(normals)
}

/// Those that have this `mapping`, or else the first. `default` gives one for each point, for a set
/// that lists none.
pub(super) fn read_uvs<'a>(
    set: Element<'a>,
    mapping: Option<&str>,
    default: impl FnOnce() -> Vec<Vec2>,
) -> Result<Attribute<'a, Vec2>, Problem> {
    let node = set
        .child("texCoord", &["TextureCoordinate", "MultiTextureCoordinate"])
        .and_then(|all| {
            let named = all.for_mapping("texCoord", mapping);
            named.or_else(|| all.for_mapping("texCoord", None))
        })
        .filter(|node| node.kind() == "TextureCoordinate");
    let values = node.map_or(Ok(Vec::new()), |node| node.list("point"))?;
    let mut uvs = Attribute::new(set, values, "texCoordIndex")?;
    if uvs.values.is_empty() {
        uvs.values = default();
        uvs.indices.clear();
    }
    Ok(uvs)
}

/// The standard's default texture coordinates: u along the bounds' longest side, and v, at the same
/// scale, along the next.
pub(super) fn planar_uvs(points: &[Vec3]) -> Vec<Vec2> {
    let bounds = Aabb::around(points.iter().copied());
    let size = bounds.max - bounds.min;
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| size[b].total_cmp(&size[a]));
    let [u_axis, v_axis, _] = axes;
    let longest = size[u_axis].max(f32::MIN_POSITIVE);
    let uv_of = |&point: &Vec3| {
        let scaled = (point - bounds.min) / longest;
        Vec2::new(scaled[u_axis], scaled[v_axis])
    };
    points.iter().map(uv_of).collect()
}

/// Follows an index that `field` gives.
pub(super) fn look_up<T: Copy>(
    set: Element<'_>,
    values: &[T],
    index: i64,
    field: &str,
) -> Result<T, Problem> {
    if let Ok(index) = usize::try_from(index)
        && let Some(&value) = values.get(index)
    {
        return Ok(value);
    }
    let count = values.len();
    let message = format!("needs value {index} of a list that has {count}, counted from 0");
    Err(set.error_in(field, message))
}
