//! The systems that take the world to the framebuffer.

mod framing;
mod frustum;
mod gather;
mod probe;
mod views;

pub(crate) use frustum::FrozenCulling;
pub(crate) use gather::Staged;
pub(crate) use probe::{Probe, label_of};
pub(crate) use views::{DollyZoom, Shots};

use crate::profile::{Profiler, Role};
use crate::raster::{Frame, Renderer, Settings};
use crate::world::{PoseEveryStep, VedutaSystems};
use bevy_app::{App, FixedUpdate, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use glam::UVec2;
use std::ops::{Deref, DerefMut};

pub(crate) const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

macro_rules! resource_of {
    ($(#[$attribute:meta])* $name:ident($inner:ty)) => {
        $(#[$attribute])*
        #[derive(Resource)]
        pub struct $name(pub $inner);

        impl Deref for $name {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl DerefMut for $name {
            fn deref_mut(&mut self) -> &mut $inner {
                &mut self.0
            }
        }
    };
}

resource_of! {
    /// The [`Settings`] of the picture. Loading a scene file replaces them.
    #[derive(Clone, Debug, Default, PartialEq)]
    RenderSettings(Settings)
}

resource_of! {
    /// The [`Frame`] that each tick fills.
    Framebuffer(Frame)
}

resource_of! {
    /// The [`Renderer`] in use. Insert your own to choose its threads and its instruction set.
    #[derive(Default)]
    Pipeline(Renderer)
}

/// While this is false, ticks move the world but draw nothing.
#[derive(Resource, PartialEq)]
pub(crate) struct Drawing(pub bool);

pub(crate) struct RenderPlugin;

impl Plugin for RenderPlugin {
    fn build(&self, app: &mut App) {
        gather::watch_meshes(app.world_mut());
        let view = (
            gather::gather_meshes,
            framing::frame_scene,
            views::build_views,
            gather::gather_lights,
            frustum::outline_frozen_frustum,
        );
        let drawing = || resource_equals(Drawing(true));
        app.init_resource::<RenderSettings>()
            .init_resource::<Pipeline>()
            .init_resource::<Staged>()
            .init_resource::<Shots>()
            .init_resource::<DollyZoom>()
            .init_resource::<FrozenCulling>()
            .insert_resource(Drawing(true))
            .insert_resource(Framebuffer(
                Frame::new(DEFAULT_SIZE).expect("the default size is within the limit"),
            ))
            .add_systems(
                FixedUpdate,
                gather::gather_meshes
                    .before(VedutaSystems::Move)
                    .run_if(resource_equals(PoseEveryStep(true))),
            )
            .add_systems(PostUpdate, view.chain().in_set(VedutaSystems::View))
            .add_systems(
                PostUpdate,
                cull.in_set(VedutaSystems::Cull).run_if(drawing()),
            )
            .add_systems(
                PostUpdate,
                clip_and_bin
                    .in_set(VedutaSystems::ClipAndBin)
                    .run_if(drawing()),
            )
            .add_systems(
                PostUpdate,
                raster.in_set(VedutaSystems::Raster).run_if(drawing()),
            );
        let mut profiler = app.world_mut().resource_mut::<Profiler>();
        profiler.assign_role(clip_and_bin, Role::ClipAndBin);
        profiler.assign_role(raster, Role::Raster);
    }
}

fn cull(
    mut pipeline: ResMut<Pipeline>,
    mut staged: ResMut<Staged>,
    shots: Res<Shots>,
    frame: Res<Framebuffer>,
) {
    pipeline.cull(&mut staged.stage, &shots.list, frame.size());
}

fn clip_and_bin(
    mut pipeline: ResMut<Pipeline>,
    staged: Res<Staged>,
    settings: Res<RenderSettings>,
) {
    pipeline.clip_and_bin(&staged.stage, &settings);
}

fn raster(
    mut pipeline: ResMut<Pipeline>,
    staged: Res<Staged>,
    settings: Res<RenderSettings>,
    mut frame: ResMut<Framebuffer>,
    mut profiler: ResMut<Profiler>,
) {
    pipeline.raster(&staged.stage, &settings, &mut frame);
    profiler.record_renderer(&pipeline);
}
