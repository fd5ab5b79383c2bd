//! A file's JSON as a tree whose values know their place, and whether they have been read.
//!
//! Getting a value marks it as read. What is left unmarked at the end is what the reader did not
//! honour, and `report.rs` warns of it; so support for an extension needs no list to be kept.

use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// Nothing that glTF defines lies this deep, so what does is left out of the tree.
const MOST_DEPTH: usize = 24;

pub(super) type Result<T> = std::result::Result<T, Fault>;

/// What is wrong with the value at some bytes of the text.
pub(super) struct Fault {
    pub span: Range<usize>,
    pub message: String,
}

pub(super) struct Json {
    pub span: Range<usize>,
    pub content: Content,
    is_read: AtomicBool,
}

pub(super) enum Content {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Json>),
    /// Sorted by key. Of two equal keys the last counts, and a `null` counts as absent.
    Object(Vec<(String, Json)>),
}

/// A type that a value can be read as.
pub(super) trait FromJson<'a>: Sized {
    fn from_json(json: &'a Json) -> Result<Self>;
}

impl Json {
    /// An object that takes every default.
    pub const fn empty() -> Self {
        Self {
            span: 0..0,
            content: Content::Object(Vec::new()),
            is_read: AtomicBool::new(false),
        }
    }

    pub fn parse(text: &str) -> serde_json::Result<Self> {
        Self::build(serde_json::from_str(text)?, text, 0)
    }

    /// A raw value is a slice of the whole text, which gives its place.
    fn build(raw: &RawValue, whole: &str, depth: usize) -> serde_json::Result<Self> {
        let text = raw.get();
        let content = match text.as_bytes()[0] {
            _ if depth > MOST_DEPTH => Content::Null,
            b'{' => {
                let mut members = Vec::new();
                for (key, value) in serde_json::from_str::<BTreeMap<String, &RawValue>>(text)? {
                    if key != "extras" && value.get() != "null" {
                        members.push((key, Self::build(value, whole, depth + 1)?));
                    }
                }
                Content::Object(members)
            }
            b'[' => {
                let items: Vec<&RawValue> = serde_json::from_str(text)?;
                let items = items.iter().map(|item| Self::build(item, whole, depth + 1));
                Content::List(items.collect::<serde_json::Result<_>>()?)
            }
            b'"' => Content::Text(serde_json::from_str(text)?),
            b't' | b'f' => Content::Flag(text == "true"),
            _ => text.parse().map_or(Content::Null, Content::Number),
        };
        let start = text.as_ptr().addr() - whole.as_ptr().addr();
        Ok(Self {
            span: start..start + text.len(),
            content,
            is_read: AtomicBool::new(false),
        })
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault {
            span: self.span.clone(),
            message: message.into(),
        }
    }

    /// An object's members, which this does not mark.
    pub fn members(&self) -> &[(String, Json)] {
        match &self.content {
            Content::Object(members) => members,
            _ => &[],
        }
    }

    /// A member, which this does not mark.
    pub fn peek(&self, key: &str) -> Option<&Json> {
        let members = self.members();
        let found = members.binary_search_by(|(name, _)| name.as_str().cmp(key));
        Some(&members[found.ok()?].1)
    }

    pub fn get(&self, key: &str) -> Option<&Json> {
        self.peek(key).map(Json::mark)
    }

    pub fn extension(&self, name: &str) -> Option<&Json> {
        self.get("extensions")?.get(name)
    }

    /// The member at the end of some keys that are joined by slashes.
    pub fn follow(&self, path: &str) -> Option<&Json> {
        path.split('/').try_fold(self, Json::get)
    }

    /// The number or the list there, which must be as long as the default.
    pub fn numbers_at(&self, path: &str, default: &[f32]) -> Result<Vec<f32>> {
        let numbers = match self.follow(path) {
            None => return Ok(default.to_vec()),
            Some(number) if default.len() == 1 => return Ok(vec![number.read()?]),
            Some(list) => list,
        };
        match numbers.read::<Vec<f32>>()? {
            found if found.len() == default.len() => Ok(found),
            _ => Err(numbers.expected(&format!("{} numbers", default.len()))),
        }
    }

    /// The name of each item of a list, or an empty one. This marks none of them.
    pub fn names_in(&self, key: &str) -> Result<Vec<String>> {
        let name_of = |item: &Json| item.or("name", "").unwrap_or_default().to_owned();
        Ok(self.list(key)?.iter().map(name_of).collect())
    }

    pub fn optional<'a, T: FromJson<'a>>(&'a self, key: &str) -> Result<Option<T>> {
        self.get(key).map(T::from_json).transpose()
    }

    pub fn or<'a, T: FromJson<'a>>(&'a self, key: &str, default: T) -> Result<T> {
        Ok(self.optional(key)?.unwrap_or(default))
    }

    pub fn required<'a, T: FromJson<'a>>(&'a self, key: &str) -> Result<T> {
        self.optional(key)?
            .ok_or_else(|| self.fault(format!("`{key}` is missing")))
    }

    /// The items of a list, which count as read one by one. An absent list is an empty one.
    pub fn list(&self, key: &str) -> Result<&[Json]> {
        self.or(key, &[][..])
    }

    pub fn read<'a, T: FromJson<'a>>(&'a self) -> Result<T> {
        T::from_json(self.mark())
    }

    pub fn mark(&self) -> &Self {
        self.is_read.store(true, Ordering::Relaxed);
        self
    }

    /// Marks members that have no bearing on the result where they stand, and all that is in them.
    pub fn dismiss(&self, keys: &[&str]) {
        for member in keys.iter().filter_map(|key| self.peek(key)) {
            member.dismiss_all();
        }
    }

    pub fn dismiss_all(&self) {
        self.mark();
        for (_, member) in self.members() {
            member.dismiss_all();
        }
    }

    pub fn is_read(&self) -> bool {
        self.is_read.load(Ordering::Relaxed)
    }

    /// Itself, marked, if it is an object.
    pub fn object(&self) -> Result<&Self> {
        match self.content {
            Content::Object(_) => Ok(self.mark()),
            _ => Err(self.expected("an object")),
        }
    }

    fn expected(&self, what: &str) -> Fault {
        self.fault(format!("this is not valid glTF: expected {what}"))
    }
}

/// Follows an index into a list, whose name is for the error.
pub(super) fn item<'a>(list: &'a [Json], index: &Json, name: &str) -> Result<&'a Json> {
    let number: usize = index.read()?;
    let Some(item) = list.get(number) else {
        let count = list.len();
        return Err(index.fault(format!(
            "{name}[{number}] does not exist: there are {count}"
        )));
    };
    item.object()
}

impl<'a> FromJson<'a> for &'a Json {
    fn from_json(json: &'a Json) -> Result<Self> {
        Ok(json)
    }
}

impl<'a> FromJson<'a> for &'a [Json] {
    fn from_json(json: &'a Json) -> Result<Self> {
        match &json.content {
            Content::List(items) => Ok(items),
            _ => Err(json.expected("a list")),
        }
    }
}

impl<'a> FromJson<'a> for &'a str {
    fn from_json(json: &'a Json) -> Result<Self> {
        match &json.content {
            Content::Text(text) => Ok(text),
            _ => Err(json.expected("a string")),
        }
    }
}

impl FromJson<'_> for bool {
    fn from_json(json: &Json) -> Result<Self> {
        match json.content {
            Content::Flag(flag) => Ok(flag),
            _ => Err(json.expected("true or false")),
        }
    }
}

impl FromJson<'_> for f64 {
    fn from_json(json: &Json) -> Result<Self> {
        match json.content {
            Content::Number(number) => Ok(number),
            _ => Err(json.expected("a number")),
        }
    }
}

impl FromJson<'_> for f32 {
    fn from_json(json: &Json) -> Result<Self> {
        Ok(f64::from_json(json)? as f32)
    }
}

/// 100, 100.0 and 1e2 are the same integer. One that is too large saturates, and passes a limit.
impl FromJson<'_> for usize {
    fn from_json(json: &Json) -> Result<Self> {
        match json.content {
            Content::Number(number) if number >= 0.0 && number.fract() == 0.0 => {
                Ok(number as usize)
            }
            _ => Err(json.expected("a whole number that is not negative")),
        }
    }
}

impl<'a, T: FromJson<'a>> FromJson<'a> for Vec<T> {
    fn from_json(json: &'a Json) -> Result<Self> {
        let items: &[Json] = json.read()?;
        items.iter().map(Json::read).collect()
    }
}

impl<'a, T: FromJson<'a>, const N: usize> FromJson<'a> for [T; N] {
    fn from_json(json: &'a Json) -> Result<Self> {
        Self::try_from(Vec::<T>::from_json(json)?)
            .map_err(|_| json.expected(&format!("{N} numbers")))
    }
}
