//! Which clips a model plays. Each is a function of the scene's time, so any moment can be drawn alone.

use crate::asset::animation::Clip;
use crate::files::nearest_name;
use crate::import::{ModelInstance, choose};
use bevy_ecs::prelude::*;
use std::sync::Arc;
use std::time::Duration;

/// Plays the clips of one copy of a model. The entity that holds a model has one, if that has any clips.
///
/// ```
/// # use veduta::prelude::*;
/// # use std::time::Duration;
/// fn walk_or_stand(mut people: Query<(&Character, &mut AnimationPlayer)>) -> Result {
///     for (person, mut player) in &mut people {
///         let clip = if person.direction == Vec3::ZERO { "idle" } else { "walk" };
///         player.cross_fade(clip, Duration::from_millis(200))?.repeat();
///     }
///     Ok(())
/// }
/// ```
#[derive(Component, Clone)]
pub struct AnimationPlayer {
    clips: Vec<Arc<Clip>>,
    names: Arc<[String]>,
    /// The oldest first. Each fades in over those before it, and there is always one.
    pub(super) layers: Vec<Layer>,
    /// The moment of the scene at which it was last posed. Orders count from then.
    now: f64,
    /// Whether it has ever left the clips that it started with, and so may have a pose to undo.
    pub(super) has_switched: bool,
}

/// A model has no clip of that name.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownClip(String);

#[derive(Clone)]
pub(super) struct Layer {
    /// A file may start several at once. With none, the model is at rest.
    pub clips: Vec<Arc<Clip>>,
    /// Its clock reads `offset` at the scene's moment `anchor`.
    anchor: f64,
    offset: f64,
    speed: f64,
    is_paused: bool,
    /// `None` leaves it to each clip.
    repeats: Option<bool>,
    fade_start: f64,
    fade_seconds: f64,
}

impl Layer {
    fn new(clips: Vec<Arc<Clip>>, now: f64) -> Self {
        Self {
            clips,
            anchor: now,
            offset: 0.0,
            speed: 1.0,
            is_paused: false,
            repeats: None,
            fade_start: now,
            fade_seconds: 0.0,
        }
    }

    fn clock(&self, now: f64) -> f64 {
        let speed = if self.is_paused { 0.0 } else { self.speed };
        self.offset + (now - self.anchor) * speed
    }

    fn loops(&self, clip: &Clip) -> bool {
        self.repeats.unwrap_or(clip.loops)
    }

    /// Where one of its clips is read.
    pub fn time_in(&self, clip: &Clip, now: f64) -> f32 {
        clip.local_time(self.clock(now), self.loops(clip))
    }

    pub fn weight(&self, now: f64) -> f32 {
        if self.fade_seconds <= 0.0 {
            return 1.0;
        }
        ((now - self.fade_start) / self.fade_seconds).clamp(0.0, 1.0) as f32
    }
}

impl AnimationPlayer {
    /// It plays what the instance does, from the moment `now`.
    pub(crate) fn new(instance: &ModelInstance, now: f64) -> Self {
        let mut layer = Layer::new(instance.clips.clone(), now);
        layer.offset = instance.timing.start.into();
        layer.repeats = instance.timing.repeats.then_some(true);
        layer.speed = instance.timing.speed.into();
        let name_of = |(index, name): (usize, String)| {
            if name.is_empty() {
                index.to_string()
            } else {
                name
            }
        };
        Self {
            clips: instance.model.clips.clone(),
            names: instance
                .model
                .clip_names()
                .into_iter()
                .enumerate()
                .map(name_of)
                .collect(),
            layers: vec![layer],
            now,
            has_switched: false,
        }
    }

    /// Each clip's name and its length in seconds. One without a name is called by its index.
    pub fn clips(&self) -> impl Iterator<Item = (&str, f32)> {
        self.names
            .iter()
            .zip(&self.clips)
            .map(|(name, clip)| (name.as_str(), clip.duration))
    }

    /// Starts a clip, to play once and hold its last pose. If that is the one playing, it carries on.
    pub fn play(&mut self, clip: &str) -> Result<&mut Self, UnknownClip> {
        self.cross_fade(clip, Duration::ZERO)
    }

    /// The same, blending over from the pose that there is. Changes to materials and lights do not fade.
    pub fn cross_fade(&mut self, clip: &str, fade: Duration) -> Result<&mut Self, UnknownClip> {
        let Some(index) = choose(&self.names, clip) else {
            let guess = nearest_name(clip, self.names.iter().map(String::as_str));
            let advice = guess.unwrap_or_else(|| format!("it has {}", self.names.join(", ")));
            return Err(UnknownClip(format!(
                "the model has no clip `{clip}`; {advice}"
            )));
        };
        if self.playing_index() != Some(index) {
            let mut layer = Layer::new(vec![Arc::clone(&self.clips[index])], self.now);
            layer.repeats = Some(false);
            self.push(layer, fade);
        }
        Ok(self)
    }

    /// Goes back to the pose that the file gives.
    pub fn stop(&mut self) -> &mut Self {
        self.push(Layer::new(Vec::new(), self.now), Duration::ZERO);
        self
    }

    /// Has the clip go round and round.
    pub fn repeat(&mut self) -> &mut Self {
        self.top_mut().repeats = Some(true);
        self
    }

    /// Holds the clip where it is. A fade goes on.
    pub fn pause(&mut self) -> &mut Self {
        self.retimed().is_paused = true;
        self
    }

    /// Plays on after a pause.
    pub fn resume(&mut self) -> &mut Self {
        self.retimed().is_paused = false;
        self
    }

    /// Goes to so many seconds into the clip.
    pub fn seek_to(&mut self, seconds: f32) -> &mut Self {
        if seconds.is_finite() {
            self.retimed().offset = seconds.into();
        }
        self
    }

    /// Each clip starts at 1. Below 0 it runs backwards.
    pub fn set_speed(&mut self, speed: f32) -> &mut Self {
        if speed.is_finite() && speed != self.speed() {
            self.retimed().speed = speed.into();
        }
        self
    }

    /// The clip's speed.
    pub fn speed(&self) -> f32 {
        self.top().speed as f32
    }

    /// Whether it has been paused.
    pub fn is_paused(&self) -> bool {
        self.top().is_paused
    }

    /// The name of the clip that was started last, even if it has ended.
    pub fn playing(&self) -> Option<&str> {
        Some(&self.names[self.playing_index()?])
    }

    /// How many seconds into that clip it is.
    pub fn seek_time(&self) -> f32 {
        let top = self.top();
        let clip = top.clips.first();
        clip.map_or(0.0, |clip| {
            top.time_in(clip, self.now).max(0.0).min(clip.duration)
        })
    }

    /// Whether a clip that does not repeat has come to its end, or backwards to its start.
    pub fn is_finished(&self) -> bool {
        let top = self.top();
        let clock = top.clock(self.now);
        let is_over = |clip: &Arc<Clip>| {
            if top.speed < 0.0 {
                clock <= 0.0
            } else {
                clock >= clip.duration.into()
            }
        };
        top.clips
            .iter()
            .all(|clip| !top.loops(clip) && is_over(clip))
    }

    /// Every clip that has a part in the pose.
    pub(crate) fn active_clips(&self) -> impl Iterator<Item = &Arc<Clip>> {
        self.layers.iter().flat_map(|layer| &layer.clips)
    }

    /// For a model that has been loaded again: carries on with the clip of the same name.
    pub(crate) fn carry_on_from(&mut self, old: &Self) {
        if let Some(index) = old.playing().and_then(|name| choose(&self.names, name)) {
            self.layers = vec![Layer {
                clips: vec![Arc::clone(&self.clips[index])],
                repeats: old.top().clips.first().map(|clip| old.top().loops(clip)),
                fade_seconds: 0.0,
                ..old.top().clone()
            }];
        }
    }

    /// Drops the layers that a later one now hides.
    pub(super) fn advance_to(&mut self, now: f64) {
        self.now = now;
        if let Some(whole) = self
            .layers
            .iter()
            .rposition(|layer| layer.weight(now) == 1.0)
        {
            self.layers.drain(..whole);
        }
    }

    pub(super) fn top(&self) -> &Layer {
        &self.layers[self.layers.len() - 1]
    }

    fn top_mut(&mut self) -> &mut Layer {
        let last = self.layers.len() - 1;
        &mut self.layers[last]
    }

    fn push(&mut self, mut layer: Layer, fade: Duration) {
        layer.fade_seconds = fade.as_secs_f64();
        self.layers.push(layer);
        self.has_switched = true;
        self.advance_to(self.now);
    }

    fn playing_index(&self) -> Option<usize> {
        let playing = self.top().clips.first()?;
        self.clips
            .iter()
            .position(|clip| Arc::ptr_eq(clip, playing))
    }

    /// The top layer, with its clock counted from now, so that changing its pace moves nothing.
    fn retimed(&mut self) -> &mut Layer {
        let now = self.now;
        let top = self.top_mut();
        top.offset = top.clock(now);
        top.anchor = now;
        // A clip that has stood at its end starts back from there.
        if let [clip] = &top.clips[..]
            && !top.loops(clip)
        {
            top.offset = top.offset.max(0.0).min(clip.duration.into());
        }
        top
    }
}
