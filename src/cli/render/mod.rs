//! `veduta render`

mod animation;
mod compare;
mod encode;
mod flags;
mod job;
mod outputs;

pub(super) use flags::Render;

use super::failure::{Failure, Outcome};
use super::terminal;
use compare::Difference;
use job::Job;
use outputs::Outputs;

impl Render {
    pub fn run(self) -> Outcome {
        let outputs = Outputs::plan(&self).map_err(Failure::Usage)?;
        let report = Job::start(&self, &outputs)?.run()?;
        if self.draw.scene.json {
            terminal::print_json(&report)?;
        }
        match report.difference {
            Some(difference) => self.check_tolerance(difference),
            None => Ok(()),
        }
    }

    fn check_tolerance(&self, difference: Difference) -> Outcome {
        let allowed_pixels = self.tolerance / 100.0 * f64::from(self.draw.size.element_product());
        if let Some(reference) = &self.reference
            && difference.pixels as f64 > allowed_pixels
        {
            return Err(Failure::because(format_args!(
                "{} pixels differ from {} by more than {}, and by up to {}",
                difference.pixels,
                reference.display(),
                self.threshold,
                difference.max
            )));
        }
        Ok(())
    }
}
