//! One warning for each cause, however often a file repeats it.

use super::statement::Statement;
use crate::files::Problem;
use std::collections::HashSet;

/// A file that is hardly OBJ or MTL at all would otherwise get a warning for each line.
const MOST_WARNINGS: usize = 50;

#[derive(Default)]
pub(super) struct Warnings {
    /// The messages so far, in lower case.
    seen: HashSet<String>,
    pub problems: Vec<Problem>,
}

impl Warnings {
    /// Warns at a slice of the statement, unless the same has been said before.
    pub fn at(&mut self, statement: &Statement<'_>, part: &str, message: impl Into<String>) {
        let message = message.into();
        if self.seen.len() < MOST_WARNINGS && self.seen.insert(message.to_lowercase()) {
            self.problems
                .push(statement.error_at(part, message).into_warning());
        }
    }

    pub fn at_keyword(&mut self, statement: &Statement<'_>, message: impl Into<String>) {
        self.at(statement, statement.keyword, message);
    }

    pub fn skipped(&mut self, statement: &Statement<'_>) {
        let keyword = statement.keyword;
        self.at_keyword(statement, format!("`{keyword:.40}` statements are skipped"));
    }
}
