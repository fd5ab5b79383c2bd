//! A PLY file's `vertex` element.

use super::colors::{ColorColumns, Colors};
use super::table::Table;
use crate::asset::Encoding;
use crate::files::Problem;
use crate::import::assets::Assets;
use glam::{DVec3, Vec2, Vec3};

const UVS: [&[&str]; 2] = [
    &["s", "u", "texture_u", "texture_s"],
    &["t", "v", "texture_v", "texture_t"],
];
const NORMALS: [&[&str]; 3] = [
    &["nx", "normal_x"],
    &["ny", "normal_y"],
    &["nz", "normal_z"],
];

/// How the other properties of a Gaussian splat start.
const SPLAT_PROPERTIES: [&str; 4] = ["f_rest_", "scale_", "rot_", "opacity"];

/// Each list but that of the positions may be empty.
#[derive(Default)]
pub(super) struct Vertices {
    pub positions: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Colors,
    /// The start of the first row whose position is not finite.
    first_not_finite: Option<usize>,
}

impl Vertices {
    pub fn read(
        mut table: Table<'_>,
        encoding: Encoding,
        assets: &mut Assets,
    ) -> Result<Self, Problem> {
        let Some([x, y]) = table.take_all([&["x"], &["y"]]) else {
            let is_compressed = table.take(&["packed_position"]).is_some();
            let hint = is_compressed.then(|| {
                "these are compressed Gaussian splats; export them as plain PLY".to_owned()
            });
            return Err(table
                .error("the vertices have no `x` and `y` properties")
                .help(hint));
        };
        let z = table.take(&["z"]);
        let normal = table.take_all(NORMALS);
        let uv = table.take_all(UVS);
        let splat_color = take_splats(&mut table, assets);
        let color = ColorColumns::take(&mut table).or(splat_color);

        let parts = table.read(assets, |part: &mut Self, row| {
            let position = DVec3::new(row.value(x), row.value(y), z.map_or(0.0, |z| row.value(z)));
            if !position.as_vec3().is_finite() {
                part.first_not_finite.get_or_insert(row.start);
            }
            part.positions.push(position);
            if let Some([x, y, z]) = normal {
                part.normals
                    .push(DVec3::new(row.value(x), row.value(y), row.value(z)).as_vec3());
            }
            if let Some([u, v]) = uv {
                part.uvs
                    .push(Vec2::new(row.value(u) as f32, row.value(v) as f32));
            }
            if let Some(color) = &color {
                part.colors.push(Some(color.read(row)));
            }
            Ok(())
        })?;

        let mut all = Self::default();
        for part in parts {
            all.positions.extend(part.positions);
            all.normals.extend(part.normals);
            all.uvs.extend(part.uvs);
            all.colors.extend(part.colors);
            all.first_not_finite = all.first_not_finite.or(part.first_not_finite);
        }
        if let Some(start) = all.first_not_finite {
            let message = "this position is not finite, so what is drawn with it is left out";
            assets.report(table.error_at(start, message).into_warning());
        }
        // Writers that have no normals fill the properties with zeros.
        if all
            .normals
            .iter()
            .all(|normal| normal.try_normalize().is_none())
        {
            all.normals = Vec::new();
        }
        if let Some(color) = color {
            color.decode(&mut all.colors, encoding);
        }
        Ok(all)
    }
}

/// The colours of Gaussian splats, if that is what the vertices are.
fn take_splats(table: &mut Table<'_>, assets: &mut Assets) -> Option<ColorColumns> {
    let color = ColorColumns::take_of_splats(table)?;
    table.dismiss(|name| SPLAT_PROPERTIES.iter().any(|start| name.starts_with(start)));
    let message = "these are Gaussian splats, and are drawn as points of one colour each, without their shape or opacity";
    assets.report(table.error(message).into_warning());
    Some(color)
}
