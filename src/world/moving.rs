//! The component that keeps an entity out of the baked light.

use bevy_ecs::prelude::*;

/// Says that your own systems move this entity, and all that is under it.
///
/// With global illumination, its meshes then take the light of wherever they are, and its lights do not
/// bounce. Spins, tours, clips and cameras need no such mark. Without it, the first move counts as an
/// edit and the light is baked again; after the second, the entity is taken to move.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Moving;
