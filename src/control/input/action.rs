//! What the user can ask for, whichever device asks.

use bevy_ecs::prelude::*;

macro_rules! actions {
    ($($variant:ident $name:literal $purpose:literal,)*) => {
        /// Something that a key or a button can be bound to.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Action {
            $(#[doc = $purpose] $variant,)*
        }

        impl Action {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name in binding files.
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What it does, for the help panel.
            pub(crate) fn purpose(self) -> &'static str {
                match self {
                    $(Self::$variant => $purpose,)*
                }
            }
        }
    };
}

actions! {
    Forward "forward" "Move forward",
    Back "back" "Move back",
    Left "left" "Move left",
    Right "right" "Move right",
    Jump "jump" "Jump, or rise",
    Down "down" "Sink",
    Run "run" "Run",
    TurnLeft "turn_left" "Turn left",
    TurnRight "turn_right" "Turn right",
    Walk "walk" "Walk",
    Fly "fly" "Fly",
    Orbit "orbit" "Orbit",
    CaptureMouse "capture_mouse" "Look with the mouse",
    FreeMouse "free_mouse" "Free the mouse",
    NextCamera "next_camera" "Next camera or preset",
    PreviousCamera "previous_camera" "Previous camera",
    LongerLens "longer_lens" "Dolly zoom: longer lens",
    ShorterLens "shorter_lens" "Dolly zoom: shorter lens",
    Filter "filter" "Texture filter",
    Mipmap "mipmap" "Mip-mapping",
    PerspectiveCorrect "perspective_correct" "Perspective correction",
    Rasterizer "rasterizer" "Rasteriser",
    Samples "samples" "Multisampling",
    View "view" "Debug view",
    FreezeCulling "freeze_culling" "Freeze the culling",
    Probe "probe" "Explain a pixel",
    Help "help" "These bindings",
    PrintCamera "print_camera" "Print the camera",
    Profiler "profiler" "Profiler",
    PauseProfiler "pause_profiler" "Pause the profiler",
    EarlierFrame "earlier_frame" "Paused: earlier frame",
    LaterFrame "later_frame" "Paused: later frame",
    FullScreen "full_screen" "Full screen",
    Screenshot "screenshot" "Screenshot",
    Quit "quit" "Quit",
    Pan "pan" "Drag to pan",
    Frame "frame" "Frame it again",
    PlayPause "play_pause" "Play or pause the clip",
    NextClip "next_clip" "Next clip",
    PreviousClip "previous_clip" "Previous clip",
    NextVariant "next_variant" "Next variant",
}

impl Action {
    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|action| action.name() == name)
    }

    fn bit(self) -> u64 {
        1 << self as u32
    }
}

const _: () = assert!(Action::ALL.len() <= 64, "each action needs a bit of a u64");

/// The state of every [`Action`] in this tick.
#[derive(Resource, Clone, Copy, Debug, Default)]
pub struct Actions {
    held: u64,
    pressed: u64,
}

impl Actions {
    /// Whether one of its buttons is down.
    pub fn held(&self, action: Action) -> bool {
        self.held & action.bit() != 0
    }

    /// Whether one of its buttons has gone down since the tick before.
    pub fn just_pressed(&self, action: Action) -> bool {
        self.pressed & action.bit() != 0
    }

    pub(crate) fn any_just_pressed(&self) -> bool {
        self.pressed != 0
    }

    /// 1, −1, or 0 for both or neither. A tap that began and ended between two ticks still counts.
    pub(super) fn axis(&self, positive: Action, negative: Action) -> f32 {
        let is_active = |action| self.held(action) || self.just_pressed(action);
        f32::from(is_active(positive)) - f32::from(is_active(negative))
    }

    pub(super) fn hold(&mut self, action: Action) {
        self.held |= action.bit();
    }

    pub(super) fn press(&mut self, action: Action) {
        self.pressed |= action.bit();
    }
}

/// A run condition, which spares most ticks the systems that only answer keys.
pub(crate) fn any_action_pressed(actions: Res<Actions>) -> bool {
    actions.any_just_pressed()
}
