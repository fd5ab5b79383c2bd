//! Giving each fixed step its input, from the devices or from a replay, and recording that.

use super::controller::CameraController;
use super::input::{Actions, MOVES, SWITCHES};
use super::intent::{Intent, PendingInput};
use super::recorder::Recorder;
use super::replay::Replay;
use crate::world::{Notice, SceneTime};
use bevy_ecs::prelude::*;
use bevy_time::{Fixed, Time};

/// While a step runs, [`Actions`] is the step's own, and the tick's waits here.
#[derive(Resource, Default)]
pub(super) struct StepInput {
    of_tick: Actions,
    /// What the step before held.
    held: u128,
}

pub(super) fn begin_step(
    mut controller: ResMut<CameraController>,
    mut pending: ResMut<PendingInput>,
    (mut actions, mut step): (ResMut<Actions>, ResMut<StepInput>),
    (replay, recorder): (Option<ResMut<Replay>>, Option<ResMut<Recorder>>),
    mut scene_time: ResMut<SceneTime>,
    time: Res<Time<Fixed>>,
    mut notices: MessageWriter<Notice>,
) {
    step.of_tick = *actions;
    let mut intent = Some(pending.take_step(time.delta()));
    let presses = std::mem::take(&mut pending.presses);

    // A replay holds only what is down in each step. So a tap lasts for one, and a press of what was
    // down already waits for a step in which it is up.
    let pressed_again = presses & step.held & Actions::OWN;
    pending.presses = pressed_again;
    actions.held = (actions.held | (presses & Actions::OWN)) & !pressed_again;
    actions.pressed = presses & !Actions::OWN;

    if let Some(mut replay) = replay {
        intent = replay.take_step(&mut actions);
        *scene_time = SceneTime::held_at(replay.scene_seconds());
        notices.write_batch(replay.take_warning().map(Notice::Warning));
    }
    let derived = follow_intent(&mut actions, intent.unwrap_or_default()) | Actions::OWN;
    actions.pressed = (actions.pressed & !derived) | (actions.held & !step.held & derived);
    actions.released = step.held & !actions.held;
    step.held = actions.held;

    if let Some(mut recorder) = recorder
        && let Some(intent) = intent
    {
        recorder.record(intent, &actions);
    }
    controller.intent = intent;
}

/// Makes the actions of movement say what the intent does, and returns their bits.
fn follow_intent(actions: &mut Actions, intent: Intent) -> u128 {
    actions.movement = intent.movement.truncate();
    actions.turn = intent.turn;
    let mut all = 0;
    for (action, is_held) in MOVES.into_iter().zip(intent.keys()) {
        let bit = actions.bit(action.into());
        all |= bit;
        actions.held = (actions.held & !bit) | if is_held { bit } else { 0 };
    }
    all
}

/// A replay's switches are flipped in their steps, and the devices' at once.
pub(super) fn replay_presses_a_switch(replay: Option<Res<Replay>>, actions: Res<Actions>) -> bool {
    replay.is_some()
        && SWITCHES
            .into_iter()
            .any(|switch| actions.just_pressed(switch))
}

/// Gives the tick its actions back. In a replay, those take in what its steps have done.
pub(super) fn end_step(
    mut actions: ResMut<Actions>,
    step: Res<StepInput>,
    replay: Option<Res<Replay>>,
) {
    let of_step = std::mem::replace(&mut *actions, step.of_tick);
    if replay.is_some() {
        actions.held |= of_step.held;
        actions.pressed |= of_step.pressed;
        actions.released |= of_step.released;
        actions.movement = of_step.movement;
        actions.turn += of_step.turn;
    }
}

/// A tick of a replay may have no step, and what is held must not flicker then.
pub(super) fn keep_holding(
    mut actions: ResMut<Actions>,
    step: Res<StepInput>,
    controller: Res<CameraController>,
) {
    actions.held |= step.held;
    actions.movement = controller.intent.unwrap_or_default().movement.truncate();
}
