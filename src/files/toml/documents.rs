//! TOML files, read so that every value remembers where it came from.
//!
//! Each file is given its own range of positions, as rustc does. So tables from several files can be merged,
//! and an error in the result still points into the right one.

use crate::files::{LoadError, Problem, Source, nearest_name};
use serde::Deserialize;
use std::ops::Range;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};
use typed_arena::Arena;

pub(crate) type Table<'a> = DeTable<'a>;
pub(crate) type Value<'a> = Spanned<DeValue<'a>>;

/// After this many errors in one value, more would not help.
const MOST_ERRORS_IN_A_VALUE: usize = 20;

pub(crate) struct Documents<'a> {
    arena: &'a Arena<Source>,
    /// Each file, with its first position.
    sources: Vec<(usize, &'a Source)>,
    pub problems: Vec<Problem>,
}

impl<'a> Documents<'a> {
    pub fn new(arena: &'a Arena<Source>) -> Self {
        Self {
            arena,
            sources: Vec::new(),
            problems: Vec::new(),
        }
    }

    /// Reads a file that stands alone as a `T`, and makes something of that with `finish`, which may add problems.
    pub fn read_whole<T: for<'de> Deserialize<'de>, U>(
        source: Source,
        finish: impl FnOnce(T, &mut Documents<'_>) -> U,
    ) -> Result<U, LoadError> {
        let arena = Arena::new();
        let mut documents = Documents::new(&arena);
        let table = documents
            .parse(source)
            .and_then(|table| documents.read::<T>(&table));
        let result = table.map(|table| finish(table, &mut documents));
        result
            .filter(|_| documents.problems.is_empty())
            .ok_or(LoadError(documents.problems))
    }

    /// The file's top table, or `None` if it is not TOML or is of a version that is too new.
    pub fn parse(&mut self, source: Source) -> Option<Value<'a>> {
        let source: &'a Source = self.arena.alloc(source);
        let first = self
            .sources
            .last()
            .map_or(0, |(first, last)| first + last.text.len() + 1);
        self.sources.push((first, source));
        let (table, errors) = DeTable::parse_recoverable(&source.text);
        let mut last_line = 0;
        for error in errors.iter().take(MOST_ERRORS_IN_A_VALUE) {
            let span = error.span().unwrap_or(0..0);
            // One slip makes the parser stumble several times on its line.
            let (line, _) = source.line_at(span.start);
            if std::mem::replace(&mut last_line, line) != line {
                self.problems.push(
                    Problem::at(source, span.clone(), error.message())
                        .help(syntax_hint(source, span.start)),
                );
            }
        }
        let mut top = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        errors.is_empty().then(|| self.settle(&mut top, first))?;
        // A newer file's other keys would only make confusing errors.
        if let Some(version) = top.get_ref().get("version") {
            self.read::<super::Version>(version)?;
        }
        Some(top)
    }

    /// Moves a value's positions into its file's range, and refuses numbers that are not finite.
    fn settle(&mut self, value: &mut Value<'a>, first: usize) {
        let moved = |span: Range<usize>| span.start + first..span.end + first;
        let span = moved(value.span());
        let mut inner = std::mem::replace(value.get_mut(), DeValue::Boolean(false));
        match &mut inner {
            DeValue::Float(number) if !number.as_str().parse::<f32>().is_ok_and(f32::is_finite) => {
                self.error(
                    span.clone(),
                    format!("`{number}` is not a finite number; the limit is about 3.4e38"),
                );
                inner = DeValue::parse("1.0").map_or(DeValue::Boolean(false), Spanned::into_inner);
            }
            DeValue::Array(items) => items.iter_mut().for_each(|item| self.settle(item, first)),
            DeValue::Table(table) => {
                table
                    .iter_mut()
                    .for_each(|(_, item)| self.settle(item, first));
                if first > 0 {
                    *table = std::mem::take(table)
                        .into_iter()
                        .map(|(key, item)| {
                            (Spanned::new(moved(key.span()), key.into_inner()), item)
                        })
                        .collect();
                }
            }
            _ => {}
        }
        *value = Spanned::new(span, inner);
    }

    /// Deserialises a value. Each key that is wrong is reported and left out, so that the rest is still checked.
    pub fn read<T: for<'de> Deserialize<'de>>(&mut self, value: &Value<'a>) -> Option<T> {
        self.read_with(value, &|deserializer| T::deserialize(deserializer))
    }

    pub fn read_with<T>(
        &mut self,
        value: &Value<'a>,
        read: &dyn Fn(ValueDeserializer<'a>) -> Result<T, toml::de::Error>,
    ) -> Option<T> {
        let mut repaired: Option<Value<'a>> = None;
        for _ in 0..MOST_ERRORS_IN_A_VALUE {
            let error = match read(repaired.as_ref().unwrap_or(value).clone().into()) {
                Ok(result) => return Some(result),
                Err(error) => error,
            };
            let span = error.span().unwrap_or(value.span());
            if repaired.is_none() || !error.message().starts_with("missing field") {
                let (message, help) = reword(error.message());
                self.problems
                    .push(self.problem(span.clone(), message).help(help));
            }
            remove_entry_at(repaired.get_or_insert_with(|| value.clone()), &span).then_some(())?;
        }
        None
    }

    pub fn source_at(&self, span: &Range<usize>) -> &'a Source {
        self.file_at(span.start).1
    }

    pub fn problem(&self, span: Range<usize>, message: impl Into<String>) -> Problem {
        let (first, source) = self.file_at(span.start);
        Problem::at(source, span.start - first..span.end - first, message)
    }

    pub fn error(&mut self, span: Range<usize>, message: impl Into<String>) {
        self.problems.push(self.problem(span, message));
    }

    /// Reports a name that is not among `names`.
    pub fn unknown_name<'n>(
        &mut self,
        span: Range<usize>,
        kind: &str,
        name: &str,
        names: impl Iterator<Item = &'n str> + Clone,
    ) {
        let listed = || {
            let mut names: Vec<&str> = names.clone().collect();
            names.sort_unstable();
            (1..=120)
                .contains(&names.len())
                .then(|| format!("the choices are `{}`", names.join("`, `")))
        };
        // Searching many names for each of many errors would take quadratic time.
        let help = if self.problems.len() < 100 {
            nearest_name(name, names.clone()).or_else(listed)
        } else {
            None
        };
        self.problems.push(
            self.problem(span, format!("there is no {kind} named `{name}`"))
                .help(help),
        );
    }

    fn file_at(&self, position: usize) -> (usize, &'a Source) {
        self.sources[self
            .sources
            .partition_point(|(first, _)| *first <= position)
            - 1]
    }
}

/// Lays `over` on `base`: tables merge key by key, and any other value replaces what was there.
pub(crate) fn merge<'a>(base: &mut Value<'a>, over: &Value<'a>) {
    let (DeValue::Table(table), DeValue::Table(changes)) = (base.get_mut(), over.get_ref()) else {
        return base.clone_from(over);
    };
    for (key, change) in changes {
        match table.get_mut(key) {
            Some(value) => merge(value, change),
            None => _ = table.insert(key.clone(), change.clone()),
        }
    }
    *base = Spanned::new(
        over.span(),
        std::mem::replace(base.get_mut(), DeValue::Boolean(false)),
    );
}

/// Removes the innermost key that holds `span`, and says whether there was one.
fn remove_entry_at(value: &mut Value<'_>, span: &Range<usize>) -> bool {
    match value.get_mut() {
        DeValue::Array(items) => items.iter_mut().any(|item| remove_entry_at(item, span)),
        DeValue::Table(table) => {
            let holds = |outer: Range<usize>| outer.start <= span.start && span.end <= outer.end;
            table
                .iter_mut()
                .any(|(_, item)| remove_entry_at(item, span))
                || {
                    let key = table
                        .iter()
                        .find(|(key, item)| holds(key.span()) || holds(item.span()))
                        .map(|(key, _)| key.clone());
                    key.and_then(|key| table.remove(&key)).is_some()
                }
        }
        _ => false,
    }
}

/// Puts serde's message in the words of someone who writes TOML, and finds the nearest valid name.
fn reword(message: &str) -> (String, Option<String>) {
    if let Some((unknown, expected)) = message
        .strip_prefix("unknown ")
        .and_then(|rest| rest.rsplit_once("`, expected "))
    {
        let (kind, name) = unknown.split_once(" `").unwrap_or(("field", unknown));
        let nearest = nearest_name(name, expected.split('`').skip(1).step_by(2))
            .map(|hint| hint + " ")
            .unwrap_or_default();
        return (
            format!(
                "unknown {} `{name}`",
                if kind == "field" { "key" } else { "value" }
            ),
            Some(format!("{nearest}expected {expected}")),
        );
    }
    let words = [
        ("missing field", "missing key"),
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("found sequence", "found an array"),
        ("found map", "found a table"),
        ("floating point", "number"),
        ("expected a sequence", "expected an array"),
        ("expected a map", "expected a table"),
        ("expected f32", "expected a number"),
        ("expected f64", "expected a number"),
        (
            "expected u32",
            "expected a whole number from 0 to 4294967295",
        ),
        ("expected u8", "expected a whole number from 0 to 255"),
        ("wanted string or table", "expected a name in quotes"),
    ];
    let message = message
        .split_once("expected struct ")
        .map_or(message.to_owned(), |(found, _)| {
            format!("{found}expected a table")
        });
    (
        words
            .iter()
            .fold(message, |message, (from, to)| message.replace(from, to)),
        None,
    )
}

/// The likely cause of a syntax error, for slips that the parser's own words do not explain.
fn syntax_hint(source: &Source, at: usize) -> Option<String> {
    let line = source.text[source.line_at(at).1..].lines().next()?;
    let has_decimal_comma = line
        .as_bytes()
        .windows(3)
        .any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
    let hint = match () {
        () if line.contains(['“', '”', '‘', '’']) => {
            "this line has curly quotes; TOML needs straight ones"
        }
        () if line.contains(['\u{a0}', '\u{2212}', '\u{2013}']) => {
            "this line has a non-breaking space or a typographic minus sign"
        }
        () if line.contains('\\') => {
            "a backslash starts an escape in \"…\"; write paths with / or in '…'"
        }
        () if has_decimal_comma => {
            "if that is a decimal comma, write a point instead: 1.5, not 1,5"
        }
        () => return None,
    };
    Some(hint.to_owned())
}
