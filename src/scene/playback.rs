//! The keys that play a model's clips and change its variant, when it has been opened by itself.

use super::install::CurrentScene;
use super::watch::Request;
use crate::control::{Action, Actions, has_replay};
use crate::import::choose;
use crate::world::{AnimationPlayer, Notice, SceneTime};
use bevy_ecs::prelude::*;
use bevy_time::Time;

/// How far a paused clip steps, in seconds.
const STEP: f64 = 1.0 / 30.0;

pub(super) fn follow_playback_keys(world: &mut World) {
    // A replay holds none of these keys, and would not come out the same.
    if has_replay(world) {
        return;
    }
    let Some(model) = world
        .get_resource::<CurrentScene>()
        .and_then(|scene| scene.model.clone())
    else {
        return;
    };
    let actions = *world.resource::<Actions>();
    for &action in Action::ALL
        .iter()
        .filter(|&&action| actions.just_pressed(action))
    {
        match action {
            Action::PlayPause | Action::NextClip | Action::PreviousClip
                if model.clips.is_empty() =>
            {
                say(world, "this model has no animation");
            }
            Action::NextVariant if model.alternatives.variants.is_empty() => {
                say(world, "this model has no variants")
            }
            Action::PlayPause => play_or_pause(world),
            Action::EarlierFrame => step(world, -STEP),
            Action::LaterFrame => step(world, STEP),
            Action::NextClip => change_clip(world, &model.clip_names(), 1),
            Action::PreviousClip => change_clip(world, &model.clip_names(), -1),
            Action::NextVariant => change_variant(world, &model.alternatives.variants),
            _ => {}
        }
    }
}

fn say(world: &mut World, status: impl Into<String>) {
    world.write_message(Notice::Status(status.into()));
}

fn play_or_pause(world: &mut World) {
    let clock = *world.resource::<SceneTime>();
    let time = world.resource::<Time>();
    let now = clock.seconds(time);
    if clock.is_held() {
        let running = SceneTime::starting_at(0.0).moved_to(now, time);
        world.insert_resource(running);
        say(world, "playing");
    } else {
        hold_at(world, now);
    }
}

fn step(world: &mut World, seconds: f64) {
    let clock = *world.resource::<SceneTime>();
    let moment = clock.seconds(world.resource::<Time>()) + seconds;
    if clock.is_held() {
        hold_at(world, moment);
    }
}

fn hold_at(world: &mut World, seconds: f64) {
    world.insert_resource(SceneTime::held_at(seconds));
    let mut players = world.query::<&AnimationPlayer>();
    let status = match players
        .iter(world)
        .find_map(|player| player.active_clips().next())
    {
        Some(clip) => format!(
            "paused at {:.2} s of {:.2}",
            clip.local_time(seconds, true),
            clip.duration
        ),
        None => "paused".to_owned(),
    };
    say(world, status);
}

/// Both of these load the model again, mostly from the cache, and are announced when that is done.
fn change_clip(world: &mut World, names: &[String], by: isize) {
    let mut players = world.query::<&AnimationPlayer>();
    let plays_several = players
        .iter(world)
        .any(|player| player.active_clips().count() > 1);
    let mut scene = world.resource_mut::<CurrentScene>();
    let Some(file) = scene.wanted_file() else {
        return;
    };
    let playing = file.animation.as_ref().and_then(|name| choose(names, name));
    let next = match playing {
        None if plays_several && by > 0 => 0,
        _ => (playing.unwrap_or(0) as isize + by).rem_euclid(names.len() as isize) as usize,
    };
    scene.ask(Request {
        file: file.animation(spelling(names, next)),
        subject: describe("clip", names, next),
        restarts_clock: true,
    });
}

/// After the last variant come the model's own materials.
fn change_variant(world: &mut World, names: &[String]) {
    let mut scene = world.resource_mut::<CurrentScene>();
    let Some(mut file) = scene.wanted_file() else {
        return;
    };
    let shown = file
        .choices
        .variant
        .as_ref()
        .and_then(|name| choose(names, name));
    let next = Some(shown.map_or(0, |shown| shown + 1)).filter(|&next| next < names.len());
    file.choices.variant = next.map(|next| spelling(names, next));
    scene.ask(Request {
        file,
        subject: next.map_or("the default materials".to_owned(), |next| {
            describe("variant", names, next)
        }),
        restarts_clock: false,
    });
}

/// What chooses this one: its name, unless it has none of its own.
fn spelling(names: &[String], index: usize) -> String {
    if choose(names, &names[index]) == Some(index) {
        names[index].clone()
    } else {
        index.to_string()
    }
}

fn describe(kind: &str, names: &[String], index: usize) -> String {
    format!(
        "{kind} {} ({} of {})",
        spelling(names, index),
        index + 1,
        names.len()
    )
}
