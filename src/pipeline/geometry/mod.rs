//! From instances to triangles on the screen: cull, transform, clip, set up and bin.
//!
//! The scene is a tree of groups, instances, meshlets and triangles. A node that is small on the
//! screen goes into its tiles' bins *unopened*, and a tile opens it only if nothing drawn there
//! hides it. A node that is large is opened once, here, so that no two tiles repeat much work.

mod cull;
mod device_view;
mod node;
mod screen_bounds;

pub(crate) use cull::{VisibleSet, visible_members, visible_meshlets};
pub(crate) use device_view::{DepthRange, DeviceView, InstanceView, device_from_world};
pub(crate) use node::{Node, ScreenNode};
pub(crate) use screen_bounds::ScreenBounds;
