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
            /// Each action, with its name in binding files and what it does.
            pub(crate) const ALL: &[(Self, &str, &str)] = &[$((Self::$variant, $name, $purpose),)*];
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
}

/// The state of every [`Action`] in this tick.
#[derive(Resource, Clone, Copy, Debug, Default)]
pub struct Actions {
    pub(super) held: u64,
    pub(super) pressed: u64,
}

impl Action {
    pub(super) fn bit(self) -> u64 {
        1 << self as u32
    }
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

    /// A tap that began and ended between two ticks still counts.
    pub(super) fn held_or_tapped(&self, action: Action) -> bool {
        self.held(action) || self.just_pressed(action)
    }
}
