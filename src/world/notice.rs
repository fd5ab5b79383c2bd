//! What the engine has to say. The library prints nothing: it sends these messages instead.

use bevy_ecs::prelude::*;

/// Something that the engine's user should hear of.
#[derive(Message, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A setting has changed, or a file was written.
    Status(String),
    /// Something is amiss, and the engine carries on.
    Warning(String),
    /// Text that was asked for, such as a probe's report.
    Report(String),
}
