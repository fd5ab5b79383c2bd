//! `veduta [SCENE]`, in a build without the `window` feature.

use super::options::DrawOptions;
use super::{Failure, Outcome, WITHOUT_A_WINDOW};

#[derive(clap::Args)]
pub(super) struct Window {
    #[command(flatten)]
    _draw: DrawOptions,
}

impl Window {
    pub fn run(self) -> Outcome {
        Err(Failure::Failed(format!(
            "error: this Veduta was built without the `window` feature\nhelp: {WITHOUT_A_WINDOW}"
        )))
    }
}
