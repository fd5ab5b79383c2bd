//! Virtual shadow maps: shadow maps (Williams, 1978) that are drawn in pages, on demand.
//!
//! A light's map is a grid of texels fixed in the world, so shadows keep still while the viewer
//! moves. The sun's is endless, and has levels, each twice as coarse as the last, for surfaces
//! farther from the eye. A point light has six maps, on the sides of a cube. No page is drawn until a visible, lit pixel reads it. It is then kept
//! until something changes across it, or another page takes its slot. Instances that have moved
//! once are *dynamic*: when they move again, only they are redrawn, over a copy of the rest.
//!
//! `light_space` places the grid, `pages` keeps the pages, `draw` draws one with the ordinary
//! visibility pass, and `receivers`, `lookup`, `filter`, `reader`, `edge` and `kernel` read them. `cells` spare most
//! points the filter, `walls` and `taps` keep it from seeing through thin things, `turning` keeps a slow sun's shadows calm, and `tint`
//! colours what passes through glass.

mod cells;
mod draw;
mod edge;
mod filter;
mod find_walls;
mod kernel;
mod light_space;
mod lookup;
mod maps;
mod pages;
mod reader;
mod receivers;
mod taps;
mod tint;
mod turning;
mod walls;

pub(crate) use draw::{PageRenderer, PageTools};
pub(crate) use filter::{FilterMemory, darken};
pub(crate) use maps::ShadowMaps;
pub(crate) use receivers::Receivers;
