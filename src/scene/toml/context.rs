//! What the readers of all kinds of table share.
//!
//! None of them stops at a mistake. Each reports it here and carries on without the value, so that
//! one run finds every problem.

use super::usage::Usage;
use crate::asset::Shading;
use crate::files::{At, Documents, Table, Value};
use crate::import::{Assets, Importers};
use std::path::PathBuf;
use toml::de::DeValue;

pub(super) struct Context<'a, 'b> {
    pub documents: Documents<'a>,
    pub assets: &'b mut Assets,
    pub importers: Importers<'b>,
    /// Whether sRGB colours are decoded to linear light.
    pub gamma: bool,
    /// The shading that overrides every material's.
    pub shading: Option<Shading>,
    pub global_illumination: bool,
    pub usage: Usage,
}

impl<'a> Context<'a, '_> {
    /// Converts a key that may be absent. An error is reported at its value.
    pub fn convert<T, U, E: Into<String>>(
        &mut self,
        value: Option<At<T>>,
        convert: impl FnOnce(T) -> Result<U, E>,
    ) -> Option<U> {
        let value = value?;
        let span = value.span();
        self.documents.ok_or_report(span, convert(value.value))
    }

    /// The file that a value names, relative to the file that holds the value.
    pub fn find(&mut self, file: &At<String>, what: &str) -> Option<PathBuf> {
        let name = &file.value;
        let folder = self.documents.source_at(&file.span()).folder();
        let place = |message| self.documents.problem(file.span(), message);
        let found = self.assets.find_at(folder, name, place);
        let found = found.map_err(|cause| format!("cannot read the {what} `{name}`: {cause}"));
        self.documents.ok_or_report(file.span(), found)
    }

    /// The entries of a table of names. Anything else is an error, and has none.
    pub fn expect_table(&mut self, value: Value<'a>) -> Table<'a> {
        let span = value.span();
        match value.into_inner() {
            DeValue::Table(entries) => entries,
            other => {
                let message = format!("found {}, expected a table of names", other.type_str());
                self.documents.error(span, message);
                Table::new()
            }
        }
    }

    /// The items of a list whose tables are written under `header`. Anything else is an error, and
    /// has none.
    pub fn expect_list(&mut self, value: Value<'a>, header: &str) -> Vec<Value<'a>> {
        let span = value.span();
        match value.into_inner() {
            DeValue::Array(items) => items.into_iter().collect(),
            other => {
                let found = other.type_str();
                let message =
                    format!("found {found}, expected a list of tables, each headed {header}");
                self.documents.error(span, message);
                Vec::new()
            }
        }
    }
}
