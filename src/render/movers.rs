//! Telling what moves from what stands still. As far as can be, that is read from the scene and not
//! from earlier frames, so a frame drawn alone has the same light.

use super::staged::Staged;
use crate::world::{
    AnimationPlayer, Billboard, Camera, Deformer, LevelOfDetail, Moving, ParameterAnimator,
    Skeleton, Spin, Tour,
};
use bevy_ecs::entity::{EntityHashMap, EntityHashSet};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::Affine3A;

/// Each of these moves, hides or changes what is on or under it.
type IsMover = Or<(
    With<Moving>,
    With<Spin>,
    With<Tour>,
    With<Camera>,
    With<Billboard>,
    With<LevelOfDetail>,
    With<Deformer>,
)>;

type IsNewMover = Or<(Added<Moving>, Added<Spin>, Added<Tour>)>;

type Animator<'a> = (
    &'a AnimationPlayer,
    &'a Skeleton,
    Option<&'a ParameterAnimator>,
);

#[derive(SystemParam)]
pub(super) struct Movers<'w, 's> {
    marked: Query<'w, 's, Entity, IsMover>,
    animators: Query<'w, 's, Animator<'static>>,
}

impl Movers<'_, '_> {
    /// The entities that a model's clips change.
    fn animated((player, skeleton, parameters): Animator<'_>) -> impl Iterator<Item = Entity> {
        let channels = player.active_clips().flat_map(|clip| &clip.channels);
        let moving = channels.filter(|channel| !channel.curve.is_constant());
        let changed = parameters.into_iter().flat_map(|all| &all.0);
        moving.map(|channel| skeleton.nodes[channel.node]).chain(
            changed
                .flat_map(|parameters| parameters.changed_by(player))
                .copied(),
        )
    }
}

pub(super) fn mark_moving_meshes(
    mut staged: ResMut<Staged>,
    movers: Movers,
    new_movers: Query<(), IsNewMover>,
    children: Query<&Children>,
    mut last_signature: Local<u64>,
) {
    if staged.stage.fixed_signature() == *last_signature && new_movers.is_empty() {
        return;
    }
    let mut waiting: Vec<Entity> = movers.marked.iter().collect();
    for animator in &movers.animators {
        waiting.extend(Movers::animated(animator));
    }
    let mut visited = EntityHashSet::default();
    while let Some(entity) = waiting.pop() {
        if !visited.insert(entity) {
            continue;
        }
        if let Some(instance) = staged.instance_of(entity) {
            staged.stage.set_moving(instance);
        }
        waiting.extend(children.get(entity).into_iter().flatten());
    }
    *last_signature = staged.stage.fixed_signature();
}

/// What is remembered of a light.
pub(super) struct Track {
    pose: Affine3A,
    moves: u32,
    /// Whether one of a model's clips changes it.
    is_animated: bool,
    is_present: bool,
}

#[derive(SystemParam)]
pub(super) struct MovingLights<'w, 's> {
    movers: Movers<'w, 's>,
    parents: Query<'w, 's, &'static ChildOf>,
    tracks: Local<'s, EntityHashMap<Track>>,
}

impl MovingLights<'_, '_> {
    /// Ask once in a tick for each light.
    pub fn includes(&mut self, light: Entity, pose: Affine3A) -> bool {
        let Self {
            movers,
            parents,
            tracks,
        } = self;
        let lineage = || std::iter::once(light).chain(parents.iter_ancestors(light));
        let track = tracks.entry(light).or_insert_with(|| {
            let animators = lineage().filter_map(|entity| movers.animators.get(entity).ok());
            let mut animated = animators.flat_map(Movers::animated);
            Track {
                pose,
                moves: 0,
                is_animated: animated.any(|changed| lineage().any(|entity| entity == changed)),
                is_present: true,
            }
        });
        if track.pose != pose {
            track.moves = track.moves.saturating_add(1);
        }
        track.pose = pose;
        track.is_present = true;
        track.moves >= 2
            || track.is_animated
            || lineage().any(|entity| movers.marked.contains(entity))
    }

    /// Forgets the lights that were not asked about.
    pub fn end_tick(&mut self) {
        self.tracks
            .retain(|_, track| std::mem::take(&mut track.is_present));
    }
}
