//! A scene to a picture, with no window. Any path can stand in place of the demo.

use veduta::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut app = App::new();
    app.load_scene(SceneFile::demo())?;
    Ok(app.render_image(640, 360)?.save("town.png")?)
}
