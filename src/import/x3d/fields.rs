//! An X3D node's fields, read from an element's attributes.

use super::Result;
use super::document::Document;
use crate::files::Problem;
use glam::{Quat, Vec3};
use roxmltree::{Node, NodeId};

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
            node: document.uses.get(&node.id()).copied().unwrap_or(node),
        }
    }

    pub fn id(self) -> NodeId {
        self.node.id()
    }

    pub fn kind(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// A collision proxy is never drawn.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let shown = self
            .node
            .children()
            .filter(|node| node.is_element() && node.attribute("containerField") != Some("proxy"));
        shown.map(move |node| Self::new(self.document, node))
    }

    pub fn child(self, kinds: &[&str]) -> Option<Self> {
        self.children().find(|child| kinds.contains(&child.kind()))
    }

    pub fn error(self, message: impl Into<String>) -> Problem {
        let start = self.node.range().start + 1;
        Problem::at(
            self.document.source,
            start..start + self.kind().len(),
            message,
        )
    }

    pub fn error_in(self, field: &str, message: impl std::fmt::Display) -> Problem {
        let message = format!("`{field}` {message}");
        match self.node.attribute_node(field) {
            Some(attribute) => Problem::at(self.document.source, attribute.range(), message),
            None => self.error(message),
        }
    }

    pub fn text(self, field: &str) -> Option<&'a str> {
        self.node
            .attribute(field)
            .map(str::trim)
            .filter(|text| !text.is_empty())
    }

    /// Strings are quoted, but a lone one often is not.
    pub fn strings(self, field: &str) -> Vec<&'a str> {
        let text = self.text(field).unwrap_or_default();
        if text.contains('"') {
            text.split('"').skip(1).step_by(2).collect()
        } else {
            self.text(field).into_iter().collect()
        }
    }

    pub fn flag(self, field: &str, default: bool) -> Result<bool> {
        self.text(field).map_or(Ok(default), |text| {
            text.to_lowercase()
                .parse()
                .map_err(|_| self.error_in(field, "must be true or false"))
        })
    }

    /// Commas count as white space.
    fn parse_all<T>(
        self,
        field: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>> {
        let words = self
            .text(field)
            .unwrap_or_default()
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty());
        words
            .map(|word| {
                parse(word).ok_or_else(|| {
                    self.error_in(
                        field,
                        format_args!("has `{word:.40}`, which is not {expected}"),
                    )
                })
            })
            .collect()
    }

    pub fn integers(self, field: &str) -> Result<Vec<i64>> {
        self.parse_all(field, "a whole number", |word| match word.get(..2) {
            Some("0x" | "0X") => i64::from_str_radix(&word[2..], 16).ok(),
            _ => word.parse().ok(),
        })
    }

    pub fn floats(self, field: &str) -> Result<Vec<f32>> {
        self.parse_all(field, "a finite number", |word| {
            word.parse().ok().filter(|number: &f32| number.is_finite())
        })
    }

    /// A field that lists groups of `N` numbers.
    pub fn list<const N: usize, T: From<[f32; N]>>(self, field: &str) -> Result<Vec<T>> {
        let numbers = self.floats(field)?;
        let (groups, rest) = numbers.as_chunks::<N>();
        if !rest.is_empty() || self.has_decimal_commas(field, N) {
            return Err(self.miscounted(field, numbers.len(), &format!("groups of {N}")));
        }
        Ok(groups.iter().map(|&group| group.into()).collect())
    }

    /// A field that is one group of `N` numbers.
    pub fn vector<const N: usize, T: From<[f32; N]>>(
        self,
        field: &str,
        default: [f32; N],
    ) -> Result<T> {
        let numbers = self.floats(field)?;
        let group = if numbers.is_empty() {
            Ok(default)
        } else {
            <[f32; N]>::try_from(numbers.as_slice())
        };
        group
            .map(T::from)
            .map_err(|_| self.miscounted(field, numbers.len(), &N.to_string()))
    }

    pub fn number(self, field: &str, default: f32) -> Result<f32> {
        self.vector(field, [default])
            .map(|[number]: [f32; 1]| number)
    }

    pub fn rotation(self, field: &str) -> Result<Quat> {
        self.vector(field, [0.0, 0.0, 1.0, 0.0]).map(axis_angle)
    }

    /// `0,5 1,0 0,0` counts out as whole groups, but a comma that only ever splits a word in two is a decimal one.
    fn has_decimal_commas(self, field: &str, group: usize) -> bool {
        let text = self.text(field).unwrap_or_default();
        let pieces = |word: &str| word.split(',').filter(|piece| !piece.is_empty()).count();
        let is_inside_a_group = |count: &mut usize, word: &str| {
            *count += pieces(word);
            Some(pieces(word) == 2 && !(*count - 1).is_multiple_of(group))
        };
        group > 2
            && !text.contains('.')
            && text
                .split_whitespace()
                .scan(0, is_inside_a_group)
                .any(|inside| inside)
    }

    fn miscounted(self, field: &str, found: usize, expected: &str) -> Problem {
        let has_comma = self
            .text(field)
            .unwrap_or_default()
            .as_bytes()
            .windows(3)
            .any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
        let hint = has_comma.then(|| {
            "in X3D a comma separates numbers; if it is a decimal comma, write 1.5, not 1,5"
                .to_owned()
        });
        self.error_in(
            field,
            format_args!("reads as {found} numbers, and needs {expected}"),
        )
        .help(hint)
    }
}

pub(super) fn axis_angle([x, y, z, angle]: [f32; 4]) -> Quat {
    Vec3::new(x, y, z)
        .try_normalize()
        .map_or(Quat::IDENTITY, |axis| Quat::from_axis_angle(axis, angle))
}
