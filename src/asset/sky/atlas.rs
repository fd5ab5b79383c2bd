//! Cube maps laid out in one texture, so that the ordinary texture sampler can read them.
//!
//! Each face has a one-texel border taken from its neighbours, so filtering leaves no seam.
//!
//! ```text
//! | right | top    | front |    Each further cube lies
//! | left  | bottom | back  |    below the one before.
//! ```

use super::cube::{CubeMap, direction};
use crate::asset::color::Encoding;
use crate::asset::texture::{Map, Mipmap, Sampler, Texture, Wrap};
use crate::simd::Row;
use glam::Vec2;
use image::{Rgba, RgbaImage};

/// Up to sixteen cube maps.
pub(crate) struct CubeAtlas {
    pub map: Map,
    /// For each cube: the side of its faces, without their borders, and its first row.
    pub sides: Row<i32>,
    pub tops: Row<i32>,
}

impl CubeAtlas {
    /// The first cube must be the largest.
    pub(super) fn new(cubes: &[&CubeMap], encoding: Encoding) -> Self {
        let width = 3 * (cubes[0].side() + 2);
        let height = cubes.iter().map(|cube| 2 * (cube.side() + 2)).sum();
        let mut picture = RgbaImage::from_pixel(width, height, Rgba([255; 4]));
        let mut sides = Row::<i32>::default();
        let mut tops = Row::<i32>::default();
        let mut top = 0;
        for (index, cube) in cubes.iter().enumerate() {
            draw_cube(cube, &mut picture, top);
            sides.0[index] = cube.side() as i32;
            tops.0[index] = top as i32;
            top += 2 * (cube.side() + 2);
        }
        let texture = Texture::prepared_for(&picture, encoding)
            .expect("the limit on faces keeps an atlas within the limit on textures");
        let sampler = Sampler {
            mipmap: Mipmap::None,
            wrap: [Wrap::Clamp; 2],
            ..Sampler::default()
        };
        Self {
            map: Map {
                sampler,
                ..texture.into()
            },
            sides,
            tops,
        }
    }

    /// The side of the first cube's faces.
    pub fn side(&self) -> u32 {
        self.sides.0[0] as u32
    }
}

/// A border texel lies just beyond its face, so its direction finds the neighbour by itself.
fn draw_cube(cube: &CubeMap, picture: &mut RgbaImage, top: u32) {
    let cell = cube.side() + 2;
    for y in 0..2 * cell {
        for x in 0..3 * cell {
            let face = (x / cell * 2 + y / cell) as usize;
            let at = Vec2::new((x % cell) as f32, (y % cell) as f32) - 0.5;
            let Rgba([red, green, blue, _]) = cube.texel(direction(face, cube.side(), at));
            picture.put_pixel(x, top + y, Rgba([red, green, blue, 255]));
        }
    }
}
