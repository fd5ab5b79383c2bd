//! Vespers: help the sexton to light the town's lamps, and ring its bell.
//!
//! `--record FILE` keeps your game, and `--replay FILE` plays one without a window.

use std::time::Duration;
use veduta::prelude::*;
use veduta::{Button, LightCache, Recorder, RenderScale, Replay};

const USE: &str = "use";

/// How far the player's arm reaches, in metres.
const REACH: f32 = 3.0;

const STEP: Duration = Duration::from_nanos(16_666_667);
const FADE: Duration = Duration::from_millis(250);
const SHADE: [u8; 4] = [16, 12, 8, 190];

/// The sexton's round, and where he waits by the tower.
const ROUND: [Vec3; 3] = [
    Vec3::new(10.0, 0.0, 3.0),
    Vec3::new(13.5, 0.0, -3.0),
    Vec3::new(9.5, 0.0, -5.0),
];
const BY_THE_DOOR: Vec3 = Vec3::new(13.9, 0.0, -12.6);

/// What can be aimed at and used. All of it changes, so none of it is baked.
#[derive(Component, Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[require(Moving)]
enum Usable {
    Sexton,
    Lamp,
    Door,
    Rope,
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Chapter {
    #[default]
    Meeting,
    Lamps,
    Key,
    Door,
    Bell,
    End,
}

#[derive(Resource, Default)]
struct Story {
    chapter: Chapter,
    aimed_at: Option<(Entity, Usable)>,
    seconds: f32,
    /// What was last said, and when.
    speech: (String, f32),
}

impl Story {
    fn say(&mut self, words: impl Into<String>) {
        self.speech = (words.into(), self.seconds);
        println!("{}", self.speech.0);
    }

    /// What must be used next.
    fn goal(&self) -> Option<Usable> {
        match self.chapter {
            Chapter::Meeting | Chapter::Key => Some(Usable::Sexton),
            Chapter::Lamps => Some(Usable::Lamp),
            Chapter::Door => Some(Usable::Door),
            Chapter::Bell => Some(Usable::Rope),
            Chapter::End => None,
        }
    }
}

/// The parts of the HUD that change.
#[derive(Component)]
enum Label {
    Goal,
    Prompt,
    Speech,
    Marker,
    Ending,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let controls = Controls::default()
        .without_debug_keys()
        .bind(USE, KeyCode::KeyF)
        .bind(USE, MouseButton::Left)
        .bind(USE, GamepadButton::West)
        .bind(Action::Profiler, KeyCode::F3);
    let mut app = App::new();
    // The rules run in fixed steps, so a replay gives the same game.
    let rules = (aim, use_things, open_door)
        .chain()
        .after(VedutaSystems::Move);
    app.register_scene_component::<Usable>("usable")
        .insert_resource(controls)
        .insert_resource(LightCache::new(std::env::temp_dir().join("veduta-vespers")))
        .init_resource::<Story>()
        .add_systems(Startup, spawn_hud)
        .add_systems(
            FixedUpdate,
            (steer_sexton.before(VedutaSystems::Move), rules),
        )
        .add_systems(Update, update_hud)
        .add_observer(greet);
    app.load_scene(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/game.toml"))?;

    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.as_slice() {
        [] => {}
        [flag, path] if flag == "--record" => drop(app.insert_resource(Recorder::create(path)?)),
        [flag, path] if flag == "--replay" => return play_back(&mut app, path),
        _ => return Err("usage: game [--record FILE | --replay FILE]".into()),
    }
    app.run_in_window(
        WindowOptions::default()
            .with_title("Vespers - Veduta")
            .with_scale(RenderScale::Auto),
    )?;
    if let Some(recorder) = app.world_mut().remove_resource::<Recorder>() {
        recorder.finish()?;
    }
    Ok(())
}

fn play_back(app: &mut App, path: &str) -> Result<(), Box<dyn std::error::Error>> {
    app.insert_resource(Replay::load(path)?);
    while !app.world().resource::<Replay>().is_finished() {
        app.tick_without_drawing(STEP);
    }
    Ok(())
}

/// A ray meets a mesh, and what is usable is that or something above it.
fn aim(
    eye: Single<&Transform, With<Walker>>,
    scene: SceneQuery,
    parents: Query<&ChildOf>,
    usables: Query<&Usable>,
    mut story: ResMut<Story>,
) {
    let ray = Ray3d::new(eye.translation, eye.forward());
    story.aimed_at = scene.cast_ray_with(ray, REACH, |_| true).and_then(|hit| {
        let mut lineage = std::iter::once(hit.entity).chain(parents.iter_ancestors(hit.entity));
        lineage.find_map(|entity| Some((entity, *usables.get(entity).ok()?)))
    });
}

fn use_things(
    actions: Res<Actions>,
    usables: Query<&Usable>,
    time: Res<Time>,
    mut story: ResMut<Story>,
    mut commands: Commands,
) {
    story.seconds += time.delta_secs();
    let Some((entity, usable)) = story.aimed_at.filter(|_| actions.just_pressed(USE)) else {
        return;
    };
    match (usable, story.chapter) {
        (Usable::Sexton, Chapter::Meeting) => {
            story.say("\"Vespers, and my knees are done for! Take this taper, and light the four red lamps.\"");
            story.chapter = Chapter::Lamps;
        }
        (Usable::Sexton, Chapter::Lamps) => {
            story.say("\"One is in the church, before the altar.\"")
        }
        (Usable::Sexton, Chapter::Key) => {
            story.say("\"Bless you. Here is the key of the tower. Go up, and ring the bell!\"");
            story.chapter = Chapter::Door;
        }
        (Usable::Sexton, _) => story.say("\"In at the door, turn right, and climb.\""),
        (Usable::Lamp, Chapter::Lamps) => {
            commands
                .entity(entity)
                .remove::<Usable>()
                .insert(Model::prefab("votive-flame"));
            match unlit_lamps(&usables) - 1 {
                0 => {
                    story.say("The last lamp is lit.");
                    story.chapter = Chapter::Key;
                }
                left => story.say(format!("It catches. {left} to go.")),
            }
        }
        (Usable::Lamp, _) => story.say("You have nothing to light it with."),
        (Usable::Door, Chapter::Door) => {
            commands
                .entity(entity)
                .remove::<Usable>()
                .insert(Opening(0.0));
            story.say("The key turns.");
            story.chapter = Chapter::Bell;
        }
        (Usable::Door, _) => story.say("It is locked."),
        (Usable::Rope, _) => {
            commands.entity(entity).remove::<Usable>();
            let seconds = story.seconds as u32;
            story.say(format!("You won in {}:{:02}.", seconds / 60, seconds % 60));
            story.chapter = Chapter::End;
        }
    }
}

fn unlit_lamps(usables: &Query<&Usable>) -> usize {
    usables
        .iter()
        .filter(|&&usable| usable == Usable::Lamp)
        .count()
}

/// How far a door has swung, from 0 to 1.
#[derive(Component)]
struct Opening(f32);

fn open_door(door: Single<(&mut Opening, &mut Transform)>, time: Res<Time>) {
    let (mut opening, mut hinge) = door.into_inner();
    if opening.0 < 1.0 {
        opening.0 = (opening.0 + time.delta_secs() / 1.5).min(1.0);
        let eased = opening.0 * opening.0 * (3.0 - 2.0 * opening.0);
        hinge.rotation = Quat::from_rotation_y(-eased * 110f32.to_radians());
    }
}

fn greet(
    event: On<TriggerEntered>,
    mut players: Query<&mut AnimationPlayer>,
    story: Res<Story>,
) -> Result {
    if story.chapter < Chapter::End {
        players.get_mut(event.volume)?.cross_fade("wave", FADE)?;
    }
    Ok(())
}

/// He walks his round, stops to face whoever comes near, and in the end waits by the tower.
fn steer_sexton(
    sexton: Single<(
        &mut Character,
        &mut Transform,
        &TriggerVolume,
        &mut AnimationPlayer,
    )>,
    eye: Single<&Transform, (With<Walker>, Without<Character>)>,
    story: Res<Story>,
    time: Res<Time>,
    mut next_stop: Local<usize>,
) -> Result {
    let (mut body, mut transform, notice, mut player) = sexton.into_inner();
    let here = transform.translation;
    let is_leading = story.chapter >= Chapter::Door;
    let stop = if is_leading {
        BY_THE_DOOR
    } else {
        ROUND[*next_stop % ROUND.len()]
    };
    let has_arrived = here.distance(stop) < 0.3;
    if has_arrived {
        *next_stop += 1;
    }
    let stands = if is_leading {
        has_arrived
    } else {
        !notice.walkers().is_empty()
    };

    let heading = (if stands { eye.translation } else { stop } - here)
        .with_y(0.0)
        .normalize_or_zero();
    body.direction = if stands { Vec3::ZERO } else { heading };
    let facing = transform.looking_to(heading, Vec3::Y).rotation;
    transform.rotation = transform
        .rotation
        .rotate_towards(facing, 4.0 * time.delta_secs());

    let is_waving = stands && player.playing() == Some("wave") && !player.is_finished();
    if !is_waving {
        let clip = match (stands, story.chapter) {
            (false, _) => "walk",
            (true, Chapter::Key | Chapter::End) => "cheer",
            (true, _) => "idle",
        };
        player.cross_fade(clip, FADE)?.repeat();
    }
    Ok(())
}

fn spawn_hud(mut commands: Commands) {
    let text = |anchor: Anchor, x: f32, y: f32| {
        Hud::text("")
            .at(anchor, Vec2::new(x, y))
            .with_background(SHADE)
    };
    commands.spawn(
        Hud::rectangle(Vec2::splat(8.0))
            .at(Anchor::Center, Vec2::ZERO)
            .with_color(SHADE),
    );
    commands.spawn(
        Hud::rectangle(Vec2::splat(4.0))
            .at(Anchor::Center, Vec2::ZERO)
            .with_order(1),
    );
    commands.spawn((
        Label::Goal,
        text(Anchor::TopLeft, 20.0, 20.0).with_text_height(24.0),
    ));
    commands.spawn((Label::Prompt, text(Anchor::Center, 0.0, 50.0)));
    commands.spawn((
        Label::Speech,
        text(Anchor::Bottom, 0.0, -70.0).with_size(Vec2::new(760.0, 24.0)),
    ));
    commands.spawn((
        Label::Marker,
        text(Anchor::Center, 0.0, 0.0)
            .with_text_height(16.0)
            .with_color([255, 210, 110, 255]),
    ));
    commands.spawn((
        Label::Ending,
        text(Anchor::Center, 0.0, -110.0).with_text_height(32.0),
    ));
}

fn update_hud(
    mut labels: Query<(&Label, &mut Hud)>,
    usables: Query<&Usable>,
    marker: MarkerPlace,
    story: Res<Story>,
    controls: Res<Controls>,
) {
    for (label, mut hud) in &mut labels {
        let text = match label {
            Label::Goal => match story.chapter {
                Chapter::Meeting => "Speak to the sexton (F1 shows the controls)".to_owned(),
                Chapter::Lamps => format!("Light the red lamps: {} to go", unlit_lamps(&usables)),
                Chapter::Key => "Go back to the sexton".to_owned(),
                Chapter::Door => "Unlock the tower".to_owned(),
                Chapter::Bell => "Climb the tower, and ring the bell".to_owned(),
                Chapter::End => String::new(),
            },
            Label::Prompt => story
                .aimed_at
                .map_or(String::new(), |(_, usable)| prompt(usable, &controls)),
            Label::Speech
                if story.seconds - story.speech.1 < 6.0 && story.chapter < Chapter::End =>
            {
                story.speech.0.clone()
            }
            Label::Marker => match marker.find(&story) {
                Some((place, metres)) if metres > REACH => {
                    hud.point = Some(place);
                    format!("{metres:.0} m")
                }
                _ => String::new(),
            },
            Label::Ending if story.chapter == Chapter::End => {
                format!("The bell rings out over the town.\n{}", story.speech.0)
            }
            Label::Speech | Label::Ending => String::new(),
        };
        hud.set_text(text);
    }
}

fn prompt(usable: Usable, controls: &Controls) -> String {
    let buttons: Vec<&str> = controls.buttons_of(USE).map(Button::label).collect();
    let verb = match usable {
        Usable::Sexton => "Speak",
        Usable::Lamp => "Light the lamp",
        Usable::Door => "Open the door",
        Usable::Rope => "Pull the rope",
    };
    format!("{verb}: {}", buttons.join(", "))
}

#[derive(bevy_ecs::system::SystemParam)]
struct MarkerPlace<'w, 's> {
    usables: Query<'w, 's, (Entity, &'static Usable)>,
    eye: Single<'w, 's, &'static Transform, With<Walker>>,
    scene: SceneQuery<'w, 's>,
}

impl MarkerPlace<'_, '_> {
    /// A point above the nearest goal, and how far away it is.
    fn find(&self, story: &Story) -> Option<(Vec3, f32)> {
        let goals = self
            .usables
            .iter()
            .filter(|&(_, &usable)| Some(usable) == story.goal());
        let boxes = goals.filter_map(|(entity, _)| self.scene.bounds(entity));
        let tops = boxes.map(|bounds| bounds.center().with_y(bounds.max.y + 0.4));
        let distance = |point: &Vec3| point.distance(self.eye.translation);
        let nearest = tops.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some((nearest, distance(&nearest)))
    }
}
