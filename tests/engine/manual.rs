//! The docs' snippets load, their commands run, and their links lead somewhere. Rust snippets are doctests.

use crate::support::*;
use std::path::PathBuf;

struct Page {
    path: PathBuf,
    text: String,
}

/// A fenced block of a page.
struct Block<'a> {
    /// The words after the fence.
    kind: &'a str,
    text: &'a str,
}

impl Page {
    fn read(path: PathBuf) -> Self {
        let text = std::fs::read_to_string(&path).unwrap().replace('\r', "");
        Self { path, text }
    }

    fn all() -> Vec<Self> {
        let mut pages = vec![Self::read(project("README.md"))];
        for entry in std::fs::read_dir(project("docs")).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "md") {
                pages.push(Self::read(path));
            }
        }
        pages
    }

    fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let between_fences = self.text.split("```").skip(1).step_by(2);
        between_fences.map(|block| {
            let (kind, text) = block.split_once('\n').unwrap();
            Block { kind, text }
        })
    }
}

#[test]
fn every_toml_snippet_loads() {
    let folder = Folder::with("empty.toml", "");
    let mut count = 0;
    for page in Page::all() {
        for block in page.blocks().filter(|block| block.kind.starts_with("toml")) {
            load_snippet(&folder, &block);
            count += 1;
        }
    }
    assert!(count >= 8);
}

fn load_snippet(folder: &Folder, block: &Block<'_>) {
    folder.write("snippet.toml", block.text);
    match block.kind {
        "toml" => {
            folder.run("check snippet.toml");
        }
        "toml replay" => {
            folder.run("render empty.toml --replay snippet.toml --size 1x1 -o out.png");
        }
        "toml controls" => {
            veduta::Controls::default()
                .overridden_by(folder.path("snippet.toml"))
                .unwrap();
        }
        other => assert_eq!(other, "toml cargo"),
    }
}

#[test]
fn the_tutorials_windowless_commands_run_in_order() {
    let folder = Folder::new();
    let page = Page::read(project("docs/tutorial.md"));
    for block in page.blocks().filter(|block| block.kind.trim() == "sh") {
        for line in block.text.lines() {
            let Some(arguments) = line.strip_prefix("veduta ") else {
                continue;
            };
            let opens_a_window = arguments.starts_with("garden/");
            if !opens_a_window {
                folder.run(arguments);
            }
        }
    }
    assert_eq!(
        folder.names(),
        [".cache", "garden", "garden.gif", "garden.png"]
    );
}

#[test]
fn every_key_of_the_schema_is_in_the_manual() {
    let schema: serde_json::Value =
        serde_json::from_slice(&Folder::new().run("schema").stdout).unwrap();
    let page = std::fs::read_to_string(project("docs/scene-format.md")).unwrap();
    let words: Vec<&str> = page
        .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .collect();
    let tables = schema["definitions"]
        .as_object()
        .unwrap()
        .values()
        .filter_map(|table| table["properties"].as_object());
    let keys: Vec<&String> = tables.flat_map(|table| table.keys()).collect();
    assert!(keys.len() > 100);
    for key in keys {
        assert!(words.contains(&key.as_str()), "{key} is not described");
    }
}

#[test]
fn every_local_link_leads_to_a_file() {
    let mut count = 0;
    for Page { path, text } in Page::all() {
        for after_bracket in text.split("](").skip(1) {
            let target = after_bracket.split([')', '#']).next().unwrap();
            if target.starts_with("http") {
                continue;
            }
            let file = path.parent().unwrap().join(target);
            assert!(file.exists(), "{path:?} links to {target}");
            count += 1;
        }
    }
    assert!(count >= 20);
}
