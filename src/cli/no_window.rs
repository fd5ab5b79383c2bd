//! `veduta [SCENE]`, in a build without the `window` feature.

use super::failure::{Failure, Outcome};
use super::options::DrawOptions;

#[derive(clap::Args)]
pub(super) struct Window {
    #[command(flatten)]
    _draw: DrawOptions,
}

impl Window {
    pub fn run(self) -> Outcome {
        Err(Failure::no_window(
            "this Veduta was built without the `window` feature",
        ))
    }
}
