//! Putting the parser's and serde's errors in the words of someone who writes TOML.
//!
//! Both give their errors only as text, so this is the one place that looks into that text.

use crate::files::hints::{has_comma_between_digits, nearest_name};
use crate::files::text::Source;

/// serde's phrases and ours. They are replaced in this order.
const TRANSLATIONS: [(&str, &str); 13] = [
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

pub(super) struct Reworded {
    pub message: String,
    pub help: Option<String>,
}

pub(super) fn is_missing_key(error: &toml::de::Error) -> bool {
    error.message().starts_with("missing field")
}

pub(super) fn reword(error: &toml::de::Error) -> Reworded {
    let original = error.message();
    if let Some(reworded) = reword_unknown_name(original) {
        return reworded;
    }
    // The name of a Rust type means nothing to the file's author.
    let mut message = match original.split_once("expected struct ") {
        Some((found, _)) => format!("{found}expected a table"),
        None => original.to_owned(),
    };
    for (theirs, ours) in TRANSLATIONS {
        message = message.replace(theirs, ours);
    }
    Reworded {
        message,
        help: None,
    }
}

/// For "unknown field `x`, expected one of `a`, `b`", and the same of a variant.
fn reword_unknown_name(message: &str) -> Option<Reworded> {
    let (unknown, expected) = message
        .strip_prefix("unknown ")?
        .rsplit_once("`, expected ")?;
    let (kind, name) = unknown.split_once(" `").unwrap_or(("field", unknown));
    let kind = if kind == "field" { "key" } else { "value" };
    let quoted_names = expected.split('`').skip(1).step_by(2);
    let help = match nearest_name(name, quoted_names) {
        Some(nearest) => format!("{nearest} expected {expected}"),
        None => format!("expected {expected}"),
    };
    Some(Reworded {
        message: format!("unknown {kind} `{name}`"),
        help: Some(help),
    })
}

/// The likely cause of a syntax error, for slips that the parser's own words do not explain.
pub(super) fn syntax_hint(source: &Source, byte: usize) -> Option<String> {
    let line = source.text[source.line_at(byte).start..].lines().next()?;
    let hint = if line.contains(['“', '”', '‘', '’']) {
        "this line has curly quotes; TOML needs straight ones"
    } else if line.contains(['\u{a0}', '\u{2212}', '\u{2013}']) {
        "this line has a non-breaking space or a typographic minus sign"
    } else if line.contains('\\') {
        "a backslash starts an escape in \"…\"; write paths with / or in '…'"
    } else if ["[.", ",.", "=."]
        .iter()
        .any(|start| line.replace(' ', "").contains(start))
    {
        "TOML needs a digit before the point: 0.5, not .5"
    } else if has_comma_between_digits(line) {
        "if that is a decimal comma, write a point instead: 1.5, not 1,5"
    } else {
        return None;
    };
    Some(hint.to_owned())
}
