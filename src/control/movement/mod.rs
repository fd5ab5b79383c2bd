//! How a body moves in one fixed step: walking with collisions, flying, or orbiting.

mod body;
mod collision;
mod flight;
mod floors;
mod gait;
mod headroom;
mod landing;
mod riding;
mod sweep;
mod walk;
mod walker;

pub(super) use body::Body;
pub(super) use flight::{fly, orbit};
pub(super) use sweep::Neighbours;
pub(super) use walk::CharacterController;
pub use walker::{Intangible, Walker};
