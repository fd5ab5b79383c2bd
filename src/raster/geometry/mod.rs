//! From instances to triangles on the screen: cull, transform, assemble, clip and bin.
//!
//! The scene is a tree of groups, instances, meshlets and triangles. A node that is small on the
//! screen goes into its tiles' bins *unopened*, and a tile opens it only if nothing drawn there
//! hides it. A node that is large is opened once, here, so that no two tiles repeat much work.

mod assemble;
mod bin;
mod clip;
mod cross;
mod cull;
mod device_view;
mod expand;
mod node;
mod packet;
mod screen_bounds;
mod transform;

pub(crate) use assemble::PrimitiveAssembler;
pub(crate) use bin::Bins;
pub(crate) use clip::needs_clipping;
pub(crate) use cross::WideCross;
pub(crate) use cull::{MeshletRows, VisibleSet, visible_members, visible_meshlets};
pub(crate) use device_view::{DepthRange, DeviceView, InstanceView, LOD_ERROR, device_from_world};
pub(crate) use node::{Node, ScreenNode};
pub(crate) use packet::{Packet, PacketList, Scissor, ScreenTriangle, ScreenVertex};
pub(crate) use screen_bounds::ScreenBounds;
