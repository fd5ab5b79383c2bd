//! A component of your own, read from a scene file, whose system the profiler times like any other.

use std::time::Duration;
use veduta::prelude::*;

#[derive(Component, Clone, serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Buoyant {
    height: f32,
    seconds: f32,
}

fn bob(time: Res<Time>, mut buoys: Query<(&Buoyant, &mut Transform)>) {
    for (buoy, mut transform) in &mut buoys {
        let cycles = time.elapsed_secs() / buoy.seconds;
        let phase = cycles * std::f32::consts::TAU + transform.translation.x;
        transform.translation.y = buoy.height * phase.sin();
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut app = App::new();
    app.register_scene_component::<Buoyant>("buoyant")
        .add_systems(Update, bob);
    app.load_scene(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/examples/component.toml"
    ))?;
    for _ in 0..30 {
        app.tick(Duration::from_millis(16));
    }

    let profiler = app.world().resource::<Profiler>();
    let last_frame = profiler.history().next_back().ok_or("no frame was drawn")?;
    for (name, time) in profiler.systems(last_frame) {
        println!("{name:36}{time:>10.1?}");
    }
    Ok(())
}
