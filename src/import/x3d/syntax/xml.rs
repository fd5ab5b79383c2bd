//! From text to an XML tree.

use crate::files::{Problem, Source};
use crate::import::limits::{MAX_NESTING, too_deep};
use encoding_rs::Encoding;
use roxmltree::{Error, ParsingOptions};

/// From `<?xml version="1.0" encoding="…"?>`.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (_, rest) = head.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
}

/// XML allows nothing before its declaration, but editors leave blank lines there. They are moved
/// after it, which keeps the numbers of the other lines.
pub(super) fn with_declaration_first(text: String) -> String {
    let content = text.trim_start();
    let blanks = &text[..text.len() - content.len()];
    if !blanks.is_empty()
        && content.starts_with("<?xml")
        && let Some((declaration, rest)) = content.split_once("?>")
    {
        return [declaration, "?>", blanks, rest].concat();
    }
    text
}

pub(super) fn parse(source: &Source) -> Result<roxmltree::Document<'_>, Problem> {
    check_depth(source)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    roxmltree::Document::parse_with_options(&source.text, options).map_err(|error| {
        let at = byte_of(&error, source);
        // The place is shown apart, so the parser's own words for it are dropped.
        let cause = error
            .to_string()
            .replace(&format!(" at {}", error.pos()), "");
        Problem::at(
            source,
            at..at + 1,
            format!("this is not valid XML: {cause}"),
        )
    })
}

fn byte_of(error: &Error, source: &Source) -> usize {
    if matches!(
        error,
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode
    ) {
        return source.text.len();
    }
    let place = error.pos();
    let mut lines = source.text.split('\n');
    let line = lines.nth(place.row as usize - 1).unwrap_or_default();
    let character = line.char_indices().nth(place.col as usize - 1);
    source.span_of(line).start + character.map_or(line.len(), |(at, _)| at)
}

/// The parser recurses, so depth is checked before it runs, by a scan that only counts tags.
fn check_depth(source: &Source) -> Result<(), Problem> {
    let mut rest = source.text.as_str();
    let mut depth: u64 = 0;
    while let Some(start) = rest.find('<') {
        let markup = &rest[start..];
        if let Some(terminator) = non_element_terminator(markup) {
            rest = &markup[markup.find(terminator).unwrap_or(markup.len())..];
            continue;
        }
        let (tag, after) = markup.split_at(end_of_tag(markup));
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
        }
        if depth > MAX_NESTING {
            let message = too_deep("elements", MAX_NESTING);
            return Err(Problem::at(source, source.span_of(&tag[..1]), message));
        }
        rest = after;
    }
    Ok(())
}

/// What to skip to, for markup that is not an element's tag.
fn non_element_terminator(markup: &str) -> Option<&'static str> {
    if markup.starts_with("<!--") {
        Some("-->")
    } else if markup.starts_with("<![CDATA[") {
        Some("]]>")
    } else if markup.starts_with("<?") {
        Some("?>")
    } else if markup.starts_with("<!") {
        // The inside of a DTD is scanned, since its entities may hold elements.
        Some("!")
    } else {
        None
    }
}

/// Where the first `>` outside quotes is, or else the end of the text.
fn end_of_tag(markup: &str) -> usize {
    let mut open_quote = None;
    for (at, byte) in markup.bytes().enumerate() {
        match (open_quote, byte) {
            (None, b'>') => return at,
            (None, b'"' | b'\'') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
    }
    markup.len()
}
