//! What the engine asks of the allocator. This has a binary of its own, in which nothing else runs.

use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use std::alloc::System;
use std::time::Duration;
use veduta::prelude::*;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// A steady frame allocates nothing, and loading again leaks nothing.
fn main() {
    let mut app = App::new();
    check_steady_frames(&mut app);
    check_reloads(&mut app);
    println!("allocations: ok");
}

fn check_steady_frames(app: &mut App) {
    let sixtieth = Duration::from_micros(16_667);
    app.load_scene(SceneFile::demo()).unwrap();
    // One lap of the tour draws every shadow page that the next will need.
    app.render_image(160, 90).unwrap();
    for _ in 0..300 {
        app.tick(sixtieth * 12);
    }
    let region = Region::new(ALLOCATOR);
    for _ in 0..60 {
        app.tick(sixtieth);
    }
    let change = region.change();
    assert_eq!(change.allocations, 0);
    assert_eq!(change.reallocations, 0);
}

fn check_reloads(app: &mut App) {
    let before = bytes_in_use_after_reloads(app, 300);
    let after = bytes_in_use_after_reloads(app, 1000);
    assert!(after <= before + 4096, "{before} bytes grew to {after}");
}

fn bytes_in_use_after_reloads(app: &mut App, reloads: usize) -> usize {
    let scene = concat!(env!("CARGO_MANIFEST_DIR"), "/config/lessons/z-buffer.toml");
    for _ in 0..reloads {
        app.load_scene(scene).unwrap();
        app.render_image(8, 8).unwrap();
    }
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}
