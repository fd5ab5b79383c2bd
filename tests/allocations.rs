//! What the engine asks of the allocator. This has a binary of its own, in which nothing else runs.

use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use std::alloc::System;
use std::time::Duration;
use veduta::prelude::*;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[test]
fn a_steady_frame_allocates_nothing_and_loading_again_leaks_nothing() {
    let (mut app, sixtieth) = (App::new(), Duration::from_micros(16_667));
    app.load_scene(SceneFile::demo()).unwrap();
    // One lap of the tour draws every shadow page that the next will need.
    app.render_image(160, 90).unwrap();
    (0..300).for_each(|_| app.tick(sixtieth * 12));
    let region = Region::new(ALLOCATOR);
    (0..60).for_each(|_| app.tick(sixtieth));
    assert_eq!(
        (region.change().allocations, region.change().reallocations),
        (0, 0)
    );

    let mut reload = |times: usize| {
        for _ in 0..times {
            app.load_scene(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/config/lessons/z-buffer.toml"
            ))
            .unwrap();
            app.render_image(8, 8).unwrap();
        }
        ALLOCATOR.stats().bytes_allocated - ALLOCATOR.stats().bytes_deallocated
    };
    let (before, after) = (reload(300), reload(1000));
    assert!(after <= before + 4096, "{before} bytes grew to {after}");
}
