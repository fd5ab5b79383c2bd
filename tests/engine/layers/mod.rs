//! The source's folders are layers: no import leads back to where it came from.

mod imports;

use crate::support::*;
use imports::{ModulePath, Tree};
use std::collections::{BTreeMap, BTreeSet};

/// Each folder that can be reached again by following imports among the folders and files beside it.
fn folders_on_circles(tree: &Tree) -> Vec<String> {
    // An import counts between the two children of the deepest folder that holds both of its ends.
    let mut imports: BTreeMap<ModulePath, BTreeSet<ModulePath>> = BTreeMap::new();
    for (from, to) in tree.dependencies() {
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        // What a mod.rs itself defines is one more child.
        let child = |path: &ModulePath| {
            let name = path.get(shared).map_or("mod.rs", String::as_str);
            [&path[..shared], &[name.to_owned()]].concat()
        };
        imports.entry(child(&from)).or_default().insert(child(&to));
    }

    let mut found = Vec::new();
    for start in imports.keys() {
        let mut reached = BTreeSet::new();
        let mut waiting = vec![start];
        while let Some(next) = waiting.pop() {
            for to in imports.get(next).into_iter().flatten() {
                if reached.insert(to) {
                    waiting.push(to);
                }
            }
        }
        if reached.contains(start) && start[start.len() - 1] != "mod.rs" && tree.is_folder(start) {
            found.push(start.join("/"));
        }
    }
    found
}

#[test]
fn no_folder_is_on_an_import_circle_at_any_depth() {
    assert_eq!(folders_on_circles(&Tree::read(&project("src"))), [""; 0]);
}

#[test]
fn a_circle_is_found_through_re_exports_and_plain_paths() {
    let circles = |cover: &str| {
        let folder = Folder::with("lib.rs", "mod raster;");
        folder
            .write("raster/mod.rs", "mod cover; mod shade; pub use shade::Batch; fn run() { cover::draw() } pub struct Job;")
            .write("raster/shade/mod.rs", "mod batch; pub use batch::Batch;")
            .write("raster/shade/batch.rs", "use crate::raster::cover::{self}; pub struct Batch;")
            .write("raster/cover/mod.rs", cover);
        folders_on_circles(&Tree::read(&folder.path("")))
    };
    assert_eq!(circles("use std::fmt; pub fn draw() {}"), [""; 0]);
    assert_eq!(
        circles("use super::Batch;"),
        ["raster/cover", "raster/shade"]
    );
    assert_eq!(
        circles("fn draw(_: crate::raster::Batch) {}"),
        ["raster/cover", "raster/shade"]
    );
    assert_eq!(circles("use super::Job;"), ["raster/cover"]);
}

/// The rows of the manual's table of layers: each one's name, and whether it knows the ECS.
fn layers() -> Vec<(String, bool)> {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.ends_with("| Knows the ECS |"))
        .skip(2);
    rows.take_while(|line| line.starts_with('|'))
        .map(|line| {
            let name = line
                .split('`')
                .nth(1)
                .unwrap()
                .trim_end_matches(".rs")
                .trim_end_matches('/');
            (name.to_owned(), line.ends_with("| yes |"))
        })
        .collect()
}

#[test]
fn each_layer_imports_only_from_those_above_it_in_the_manual() {
    let layers = layers();
    let place = |name: &String| {
        layers
            .iter()
            .position(|(layer, _)| layer == name)
            .unwrap_or_else(|| panic!("the manual lacks {name}"))
    };
    let dependencies = Tree::read(&project("src")).dependencies();
    assert!(dependencies.len() > 500, "{}", dependencies.len());
    for (from, to) in dependencies {
        if from.is_empty() || from[0] == "prelude" {
            continue;
        }
        assert!(
            !to.is_empty() && place(&to[0]) <= place(&from[0]),
            "{from:?} imports {to:?}"
        );
    }
}

#[test]
fn the_layers_below_the_world_do_not_know_the_ecs() {
    let mut checked = 0;
    for (layer, knows_the_ecs) in layers() {
        let files = project("src").join(format!("{layer}*"));
        let pattern = if project("src").join(&layer).is_dir() {
            files.join("**/*.rs")
        } else {
            files
        };
        for file in glob::glob(pattern.to_str().unwrap())
            .unwrap()
            .map(Result::unwrap)
        {
            let text = std::fs::read_to_string(&file).unwrap();
            assert!(
                knows_the_ecs || !(text.contains("bevy_ecs") || text.contains("bevy_app")),
                "{file:?}"
            );
            checked += 1;
        }
    }
    assert!(checked > 200, "{checked}");
}
