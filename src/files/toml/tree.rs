//! Editing parsed TOML before it is deserialised.

use std::ops::Range;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(crate) type Table<'a> = DeTable<'a>;
pub(crate) type Value<'a> = Spanned<DeValue<'a>>;

/// Takes a key out of a table.
pub(crate) fn take<'a>(table: &mut Value<'a>, key: &str) -> Option<Value<'a>> {
    match table.get_mut() {
        DeValue::Table(entries) => entries.remove(key),
        _ => None,
    }
}

/// Lays `over` on `base`: tables merge key by key, and any other value replaces what was there.
pub(crate) fn merge<'a>(base: &mut Value<'a>, over: &Value<'a>) {
    let (DeValue::Table(table), DeValue::Table(changes)) = (base.get_mut(), over.get_ref()) else {
        base.clone_from(over);
        return;
    };
    for (key, change) in changes {
        if let Some(value) = table.get_mut(key) {
            merge(value, change);
        } else {
            table.insert(key.clone(), change.clone());
        }
    }
    set_span(base, over.span());
}

/// `Spanned` has no setter, so the content is moved into a new one.
pub(super) fn set_span(value: &mut Value<'_>, span: Range<usize>) {
    let content = std::mem::replace(value.get_mut(), DeValue::Boolean(false));
    *value = Spanned::new(span, content);
}

/// Removes the innermost key that holds `span`, and says whether there was one.
pub(super) fn remove_entry_at(value: &mut Value<'_>, span: &Range<usize>) -> bool {
    match value.get_mut() {
        DeValue::Array(items) => {
            for item in items.iter_mut() {
                if remove_entry_at(item, span) {
                    return true;
                }
            }
            false
        }
        DeValue::Table(table) => {
            for (_, item) in table.iter_mut() {
                if remove_entry_at(item, span) {
                    return true;
                }
            }
            remove_own_entry_at(table, span)
        }
        _ => false,
    }
}

fn remove_own_entry_at(table: &mut Table<'_>, span: &Range<usize>) -> bool {
    let holds = |outer: Range<usize>| outer.start <= span.start && span.end <= outer.end;
    let entry = table
        .iter()
        .find(|(key, item)| holds(key.span()) || holds(item.span()));
    let Some((key, _)) = entry else {
        return false;
    };
    let key = key.clone();
    table.remove(&key).is_some()
}
