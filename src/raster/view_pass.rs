//! One shot on its way through the pipeline: what is worked out for it before its tiles are drawn.

use super::behind_glass::BehindGlass;
use super::geometry::{
    Bins, DeviceView, InstanceView, MeshletRows, Scissor, ScreenNode, VisibleSet,
};
use super::rect::Rect;
use super::settings::Settings;
use super::shade::{ContactShadows, ShaderVariants, Unprojector, ViewLight};
use super::stats::{Phase, PhaseSpan};
use super::tiling::TileGrid;
use super::visibility::{PassContext, Purpose};
use crate::asset::animation::SharedMesh;
use crate::builders::builders;
use crate::simd::{Lanes, Token, dispatch};
use crate::stage::Stage;
use crate::thread_pool::ThreadPool;
use crate::view::{View, Viewport};
use glam::UVec2;
use std::time::Instant;

/// How many small nodes a thread bins at a time.
const NODES_PER_TASK: usize = 512;

/// Posing this many takes far longer than waking the threads.
const MANY_VERTICES: usize = 8192;

/// A view, and the part of the picture that it fills.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// What is seen.
    pub view: View,
    /// Where it is drawn.
    pub viewport: Viewport,
    /// Another view to cull by, so that what it would drop can be seen missing.
    pub culling: Option<View>,
}

impl Shot {
    /// A view that fills the picture.
    pub fn new(view: View) -> Self {
        Self {
            view,
            viewport: Viewport::FULL,
            culling: None,
        }
    }
}

pub(super) struct ViewPass {
    pub view: View,
    culling: View,
    /// The viewport's first pixel within the picture.
    pub origin: UVec2,
    pub device: DeviceView,
    pub unprojector: Unprojector,
    pub lights: Vec<ViewLight>,
    pub contact_shadows: ContactShadows,
    pub variants: ShaderVariants,
    /// One for each thread that culls it.
    pub visible: Vec<VisibleSet>,
    /// One for each thread that bins it.
    pub bins: Vec<Bins>,
    /// Whether `behind_glass` has been made for this frame.
    pub has_glass: bool,
    pub behind_glass: BehindGlass,
}

impl ViewPass {
    pub fn new(view: View) -> Self {
        Self {
            view,
            culling: view,
            origin: UVec2::ZERO,
            device: DeviceView::default(),
            unprojector: Unprojector::default(),
            lights: Vec::new(),
            contact_shadows: ContactShadows::default(),
            variants: ShaderVariants::default(),
            visible: Vec::new(),
            bins: Vec::new(),
            has_glass: false,
            behind_glass: BehindGlass::default(),
        }
    }

    /// Its pixels within the picture.
    pub fn rect(&self) -> Rect {
        let min = self.origin.as_ivec2();
        Rect {
            min,
            max: min + self.device.size,
        }
    }

    pub fn grid(&self) -> TileGrid {
        TileGrid::new(self.device.size)
    }

    pub fn context<'a>(
        &'a self,
        stage: &'a Stage,
        settings: &'a Settings,
        purpose: Purpose,
    ) -> PassContext<'a> {
        PassContext {
            stage,
            settings,
            view: &self.device,
            purpose,
            draw_states: &self.variants,
        }
    }

    pub fn take_up(&mut self, shot: &Shot, picture: UVec2) {
        let (origin, size) = shot.viewport.pixels(picture);
        self.view = shot.view;
        self.culling = shot.culling.unwrap_or(shot.view);
        self.origin = origin;
        self.device.size = size.as_ivec2();
        self.has_glass = false;
    }

    /// Drops the instances and the lights that its shot cannot see.
    pub fn cull(
        &mut self,
        token: Token,
        pool: Option<&mut ThreadPool>,
        stage: &Stage,
        settings: &Settings,
    ) {
        let size = self.device.size;
        self.device = DeviceView::new(&self.view, &self.culling, size, stage);
        self.unprojector = Unprojector::new(&self.view, size);

        self.cull_instances(token, pool, stage);

        self.lights.clear();
        self.lights.reserve(stage.lights.len());
        for (index, (source, pose)) in stage.lights.iter().enumerate() {
            let light =
                dispatch!(token, simd => ViewLight::new(simd, index, source, pose, &self.device));
            self.lights.extend(light);
        }
        self.variants.lights_need_position = self.lights.iter().any(ViewLight::needs_position);
        self.variants.lights_cast_shadows = self.lights.iter().any(ViewLight::casts_shadows);

        self.variants.has_baked_light =
            settings.global_illumination && stage.baked_light().is_some();
        if self.variants.has_baked_light {
            self.contact_shadows
                .gather(stage, &self.device, &self.unprojector);
        }
    }

    fn cull_instances(&mut self, token: Token, pool: Option<&mut ThreadPool>, stage: &Stage) {
        let grid = self.grid();
        let threads = pool.as_ref().map_or(1, |pool| pool.threads());
        self.visible.resize_with(threads, VisibleSet::default);
        for visible in &mut self.visible {
            visible.clear(grid);
        }
        let cull = |visible: &mut VisibleSet, rows: &mut dyn Iterator<Item = usize>| {
            dispatch!(token, simd => visible.cull(simd, stage, &self.device, rows));
        };
        let rows = stage.hierarchy.boxes.len();
        match pool {
            Some(pool) => pool.run(&mut self.visible, rows, |own, mut rows| {
                cull(own, &mut rows)
            }),
            None => cull(&mut self.visible[0], &mut (0..rows)),
        }
    }

    /// A mesh is posed by the thread that first needs it. The others would wait for a large one, so they help.
    pub fn pose_large_meshes(&self, pool: &mut ThreadPool, stage: &Stage) {
        for meshlets in self.visible.iter().flat_map(|visible| &visible.large) {
            let mesh = &stage.instance(meshlets.instance).geometry;
            if let SharedMesh::Posed(posed) = mesh
                && mesh.at_rest().data().positions.len() >= MANY_VERTICES
            {
                posed.deformed(Some(pool));
            }
        }
    }

    /// Has each thread fill its own bins with a share of what is visible.
    pub fn bin_together(
        &mut self,
        token: Token,
        pool: &mut ThreadPool,
        stage: &Stage,
        settings: &Settings,
    ) {
        self.reset_bins(pool.threads());
        let work = Binning {
            stage,
            settings,
            device: &self.device,
            visible: &self.visible,
        };
        pool.run(&mut self.bins, work.task_count(), |bins, tasks| {
            let start = Instant::now();
            dispatch!(token, simd => work.run(simd, tasks, bins));
            bins.span = Some(PhaseSpan {
                phase: Phase::Bin,
                start,
                end: Instant::now(),
            });
        });
    }

    /// The same, on the caller's thread.
    pub fn bin_alone<S: Lanes>(&mut self, simd: S, stage: &Stage, settings: &Settings) {
        self.reset_bins(1);
        let work = Binning {
            stage,
            settings,
            device: &self.device,
            visible: &self.visible,
        };
        work.run(simd, 0..work.task_count(), &mut self.bins[0]);
    }

    fn reset_bins(&mut self, threads: usize) {
        self.bins.truncate(threads);
        self.bins.extend((self.bins.len()..threads).map(Bins::new));
        let grid = self.grid();
        for bins in &mut self.bins {
            bins.reset(grid);
        }
    }
}

/// One view's binning, as numbered tasks. The large instances come first, so that the last tasks are short
/// and the threads end together.
struct Binning<'a> {
    stage: &'a Stage,
    settings: &'a Settings,
    device: &'a DeviceView,
    visible: &'a [VisibleSet],
}

impl Binning<'_> {
    fn task_count(&self) -> usize {
        self.tasks().count()
    }

    fn tasks(&self) -> impl Iterator<Item = BinningTask<'_>> {
        let large = self.visible.iter().flat_map(|visible| &visible.large);
        let small = self
            .visible
            .iter()
            .flat_map(|visible| visible.small.chunks(NODES_PER_TASK));
        large
            .map(BinningTask::Open)
            .chain(small.map(BinningTask::Add))
    }

    /// The numbers must rise.
    fn run<S: Lanes>(&self, simd: S, numbers: impl Iterator<Item = usize>, bins: &mut Bins) {
        let scissor = Scissor {
            rect: self.device.viewport(),
            sample_reach: self.settings.samples.reach(),
        };
        let mut tasks = self.tasks();
        let mut passed = 0;
        for number in numbers {
            match tasks
                .nth(number - passed)
                .expect("each number has its task")
            {
                BinningTask::Open(meshlets) => {
                    let instance = InstanceView::new(self.stage, self.device, meshlets.instance);
                    bins.add_meshlets(simd, &instance, meshlets.rows.clone(), scissor);
                }
                BinningTask::Add(nodes) => {
                    for &node in nodes {
                        bins.add(node);
                    }
                }
            }
            passed = number + 1;
        }
    }
}

enum BinningTask<'a> {
    Open(&'a MeshletRows),
    Add(&'a [ScreenNode]),
}

builders! { Shot {
    with_viewport(viewport: Viewport),
    with_culling(culling: View) some,
}}
