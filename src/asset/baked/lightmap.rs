//! A lightmap that needs no unwrapping: each side of each triangle is a *chart* of its own.
//!
//! A chart's u and v are the barycentric weights of two corners, so the triangle is half of the unit
//! square. That square is a *page*, and a page is a grid: either of smaller pages, or of cells with a
//! texel at each corner. So a floor has fine texels along its walls, and few in the open.
//!
//! ```text
//! v
//! ├─┬─┐
//! ├─┼─┤            The root here is a grid of 2 × 2 pages. One has 2 × 2
//! ├┬┬┬┼───┐        cells, one 4 × 2, and one a single cell. The fourth lies
//! ├┼┼┼┤   │        beyond the triangle, and has no texels.
//! └┴┴┴┴───┴ u
//! ```

use crate::asset::sky::texel::unpack;
use crate::simd::prelude::*;
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3A};

/// ```text
/// bit   31     30  27 26     23 22       0
///    | is split | rows | columns |  first  |
/// ```
///
/// `first` is the index of its first page if it is split, and otherwise of its first texel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Page(pub i32);

impl Page {
    /// The limit on a page's columns and rows, and on a lightmap's pages and texels.
    pub const LARGEST_SIDE: u32 = 16;
    pub const MOST_ENTRIES: usize = 1 << Self::COLUMNS_SHIFT;

    /// The root of a triangle that has no chart. No real page starts at the last index.
    pub const NONE: Self = Self(i32::MAX);

    const COLUMNS_SHIFT: u32 = 23;
    const ROWS_SHIFT: u32 = 27;

    pub fn of_cells(size: UVec2, first_texel: usize) -> Self {
        let grid = ((size.y - 1) << Self::ROWS_SHIFT) | ((size.x - 1) << Self::COLUMNS_SHIFT);
        Self(grid as i32 | (first_texel % Self::MOST_ENTRIES) as i32)
    }

    pub fn of_pages(size: UVec2, first_page: usize) -> Self {
        Self(Self::of_cells(size, first_page).0 | i32::MIN)
    }

    pub fn is_split(self) -> bool {
        self.0 < 0
    }

    /// Its columns and rows.
    pub fn size(self) -> UVec2 {
        let bits = self.0 as u32;
        let fields = UVec2::new(bits >> Self::COLUMNS_SHIFT, bits >> Self::ROWS_SHIFT);
        fields % Self::LARGEST_SIDE + 1
    }

    pub fn first(self) -> usize {
        self.0 as u32 as usize % Self::MOST_ENTRIES
    }

    /// The same for sixteen pages: their columns, their rows and their firsts.
    #[inline(always)]
    pub fn fields<S: Lanes>(pages: Ints<S>) -> [Ints<S>; 3] {
        let side_mask = Self::LARGEST_SIDE as i32 - 1;
        [
            ((pages >> Self::COLUMNS_SHIFT) & side_mask) + 1,
            ((pages >> Self::ROWS_SHIFT) & side_mask) + 1,
            pages & (Self::MOST_ENTRIES as i32 - 1),
        ]
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Chart {
    pub root: Page,
    /// The corner at which u and v are 0. They are 1 at the next corner and at the one after.
    pub origin: u32,
}

impl Chart {
    pub const NONE: Self = Self {
        root: Page::NONE,
        origin: 0,
    };

    /// The u and v of a point, given the weights of the second corner and the third.
    pub fn uv(self, weights: Vec2) -> Vec2 {
        let all = [1.0 - weights.x - weights.y, weights.x, weights.y];
        let origin = self.origin as usize;
        Vec2::new(all[(origin + 1) % 3], all[(origin + 2) % 3])
    }
}

/// Where an instance's charts start. They follow its primitives, with two for each if it is
/// double-sided.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Placement {
    /// Of the instance's mesh, its place and its sides.
    pub fingerprint: u64,
    pub first_chart: u64,
}

#[derive(Default)]
pub(crate) struct Lightmap {
    /// Sorted by fingerprint.
    pub placements: Vec<Placement>,
    pub charts: Vec<Chart>,
    pub pages: Vec<Page>,
    /// What a white matte surface shows, packed as a sky's texels are.
    pub light: Vec<u32>,
    /// How that grows as the normal is bent: by the dot product with this, which [`pack_slope`] packs.
    pub slopes: Vec<u32>,
}

/// A slope of 1 is this many steps of a signed byte.
pub(crate) const SLOPE_STEPS: f32 = 50.0;

pub(crate) fn pack_slope(slope: Vec3A) -> u32 {
    let [x, y, z] = (slope * SLOPE_STEPS)
        .round()
        .to_array()
        .map(|step| step as i8 as u8);
    u32::from_le_bytes([x, y, z, 0])
}

/// The cell of a chart that holds a point.
#[derive(Clone, Copy)]
pub(crate) struct TexelCell {
    /// In reading order.
    pub texels: [usize; 4],
    /// The point, from 0 to 1 across the cell.
    pub within: Vec2,
    /// The cell's share of the chart, along u and v.
    pub size: Vec2,
}

impl Lightmap {
    pub fn first_chart_of(&self, fingerprint: u64) -> Option<u32> {
        let found = self
            .placements
            .binary_search_by_key(&fingerprint, |placement| placement.fingerprint);
        Some(self.placements[found.ok()?].first_chart as u32)
    }

    /// The plain twin of the kernel's search.
    #[inline]
    pub fn cell_at(&self, chart: Chart, uv: Vec2) -> TexelCell {
        let mut within = uv.clamp(Vec2::ZERO, Vec2::ONE);
        let mut size = Vec2::ONE;
        let mut page = chart.root;
        loop {
            let grid = page.size();
            let place = (within * grid.as_vec2()).as_uvec2().min(grid - 1);
            within = within * grid.as_vec2() - place.as_vec2();
            size /= grid.as_vec2();
            if page.is_split() {
                page = self.pages[page.first() + (place.y * grid.x + place.x) as usize];
                continue;
            }
            let stride = grid.x as usize + 1;
            let first = page.first() + place.y as usize * stride + place.x as usize;
            return TexelCell {
                texels: [first, first + 1, first + stride, first + stride + 1],
                within,
                size,
            };
        }
    }

    pub fn light_at(&self, chart: Chart, uv: Vec2) -> Vec3A {
        let cell = self.cell_at(chart, uv);
        let [a, b, c, d] = cell.texels.map(|texel| unpack(self.light[texel]));
        let Vec2 { x, y } = cell.within;
        a.lerp(b, x).lerp(c.lerp(d, x), y)
    }
}
