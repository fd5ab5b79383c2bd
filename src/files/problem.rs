//! Errors and warnings that name the file, the place and the cause.

use super::Source;
use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// How many bytes of a long line are shown on each side of the fault.
const CONTEXT: usize = 90;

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
    excerpt: String,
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

    /// An error at some bytes of a text.
    pub(crate) fn at(source: &Source, span: Range<usize>, message: impl Into<String>) -> Self {
        let text = &source.text;
        let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
        let (line, line_start) = source.line_at(start);
        let first = text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let shown = &text[first..text.floor_char_boundary(start + CONTEXT)];
        let excerpt = shown
            .split(['\n'])
            .next()
            .unwrap_or_default()
            .trim_end_matches('\r')
            .to_owned();
        let from = (start - first).min(excerpt.len());
        let to = excerpt
            .floor_char_boundary(span.end.saturating_sub(first))
            .max(from);
        let place = Place {
            line,
            column: text[line_start..start].chars().count() + 1,
            excerpt,
            underlined: from..to,
        };
        let mut problem = Self::new(&source.path, message);
        problem.0.place = Some(place);
        problem
    }

    pub(crate) fn in_json(source: &Source, error: &serde_json::Error, verdict: &str) -> Self {
        let lines_before = source
            .text
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1));
        let (at, message) = (
            lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1),
            error.to_string(),
        );
        Self::at(
            source,
            at..at + 1,
            format!(
                "{verdict}: {}",
                message
                    .rsplit_once(" at line ")
                    .map_or(&*message, |(cause, _)| cause)
            ),
        )
    }

    pub(crate) fn help(mut self, help: impl Into<Option<String>>) -> Self {
        self.0.help = help.into().or(self.0.help);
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
        self.0
            .place
            .as_ref()
            .map(|place| (place.line, place.column))
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details {
            message,
            file,
            place,
            help,
            ..
        } = &*self.0;
        let (level, file) = (
            if self.is_error() {
                Level::ERROR
            } else {
                Level::WARNING
            },
            printable(&file.display().to_string()),
        );
        let title = level.primary_title(printable(message));
        let group = match place {
            // Of a long line only a part is shown, so the snippet alone would get the column wrong.
            Some(place)
                if place.excerpt[..place.underlined.start].chars().count() + 1 != place.column =>
            {
                title
                    .element(
                        Origin::path(file)
                            .line(place.line)
                            .char_column(place.column),
                    )
                    .element(place.snippet())
            }
            Some(place) => title.element(place.snippet().path(file)),
            None => title.element(Origin::path(file)),
        };
        let group = group.elements(help.iter().map(|help| Level::HELP.message(printable(help))));
        f.write_str(&Renderer::plain().term_width(240).render(&[group]))
    }
}

impl Place {
    fn snippet(&self) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
        Snippet::source(&self.excerpt)
            .line_start(self.line)
            .annotation(AnnotationKind::Primary.span(self.underlined.clone()))
    }
}

/// Why a file could not be loaded: every problem that was found, warnings included.
#[derive(Clone, Debug, PartialEq, Eq)]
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
        f.write_str(
            &self
                .0
                .iter()
                .map(Problem::to_string)
                .collect::<Vec<_>>()
                .join("\n\n"),
        )
    }
}

impl std::error::Error for LoadError {}

/// Text from a file with its control characters escaped, so that it cannot drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .flat_map(|c| {
            c.is_control()
                .then(|| c.escape_default())
                .into_iter()
                .flatten()
                .chain((!c.is_control()).then_some(c))
        })
        .collect()
}

/// "did you mean …?" for the name that is closest to a misspelt one, if any is close.
pub(crate) fn nearest_name<'a>(
    wrong: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let wrong = wrong.chars().take(64).collect::<String>().to_lowercase();
    let scored = names
        .into_iter()
        .filter(|name| name.len() <= 64)
        .map(|name| {
            (
                strsim::damerau_levenshtein(&wrong, &name.to_lowercase()),
                name,
            )
        });
    let (distance, name) = scored.min()?;
    (distance <= wrong.len().div_ceil(3).max(1)).then(|| format!("did you mean `{name}`?"))
}
