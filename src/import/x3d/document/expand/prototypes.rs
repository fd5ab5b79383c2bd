//! Finding the prototype that a name means.
//!
//! A body sees only the prototypes that were declared before its own, in it or around it. So no
//! prototype of one file can hold itself.

use super::storage::Storage;
use crate::files;
use crate::import::assets::Assets;
use crate::import::x3d::document::graph::Place;
use crate::import::x3d::syntax::{ExternPrototype, File, Prototype, Statement};
use crate::import::x3d::text::strings;
use std::collections::HashMap;
use std::path::PathBuf;

/// The prototypes of one file or body, as far as they have been declared.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    table: usize,
    /// It sees that many of the table's declarations.
    declared: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Declaration<'a> {
    pub prototype: &'a Prototype<'a>,
    pub file: &'a File<'a>,
    /// What its body sees.
    pub scope: Scope,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Declared(Declaration<'a>),
    Extern(&'a ExternPrototype<'a>, &'a File<'a>),
}

#[derive(Default)]
struct Table<'a> {
    /// Each name's meanings, with how many declarations came before each.
    meanings: HashMap<&'a str, Vec<(usize, Meaning<'a>)>>,
    outer: Option<Scope>,
}

#[derive(Default)]
pub(super) struct Prototypes<'a> {
    tables: Vec<Table<'a>>,
    /// The prototypes of each file that an EXTERNPROTO has named, or why it cannot be read.
    libraries: HashMap<PathBuf, Result<Vec<Declaration<'a>>, String>>,
    /// What each EXTERNPROTO has been found to mean.
    externs: HashMap<*const ExternPrototype<'a>, Option<Declaration<'a>>>,
}

impl<'a> Prototypes<'a> {
    pub fn new_scope(&mut self, outer: Option<Scope>) -> Scope {
        self.tables.push(Table {
            outer,
            ..Table::default()
        });
        Scope {
            table: self.tables.len() - 1,
            declared: 0,
        }
    }

    /// Adds a PROTO or an EXTERNPROTO to a scope. Any other statement declares nothing.
    pub fn declare(
        &mut self,
        statement: &'a Statement<'a>,
        file: &'a File<'a>,
        scope: &mut Scope,
    ) -> Option<Meaning<'a>> {
        let (name, meaning) = match statement {
            Statement::Prototype(prototype) => {
                let declaration = Declaration {
                    prototype,
                    file,
                    scope: *scope,
                };
                (prototype.name, Meaning::Declared(declaration))
            }
            Statement::ExternPrototype(external) => {
                (external.name, Meaning::Extern(external, file))
            }
            _ => return None,
        };
        let meanings = self.tables[scope.table].meanings.entry(name).or_default();
        meanings.push((scope.declared, meaning));
        scope.declared += 1;
        Some(meaning)
    }

    pub fn look_up(&self, name: &str, innermost: Scope) -> Option<Meaning<'a>> {
        let mut next = Some(innermost);
        while let Some(scope) = next {
            let table = &self.tables[scope.table];
            let meanings = table.meanings.get(name).map_or(&[][..], Vec::as_slice);
            let seen = meanings.partition_point(|&(before, _)| before < scope.declared);
            if let Some(&(_, meaning)) = meanings[..seen].last() {
                return Some(meaning);
            }
            next = table.outer;
        }
        None
    }

    /// Another file is read only when its prototype is first used. If that fails, it is warned of.
    pub fn declaration(
        &mut self,
        meaning: Meaning<'a>,
        storage: &'a Storage<'a>,
        assets: &mut Assets,
    ) -> Option<Declaration<'a>> {
        let (external, file) = match meaning {
            Meaning::Declared(declaration) => return Some(declaration),
            Meaning::Extern(external, file) => (external, file),
        };
        if let Some(&known) = self.externs.get(&std::ptr::from_ref(external)) {
            return known;
        }
        let place = Place {
            file,
            span: external.urls.span,
        };
        let mut found = None;
        let mut first_fault = None;
        for url in strings(external.urls.text) {
            match self.fetch(&url, place, storage, assets) {
                Ok(declaration) => {
                    found = Some(declaration);
                    break;
                }
                Err(cause) => _ = first_fault.get_or_insert(format!("`{url}`: {cause}")),
            }
        }
        if found.is_none() {
            let fault = first_fault.unwrap_or("anywhere: it has no `url`".to_owned());
            let message = format!(
                "the prototype `{}` cannot be read from {fault}",
                external.name
            );
            assets.report(place.error(message).into_warning());
        }
        self.externs.insert(external, found);
        found
    }

    /// In `parts.wrl#Wheel`, the fragment names a prototype. Without one, the first is meant.
    fn fetch(
        &mut self,
        url: &str,
        place: Place<'a>,
        storage: &'a Storage<'a>,
        assets: &mut Assets,
    ) -> Result<Declaration<'a>, String> {
        let (name, fragment) = url.rsplit_once('#').unwrap_or((url, ""));
        let path = assets.find_at(place.file.source.folder(), name, |it| place.error(it))?;
        let identity = files::identity(&path);
        if !self.libraries.contains_key(&identity) {
            let library = match storage.read(&path, assets) {
                Ok(file) => Ok(self.declare_all(file)),
                Err(problem) => {
                    assets.report(problem.into_missing());
                    Err("it is not a sound X3D or VRML file".to_owned())
                }
            };
            self.libraries.insert(identity.clone(), library);
        }
        let library = self.libraries[&identity].as_ref()?;
        let is_meant = |it: &&Declaration<'_>| fragment.is_empty() || it.prototype.name == fragment;
        let declaration = library.iter().find(is_meant).copied();
        declaration.ok_or_else(|| "it declares no such prototype".to_owned())
    }

    fn declare_all(&mut self, file: &'a File<'a>) -> Vec<Declaration<'a>> {
        let mut scope = self.new_scope(None);
        let mut declarations = Vec::new();
        for statement in &file.statements {
            if let Some(Meaning::Declared(it)) = self.declare(statement, file, &mut scope) {
                declarations.push(it);
            }
        }
        declarations
    }
}
