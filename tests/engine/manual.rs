//! The docs' snippets load, their commands run, and their links lead somewhere. Rust snippets are doctests.

use crate::support::*;
use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir(project("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([project("README.md")]);
    paths
        .map(|path| {
            (
                path.clone(),
                std::fs::read_to_string(path).unwrap().replace('\r', ""),
            )
        })
        .collect()
}

/// The fenced blocks of a page: the words after the fence, and the text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
}

#[test]
fn every_toml_snippet_loads() {
    let (folder, mut count) = (Folder::with("empty.toml", ""), 0);
    for (_, page) in pages() {
        for (kind, text) in blocks(&page).filter(|(kind, _)| kind.starts_with("toml")) {
            let path = folder.write("snippet.toml", text).path("snippet.toml");
            match kind {
                "toml" => _ = folder.run("check snippet.toml"),
                "toml replay" => {
                    _ = folder.run("render empty.toml --replay snippet.toml --size 1x1 -o out.png")
                }
                "toml controls" => _ = veduta::Controls::default().overridden_by(path).unwrap(),
                _ => assert_eq!(kind, "toml cargo"),
            }
            count += 1;
        }
    }
    assert!(count >= 8);
}

#[test]
fn the_tutorials_windowless_commands_run_in_order() {
    let (folder, page) = (
        Folder::new(),
        std::fs::read_to_string(project("docs/tutorial.md")).unwrap(),
    );
    let lines = blocks(&page)
        .filter(|(kind, _)| kind.trim() == "sh")
        .flat_map(|(_, text)| text.lines());
    for arguments in lines
        .filter_map(|line| line.strip_prefix("veduta "))
        .filter(|it| !it.starts_with("garden/"))
    {
        folder.run(arguments);
    }
    assert_eq!(folder.names(), ["garden", "garden.gif", "garden.png"]);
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
    keys.iter()
        .for_each(|key| assert!(words.contains(&key.as_str()), "{key} is not described"));
}

#[test]
fn every_local_link_leads_to_a_file() {
    for (path, page) in pages() {
        let targets = page
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.starts_with("http")) {
            assert!(
                path.parent().unwrap().join(target).exists(),
                "{path:?} links to {target}"
            );
        }
    }
}
