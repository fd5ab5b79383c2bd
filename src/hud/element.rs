//! The component that shows something over the picture.

use crate::asset::Texture;
use crate::builders::builders;
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};
use std::sync::Arc;

/// One of nine points of a rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Anchor {
    #[default]
    TopLeft,
    Top,
    TopRight,
    Left,
    Center,
    Right,
    BottomLeft,
    Bottom,
    BottomRight,
}

impl Anchor {
    /// As shares of the width and the height.
    pub(super) fn shares(self) -> Vec2 {
        Vec2::new((self as u8 % 3) as f32, (self as u8 / 3) as f32) / 2.0
    }
}

/// Text, a rectangle or a picture, drawn over the scene. [`Hidden`](crate::Hidden) hides it.
///
/// Lengths are in pixels. In a window they grow with the display's density, and stay sharp at any render
/// scale. Colours are sRGB bytes with an alpha, as the picture's own are.
///
/// ```
/// # use veduta::prelude::*;
/// let mut app = App::new();
/// app.world_mut().spawn(Hud::text("Find the key").at(Anchor::Top, Vec2::new(0.0, 20.0)).with_background([0, 0, 0, 160]));
/// app.world_mut().spawn(Hud::rectangle(Vec2::splat(4.0)).at(Anchor::Center, Vec2::ZERO));
/// assert_eq!(app.render_image(320, 200)?.get_pixel(160, 100).0, [255; 4]);
/// # Ok::<(), veduta::Error>(())
/// ```
#[derive(Component, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hud {
    pub(super) content: Content,
    /// This point of it lies on the same point of the picture.
    pub anchor: Anchor,
    /// Or else on this point of the world, as a name tag does. It is not drawn while that is behind the camera.
    pub point: Option<Vec3>,
    /// It is then moved this far right and down.
    pub offset: Vec2,
    /// A rectangle's or a picture's size. For text, y is the height of a line, and x any width to wrap at.
    pub size: Vec2,
    /// That of text or a rectangle. It multiplies a picture.
    pub color: [u8; 4],
    /// Fills its rectangle first, with some padding around text.
    pub background: [u8; 4],
    /// A higher one is drawn later. Of equal ones, text comes last.
    pub order: i32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Content {
    Rectangle,
    Picture(Texture),
    Text(Arc<str>),
}

impl Hud {
    /// White lines, 20 pixels high, in a monospaced font of Latin-1. Its anchor also aligns them.
    pub fn text(text: impl AsRef<str>) -> Self {
        Self::new(
            Content::Text(text.as_ref().into()),
            Vec2::new(f32::INFINITY, 20.0),
        )
    }

    /// A white rectangle.
    pub fn rectangle(size: Vec2) -> Self {
        Self::new(Content::Rectangle, size)
    }

    /// A texture at its own size. It follows edits, and a [`RenderTarget`](crate::RenderTarget).
    pub fn picture(texture: Texture) -> Self {
        let size = texture.size().as_vec2();
        Self::new(Content::Picture(texture), size)
    }

    /// The same, in another place.
    #[must_use]
    pub fn at(self, anchor: Anchor, offset: Vec2) -> Self {
        Self {
            anchor,
            offset,
            ..self
        }
    }

    /// The same text, with lines of this height.
    #[must_use]
    pub fn with_text_height(mut self, pixels: f32) -> Self {
        self.size.y = pixels;
        self
    }

    /// Changes its text. With none, not even its background is drawn.
    pub fn set_text(&mut self, text: impl AsRef<str>) {
        if self.as_text() != Some(text.as_ref()) {
            self.content = Content::Text(text.as_ref().into());
        }
    }

    /// Its text, if that is what it is.
    pub fn as_text(&self) -> Option<&str> {
        match &self.content {
            Content::Text(text) => Some(text),
            _ => None,
        }
    }

    fn new(content: Content, size: Vec2) -> Self {
        Self {
            content,
            anchor: Anchor::TopLeft,
            point: None,
            offset: Vec2::ZERO,
            size,
            color: [255; 4],
            background: [0; 4],
            order: 0,
        }
    }
}

builders! { Hud {
    with_point(point: Vec3) some,
    with_size(size: Vec2),
    with_color(color: [u8; 4]),
    with_background(background: [u8; 4]),
    with_order(order: i32),
}}
