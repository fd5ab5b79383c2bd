//! Errors and warnings that name the file, the place and the cause.

use super::text::Source;
use annotate_snippets::{Annotation, AnnotationKind, Level, Origin, Renderer, Snippet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fmt, io};

/// How many bytes of a long line are shown on each side of the fault.
const CONTEXT_BYTES: usize = 90;

/// One thing that is wrong with a file. It displays like a compiler's message.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Details {
    severity: Severity,
    message: String,
    file: PathBuf,
    place: Option<Place>,
    help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Severity {
    Error,
    /// Something is missing, and has a stand-in.
    Missing,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Place {
    line: usize,
    column: usize,
    /// The line, or the part of a long line that is around the fault.
    excerpt: String,
    /// Bytes of the excerpt.
    underlined: Range<usize>,
}

impl Problem {
    pub(crate) fn new(file: &Path, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity: Severity::Error,
            message: message.into(),
            file: file.to_owned(),
            place: None,
            help: None,
        }))
    }

    pub(crate) fn unreadable(file: &Path, error: &io::Error) -> Self {
        Self::new(file, format!("cannot read the file: {error}"))
    }

    /// An error at some bytes of a text.
    pub(crate) fn at(source: &Source, span: Range<usize>, message: impl Into<String>) -> Self {
        let mut problem = Self::new(&source.path, message);
        problem.0.place = Some(Place::new(source, span));
        problem
    }

    /// An error at a byte of a binary file, counted from 0.
    pub(crate) fn at_byte(file: &Path, offset: usize, message: impl fmt::Display) -> Self {
        Self::new(file, format!("at byte {offset}: {message}"))
    }

    /// An error where serde_json stopped, as "`verdict`: its cause".
    pub(crate) fn in_json(source: &Source, error: &serde_json::Error, verdict: &str) -> Self {
        let lines = source.text.split_inclusive('\n');
        let line_start: usize = lines
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let at = line_start + error.column().saturating_sub(1);

        // The place is shown apart, so serde_json's own words for it are dropped.
        let message = error.to_string();
        let cause = match message.rsplit_once(" at line ") {
            Some((cause, _)) => cause,
            None => &message,
        };
        Self::at(source, at..at + 1, format!("{verdict}: {cause}"))
    }

    /// Adds advice, if there is any.
    pub(crate) fn help(mut self, help: impl Into<Option<String>>) -> Self {
        if let Some(help) = help.into() {
            self.0.help = Some(help);
        }
        self
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// A warning that `veduta check` fails on.
    pub(crate) fn into_missing(mut self) -> Self {
        self.0.severity = Severity::Missing;
        self
    }

    /// Whether it stops the file from loading. Otherwise it is a warning.
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub(crate) fn fails_check(&self) -> bool {
        self.0.severity != Severity::Warning
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file.
    pub fn file(&self) -> &Path {
        &self.0.file
    }

    /// The line and the column, counted from 1, where they are known.
    pub fn position(&self) -> Option<(usize, usize)> {
        let place = self.0.place.as_ref()?;
        Some((place.line, place.column))
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_error() {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let file = printable(&self.file().display().to_string());
        let title = level.primary_title(printable(self.message()));
        let mut group = match &self.0.place {
            None => title.element(Origin::path(file)),
            Some(place) if place.shows_start_of_line() => title.element(place.snippet().path(file)),
            // The snippet alone would count the column from the start of the excerpt.
            Some(place) => {
                let origin = Origin::path(file)
                    .line(place.line)
                    .char_column(place.column);
                title.element(origin).element(place.snippet())
            }
        };
        if let Some(help) = self.hint() {
            group = group.element(Level::HELP.message(printable(help)));
        }
        f.write_str(&Renderer::plain().term_width(240).render(&[group]))
    }
}

impl Place {
    fn new(source: &Source, span: Range<usize>) -> Self {
        let text = &source.text;
        // A fault at the end of the file is shown after its last word, not on a blank line.
        let fault = text.floor_char_boundary(span.start.min(text.trim_end().len()));
        let line = source.line_at(fault);

        let earliest = line.start.max(fault.saturating_sub(CONTEXT_BYTES));
        let excerpt_start = text.floor_char_boundary(earliest);
        let around = &text[excerpt_start..text.floor_char_boundary(fault + CONTEXT_BYTES)];
        let line_end = around.find('\n').unwrap_or(around.len());
        let excerpt = around[..line_end].trim_end_matches('\r');

        let underline_start = (fault - excerpt_start).min(excerpt.len());
        let underline_end = excerpt.floor_char_boundary(span.end.saturating_sub(excerpt_start));
        let underline_end = underline_end.max(underline_start);
        let before = masked(&excerpt[..underline_start]);
        let underlined = masked(&excerpt[underline_start..underline_end]);
        let after = masked(&excerpt[underline_end..]);
        Self {
            line: line.number,
            column: text[line.start..fault].chars().count() + 1,
            excerpt: format!("{before}{underlined}{after}"),
            underlined: before.len()..before.len() + underlined.len(),
        }
    }

    fn shows_start_of_line(&self) -> bool {
        self.excerpt[..self.underlined.start].chars().count() + 1 == self.column
    }

    fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        Snippet::source(&self.excerpt)
            .line_start(self.line)
            .annotation(AnnotationKind::Primary.span(self.underlined.clone()))
    }
}

/// Why a file could not be loaded: every problem that was found, warnings included.
#[derive(Clone, PartialEq, Eq)]
pub struct LoadError(pub(crate) Vec<Problem>);

impl LoadError {
    /// The problems. At least one is an error.
    pub fn problems(&self) -> &[Problem] {
        &self.0
    }
}

impl From<Problem> for LoadError {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problems: Vec<String> = self.0.iter().map(Problem::to_string).collect();
        f.write_str(&problems.join("\n\n"))
    }
}

impl std::error::Error for LoadError {}

/// Text from a file with its control characters escaped, so that it cannot drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if drives_terminal(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// The same for a quoted line, where each character must stay one, for the columns' sake.
fn masked(text: &str) -> String {
    let must_hide = |character: char| character != '\t' && drives_terminal(character);
    text.replace(must_hide, "\u{fffd}")
}

/// The C0 and C1 control codes, and the marks that reverse the direction of the text after them.
fn drives_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
