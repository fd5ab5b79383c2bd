//! The elements that are shown, in order. A headless frame gets them at once; a window draws them itself,
//! at its own size.

use super::canvas::Canvas;
use super::element::{Content, Hud};
use super::layout::{Shown, draw};
use crate::asset::Texture;
use crate::render::{Drawing, Framebuffer, SceneQuery};
use crate::world::Visibility;
use bevy_ecs::prelude::*;
use glam::{UVec2, Vec2};

#[derive(Resource, Default)]
pub(crate) struct HudList {
    pub is_for_window: bool,
    /// Whether it differs from that of the tick before.
    pub has_changed: bool,
    shown: Vec<Shown>,
}

impl HudList {
    #[cfg(feature = "window")]
    pub fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }

    pub fn draw(&self, pixels: &mut [[u8; 4]], size: UVec2, scale: f32) {
        let mut canvas = Canvas {
            pixels,
            size: size.as_ivec2(),
        };
        for shown in &self.shown {
            draw(&mut canvas, shown, scale);
        }
    }

    /// Unpacking a texture takes time, so that is done only when it is new, or has been edited.
    fn set(&mut self, index: usize, element: &Hud, new_place: Vec2) {
        if index == self.shown.len() {
            self.shown.push(Shown {
                element: Hud::text(""),
                place: new_place,
                picture: None,
            });
            self.has_changed = true;
        }
        let Shown {
            element: shown,
            place,
            picture,
        } = &mut self.shown[index];
        self.has_changed |= std::mem::replace(place, new_place) != new_place;
        let is_edited = texture_of(shown).is_some_and(Texture::catch_up);
        if shown == element && !is_edited {
            return;
        }
        let is_other = shown.content != element.content;
        *shown = element.clone();
        if let Some(texture) = texture_of(shown) {
            texture.catch_up();
        }
        if is_edited || is_other {
            *picture = texture_of(shown).map(|texture| texture.to_image());
        }
        self.has_changed = true;
    }
}

fn texture_of(element: &mut Hud) -> Option<&mut Texture> {
    match &mut element.content {
        Content::Picture(texture) => Some(texture),
        _ => None,
    }
}

pub(super) fn draw_hud(
    elements: Query<(Entity, &Hud)>,
    visibility: Res<Visibility>,
    drawing: Res<Drawing>,
    scene: SceneQuery,
    mut list: ResMut<HudList>,
    mut frame: ResMut<Framebuffer>,
    mut sorted: Local<Vec<(i32, bool, u32, Entity)>>,
) {
    sorted.clear();
    for (entity, element) in elements
        .iter()
        .filter(|&(entity, _)| !visibility.is_hidden(entity))
    {
        sorted.push((
            element.order,
            element.as_text().is_some(),
            entity.index_u32(),
            entity,
        ));
    }
    sorted.sort_unstable();
    list.has_changed = false;
    let mut count = 0;
    for (_, element) in sorted
        .iter()
        .filter_map(|&(.., entity)| elements.get(entity).ok())
    {
        let place = match element.point {
            Some(point) => scene
                .point_to_pixel(point)
                .map(|pixel| pixel / frame.size().as_vec2()),
            None => Some(element.anchor.shares()),
        };
        if let Some(place) = place {
            list.set(count, element, place);
            count += 1;
        }
    }
    list.has_changed |= count < list.shown.len();
    list.shown.truncate(count);
    if drawing.0 && !list.is_for_window && !sorted.is_empty() {
        let size = frame.size();
        list.draw(frame.rgba_mut().as_chunks_mut().0, size, 1.0);
    }
}
