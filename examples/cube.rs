//! A spinning textured cube in a window.

use veduta::image::{Rgba, RgbaImage};
use veduta::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let colors = [Rgba([235, 110, 50, 255]), Rgba([250, 240, 220, 255])];
    let chequer = RgbaImage::from_fn(256, 256, |x, y| colors[(x / 64 + y / 64) as usize % 2]);

    let mut app = App::new();
    app.add_plugins(VedutaPlugin);
    app.world_mut().spawn((
        Mesh::from(Shape::CUBE),
        Material::from_texture(Texture::new(&chequer)?),
        Spin::new(Vec3::new(20.0, 45.0, 0.0)),
    ));
    app.world_mut()
        .spawn((Camera::default(), Transform::from_xyz(0.0, 0.0, 2.5)));
    Ok(app.run_in_window(WindowOptions::default())?)
}
