//! What the user can ask for, whichever device asks.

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

/// The actions that a step's intent stands for, in the order of its keys.
pub(in crate::control) const MOVES: [Action; 7] = [
    Action::Forward,
    Action::Back,
    Action::Left,
    Action::Right,
    Action::Jump,
    Action::Down,
    Action::Run,
];

/// The actions that choose a camera or change a setting. Replays hold their presses.
pub(in crate::control) const SWITCHES: [Action; 11] = [
    Action::NextCamera,
    Action::PreviousCamera,
    Action::LongerLens,
    Action::ShorterLens,
    Action::Filter,
    Action::Mipmap,
    Action::PerspectiveCorrect,
    Action::Rasterizer,
    Action::Samples,
    Action::View,
    Action::FreezeCulling,
];

impl Action {
    pub(in crate::control) fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|action| action.name() == name)
    }

    /// Whether a game's players want it, and not only its makers.
    pub(super) fn is_for_players(self) -> bool {
        use Action::*;
        matches!(
            self,
            Forward
                | Back
                | Left
                | Right
                | Jump
                | Run
                | TurnLeft
                | TurnRight
                | CaptureMouse
                | FreeMouse
                | Help
                | FullScreen
                | Screenshot
                | Quit
        )
    }
}

/// One of the engine's [`Action`]s, or the name of one of your own. Both convert into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyAction {
    /// The engine's.
    BuiltIn(Action),
    /// One that you have given to [`Controls::bind`](super::Controls::bind).
    Own(&'static str),
}

impl From<Action> for AnyAction {
    fn from(action: Action) -> Self {
        Self::BuiltIn(action)
    }
}

/// A name that the engine has, such as `"jump"`, stands for its action.
impl From<&'static str> for AnyAction {
    fn from(name: &'static str) -> Self {
        Action::named(name).map_or(Self::Own(name), Self::BuiltIn)
    }
}
