//! The component that has a camera draw into a texture.

use super::camera::Camera;
use crate::asset::{Texture, TextureError};
use bevy_ecs::prelude::*;
use glam::UVec2;
use image::RgbaImage;

/// Has this entity's camera draw into a texture, before each frame, and never into the picture.
///
/// The texture is a finished picture, so show it on an unlit surface or in a [`Hud`](crate::Hud). A camera that
/// sees its own texture sees that of the frame before. It rests while it is hidden.
///
/// ```
/// # use veduta::prelude::*;
/// let target = RenderTarget::new(256, 256)?;
/// let screen = Surface::default().with_shading(Shading::Unlit).with_texture(target.texture());
/// let mut app = App::new();
/// app.world_mut().spawn((target, Transform::from_xyz(0.0, 3.0, 8.0)));
/// app.world_mut().spawn((Mesh::from(Shape::CUBE), Material::from(screen)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Component, Clone, Debug)]
#[require(Camera)]
pub struct RenderTarget(pub(crate) Texture);

impl RenderTarget {
    /// It is clear until it is first drawn.
    pub fn new(width: u32, height: u32) -> Result<Self, TextureError> {
        TextureError::check(UVec2::new(width, height))?;
        Texture::new(&RgbaImage::new(width, height)).map(Self)
    }

    /// What it draws into.
    pub fn texture(&self) -> Texture {
        self.0.clone()
    }
}
