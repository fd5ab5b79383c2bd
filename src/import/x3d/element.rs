//! An X3D node and its fields, read from an XML element and its attributes.

use super::document::Document;
use crate::files::{Problem, has_comma_between_digits};
use glam::{Quat, Vec3};
use roxmltree::{Node, NodeId};
use std::fmt::Display;

/// An element, after any USE has been followed.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    document: &'a Document<'a>,
    node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    pub fn new(document: &'a Document<'a>, node: Node<'a, 'a>) -> Self {
        Self {
            document,
            node: document.original(node),
        }
    }

    /// Every element of one kind, in the file's order.
    pub fn all(document: &'a Document<'a>, kind: &str) -> impl Iterator<Item = Self> {
        let nodes = document
            .elements()
            .filter(move |node| node.has_tag_name(kind));
        nodes.map(|node| Self::new(document, node))
    }

    /// Of a bindable kind, such as Background, only one is in force: at the start, the first.
    pub fn bound(document: &'a Document<'a>, kind: &str) -> Option<Self> {
        Self::all(document, kind).next()
    }

    /// The same for a DEF and for each USE of it.
    pub fn id(self) -> NodeId {
        self.node.id()
    }

    /// The node's type, such as "Transform".
    pub fn kind(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn is_metadata(self) -> bool {
        self.kind().starts_with("Metadata")
    }

    /// A collision proxy is never drawn, and is left out.
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node
            .children()
            .filter(|node| node.is_element() && node.attribute("containerField") != Some("proxy"))
            .map(move |node| Self::new(self.document, node))
    }

    /// The first child that is of one of these kinds.
    pub fn child(self, kinds: &[&str]) -> Option<Self> {
        self.children().find(|child| kinds.contains(&child.kind()))
    }

    /// An error at the element's tag name.
    pub fn error(self, message: impl Into<String>) -> Problem {
        let start = self.node.range().start + "<".len();
        Problem::at(
            self.document.source,
            start..start + self.kind().len(),
            message,
        )
    }

    /// An error at a field. The message continues a sentence that starts with the field's name.
    pub fn error_in(self, field: &str, message: impl Display) -> Problem {
        let message = format!("`{field}` {message}");
        match self.node.attribute_node(field) {
            Some(attribute) => Problem::at(self.document.source, attribute.range(), message),
            None => self.error(message),
        }
    }

    /// `None` for a field that is absent or blank.
    pub fn text(self, field: &str) -> Option<&'a str> {
        let text = self.node.attribute(field)?.trim();
        if text.is_empty() { None } else { Some(text) }
    }

    /// Strings are quoted, but a lone one often is not.
    pub fn strings(self, field: &str) -> Vec<&'a str> {
        match self.text(field) {
            Some(text) if text.contains('"') => text.split('"').skip(1).step_by(2).collect(),
            Some(text) => vec![text],
            None => Vec::new(),
        }
    }

    pub fn flag(self, field: &str, default: bool) -> Result<bool, Problem> {
        let Some(text) = self.text(field) else {
            return Ok(default);
        };
        text.to_lowercase()
            .parse()
            .map_err(|_| self.error_in(field, "must be true or false"))
    }

    pub fn integers(self, field: &str) -> Result<Vec<i64>, Problem> {
        self.parse_words(field, "a whole number", |word| match word.get(..2) {
            Some("0x" | "0X") => i64::from_str_radix(&word[2..], 16).ok(),
            _ => word.parse().ok(),
        })
    }

    pub fn floats(self, field: &str) -> Result<Vec<f32>, Problem> {
        self.parse_words(field, "a finite number", |word| {
            word.parse().ok().filter(|number: &f32| number.is_finite())
        })
    }

    /// A field that lists groups of `N` numbers.
    pub fn list<const N: usize, T: From<[f32; N]>>(self, field: &str) -> Result<Vec<T>, Problem> {
        let numbers = self.floats(field)?;
        let (groups, rest) = numbers.as_chunks::<N>();
        if !rest.is_empty() || has_decimal_commas(self.text(field).unwrap_or_default(), N) {
            return Err(self.miscounted(field, numbers.len(), format_args!("groups of {N}")));
        }
        Ok(groups.iter().map(|&group| group.into()).collect())
    }

    /// A field that is one group of `N` numbers.
    pub fn vector<const N: usize, T: From<[f32; N]>>(
        self,
        field: &str,
        default: [f32; N],
    ) -> Result<T, Problem> {
        let numbers = self.floats(field)?;
        if numbers.is_empty() {
            return Ok(default.into());
        }
        match <[f32; N]>::try_from(numbers.as_slice()) {
            Ok(group) => Ok(group.into()),
            Err(_) => Err(self.miscounted(field, numbers.len(), N)),
        }
    }

    pub fn number(self, field: &str, default: f32) -> Result<f32, Problem> {
        let [number]: [f32; 1] = self.vector(field, [default])?;
        Ok(number)
    }

    pub fn rotation(self, field: &str) -> Result<Quat, Problem> {
        self.vector(field, NO_ROTATION).map(axis_angle)
    }

    pub fn rotations(self, field: &str) -> Result<Vec<Quat>, Problem> {
        Ok(self.list(field)?.into_iter().map(axis_angle).collect())
    }

    /// Commas count as white space.
    fn parse_words<T>(
        self,
        field: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, Problem> {
        let text = self.text(field).unwrap_or_default();
        let words = text.split(|c: char| c.is_whitespace() || c == ',');
        let mut values = Vec::new();
        for word in words.filter(|word| !word.is_empty()) {
            let Some(value) = parse(word) else {
                let message = format!("has `{word:.40}`, which is not {expected}");
                return Err(self.error_in(field, message));
            };
            values.push(value);
        }
        Ok(values)
    }

    fn miscounted(self, field: &str, found: usize, expected: impl Display) -> Problem {
        let message = format!("reads as {found} numbers, and needs {expected}");
        let problem = self.error_in(field, message);
        if !self.text(field).is_some_and(has_comma_between_digits) {
            return problem;
        }
        let help = "in X3D a comma separates numbers; if it is a decimal comma, write 1.5, not 1,5";
        problem.help(help.to_owned())
    }
}

/// `0,5 1,0 0,0` counts out as whole groups. But where no number has a point, a word that one comma
/// splits in two, inside a group and not between two, is one number.
fn has_decimal_commas(text: &str, group_size: usize) -> bool {
    if group_size <= 2 || text.contains('.') {
        return false;
    }
    let mut numbers_before = 0;
    for word in text.split_whitespace() {
        let pieces = word.split(',').filter(|piece| !piece.is_empty()).count();
        let comma_ends_group = (numbers_before + 1) % group_size == 0;
        if pieces == 2 && !comma_ends_group {
            return true;
        }
        numbers_before += pieces;
    }
    false
}

/// X3D's default rotation, as an axis and an angle.
pub(super) const NO_ROTATION: [f32; 4] = [0.0, 0.0, 1.0, 0.0];

pub(super) fn axis_angle([x, y, z, angle]: [f32; 4]) -> Quat {
    match Vec3::new(x, y, z).try_normalize() {
        Some(axis) => Quat::from_axis_angle(axis, angle),
        None => Quat::IDENTITY,
    }
}
