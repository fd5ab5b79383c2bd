//! TOML files, read so that every value remembers where it came from.
//!
//! Each file is given its own range of positions, as in rustc's source map. So tables from several
//! files can be merged, and an error in the result still points into the right one.

use super::tree::{Value, remove_entry_at, set_span};
use super::values::Version;
use super::wording::{is_missing_key, reword, syntax_hint};
use crate::files::hints::nearest_name;
use crate::files::problem::{LoadError, Problem};
use crate::files::text::Source;
use serde::de::DeserializeOwned;
use std::ops::Range;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};
use typed_arena::Arena;

/// After this many errors in one value, more would not help.
const MOST_ERRORS_IN_A_VALUE: usize = 20;

/// Searching many names for each of many errors would take quadratic time.
const MOST_PROBLEMS_WITH_SUGGESTIONS: usize = 100;

const MOST_CHOICES_LISTED: usize = 120;

/// The files of one load, and what is wrong with them.
pub(crate) struct Documents<'a> {
    /// Parsed values borrow their file's text, which therefore must never move.
    arena: &'a Arena<Source>,
    files: Vec<File<'a>>,
    pub problems: Vec<Problem>,
}

#[derive(Clone, Copy)]
struct File<'a> {
    /// The position of its first byte.
    start: usize,
    source: &'a Source,
}

impl<'a> Documents<'a> {
    pub fn new(arena: &'a Arena<Source>) -> Self {
        Self {
            arena,
            files: Vec::new(),
            problems: Vec::new(),
        }
    }

    /// Reads a file that stands alone as a `T`, and makes something of that with `finish`, which
    /// may add problems.
    pub fn read_whole<T: DeserializeOwned, U>(
        source: Source,
        finish: impl FnOnce(T, &mut Documents<'_>) -> U,
    ) -> Result<U, LoadError> {
        let arena = Arena::new();
        let mut documents = Documents::new(&arena);
        if let Some(top) = documents.parse(source)
            && let Some(table) = documents.read::<T>(&top)
        {
            let result = finish(table, &mut documents);
            if documents.problems.is_empty() {
                return Ok(result);
            }
        }
        Err(LoadError(documents.problems))
    }

    /// The file's top table, or `None` if it is not TOML or is of a version that is too new.
    pub fn parse(&mut self, source: Source) -> Option<Value<'a>> {
        let file = self.add_file(source);
        let (table, errors) = DeTable::parse_recoverable(&file.source.text);
        if !errors.is_empty() {
            self.report_syntax_errors(file.source, &errors);
            return None;
        }
        let mut top = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        if file.start > 0 {
            shift_spans(&mut top, file.start);
        }
        self.refuse_non_finite_numbers(&mut top);
        // A newer file's other keys would only make confusing errors.
        if let Some(version) = top.get_ref().get("version") {
            self.read::<Version>(version)?;
        }
        Some(top)
    }

    /// Deserialises a value. Each key that is wrong is reported and left out, so that the rest is
    /// still checked.
    pub fn read<T: DeserializeOwned>(&mut self, value: &Value<'a>) -> Option<T> {
        self.read_with(value, &|deserializer| T::deserialize(deserializer))
    }

    /// As [`Self::read`], for a type that is chosen at run time.
    pub fn read_with<T>(
        &mut self,
        value: &Value<'a>,
        deserialize: &dyn Fn(ValueDeserializer<'a>) -> Result<T, toml::de::Error>,
    ) -> Option<T> {
        // serde stops at the first error, so each one is cut out of a copy, which is tried again.
        let mut repaired: Option<Value<'a>> = None;
        for _ in 0..MOST_ERRORS_IN_A_VALUE {
            let attempt = repaired.as_ref().unwrap_or(value).clone();
            let error = match deserialize(attempt.into()) {
                Ok(result) => return Some(result),
                Err(error) => error,
            };
            let span = error.span().unwrap_or(value.span());
            let may_come_from_repair = repaired.is_some() && is_missing_key(&error);
            if !may_come_from_repair {
                let reworded = reword(&error);
                let problem = self.problem(span.clone(), reworded.message);
                self.problems.push(problem.help(reworded.help));
            }
            let copy = repaired.get_or_insert_with(|| value.clone());
            if !remove_entry_at(copy, &span) {
                return None;
            }
        }
        None
    }

    /// The file that a span lies in.
    pub fn source_at(&self, span: &Range<usize>) -> &'a Source {
        self.file_at(span.start).source
    }

    /// The line on which a span starts, counted from 1.
    pub fn line_at(&self, span: &Range<usize>) -> usize {
        let file = self.file_at(span.start);
        file.source.line_at(span.start - file.start).number
    }

    /// An error at a span, not yet reported.
    pub fn problem(&self, span: Range<usize>, message: impl Into<String>) -> Problem {
        let file = self.file_at(span.start);
        let span_in_file = span.start - file.start..span.end - file.start;
        Problem::at(file.source, span_in_file, message)
    }

    pub fn error(&mut self, span: Range<usize>, message: impl Into<String>) {
        self.problems.push(self.problem(span, message));
    }

    pub fn warning(&mut self, span: Range<usize>, message: impl Into<String>) {
        self.problems
            .push(self.problem(span, message).into_warning());
    }

    /// The value of a result; or else `None`, with its message reported at `span`.
    pub fn ok_or_report<T>(
        &mut self,
        span: Range<usize>,
        result: Result<T, impl Into<String>>,
    ) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(message) => {
                self.error(span, message);
                None
            }
        }
    }

    /// Reports a name that is not among `names`.
    pub fn unknown_name<'n>(
        &mut self,
        span: Range<usize>,
        kind: &str,
        name: &str,
        names: impl Iterator<Item = &'n str> + Clone,
    ) {
        let mut problem = self.problem(span, format!("there is no {kind} named `{name}`"));
        if self.problems.len() < MOST_PROBLEMS_WITH_SUGGESTIONS {
            let help = nearest_name(name, names.clone()).or_else(|| list_choices(names.collect()));
            problem = problem.help(help);
        }
        self.problems.push(problem);
    }

    fn add_file(&mut self, source: Source) -> File<'a> {
        // The gap of one keeps a span at the very end of a file out of the next.
        let start = match self.files.last() {
            Some(last) => last.start + last.source.text.len() + 1,
            None => 0,
        };
        let file = File {
            start,
            source: self.arena.alloc(source),
        };
        self.files.push(file);
        file
    }

    fn file_at(&self, position: usize) -> File<'a> {
        let files_started = self.files.partition_point(|file| file.start <= position);
        self.files[files_started - 1]
    }

    fn report_syntax_errors(&mut self, source: &Source, errors: &[toml::de::Error]) {
        let mut last_line = 0;
        for error in errors.iter().take(MOST_ERRORS_IN_A_VALUE) {
            let span = error.span().unwrap_or(0..0);
            // One slip makes the parser stumble several times on its line.
            let line = source.line_at(span.start).number;
            if line == last_line {
                continue;
            }
            last_line = line;
            let hint = syntax_hint(source, span.start);
            self.problems
                .push(Problem::at(source, span, error.message()).help(hint));
        }
    }

    /// Reports each number that no `f32` holds, and puts 1 in its place so that it is not reported
    /// again by whatever reads it.
    fn refuse_non_finite_numbers(&mut self, value: &mut Value<'a>) {
        let span = value.span();
        match value.get_mut() {
            DeValue::Float(number) if !number.as_str().parse().is_ok_and(f32::is_finite) => {
                let message =
                    format!("`{number}` is not a finite number; the limit is about 3.4e38");
                self.error(span, message);
                *value.get_mut() = DeValue::parse("1.0").expect("this is TOML").into_inner();
            }
            DeValue::Array(items) => {
                for item in items.iter_mut() {
                    self.refuse_non_finite_numbers(item);
                }
            }
            DeValue::Table(table) => {
                for (_, item) in table.iter_mut() {
                    self.refuse_non_finite_numbers(item);
                }
            }
            _ => {}
        }
    }
}

/// Moves the positions of a value, and of all that is in it, into its file's range.
fn shift_spans(value: &mut Value<'_>, offset: usize) {
    let shifted = |span: Range<usize>| span.start + offset..span.end + offset;
    match value.get_mut() {
        DeValue::Array(items) => {
            for item in items.iter_mut() {
                shift_spans(item, offset);
            }
        }
        // Keys cannot be changed in place, so the table is filled anew.
        DeValue::Table(table) => {
            for (key, mut item) in std::mem::take(table) {
                shift_spans(&mut item, offset);
                table.insert(Spanned::new(shifted(key.span()), key.into_inner()), item);
            }
        }
        _ => {}
    }
    set_span(value, shifted(value.span()));
}

fn list_choices(mut names: Vec<&str>) -> Option<String> {
    if names.is_empty() || names.len() > MOST_CHOICES_LISTED {
        return None;
    }
    names.sort_unstable();
    Some(format!("the choices are `{}`", names.join("`, `")))
}
