//! `veduta probe`

use super::engine::Engine;
use super::failure::{Failure, Outcome};
use super::options::{DrawOptions, pair};
use super::terminal;
use crate::render;
use glam::UVec2;

#[derive(clap::Args)]
pub(super) struct Probe {
    /// The pixel, counted from 0,0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pixel: UVec2,
    #[command(flatten)]
    draw: DrawOptions,
}

fn pixel(text: &str) -> Result<UVec2, &'static str> {
    pair(text, &[',']).ok_or("expected two whole numbers, as in 640,360")
}

impl Probe {
    pub fn run(self) -> Outcome {
        let UVec2 { x, y } = self.pixel;
        let [width, height] = self.draw.size.to_array();
        let outside = || {
            Failure::Usage(format!(
                "pixel {x},{y} is outside the {width}x{height} picture"
            ))
        };
        // Drawing may first have to wait for the light.
        if x >= width || y >= height {
            return Err(outside());
        }
        let mut engine = Engine::start(&self.draw, self.draw.scene.file())?;
        engine.draw_still()?;
        let probe = render::Probe::of(engine.app.world_mut(), self.pixel).ok_or_else(outside)?;
        engine.finish()?;
        if self.draw.scene.json {
            terminal::print_json(&probe)
        } else {
            terminal::print(probe.to_string())
        }
    }
}
