//! Which panels are open, and what they hold.

use super::hint::Hints;
use super::probe::ProbePanel;
use super::profiler::ProfilerPanel;
use crate::control::{Action, Actions};
use crate::profile::Profiler;
use crate::world::Notice;
use bevy_ecs::prelude::*;
use std::time::{Duration, Instant};

/// How long a status stays up at least, and how long it takes to read each of its characters.
const STATUS_TIME: Duration = Duration::from_millis(2500);
const READING_TIME: Duration = Duration::from_millis(60);

/// Text of your own, shown at the top of the window while it is not empty: a score, say.
#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct Caption(pub String);

#[derive(Resource)]
pub(in crate::window) struct Overlay {
    pub(super) shows_help: bool,
    pub(super) profiler: Option<ProfilerPanel>,
    pub probe: Option<ProbePanel>,
    pub hints: Hints,
    pub(super) status: Option<Status>,
}

pub(super) struct Status {
    pub text: String,
    shown_since: Instant,
}

impl Overlay {
    pub fn new(shows_hints: bool) -> Self {
        Self {
            shows_help: false,
            profiler: None,
            probe: None,
            hints: Hints::new(shows_hints),
            status: None,
        }
    }

    pub fn is_profiling(&self) -> bool {
        self.profiler
            .as_ref()
            .is_some_and(|panel| !panel.is_paused())
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.shows_help
            && self.profiler.is_none()
            && self.probe.is_none()
            && self.status.is_none()
            && self.hints.shown().is_none()
    }

    pub(super) fn follow_actions(&mut self, actions: &Actions, profiler: &Profiler) {
        if actions.just_pressed(Action::Help) {
            self.shows_help = !self.shows_help;
        }
        if actions.just_pressed(Action::Profiler) {
            self.profiler = match self.profiler {
                Some(_) => None,
                None => Some(ProfilerPanel::default()),
            };
        }
        if actions.just_pressed(Action::FreeMouse) || actions.just_pressed(Action::CaptureMouse) {
            self.probe = None;
        }
        // Whoever opens a panel has found the keys.
        if self.shows_help || self.profiler.is_some() || self.probe.is_some() {
            self.hints.dismiss();
        }
        if let Some(panel) = &mut self.profiler {
            panel.follow_actions(actions, profiler);
        }
    }

    /// Shows the newest status, or takes down one that has had its time. Says whether it did either.
    pub(super) fn update_status<'a>(&mut self, notices: impl Iterator<Item = &'a Notice>) -> bool {
        let mut has_changed = false;
        if let Some(status) = &self.status
            && status.shown_since.elapsed()
                > STATUS_TIME.max(READING_TIME * status.text.len() as u32)
        {
            self.status = None;
            has_changed = true;
        }
        for notice in notices {
            if let Notice::Status(text) = notice {
                self.status = Some(Status {
                    text: text.clone(),
                    shown_since: Instant::now(),
                });
                has_changed = true;
            }
        }
        has_changed
    }
}
