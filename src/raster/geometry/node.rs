//! The nodes of the scene's tree, as bins and queues hold them.

use crate::raster::rect::Rect;
use crate::stage::InstanceId;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    /// An index into the stage's groups.
    Group(u32),
    Instance(InstanceId),
    Meshlet {
        instance: InstanceId,
        index: u32,
    },
    /// Some lanes of a packet that one thread assembled while binning.
    Triangles {
        thread: u16,
        packet: u32,
        lanes: u16,
    },
}

/// A node, with the bounds that decide whether it is hidden.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScreenNode {
    pub node: Node,
    /// It covers no pixel outside this.
    pub rect: Rect,
    /// No point of it has a larger, that is a nearer, depth.
    pub nearest: f32,
}
