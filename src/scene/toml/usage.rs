//! Which keys have had an effect.
//!
//! A key of a prefab or a named material is judged again at each use, and may matter in only one of
//! them. So verdicts are gathered by the key's place, and the warnings wait for the end of the load.

use crate::files::{Documents, Value};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

#[derive(Default)]
pub(super) struct Usage {
    used: HashSet<Range<usize>>,
    idle: HashMap<Range<usize>, Idle>,
    /// The names that `parent` keys give.
    pub parent_names: HashSet<String>,
}

struct Idle {
    key: &'static str,
    reason: &'static str,
    /// The key would act on the children of an entity with one of these names.
    holders: Vec<String>,
}

/// Why a key has no effect, or `None` if it has one.
pub(super) type Verdict = Option<&'static str>;

pub(super) fn unless(has_effect: bool, reason: &'static str) -> Verdict {
    (!has_effect).then_some(reason)
}

/// The value under a dotted key, such as `transform.scale`.
pub(super) fn lookup<'v, 'a>(table: &'v Value<'a>, key: &str) -> Option<&'v Value<'a>> {
    key.split('.')
        .try_fold(table, |table, name| table.get_ref().get(name))
}

impl Usage {
    /// Judges those of the keys that a table has.
    pub fn judge(&mut self, table: &Value<'_>, keys: &[&'static str], verdict: Verdict) {
        self.judge_unless_parent(table, keys, verdict, None);
    }

    /// As [`Self::judge`], for keys that still act if the entity of this name has children.
    pub fn judge_unless_parent(
        &mut self,
        table: &Value<'_>,
        keys: &[&'static str],
        verdict: Verdict,
        name: Option<&str>,
    ) {
        for &key in keys {
            if let Some(value) = lookup(table, key) {
                self.judge_value(value, key, verdict, name);
            }
        }
    }

    pub fn judge_value(
        &mut self,
        value: &Value<'_>,
        key: &'static str,
        verdict: Verdict,
        holder: Option<&str>,
    ) {
        let Some(reason) = verdict else {
            self.used.insert(value.span());
            return;
        };
        let idle = self.idle.entry(value.span()).or_insert(Idle {
            key,
            reason,
            holders: Vec::new(),
        });
        idle.holders.extend(holder.map(str::to_owned));
    }

    /// Warns of each key that had no effect in any of its uses.
    pub fn report(self, documents: &mut Documents<'_>) {
        for (span, idle) in self.idle {
            let mut holders = idle.holders.iter();
            if !self.used.contains(&span) && !holders.any(|name| self.parent_names.contains(name)) {
                let Idle { key, reason, .. } = idle;
                documents.warning(span, format!("`{key}` has no effect: {reason}"));
            }
        }
    }
}
