//! Playing the channels of a clip that change materials, lights, lenses and visibility.

use super::player::AnimationPlayer;
use crate::asset::animation::{Parameters, Target};
use crate::world::camera::Camera;
use crate::world::clock::SceneTime;
use crate::world::light::Light;
use crate::world::material::Material;
use crate::world::visibility::Hidden;
use bevy_ecs::prelude::*;
use bevy_time::Time;
use std::sync::Arc;

/// Beside an [`AnimationPlayer`], all the parameters that its clips change.
#[derive(Component)]
pub(crate) struct ParameterAnimator(pub Vec<AnimatedParameters>);

/// Some parameters, in one copy of a model.
pub(crate) struct AnimatedParameters {
    parameters: Arc<Parameters>,
    entities: Vec<Entity>,
    /// The numbers of the tick before, and of this one.
    shown: Vec<f32>,
    wanted: Vec<f32>,
}

impl AnimatedParameters {
    /// The entities whose look or light it changes in the clips that are playing.
    pub fn changed_by(&self, player: &AnimationPlayer) -> &[Entity] {
        let mut channels = player
            .active_clips()
            .flat_map(|clip| &clip.parameter_channels);
        if channels.any(|channel| Arc::ptr_eq(&channel.parameters, &self.parameters)) {
            &self.entities
        } else {
            &[]
        }
    }

    pub fn new(parameters: Arc<Parameters>, entities: Vec<Entity>, is_playing: bool) -> Self {
        Self {
            // What no clip has played is left as the file has it.
            wanted: if is_playing {
                Vec::new()
            } else {
                parameters.at_rest.clone()
            },
            parameters,
            entities,
            shown: Vec::new(),
        }
    }

    /// Reads the curves, and says whether any number has changed.
    fn advance(&mut self, player: &AnimationPlayer, now: f64) -> bool {
        std::mem::swap(&mut self.shown, &mut self.wanted);
        self.wanted.clone_from(&self.parameters.at_rest);
        for clip in &player.top().clips {
            for channel in &clip.parameter_channels {
                if Arc::ptr_eq(&channel.parameters, &self.parameters) {
                    let numbers = &mut self.wanted[channel.first..];
                    channel
                        .curve
                        .sample_numbers(player.top().time_in(clip, now), numbers);
                }
            }
        }
        self.wanted != self.shown
    }
}

pub(in crate::world) fn play_parameters(
    mut players: Query<(&AnimationPlayer, &mut ParameterAnimator)>,
    mut materials: Query<&mut Material>,
    mut lights: Query<&mut Light>,
    mut cameras: Query<&mut Camera>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
    mut commands: Commands,
) {
    let now = scene_time.seconds(&time);
    for (player, mut all) in &mut players {
        for animated in &mut all.0 {
            if !animated.advance(player, now) {
                continue;
            }
            let numbers = &animated.wanted;
            // All that wear a surface share the new one, and so are still shaded together.
            let mut new_material = None;
            for &entity in &animated.entities {
                match &animated.parameters.target {
                    Target::Surface { make, .. } => {
                        if let Ok(mut material) = materials.get_mut(entity) {
                            material.clone_from(
                                new_material.get_or_insert_with(|| make(numbers).into()),
                            );
                        }
                    }
                    Target::Lights(_, set) => {
                        if let Ok(mut light) = lights.get_mut(entity) {
                            set(&mut light, numbers);
                        }
                    }
                    Target::Lenses(_, set) => {
                        if let Ok(mut camera) = cameras.get_mut(entity) {
                            set(&mut camera.lens, numbers);
                        }
                    }
                    Target::Visibility(_) => show(&mut commands, entity, numbers[0] != 0.0),
                }
            }
        }
    }
}

fn show(commands: &mut Commands, entity: Entity, is_visible: bool) {
    let Ok(mut entity) = commands.get_entity(entity) else {
        return;
    };
    if is_visible {
        entity.try_remove::<Hidden>();
    } else {
        entity.try_insert(Hidden);
    }
}
