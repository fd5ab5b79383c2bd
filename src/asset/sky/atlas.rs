//! Cube maps laid out in one array of texels.
//!
//! Each face has a one-texel border taken from its neighbours, so filtering leaves no seam.
//!
//! ```text
//! | right | top    | front |    Each further cube lies
//! | left  | bottom | back  |    below the one before.
//! ```
//!
//! A sky can have a hundred million texels, so light is written straight into them, row by row.

use super::cube::{FaceRow, direction, locate, texel_center};
use super::texel::{pack, unpack};
use crate::simd::Row;
use crate::thread_pool::for_each_in_parallel;
use glam::{UVec2, Vec3, Vec3A};

/// A face's rows are shared out among threads in this many bands.
const BANDS: u32 = 8;

/// Up to sixteen cube maps.
pub(crate) struct CubeAtlas {
    /// Top row first.
    pub texels: Vec<u32>,
    pub width: usize,
    /// For each cube: the side of its faces, without their borders, and its first row.
    pub sides: Row<i32>,
    pub tops: Row<i32>,
}

impl CubeAtlas {
    /// Cubes of these sides, the largest first. `fill` gives the light of one row of one of them.
    pub(super) fn from_rows(
        sides: &[u32],
        fill: impl Fn(usize, FaceRow, &mut [Vec3A]) + Sync,
    ) -> Self {
        let mut atlas = Self::laid_out(sides);
        atlas.texels = vec![0; atlas.width * height_of(sides)];
        let mut rows: Vec<&mut [u32]> = atlas.texels.chunks_mut(atlas.width).collect();
        for (cube, &side) in sides.iter().enumerate() {
            let rows = &mut rows[height_of(&sides[..cube])..][..height_of(&[side])];
            draw_faces(rows, side, &|row, light| fill(cube, row, light));
            draw_borders(rows, side);
        }
        atlas
    }

    /// `None` unless the texels are as many as cubes of these sides have.
    pub(crate) fn from_texels(sides: &[u32], texels: Vec<u32>) -> Option<Self> {
        let atlas = Self::laid_out(sides);
        (texels.len() == atlas.width * height_of(sides)).then_some(Self { texels, ..atlas })
    }

    fn laid_out(sides: &[u32]) -> Self {
        let mut atlas = Self {
            texels: Vec::new(),
            width: 3 * (sides[0] as usize + 2),
            sides: Row::default(),
            tops: Row::default(),
        };
        for (cube, &side) in sides.iter().enumerate() {
            atlas.sides.0[cube] = side as i32;
            atlas.tops.0[cube] = height_of(&sides[..cube]) as i32;
        }
        atlas
    }

    /// Cubes of these sides, from the light of each along each unit direction.
    pub(crate) fn from_light(sides: &[u32], light: impl Fn(usize, Vec3) -> Vec3A + Sync) -> Self {
        Self::from_rows(sides, |cube, row, texels| {
            for (x, texel) in (0..).zip(texels) {
                let through = direction(row.face, sides[cube], texel_center(x, row.y));
                *texel = light(cube, through.normalize());
            }
        })
    }

    /// The side of the first cube's faces.
    pub fn side(&self) -> u32 {
        self.sides.0[0] as u32
    }

    /// The first cube at half its size, rounded up. Each texel is the mean of the four that lie
    /// under the centres of its quarters.
    pub(super) fn halved(&self) -> Self {
        let side = self.side().div_ceil(2);
        let mut sources = Vec::new();
        for texel in 0..side {
            let under = |quarter: u32| (4 * texel + quarter) * self.side() / (4 * side);
            sources.push([under(1), under(3)]);
        }
        Self::from_rows(&[side], |_, row, light| {
            let [upper, lower] = sources[row.y as usize].map(|y| self.row(0, FaceRow { y, ..row }));
            for (light, &[left, right]) in light.iter_mut().zip(&sources) {
                let sum = unpack(upper[left as usize])
                    + unpack(upper[right as usize])
                    + unpack(lower[left as usize])
                    + unpack(lower[right as usize]);
                *light = sum * 0.25;
            }
        })
    }

    /// The first cube, with each channel changed.
    pub(super) fn mapped(&self, change: fn(f32) -> f32) -> Self {
        Self::from_rows(&[self.side()], |_, row, light| {
            for (light, &texel) in light.iter_mut().zip(self.row(0, row)) {
                *light = unpack(texel).map(change);
            }
        })
    }

    /// The light of the texel that a direction passes through.
    pub(crate) fn light_towards(&self, cube: usize, direction: Vec3) -> Vec3A {
        let (face, UVec2 { x, y }) = locate(direction, self.sides.0[cube] as u32);
        unpack(self.row(cube, FaceRow { face, y })[x as usize])
    }

    fn row(&self, cube: usize, row: FaceRow) -> &[u32] {
        let side = self.sides.0[cube] as u32;
        let start = cell_origin(row.face, side) + 1;
        let y = self.tops.0[cube] as u32 + start.y + row.y;
        &self.texels[y as usize * self.width + start.x as usize..][..side as usize]
    }
}

/// How many rows cubes of these sides take.
fn height_of(sides: &[u32]) -> usize {
    sides.iter().map(|&side| 2 * (side as usize + 2)).sum()
}

/// The top left texel of a face's border, among its cube's rows.
fn cell_origin(face: usize, side: u32) -> UVec2 {
    UVec2::new(face as u32 / 2, face as u32 % 2) * (side + 2)
}

fn draw_faces(rows: &mut [&mut [u32]], side: u32, fill: &(dyn Fn(FaceRow, &mut [Vec3A]) + Sync)) {
    let band_rows = side.div_ceil(BANDS) as usize;
    let mut bands = Vec::new();
    for (half, rows) in rows.chunks_mut(side as usize + 2).enumerate() {
        let inside_border = &mut rows[1..=side as usize];
        for (index, band) in inside_border.chunks_mut(band_rows).enumerate() {
            bands.push((half, (index * band_rows) as u32, band));
        }
    }
    for_each_in_parallel(bands, |(half, first_y, band)| {
        let mut light = vec![Vec3A::ZERO; side as usize];
        for face in [half, half + 2, half + 4] {
            let left = cell_origin(face, side).x as usize + 1;
            for (y, texels) in (first_y..).zip(band.iter_mut()) {
                fill(FaceRow { face, y }, &mut light);
                for (texel, &light) in texels[left..].iter_mut().zip(&light) {
                    *texel = pack(light);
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
