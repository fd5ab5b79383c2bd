//! A golden-image test. The picture is the same on every thread count and instruction set, so it is compared
//! exactly. To accept a new picture, move `golden-new.png` over `examples/golden.png`.

use veduta::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let project = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut app = App::new();
    app.load_scene(project.join("config/lessons/z-buffer.toml"))?;
    let picture = app.render_image(96, 64)?;

    let golden = veduta::image::open(project.join("examples/golden.png"))?.into_rgba8();
    if picture != golden {
        picture.save("golden-new.png")?;
        return Err("the picture has changed: see golden-new.png".into());
    }
    println!("the picture matches");
    Ok(())
}
