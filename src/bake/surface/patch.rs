//! A page of cells, with its place on its triangle.

use crate::bake::scene::{Face, Side};
use crate::bake::work::{Cancelled, Work};
use glam::{UVec2, Vec2, Vec3A};

/// A page or a cell that starts this far beyond its triangle is still kept, for rounding's sake.
pub(super) const SLACK: f32 = 1e-4;

#[derive(Clone, Copy)]
pub(in crate::bake) struct Patch {
    pub side: Side,
    /// Its least u and v, and its size in them.
    pub start: Vec2,
    pub size: Vec2,
    /// Its columns and rows of cells.
    pub grid: UVec2,
    pub first_texel: u32,
    /// How far apart its texels were meant to be. They are no farther.
    pub spacing: f32,
    /// Whether something may stand on it.
    pub is_crowded: bool,
}

impl Patch {
    pub fn texel_count(&self) -> usize {
        (self.grid + 1).element_product() as usize
    }

    /// How many texels a row has.
    pub fn stride(&self) -> usize {
        self.grid.x as usize + 1
    }

    pub fn cell_size(&self) -> Vec2 {
        self.size / self.grid.as_vec2()
    }

    /// The column and the row of one of its texels.
    pub fn place(&self, texel: usize) -> UVec2 {
        UVec2::new(
            texel as u32 % (self.grid.x + 1),
            texel as u32 / (self.grid.x + 1),
        )
    }

    pub fn uv(&self, texel: usize) -> Vec2 {
        self.start + self.place(texel).as_vec2() * self.cell_size()
    }

    /// Whether it is a whole triangle in one cell. Its fourth texel then follows from the others.
    pub fn is_one_cell(&self) -> bool {
        self.grid == UVec2::ONE && self.size == Vec2::ONE
    }

    /// Its texels that are measured: the corners of the cells that the triangle reaches.
    pub fn live_texels(&self) -> impl Iterator<Item = usize> {
        (0..self.texel_count()).filter(|&texel| self.is_live(texel))
    }

    pub fn is_live(&self, texel: usize) -> bool {
        if self.is_one_cell() {
            return texel < 3;
        }
        let cell_before = self.place(texel).saturating_sub(UVec2::ONE);
        (self.start + cell_before.as_vec2() * self.cell_size()).element_sum() <= 1.0 + SLACK
    }

    /// The middle and the radius of a ball around it.
    pub fn ball(&self, face: &Face<'_>) -> (Vec3A, f32) {
        let along_u = face.edges[0] * self.size.x;
        let along_v = face.edges[1] * self.size.y;
        let diagonal = (along_u + along_v)
            .length()
            .max((along_u - along_v).length());
        let middle = face.site_in_plane(self.start + self.size * 0.5).position;
        (middle, diagonal * 0.5)
    }
}

/// Has `change` work on each patch's run of a list that has a value for every texel.
pub(in crate::bake) fn for_each_patch<T: Send>(
    work: &Work,
    patches: &[Patch],
    mut values: &mut [T],
    change: impl Fn(&Patch, &mut [T]) + Sync,
) -> Result<(), Cancelled> {
    let mut runs = Vec::with_capacity(patches.len());
    for patch in patches {
        runs.extend(values.split_off_mut(..patch.texel_count()));
    }
    work.for_each(&mut runs, |index, run| change(&patches[index], run))
}
