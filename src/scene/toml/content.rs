//! Telling that two values say the same, wherever they are written.

use crate::files::Value;
use std::hash::{Hash, Hasher};
use toml::de::DeValue;

/// A value that hashes without its place.
pub(super) struct Content<'v, 'a>(pub &'v Value<'a>);

impl Hash for Content<'_, '_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let value = self.0.get_ref();
        std::mem::discriminant(value).hash(hasher);
        match value {
            DeValue::String(text) => text.hash(hasher),
            DeValue::Integer(number) => (number.as_str(), number.radix()).hash(hasher),
            DeValue::Float(number) => number.as_str().hash(hasher),
            DeValue::Boolean(flag) => flag.hash(hasher),
            // No key takes one.
            DeValue::Datetime(_) => {}
            DeValue::Array(items) => {
                for item in items.iter() {
                    Content(item).hash(hasher);
                }
            }
            DeValue::Table(entries) => {
                for (key, item) in entries {
                    key.get_ref().hash(hasher);
                    Content(item).hash(hasher);
                }
            }
        }
        // An end mark tells [[1], 2] from [[1, 2]].
        hasher.write_u8(0);
    }
}
