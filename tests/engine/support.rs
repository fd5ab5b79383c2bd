//! What the tests share.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use veduta::image::{Rgba, RgbaImage};
use veduta::prelude::*;

pub const VEDUTA: &str = env!("CARGO_BIN_EXE_veduta");

/// Sees x and y from −1 to 1 in a square picture, and stores colours as they are.
pub const STRAIGHT_ON: &str = r#"
[render]
gamma = false
ambient = [0, 0, 0]

[[entity]]
transform.position = [0, 0, 10]
camera = { projection = "orthographic", height = 2 }
"#;

/// A square that fills the picture of `STRAIGHT_ON`.
pub const SQUARE: &str = r#"mesh = { positions = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], uvs = [[0, 0], [1, 0], [1, 1], [0, 1]], topology = "fan" }"#;

pub const BLACK: [u8; 3] = [0; 3];
pub const WHITE: [u8; 3] = [255; 3];
pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn example(name: &str) -> Command {
    Command::new(Path::new(VEDUTA).with_file_name("examples").join(name))
}

/// A temporary folder in which files are written and commands run.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn paint(
        &self,
        name: &str,
        width: u32,
        height: u32,
        color: impl Fn(u32, u32) -> [u8; 3],
    ) -> &Self {
        let opaque = |[r, g, b]: [u8; 3]| Rgba([r, g, b, 255]);
        // This makes the folders on the way.
        self.write(name, "");
        RgbaImage::from_fn(width, height, |x, y| opaque(color(x, y)))
            .save(self.path(name))
            .unwrap();
        self
    }

    /// Red and green over blue and white.
    pub fn paint_quarters(&self, name: &str) -> &Self {
        self.paint(name, 16, 16, |x, y| {
            [RED, GREEN, BLUE, WHITE][(x / 8 + y / 8 * 2) as usize]
        })
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn open(&self, name: &str) -> RgbaImage {
        veduta::image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Each setting is a key of `[render]`, as in `samples=4`.
    pub fn load(&self, name: &str, settings: &[&str]) -> App {
        let mut app = App::new();
        let mut file = SceneFile::new(self.path(name));
        for setting in settings {
            file = file.set(format!("render.{setting}"));
        }
        app.load_scene(file)
            .unwrap_or_else(|error| panic!("{error}"));
        app
    }

    pub fn draw(&self, scene: &str, settings: &[&str], side: u32) -> RgbaImage {
        self.write("scene.toml", scene)
            .load("scene.toml", settings)
            .render_image(side, side)
            .unwrap()
    }

    /// A model, unlit and straight on, so many seconds into its first clip.
    pub fn draw_model(&self, name: &str, seconds: Option<f64>) -> RgbaImage {
        let clip = if seconds.is_some() {
            "animation = 0"
        } else {
            ""
        };
        self.write(
            "scene.toml",
            format!("{STRAIGHT_ON}[[entity]]\nmodel = {name:?}\n{clip}"),
        );
        let mut app = self.load("scene.toml", &["shading=unlit"]);
        app.insert_resource(SceneTime::held_at(seconds.unwrap_or_default()))
            .render_image(16, 16)
            .unwrap()
    }

    /// The error of a file that must not load.
    pub fn refusal(&self, name: &str) -> String {
        App::new()
            .load_scene(self.path(name))
            .expect_err("the file was accepted")
            .to_string()
    }

    /// `veduta`, in this folder, with no display and none of the user's configuration.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(VEDUTA);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env("XDG_CONFIG_HOME", self.0.path())
            .env("XDG_CACHE_HOME", self.path(".cache"));
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        succeed(&mut self.command(arguments))
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }

    /// What a command that must end with this status says.
    pub fn fail(&self, status: i32, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {said}");
        said
    }
}

pub fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output
}

pub fn draw(scene: &str, settings: &[&str], side: u32) -> RgbaImage {
    Folder::new().draw(scene, settings, side)
}

pub fn entity_named(app: &mut App, wanted: &str) -> Entity {
    let mut names = app.world_mut().query::<(Entity, &Name)>();
    let (entity, _) = names
        .iter(app.world())
        .find(|(_, name)| name.as_str() == wanted)
        .unwrap();
    entity
}

/// The linear light of each pixel of a square picture.
pub fn light_of(app: &mut App, side: u32) -> Vec<Vec3> {
    app.world_mut().resource_mut::<Framebuffer>().keep_light();
    app.render_image(side, side).unwrap();
    let light = app.world().resource::<Framebuffer>().light();
    light.iter().map(|pixel| Vec3::from_slice(pixel)).collect()
}

pub fn rgb(picture: &RgbaImage, x: u32, y: u32) -> [u8; 3] {
    let [r, g, b, _] = picture.get_pixel(x, y).0;
    [r, g, b]
}

/// The middles of the picture's quarters, in reading order.
pub fn quarters(picture: &RgbaImage) -> [[u8; 3]; 4] {
    [(1, 1), (3, 1), (1, 3), (3, 3)]
        .map(|(x, y)| rgb(picture, picture.width() * x / 4, picture.height() * y / 4))
}

/// How many pixels are not black.
pub fn area(picture: &RgbaImage) -> usize {
    picture
        .pixels()
        .filter(|pixel| pixel.0[..3] != BLACK)
        .count()
}

pub fn vector(numbers: &Value) -> Vec3 {
    serde_json::from_value(numbers.clone()).unwrap()
}

/// Each channel is within one level of a share of white.
#[track_caller]
pub fn assert_color(found: [u8; 3], expected: [f64; 3]) {
    let levels = expected.map(|share| share.clamp(0.0, 1.0) * 255.0);
    assert!(
        (0..3).all(|k| (f64::from(found[k]) - levels[k]).abs() <= 1.0),
        "{found:?} is not {levels:?}"
    );
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: [f32; 3], within: f32) {
    assert!(
        found.abs_diff_eq(expected.into(), within),
        "{found} is not {expected:?}"
    );
}

#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}

/// Polls for what another thread or process will bring about. The deadline only stops a hang.
#[track_caller]
pub fn eventually(mut is_so: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !is_so() {
        assert!(start.elapsed().as_secs() < 90, "it never happened");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}
