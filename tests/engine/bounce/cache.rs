//! Keeping baked light between runs.

use super::*;
use std::fs;
use std::path::PathBuf;
use veduta::LightCache;

const CACHE: &str = ".cache/veduta/light";

fn render(folder: &Folder, flags: &str) -> Vec<u8> {
    let output = folder.run(&format!(
        "render scene.toml --size 16x16 -o out.png {flags}"
    ));
    assert!(
        !String::from_utf8(output.stderr)
            .unwrap()
            .contains("warning")
    );
    folder.read("out.png")
}

fn files_in(folder: &Folder, name: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.path(name)).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn light_is_kept_by_content_and_damage_costs_only_time() {
    let folder = Folder::with("scene.toml", coloured_room());
    let expected = render(&folder, "--no-cache");
    assert!(!folder.path(".cache").exists());
    assert_eq!(render(&folder, ""), expected);
    let [file] = files_in(&folder, CACHE).try_into().unwrap();
    let whole = fs::read(&file).unwrap();

    // A file that is read is not replaced, so a second name for it still leads to the same one.
    fs::hard_link(&file, folder.path("twin")).unwrap();
    folder.write(
        "scene.toml",
        coloured_room() + "# A comment changes nothing.",
    );
    assert_eq!(render(&folder, ""), expected);
    folder.write("twin", &whole[..whole.len() / 2]);
    assert_eq!(fs::read(&file).unwrap().len(), whole.len() / 2);

    assert_eq!(render(&folder, ""), expected);
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 0x40;
    fs::write(&file, flipped).unwrap();
    assert_eq!(render(&folder, ""), expected);
    assert!(fs::read(&file).unwrap() == whole);

    folder.write("scene.toml", coloured_room().replace("0.7", "0.3"));
    assert_ne!(render(&folder, ""), expected);
    assert_eq!(files_in(&folder, CACHE).len(), 2);
}

#[test]
fn a_cache_that_cannot_be_written_is_done_without() {
    let folder = Folder::with("scene.toml", coloured_room());
    folder.write(".cache", "a file, where the folder should be");
    assert_eq!(render(&folder, ""), render(&folder, "--no-cache"));
}

#[test]
fn a_full_cache_drops_its_oldest_scene_and_nothing_else() {
    let folder = Folder::with("kept/notes.light", vec![0; 1 << 20]);
    let bake = |grey: &str, limit: u64| {
        let mut app = load(&coloured_room().replace("0.7", grey), &[]);
        app.insert_resource(LightCache::new(folder.path("kept")).with_limit(limit));
        app.render_image(1, 1).unwrap();
        let mut files = files_in(&folder, "kept");
        files.retain(|file| !file.ends_with("notes.light"));
        files
    };
    let [first] = bake("0.2", u64::MAX).try_into().unwrap();
    let limit = first.metadata().unwrap().len() * 5 / 2;
    assert_eq!(bake("0.3", limit).len(), 2);
    assert_eq!(bake("0.4", limit).len(), 2);
    assert!(!first.exists() && folder.path("kept/notes.light").exists());
}
