//! One warning for each cause, at the first place that has it.

use super::graph::Place;
use crate::files::Problem;
use crate::import::assets::Assets;
use std::collections::HashSet;

#[derive(Default)]
pub(crate) struct Warnings {
    messages: HashSet<String>,
    problems: Vec<Problem>,
}

impl Warnings {
    /// Finding the place's line, and the help, is left until the message is known to be new.
    pub(super) fn add(
        &mut self,
        place: Place<'_>,
        message: String,
        help: impl FnOnce() -> Option<String>,
    ) {
        if !self.messages.contains(&message) {
            self.add_problem(place.error(message).help(help()).into_warning());
        }
    }

    pub fn add_problem(&mut self, problem: Problem) {
        if self.messages.insert(problem.message().to_owned()) {
            self.problems.push(problem);
        }
    }

    /// In reading order.
    pub fn report(mut self, assets: &mut Assets) {
        self.problems
            .sort_by(|a, b| (a.file(), a.position()).cmp(&(b.file(), b.position())));
        for problem in self.problems {
            assets.report(problem);
        }
    }
}
