//! Drawing a page: one tile of the ordinary visibility pass, as the light sees it.

use super::cells::find_cells;
use super::find_walls::WallSearch;
use super::light_space::{LightProjection, LightSpace};
use super::maps::ShadowMap;
use super::pages::{Freshness, Page, PageAddress, WALL_MARGIN, texel_index};
use super::tint::TintPainter;
use crate::raster::geometry::{DepthRange, DeviceView, Node, ScreenNode};
use crate::raster::rect::Rect;
use crate::raster::settings::Settings;
use crate::raster::stats::{Phase, ThreadStats};
use crate::raster::tiling::{BLOCK_SIDE, BLOCKS, TILE_SIZE};
use crate::raster::visibility::{Casters, PassContext, Purpose, VisibilityPass};
use crate::simd::prelude::*;
use glam::{DMat4, DVec3, IVec2};
use std::sync::{PoisonError, RwLockReadGuard, RwLockWriteGuard};

/// One thread's working memory for pages.
#[derive(Default)]
pub(crate) struct PageTools {
    /// Not the picture's own, whose results are still being read.
    pass: VisibilityPass,
    painter: Box<TintPainter>,
}

/// What a thread needs to draw a page in the middle of shading a tile.
pub(crate) struct PageRenderer<'a> {
    /// That of the picture.
    pub viewer: &'a PassContext<'a>,
    pub tools: &'a mut PageTools,
    pub stats: &'a mut ThreadStats,
}

impl PageRenderer<'_> {
    /// The page at `address`, drawn now if need be. The caller must hold no other page, or two
    /// threads could each wait for the other's.
    #[inline(never)]
    pub(super) fn page<'map, S: Lanes>(
        &mut self,
        simd: S,
        map: &'map ShadowMap,
        address: PageAddress,
    ) -> RwLockReadGuard<'map, Page> {
        let slot = map.pages.slot(address);
        if let Ok(page) = slot.read()
            && page.holds(address)
        {
            return page;
        }
        let mut page = slot.write().unwrap_or_else(PoisonError::into_inner);
        // Another thread may have drawn it while this one waited.
        if !page.holds(address) {
            self.stats.lap(Phase::Shade);
            self.draw(simd, &map.space, address, &mut page);
            self.stats.counters.shadow_pages += 1;
            self.stats.lap(Phase::Shadow);
        }
        RwLockWriteGuard::downgrade(page)
    }

    fn draw<S: Lanes>(
        &mut self,
        simd: S,
        space: &LightSpace,
        address: PageAddress,
        page: &mut Page,
    ) {
        let Settings {
            filter,
            mipmap,
            anisotropy,
            gamma,
            global_illumination,
            ..
        } = *self.viewer.settings;
        let settings = Settings {
            filter,
            mipmap,
            anisotropy,
            gamma,
            ..Settings::default()
        };
        let view = page_view(space, address, TILE_SIZE);
        let of_static = PassContext {
            settings: &settings,
            view: &view,
            purpose: Purpose::Shadow(Casters::Static),
            ..*self.viewer
        };
        let of_dynamic = PassContext {
            purpose: Purpose::Shadow(Casters::Dynamic),
            ..of_static
        };
        let with_margin = page_view(space, address, TILE_SIZE + 2 * WALL_MARGIN);
        let find_walls = |casters: PassContext<'_>, page: &mut Page| {
            let search = WallSearch {
                context: &PassContext {
                    view: &with_margin,
                    ..casters
                },
                space,
                scale: address.scale() as f32,
            };
            search.add_to(simd, &mut page.walls);
        };
        let pass = &mut self.tools.pass;
        pass.begin(simd, &of_static, Rect::of_size(TILE_SIZE));

        // 1. The static casters: from the saved copy if that is still right, or else drawn.
        if page.address == address && page.freshness == Freshness::StaticOnly {
            if page.static_depth.is_empty() {
                rows_to_blocks(&page.depth, &mut page.static_depth);
            }
            pass.tile.buffer.samples[0]
                .depth
                .copy_from_slice(&page.static_depth);
            page.walls.keep_only_static();
        } else {
            page.static_depth.clear();
            enqueue_groups(simd, &of_static, pass);
            pass.draw(simd, &of_static, &[]);
            page.walls.clear();
            find_walls(of_static, page);
            page.walls.mark_all_static();
        }

        // 2. The dynamic ones, over them.
        let dynamic_groups = enqueue_groups(simd, &of_dynamic, pass);
        if dynamic_groups > 0 {
            if page.static_depth.is_empty() {
                page.static_depth
                    .extend_from_slice(&pass.tile.buffer.samples[0].depth);
            }
            pass.draw(simd, &of_dynamic, &[]);
            find_walls(of_dynamic, page);
        }
        page.walls.summarize();

        // 3. What is see-through, and nearer the light than all of those.
        if global_illumination && self.viewer.stage.materials.see_through > 0 {
            let of_glass = PassContext {
                purpose: Purpose::Shadow(Casters::SeeThrough),
                ..of_static
            };
            enqueue_groups(simd, &of_glass, pass);
            pass.draw(simd, &of_glass, &[]);
        }
        self.tools
            .painter
            .paint(simd, &of_static, &pass.tile, &mut page.tint);

        let depths = &pass.tile.buffer.samples[0].depth;
        blocks_to_rows(depths, &mut page.depth);
        find_cells(simd, depths, &mut page.cells);
        page.address = address;
        page.freshness = Freshness::Fresh;
    }
}

/// The view whose pixels are a page's texels: `size` of them, about its middle.
fn page_view(space: &LightSpace, address: PageAddress, size: IVec2) -> DeviceView {
    let scale = address.scale();
    let center = ((address.first_texel() + TILE_SIZE.as_dvec2() / 2.0) * scale).extend(0.0);
    let page_from_texels = DMat4::from_scale(DVec3::new(1.0 / scale, 1.0 / scale, 1.0))
        * DMat4::from_translation(-center);
    let page_from_world = page_from_texels * space.texels_from_world;
    match space.projection {
        LightProjection::Sun => {
            let origin = space.texels_from_world.inverse().transform_point3(center);
            DeviceView::from_matrix(
                page_from_world,
                origin.as_vec3(),
                size,
                DepthRange::UNBOUNDED,
            )
        }
        LightProjection::Spot { apex, .. } => {
            DeviceView::from_matrix(page_from_world, apex.as_vec3(), size, DepthRange::UNIT)
        }
    }
}

/// Queues the groups that reach the page and have casters of the wanted kind, and counts them.
#[simd]
fn enqueue_groups<S: Lanes>(
    simd: S,
    context: &PassContext<'_>,
    pass: &mut VisibilityPass,
) -> usize {
    let hierarchy = &context.stage.hierarchy;
    let view = context.view;
    let mut count = 0;
    for (row, boxes) in hierarchy.boxes.iter().enumerate() {
        for lane in set_bits(boxes.against(simd, view.origin, &view.frustum).touching) {
            let index = row * LANES + lane;
            if context.purpose.slots_drawn(&hierarchy.groups[index]) != 0 {
                pass.enqueue(ScreenNode {
                    node: Node::Group(index as u32),
                    rect: view.viewport(),
                    nearest: f32::MAX,
                });
                count += 1;
            }
        }
    }
    count
}

fn blocks_to_rows(blocks: &[Row; BLOCKS], texels: &mut Vec<f32>) {
    texels.resize(BLOCKS * LANES, 0.0);
    for (block, depths) in blocks.iter().enumerate() {
        for (y, line) in depths.0.as_chunks::<BLOCK_SIDE>().0.iter().enumerate() {
            texels[texel_index(block, y * BLOCK_SIDE)..][..BLOCK_SIDE].copy_from_slice(line);
        }
    }
}

fn rows_to_blocks(texels: &[f32], blocks: &mut Vec<Row>) {
    for block in 0..BLOCKS {
        blocks.push(Row(std::array::from_fn(|lane| {
            texels[texel_index(block, lane)]
        })));
    }
}
