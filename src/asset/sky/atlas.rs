//! Cube maps laid out in one texture, so that the ordinary texture sampler can read them.
//!
//! Each face has a one-texel border taken from its neighbours, so filtering leaves no seam.
//!
//! ```text
//! | right | top    | front |    Each further cube lies
//! | left  | bottom | back  |    below the one before.
//! ```
//!
//! A sky can have a hundred million texels, so light is written straight into the texture, row by row.

use super::cube::{CubeMap, FaceRow, decode_pixel, direction, locate};
use crate::asset::color::Encoding;
use crate::asset::texture::{
    Map, Mipmap, Sampler, TextureDraft, Wrap, light_of_texel, texel_of_light,
};
use crate::simd::Row;
use crate::thread_pool::for_each_in_parallel;
use glam::{UVec2, Vec3A};

/// How many rows a thread takes at a time.
const BAND_ROWS: usize = 64;

/// Up to sixteen cube maps.
pub(crate) struct CubeAtlas {
    pub map: Map,
    /// For each cube: the side of its faces, without their borders, and its first row.
    pub sides: Row<i32>,
    pub tops: Row<i32>,
    encoding: Encoding,
}

impl CubeAtlas {
    /// The first cube must be the largest.
    pub(super) fn new(cubes: &[&CubeMap], encoding: Encoding) -> Self {
        let sides: Vec<u32> = cubes.iter().map(|cube| cube.side()).collect();
        let values = encoding.table();
        Self::from_rows(&sides, encoding, |cube, row, light| {
            for (light, &pixel) in light.iter_mut().zip(cubes[cube].pixels(row)) {
                *light = decode_pixel(pixel, &values);
            }
        })
    }

    /// Cubes of these sides, the largest first. `fill` gives the light of one row of one of them.
    pub(super) fn from_rows(
        sides: &[u32],
        encoding: Encoding,
        fill: impl Fn(usize, FaceRow, &mut [Vec3A]) + Sync,
    ) -> Self {
        let width = 3 * (sides[0] + 2);
        let height = sides.iter().map(|side| 2 * (side + 2)).sum();
        let mut draft = TextureDraft::new(UVec2::new(width, height), encoding);
        let mut rows = draft.rows();
        let mut side_lanes = Row::<i32>::default();
        let mut tops = Row::<i32>::default();
        let mut top = 0;
        for (cube, &side) in sides.iter().enumerate() {
            let rows = &mut rows[top..][..2 * (side as usize + 2)];
            draw_faces(rows, side, encoding, &|row, light| fill(cube, row, light));
            draw_borders(rows, side);
            side_lanes.0[cube] = side as i32;
            tops.0[cube] = top as i32;
            top += rows.len();
        }
        let sampler = Sampler {
            mipmap: Mipmap::None,
            wrap: [Wrap::Clamp; 2],
            ..Sampler::default()
        };
        Self {
            map: Map {
                sampler,
                ..draft.finish().into()
            },
            sides: side_lanes,
            tops,
            encoding,
        }
    }

    /// The side of the first cube's faces.
    pub fn side(&self) -> u32 {
        self.sides.0[0] as u32
    }

    /// The first cube at half its size, rounded up. Each texel is the mean of the four that lie
    /// under the centres of its quarters.
    pub(super) fn halved(&self) -> Self {
        let encoding = self.encoding;
        let side = self.side().div_ceil(2);
        let mut sources = Vec::new();
        for texel in 0..side {
            let under = |quarter: u32| (4 * texel + quarter) * self.side() / (4 * side);
            sources.push([under(1), under(3)]);
        }
        Self::from_rows(&[side], encoding, |_, row, light| {
            let [upper, lower] = sources[row.y as usize].map(|y| self.texels(FaceRow { y, ..row }));
            for (light, &[left, right]) in light.iter_mut().zip(&sources) {
                let sum = light_of_texel(upper[left as usize], encoding)
                    + light_of_texel(upper[right as usize], encoding)
                    + light_of_texel(lower[left as usize], encoding)
                    + light_of_texel(lower[right as usize], encoding);
                *light = sum * 0.25;
            }
        })
    }

    /// The first cube, by itself.
    pub(super) fn to_cube(&self) -> CubeMap {
        CubeMap::from_texels(self.side(), self.encoding, |face, at| {
            let UVec2 { x, y } = at.as_uvec2();
            let texel = self.texels(FaceRow { face, y })[x as usize];
            light_of_texel(texel, self.encoding).into()
        })
    }

    fn texels(&self, row: FaceRow) -> &[u32] {
        let start = cell_origin(row.face, self.side()) + 1;
        let texels = self.map.texture.row(start.y + row.y, self.encoding);
        &texels[start.x as usize..][..self.side() as usize]
    }
}

/// The top left texel of a face's border, among its cube's rows.
fn cell_origin(face: usize, side: u32) -> UVec2 {
    UVec2::new(face as u32 / 2, face as u32 % 2) * (side + 2)
}

fn draw_faces(
    rows: &mut [&mut [u32]],
    side: u32,
    encoding: Encoding,
    fill: &(dyn Fn(FaceRow, &mut [Vec3A]) + Sync),
) {
    let mut bands = Vec::new();
    for (half, rows) in rows.chunks_mut(side as usize + 2).enumerate() {
        let inside_border = &mut rows[1..=side as usize];
        for (index, band) in inside_border.chunks_mut(BAND_ROWS).enumerate() {
            bands.push((half, (index * BAND_ROWS) as u32, band));
        }
    }
    for_each_in_parallel(bands, |(half, first_y, band)| {
        let mut light = vec![Vec3A::ZERO; side as usize];
        for face in [half, half + 2, half + 4] {
            let left = cell_origin(face, side).x as usize + 1;
            for (y, texels) in (first_y..).zip(band.iter_mut()) {
                fill(FaceRow { face, y }, &mut light);
                for (texel, &light) in texels[left..].iter_mut().zip(&light) {
                    *texel = texel_of_light(light, encoding);
                }
            }
        }
    });
}

/// A border texel lies just beyond its face, so its direction finds the neighbour by itself.
fn draw_borders(rows: &mut [&mut [u32]], side: u32) {
    let last = side + 1;
    let border = (0..=last).flat_map(|k| [[k, 0], [k, last], [0, k], [last, k]]);
    for in_cell in border.map(UVec2::from) {
        for face in 0..6 {
            let (neighbour, texel) = locate(direction(face, side, in_cell.as_vec2() - 0.5), side);
            let from = cell_origin(neighbour, side) + texel + 1;
            let to = cell_origin(face, side) + in_cell;
            rows[to.y as usize][to.x as usize] = rows[from.y as usize][from.x as usize];
        }
    }
}
