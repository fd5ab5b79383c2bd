//! Blending flat shapes over a picture's bytes. What lies outside it is clipped.

use glam::{IVec2, Vec2, Vec4};

pub(crate) struct Canvas<'a> {
    pub pixels: &'a mut [[u8; 4]],
    pub size: IVec2,
}

impl Canvas<'_> {
    pub fn fill(&mut self, top_left: IVec2, size: IVec2, color: [u8; 4]) {
        if color[3] > 0 {
            self.paint(top_left, size, |_| color);
        }
    }

    /// Stretches a picture of `source` texels over a rectangle, with bilinear filtering. `texel` gives colours
    /// from 0 to 255 that are multiplied by their alphas, so that clear ones leave no fringe.
    pub(super) fn stretch(
        &mut self,
        top_left: IVec2,
        size: IVec2,
        source: IVec2,
        texel: impl Fn(IVec2) -> Vec4,
    ) {
        let step = source.as_vec2() / size.as_vec2();
        self.paint(top_left, size, |pixel| {
            let place = (pixel.as_vec2() + 0.5) * step - 0.5;
            let Vec2 { x, y } = place - place.floor();
            let at = |right: i32, down: i32| {
                texel(
                    (place.floor().as_ivec2() + IVec2::new(right, down))
                        .clamp(IVec2::ZERO, source - 1),
                )
            };
            let mixed = at(0, 0)
                .lerp(at(1, 0), x)
                .lerp(at(0, 1).lerp(at(1, 1), x), y);
            let straight = (mixed.truncate() * (255.0 / mixed.w.max(1e-3))).extend(mixed.w);
            straight.to_array().map(|level| (level + 0.5) as u8)
        });
    }

    /// `color_at` is given places within the rectangle.
    #[inline]
    fn paint(&mut self, top_left: IVec2, size: IVec2, color_at: impl Fn(IVec2) -> [u8; 4]) {
        let start = top_left.clamp(IVec2::ZERO, self.size);
        let end = top_left
            .saturating_add(size.max(IVec2::ZERO))
            .clamp(IVec2::ZERO, self.size);
        for y in start.y..end.y {
            let row = &mut self.pixels[(y * self.size.x) as usize..];
            for x in start.x..end.x {
                row[x as usize] = over(color_at(IVec2::new(x, y) - top_left), row[x as usize]);
            }
        }
    }
}

/// Porter and Duff's "over", for colours that are not multiplied by their alphas.
#[inline]
fn over(top: [u8; 4], below: [u8; 4]) -> [u8; 4] {
    let [top, below] = [top, below].map(|color| color.map(u32::from));
    if below[3] == 255 {
        let mix = |c: usize| ((top[c] * top[3] + below[c] * (255 - top[3]) + 127) / 255) as u8;
        return [mix(0), mix(1), mix(2), 255];
    }
    let of_top = top[3] * 255;
    let of_below = below[3] * (255 - top[3]);
    let mix =
        |c: usize| ((top[c] * of_top + below[c] * of_below) / (of_top + of_below).max(1)) as u8;
    [
        mix(0),
        mix(1),
        mix(2),
        ((of_top + of_below + 127) / 255) as u8,
    ]
}
