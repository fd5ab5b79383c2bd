//! Finding which module of a source tree uses which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit::{self, Visit};

/// A module's names, from the crate's root down.
pub type ModulePath = Vec<String>;

#[derive(Default)]
struct Module {
    is_folder: bool,
    /// What each name that it imports stands for.
    imports: BTreeMap<String, Vec<String>>,
    /// Every path that it writes, but for those that it only exports again.
    used: Vec<Vec<String>>,
    exported: Vec<Vec<String>>,
}

pub struct Tree(BTreeMap<ModulePath, Module>);

impl Tree {
    /// Reads `lib.rs` and all the modules under it, except tests.
    pub fn read(folder: &Path) -> Self {
        let mut tree = Self(BTreeMap::new());
        tree.read_file(&folder.join("lib.rs"), folder, Vec::new());
        tree
    }

    fn read_file(&mut self, file: &Path, children: &Path, path: ModulePath) {
        let text =
            std::fs::read_to_string(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        self.read_items(&syn::parse_file(&text).unwrap().items, children, path);
    }

    fn read_items(&mut self, items: &[syn::Item], children: &Path, path: ModulePath) {
        let mut module = Module {
            is_folder: children.is_dir(),
            ..Module::default()
        };
        for item in items {
            let syn::Item::Mod(child) = item else {
                module.visit_item(item);
                continue;
            };
            let name = child.ident.to_string();
            if name == "tests" {
                continue;
            }
            let folder = children.join(&name);
            let child_path = [&path[..], &[name]].concat();
            match &child.content {
                Some((_, items)) => self.read_items(items, &folder, child_path),
                None if folder.join("mod.rs").exists() => {
                    self.read_file(&folder.join("mod.rs"), &folder, child_path)
                }
                None => self.read_file(&folder.with_extension("rs"), &folder, child_path),
            }
        }
        self.0.insert(path, module);
    }

    pub fn is_folder(&self, path: &[String]) -> bool {
        self.0[path].is_folder
    }

    /// Each module, with a module that defines something that it uses.
    pub fn dependencies(&self) -> BTreeSet<(ModulePath, ModulePath)> {
        let mut found = BTreeSet::new();
        for (from, module) in &self.0 {
            let used = module
                .used
                .iter()
                .filter_map(|path| self.definer(from, path));
            // A folder does not depend on what it merely exports from within itself.
            let exported = module
                .exported
                .iter()
                .filter_map(|path| self.definer(from, path));
            for to in used.chain(exported.filter(|to| !to.starts_with(from))) {
                if to != *from {
                    found.insert((from.clone(), to));
                }
            }
        }
        found
    }

    /// Follows a path, and any re-exports, to the module that defines it. `None` for other crates.
    fn definer(&self, from: &ModulePath, path: &[String]) -> Option<ModulePath> {
        let mut module = from.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            if name == "crate" {
                module.clear();
            } else if name == "super" {
                module.pop();
            } else if self.0.contains_key(&child) {
                module = child;
            } else if let Some(import) = self.0[&module].imports.get(name) {
                if import[0] == *name {
                    return None;
                }
                return self.definer(&module, &[import, &path[index + 1..]].concat());
            } else if name != "self" {
                return (index > 0).then_some(module);
            }
        }
        // A bare word is a variable, even if a module has the same name.
        (path.len() > 1).then_some(module)
    }
}

impl Module {
    fn add_use(&mut self, tree: &syn::UseTree, mut path: Vec<String>, is_public: bool) {
        let (name, alias) = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_public);
            }
            syn::UseTree::Group(group) => {
                for item in &group.items {
                    self.add_use(item, path.clone(), is_public);
                }
                return;
            }
            syn::UseTree::Name(it) => (it.ident.to_string(), it.ident.to_string()),
            syn::UseTree::Rename(it) => (it.ident.to_string(), it.rename.to_string()),
            syn::UseTree::Glob(_) => ("self".to_owned(), "*".to_owned()),
        };
        let alias = if alias == "self" {
            path[path.len() - 1].clone()
        } else {
            alias
        };
        path.push(name);
        self.imports.insert(alias, path.clone());
        if is_public {
            self.exported.push(path)
        } else {
            self.used.push(path)
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(
            &item.tree,
            Vec::new(),
            !matches!(item.vis, syn::Visibility::Inherited),
        );
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.push(
            path.segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect(),
        );
        visit::visit_path(self, path);
    }

    /// `pub(in path)` uses nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}
