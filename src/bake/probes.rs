//! Placing the light probes, and measuring the light at each.

use super::probe_walls::{add_facing_walls, wall_off_bright_corners};
use super::quality::Quality;
use super::sampling::{GOLDEN_STEP, fraction, sphere_direction};
use super::scene::{Receiver, Scene};
use super::surface::Surfel;
use super::transport::{Burial, Irradiance, Transport};
use super::work::{Cancelled, Work};
use crate::asset::baked::{Cell, LightProbe, ProbeTree};
use glam::{UVec3, Vec3, Vec3A};
use std::collections::HashMap;
use std::f32::consts::PI;

/// The smallest cells are this many of the finest texels wide.
const FINEST_CELL: f32 = 12.0;

/// A cell is split if a surfel near it has a radius under this share of its side, or under less if that
/// would make too many.
const DETAIL: f32 = 0.4;

/// A float counts this many cells with bits to spare for the place within one.
const DEEPEST: u32 = 18;

/// Keeps probes off the round coordinates at which walls stand.
const OFF_THE_GRID: f32 = 0.37;

const RAYS_AT_EMITTERS: usize = 32;

/// The weight of a probe that is inside something.
const BURIED_TRUST: f32 = 0.002;

pub(super) fn bake_probes(
    transport: Transport<'_>,
    solution: &[Irradiance],
    quality: Quality,
    work: &Work,
) -> Result<ProbeTree, Cancelled> {
    let scene = &transport.lit.scene;
    // A thousand or so surfels to a room say as much of where the detail is as all of them.
    let surfels: Vec<&Surfel> = transport.surfaces.surfels.iter().step_by(8).collect();
    let spacing = scene.core.spacing * FINEST_CELL * quality.coarseness.sqrt();
    let mut detail = DETAIL;
    let plan = loop {
        let plan = Plan::new(scene, &surfels, spacing, detail, quality.most_probes);
        if plan.stations.len() <= quality.most_probes {
            break plan;
        }
        detail *= 0.85;
    };

    let mut tree = plan.tree;
    let position_of =
        |station: &Station| Vec3A::from(tree.corner + station.place.as_vec3() * tree.spacing);
    let positions: Vec<Vec3A> = plan.stations.iter().map(position_of).collect();
    tree.probes = work.map(plan.stations.len(), |index| {
        let station = plan.stations[index];
        let position = positions[index];
        let mut probe = measure(transport, solution, position, quality.rays_per_probe);
        add_facing_walls(
            scene,
            &mut probe,
            position,
            station.reach as f32 * tree.spacing,
        );
        probe
    })?;
    for corners in &tree.corners {
        wall_off_bright_corners(scene, &mut tree.probes, &positions, corners);
    }
    tree.corner += scene.core.center;
    Ok(tree)
}

/// Where a probe stands, and the side of the largest cell that it serves, both in the smallest cells.
#[derive(Clone, Copy)]
struct Station {
    place: UVec3,
    reach: u32,
}

struct Plan {
    tree: ProbeTree,
    stations: Vec<Station>,
    indices: HashMap<UVec3, u32>,
    detail: f32,
    /// It gives up once it has more stations than this.
    most: usize,
}

impl Plan {
    fn new(scene: &Scene, surfels: &[&Surfel], spacing: f32, detail: f32, most: usize) -> Self {
        let bounds = scene.core.bounds;
        let reach = bounds.min.abs().max(bounds.max.abs()).max_element();
        let cells_across = ((3.0 * reach / spacing) as u32).clamp(2, 1 << DEEPEST);
        let depth = cells_across.next_power_of_two().ilog2();
        let mut plan = Self {
            tree: ProbeTree {
                corner: Vec3::splat(spacing * (OFF_THE_GRID - (1 << (depth - 1)) as f32)),
                spacing,
                depth,
                nodes: vec![0],
                ..ProbeTree::default()
            },
            stations: Vec::new(),
            indices: HashMap::new(),
            detail,
            most,
        };
        let root = Cell {
            start: UVec3::ZERO,
            level: depth,
        };
        plan.tree.nodes[0] = plan.add_cell(root, surfels);
        plan
    }

    /// Returns its node. The surfels are those that made its parent split.
    fn add_cell(&mut self, cell: Cell, surfels: &[&Surfel]) -> u32 {
        let side = self.tree.spacing * (1 << cell.level) as f32;
        let start = self.tree.corner + cell.start.as_vec3() * self.tree.spacing;
        let middle = Vec3A::from(start + side / 2.0);
        let wants_split = |surfel: &&Surfel| {
            surfel.radius < side * self.detail
                && (surfel.site.position - middle).abs().max_element() < side
        };
        let near: Vec<&Surfel> = surfels.iter().copied().filter(wants_split).collect();

        if cell.level == 0 || near.is_empty() || self.stations.len() > self.most {
            let corners = std::array::from_fn(|corner| self.station_at(cell, corner));
            self.tree.corners.push(corners);
            return (self.tree.corners.len() - 1) as u32 | ProbeTree::LEAF;
        }
        let first = self.tree.nodes.len();
        self.tree.nodes.resize(first + 8, 0);
        for place in 0..8 {
            self.tree.nodes[first + place] = self.add_cell(cell.child(place), &near);
        }
        first as u32
    }

    fn station_at(&mut self, cell: Cell, corner: usize) -> u32 {
        let place = cell.start + (Cell::offset(corner) << cell.level);
        let index = *self.indices.entry(place).or_insert_with(|| {
            self.stations.push(Station { place, reach: 0 });
            self.stations.len() as u32 - 1
        });
        let reach = &mut self.stations[index as usize].reach;
        *reach = (*reach).max(1 << cell.level);
        index
    }
}

fn measure(
    transport: Transport<'_>,
    solution: &[Irradiance],
    position: Vec3A,
    rays: usize,
) -> LightProbe {
    let mut probe = LightProbe::default();
    // Each part of the light comes as its share of the mean over the sphere. The cosine lobe keeps all
    // of that mean, and twice the mean of the light times its direction.
    let mut add = |direction: Vec3A, part: Vec3A| {
        probe.mean += Vec3::from(part);
        for axis in 0..3 {
            probe.slopes[axis] += Vec3::from(part) * (2.0 * direction[axis]);
        }
    };

    let mut burial = Burial::default();
    for ray in 0..rays {
        let direction = sphere_direction(ray, rays);
        let sighting = transport.look(position, direction, fraction(ray as f32 * GOLDEN_STEP));
        add(direction, sighting.total(solution) / rays as f32);
        burial.count(sighting.obstacle);
    }
    let receiver = Receiver {
        position,
        normal: None,
    };
    for emitters in &transport.lit.emitters {
        emitters.sample(
            &transport.lit.scene,
            receiver,
            0.5,
            &|_| RAYS_AT_EMITTERS,
            &mut |direction, light| add(direction, light / (4.0 * PI)),
        );
    }
    probe.trust = if burial.is_buried() {
        BURIED_TRUST
    } else {
        1.0
    };
    probe
}
