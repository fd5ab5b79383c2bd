//! Cubes laid out in one texture. Each face has a border taken from its neighbours, so filtering leaves no seam.

use super::cube::{Cube, direction};
use crate::raster::shade::ROWS;
use crate::raster::texture::{Coordinates, Encoding, Sampling};
use crate::raster::{Map, Mipmap, Sampler, Texture, Wrap};
use crate::simd::prelude::*;
use glam::Vec2;
use image::RgbaImage;

/// The working memory of reading a sky.
#[derive(Default)]
pub(crate) struct SkyReader {
    coordinates: [Coordinates; ROWS],
    sampling: Sampling,
}

/// Cubes, one under another. A cube is three columns, for the axes, of two faces each.
pub(super) struct Atlas {
    map: Map,
    sides: Row<i32>,
    tops: Row<i32>,
}

impl Atlas {
    /// The first cube must be the largest.
    pub fn new(cubes: &[&Cube], encoding: Encoding) -> Self {
        let mut picture = RgbaImage::from_pixel(
            3 * (cubes[0].side() + 2),
            cubes.iter().map(|cube| 2 * (cube.side() + 2)).sum(),
            [255; 4].into(),
        );
        let (mut sides, mut tops, mut top) = (Row::<i32>::default(), Row::<i32>::default(), 0);
        for (index, cube) in cubes.iter().enumerate() {
            let cell = cube.side() + 2;
            for (x, y) in (0..2 * cell).flat_map(|y| (0..3 * cell).map(move |x| (x, y))) {
                let (face, at) = (
                    (x / cell * 2 + y / cell) as usize,
                    Vec2::new((x % cell) as f32, (y % cell) as f32) - 0.5,
                );
                picture.get_pixel_mut(x, top + y).0[..3]
                    .copy_from_slice(&cube.texel(direction(face, cube.side(), at)).0[..3]);
            }
            (sides.0[index], tops.0[index]) = (cube.side() as i32, top as i32);
            top += 2 * cell;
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

    pub fn side(&self) -> u32 {
        self.sides.0[0] as u32
    }

    /// Replaces each direction with the light that the chosen cube shows there.
    #[simd]
    pub fn read<S: Lanes>(
        &self,
        simd: S,
        reader: &mut SkyReader,
        encoding: Encoding,
        cubes: &[Row<i32>],
        directions: &mut [[Row; 3]],
    ) {
        let (size, zero, one) = (
            self.map.texture.size().as_vec2(),
            splat(simd, 0.0),
            splat(simd, 1.0),
        );
        for ((direction, cube), at) in directions.iter().zip(cubes).zip(&mut reader.coordinates) {
            let d = Vec3s::load(simd, direction);
            let reach = d.abs();
            let on_x = reach.x.simd_ge(reach.y) & reach.x.simd_ge(reach.z);
            let on_y = !on_x & reach.y.simd_ge(reach.z);
            let center = on_x.select(d.x, on_y.select(d.y, -d.z));
            let right = on_x.select(d.z / center, d.x / on_y.select(reach.y, center));
            let up = on_y.select(d.z, d.y) / on_y.select(center, center.abs());
            let (column, row) = (
                on_x.select(zero, on_y.select(one, one + one)),
                center.simd_lt(0.0).select(one, zero),
            );

            let side: Floats<S> = simd.look_up_16(&self.sides, cube.load(simd)).to_float();
            let top: Floats<S> = simd.look_up_16(&self.tops, cube.load(simd)).to_float();
            at.uv[0]
                .store((column * (side + 2.0) + (right * 0.5 + 0.5) * side + 1.0) * (1.0 / size.x));
            at.uv[1].store(
                (top + row * (side + 2.0) + (up * -0.5 + 0.5) * side + 1.0) * (-1.0 / size.y) + 1.0,
            );
        }
        reader.sampling.forget();
        reader.sampling.colors(
            simd,
            &self.map,
            self.map.sampler,
            encoding,
            &reader.coordinates[..directions.len()],
            directions,
        );
    }
}
