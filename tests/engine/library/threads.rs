//! Engines among a program's own threads.

use crate::support::*;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier};
use veduta::image::RgbaImage;
use veduta::prelude::*;

/// A scene whose loading and first frame have work for many threads: pictures, a sky and its light.
fn scene_with_sky() -> Folder {
    let scene = "[render]\nsky = { faces = ['a.png', 'a.png', 'a.png', 'a.png', 'a.png', 'a.png'] }\n\
                 environment = 'studio'\n\
                 [[entity]]\nmesh = 'sphere'\nmaterial.texture = 'a.png'";
    let folder = Folder::with("scene.toml", scene);
    folder.paint_quarters("a.png");
    folder
}

fn thumbnail(folder: &Folder, name: &str) -> RgbaImage {
    folder.load(name, &[]).render_image(32, 32).unwrap()
}

/// Runs `work` on a thread that is left behind if it hangs.
fn without_hanging<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let thread = std::thread::spawn(work);
    eventually(|| thread.is_finished());
    thread.join().unwrap()
}

fn pool(threads: usize) -> rayon::ThreadPool {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder.build().unwrap()
}

#[test]
fn neither_a_load_nor_a_frame_waits_for_the_programs_pool() {
    let folder = scene_with_sky();
    let expected = thumbnail(&folder, "scene.toml");

    // Every thread of the global pool is kept busy until the sender is dropped, even by a panic.
    let (_keep_busy, released) = std::sync::mpsc::channel::<()>();
    let released = std::sync::Mutex::new(released);
    let all_busy = Arc::new(Barrier::new(rayon::current_num_threads() + 1));
    let arrival = Arc::clone(&all_busy);
    rayon::spawn_broadcast(move |_| {
        arrival.wait();
        _ = released.lock().unwrap().recv();
    });
    all_busy.wait();
    assert!(without_hanging(move || thumbnail(&folder, "scene.toml")) == expected);
}

#[test]
fn the_programs_jobs_never_run_in_the_middle_of_a_load_or_a_frame() {
    let folder = scene_with_sky();
    let has_run = Arc::new(AtomicBool::new(false));
    let ran_meanwhile = without_hanging(move || {
        pool(1).install(|| {
            let flag = Arc::clone(&has_run);
            rayon::spawn(move || flag.store(true, Ordering::SeqCst));
            thumbnail(&folder, "scene.toml");
            has_run.load(Ordering::SeqCst)
        })
    });
    assert!(!ran_meanwhile);
}

#[test]
fn thumbnails_can_be_drawn_by_a_parallel_iterator() {
    // Models that are opened by themselves all share one studio sky.
    let folder = Folder::with("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    let pictures: Vec<RgbaImage> = without_hanging(move || {
        let jobs = (0..16).into_par_iter();
        pool(4).install(|| jobs.map(|_| thumbnail(&folder, "a.obj")).collect())
    });
    assert!(area(&pictures[0]) > 0);
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
}

/// The readers, and the builder of large meshes that they call, run on the loading threads, and a bake
/// on threads of its own. All other code can run on a program's own, or in a frame.
#[test]
fn only_the_readers_and_the_bake_use_rayon() {
    let sources = glob::glob(project("src/**/*.rs").to_str().unwrap()).unwrap();
    let users: Vec<_> = sources
        .map(Result::unwrap)
        .filter(|path| std::fs::read_to_string(path).unwrap().contains("rayon::"))
        .collect();
    let is_reader = |path: &std::path::PathBuf| {
        ["src/import", "src/asset/mesh", "src/bake"]
            .iter()
            .any(|folder| path.starts_with(project(folder)))
    };
    assert!(
        !users.is_empty() && users.iter().all(is_reader),
        "{users:?}"
    );
}
