//! ElevationGrid: a height field over a regular grid in x and z.

use super::faces::Face;
use crate::files::Problem;
use crate::import::x3d::document::Element;
use glam::{Vec2, Vec3};

#[derive(Default)]
pub(super) struct ElevationGrid {
    pub points: Vec<Vec3>,
    /// The texture coordinates for a grid that gives none.
    pub uvs: Vec<Vec2>,
    pub quads: Vec<Face>,
}

impl ElevationGrid {
    pub fn read(element: Element<'_>) -> Result<Self, Problem> {
        let columns = element.number("xDimension", 0.0)? as usize;
        let rows = element.number("zDimension", 0.0)? as usize;
        let x_spacing = element.lengths().number("xSpacing", 1.0)?;
        let z_spacing = element.lengths().number("zSpacing", 1.0)?;
        let heights = element.lengths().floats("height")?;
        let mut grid = Self::default();
        if columns < 2 || rows < 2 {
            return Ok(grid);
        }
        if heights.len() < columns.saturating_mul(rows) {
            let count = heights.len();
            let message = format!("has {count} numbers, and the grid needs {columns} by {rows}");
            return Err(element.error_in("height", message));
        }

        let last_cell = Vec2::new(columns as f32 - 1.0, rows as f32 - 1.0);
        for row in 0..rows {
            for column in 0..columns {
                let here = row * columns + column;
                let cell = Vec2::new(column as f32, row as f32);
                let point = Vec3::new(cell.x * x_spacing, heights[here], cell.y * z_spacing);
                grid.points.push(point);
                grid.uvs.push(cell / last_cell);
                if row + 1 < rows && column + 1 < columns {
                    grid.quads.push(Face {
                        number: grid.quads.len(),
                        slots: vec![here, here + columns, here + columns + 1, here + 1],
                    });
                }
            }
        }
        Ok(grid)
    }
}
