//! A surface shader of your own: veins of marble, worked out from each fragment's place in the world.

use std::sync::Arc;
use veduta::prelude::*;

fn marble(fragments: &mut [Fragment]) {
    let stone = srgb(240, 235, 225);
    let vein = srgb(40, 90, 80);
    for fragment in fragments {
        let at = fragment.position * 14.0;
        // Stripes across x, bent by waves in y and z. The square root keeps the veins thin.
        let swirl = (at.y + (at.z * 1.7).sin()).sin() * 1.6 + (at.z * 2.3 + at.y * 3.1).sin() * 0.4;
        fragment.color = vein.lerp(stone, (at.x + swirl).sin().abs().sqrt());
        fragment.roughness = 0.2;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut material = Material::default();
    material.shading = Shading::Pbr;
    material.shader = Some(Arc::new(marble));

    let mut app = App::new();
    app.add_plugins(VedutaPlugin);
    app.world_mut().spawn((Mesh::from(Shape::SPHERE), material));
    Ok(app.render_image(400, 400)?.save("marble.png")?)
}
