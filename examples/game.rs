//! A small game: walk round the cloister and collect every ring.

use veduta::prelude::*;

/// How near the eye a ring must be to be taken.
const REACH: f32 = 1.2;

#[derive(Component, Clone, serde::Deserialize)]
struct Treasure {}

fn collect(
    player: Single<&Transform, With<Walker>>,
    treasures: Query<(Entity, &Transform), With<Treasure>>,
    time: Res<Time>,
    mut caption: ResMut<Caption>,
    mut found: Local<usize>,
    mut commands: Commands,
) {
    let total = *found + treasures.count();
    let is_in_reach = |ring: &Transform| ring.translation.distance(player.translation) < REACH;
    let Some((ring, _)) = treasures.iter().find(|(_, ring)| is_in_reach(ring)) else {
        return;
    };
    commands.entity(ring).despawn();
    *found += 1;
    caption.0 = if *found == total {
        format!("You won in {:.1} seconds", time.elapsed_secs())
    } else {
        format!("{} of {total} rings", *found)
    };
    println!("{}", caption.0);
}

fn main() -> Result<(), veduta::Error> {
    let mut app = App::new();
    app.register_scene_component::<Treasure>("treasure")
        .insert_resource(Caption(
            "Collect the rings. F1 shows the controls.".to_owned(),
        ))
        .add_systems(FixedUpdate, collect.after(VedutaSystems::Move));
    app.load_scene(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/game.toml"))?;
    app.run_in_window(WindowOptions::default())
}
