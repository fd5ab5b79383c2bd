//! A scene to a picture, with no window: the scene that is named, or else the town.

use veduta::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut app = App::new();
    match std::env::args().nth(1) {
        Some(path) => app.load_scene(SceneFile::new(path))?,
        None => app.load_scene(SceneFile::demo())?,
    };
    Ok(app.render_image(640, 360)?.save("picture.png")?)
}
