//! The systems that take the world to the framebuffer.

mod bounce;
mod draw;
mod effects;
mod fit;
mod framing;
mod frustum;
mod gather;
mod gizmos;
mod light_cache;
mod lights;
mod magnifier;
mod movers;
mod new_scene;
mod probe;
mod query;
mod resources;
mod staged;
mod studio;
mod targets;
mod turning;
mod turntable;
mod views;
mod zoom;

#[cfg(feature = "window")]
pub(crate) use bounce::LiveLight;
pub(crate) use effects::PostEffects;
pub(crate) use frustum::FrozenCulling;
pub use gizmos::{DebugLines, Gizmos};
pub use light_cache::LightCache;
pub(crate) use magnifier::Magnifier;
pub(crate) use new_scene::stage_new_scene;
pub(crate) use probe::{Probe, label_of};
pub use query::{Ray3d, RayHit, SceneQuery};
#[cfg(feature = "window")]
pub(crate) use resources::DEFAULT_SIZE;
pub(crate) use resources::Drawing;
pub use resources::{Framebuffer, Pipeline, RenderSettings};
pub(crate) use staged::Staged;
pub(crate) use studio::ModelFraming;
pub(crate) use turntable::Turntable;
pub(crate) use views::Shots;
pub(crate) use zoom::DollyZoom;

use crate::profile::{Profiler, Role};
use crate::world::{
    Playback, PoseEveryStep, RenderTarget, VedutaSystems, animation_systems, including_disabled,
    inherit_visibility, propagation_systems,
};
use bevy_app::{App, FixedFirst, FixedLast, FixedUpdate, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleConfigs;
use bevy_ecs::system::ScheduleSystem;

pub(crate) struct RenderPlugin;

impl Plugin for RenderPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<RenderSettings>()
            .init_resource::<Pipeline>()
            .init_resource::<Staged>()
            .init_resource::<new_scene::NewScene>()
            .init_resource::<Shots>()
            .init_resource::<PostEffects>()
            .init_resource::<DebugLines>()
            .init_resource::<DollyZoom>()
            .init_resource::<Magnifier>()
            .init_resource::<FrozenCulling>()
            .insert_resource(Drawing(true))
            .insert_resource(Framebuffer::with_default_size());

        // A walker collides with the stage, which must then be up to date before each of its steps.
        let gather_for_collisions = staging_systems(app.world_mut())
            .before(VedutaSystems::Move)
            .run_if(resource_equals(PoseEveryStep(true)));
        app.add_systems(FixedUpdate, gather_for_collisions);

        app.add_systems(FixedFirst, gizmos::begin_step_lines);
        app.add_systems(FixedLast, gizmos::end_step_lines);

        let prepare = (
            gizmos::draw_lines,
            staging_systems(app.world_mut()),
            framing_systems(),
            views::build_views,
            studio::cast_floor_shadow.run_if(any_with_component::<studio::Outline>),
            movers::mark_moving_meshes.run_if(bounce::is_on),
            (lights::gather_lights, lights::limit_shadows).chain(),
            turning::mark_turning_lights,
            frustum::outline_frozen_frustum,
            bounce::bake_light.run_if(bounce::is_wanted),
            effects::gather_effects.run_if(effects::has_effects),
        );
        app.add_systems(PostUpdate, prepare.chain().in_set(VedutaSystems::View));

        let world = app.world_mut();
        let restage = (propagation_systems(world), staging_systems(world));
        let pose = (
            animation_systems(),
            propagation_systems(world),
            staging_systems(world),
        );
        let measure = (
            animation_systems(),
            propagation_systems(world),
            staging_systems(world),
            framing_systems(),
        );
        app.add_systems(framing::AfterFraming, restage.chain());
        app.add_systems(studio::Pose, pose.chain());
        app.add_systems(new_scene::MeasureAtStart, measure.chain());
        app.add_systems(
            PostUpdate,
            new_scene::measure_new_scene
                .in_set(VedutaSystems::Animate)
                .before(Playback),
        );

        let draw = (
            (
                targets::draw_targets.run_if(any_with_component::<RenderTarget>),
                draw::cull,
            )
                .chain()
                .in_set(VedutaSystems::Cull),
            draw::clip_and_bin.in_set(VedutaSystems::ClipAndBin),
            draw::raster.in_set(VedutaSystems::Raster),
        );
        app.add_systems(PostUpdate, draw.distributive_run_if(draw::is_drawing));

        let mut profiler = app.world_mut().resource_mut::<Profiler>();
        profiler.assign_role(draw::raster, Role::Raster);
    }
}

/// What brings the stage up to date with the world.
fn staging_systems(world: &mut World) -> ScheduleConfigs<ScheduleSystem> {
    let inherit = including_disabled(world, inherit_visibility);
    let gather = including_disabled(world, gather::gather_meshes);
    (inherit, gather).chain()
}

fn framing_systems() -> ScheduleConfigs<ScheduleSystem> {
    (
        framing::provide_default_camera,
        framing::measure_still,
        framing::frame_scene,
    )
        .chain()
}
