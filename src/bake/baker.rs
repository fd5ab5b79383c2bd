//! Keeping a stage's baked light in step with the stage.

use super::job::{Job, Machine, News, Store};
use super::scene::USUAL_SPACING;
use crate::asset::baked::Detail;
use crate::stage::{BakeInputs, Settled, Stage, Surroundings};
use std::sync::Arc;
use std::time::Duration;

/// A live bake waits until nothing has changed for this many frames. What has just appeared may yet
/// turn out to move, and then nothing need be baked.
const CALM_FRAMES: u32 = 3;

const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// Texels that are this many times as far apart as they should be are worth a warning.
const NOTABLY_COARSE: f32 = 5.0;

#[derive(Default)]
pub(crate) struct Baker {
    /// Whether frames go on while the light settles. Otherwise they wait for it.
    pub is_live: bool,
    pub store: Option<Arc<dyn Store>>,
    /// Is told how far a bake has come while a frame waits, and is told 1 at its end.
    pub on_progress: Option<Box<dyn Fn(f32) + Send + Sync>>,
    /// What the user should hear of the last bake.
    pub warning: Option<String>,
    job: Option<Job>,
    /// Those of the last frame, and for how many frames before it they had been the same.
    wanted: Option<BakeInputs>,
    calm_frames: u32,
}

impl Baker {
    /// `None` once the light has settled.
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(Job::progress)
    }

    pub fn stop(&mut self) {
        self.job = None;
        self.wanted = None;
    }

    pub fn update(&mut self, stage: &mut Stage, surroundings: Surroundings, machine: Machine) {
        let is_same = |inputs: &BakeInputs| inputs.describe(stage, &surroundings);
        if stage
            .settled
            .as_ref()
            .is_some_and(|settled| is_same(&settled.inputs))
        {
            self.stop();
            return;
        }
        if !self.job.as_ref().is_some_and(|job| is_same(&job.inputs)) {
            let inputs = BakeInputs::of(stage, surroundings);
            if self.is_time_to_start(stage, &inputs) {
                let store = self.store.clone();
                self.job = Some(Job::start(stage, inputs, machine, store, self.is_live));
            }
        }

        let patience = if self.is_live {
            Duration::ZERO
        } else {
            REPORT_INTERVAL
        };
        while let Some(job) = &mut self.job {
            match job.next_news(patience) {
                Some(news) => self.take_in(news, stage),
                None if self.is_live => return,
                None => {}
            }
            if let Some(report) = self.on_progress.as_ref().filter(|_| !self.is_live) {
                report(self.progress().map_or(1.0, |progress| progress.min(0.99)));
            }
        }
    }

    /// A light that a program changes in every frame is never calm. It gets one bake after another.
    fn is_time_to_start(&mut self, stage: &Stage, inputs: &BakeInputs) -> bool {
        if !self.is_live {
            return true;
        }
        if self.wanted.as_ref() == Some(inputs) {
            self.calm_frames += 1;
        } else {
            self.wanted = Some(inputs.clone());
            self.calm_frames = 0;
        }
        let has_other_light = stage.settled.as_ref().is_none_or(|settled| {
            settled.inputs.lights != inputs.lights
                || settled.inputs.surroundings != inputs.surroundings
        });
        self.calm_frames >= CALM_FRAMES || (self.job.is_none() && has_other_light)
    }

    fn take_in(&mut self, news: News, stage: &mut Stage) {
        let key = match news {
            News::Preview(light) => {
                stage.set_baked_light(light);
                stage.settled = None;
                return;
            }
            News::Final { light, key } => {
                if !stage
                    .baked_light()
                    .is_some_and(|old| Arc::ptr_eq(old, &light))
                {
                    self.warning = warning_about(light.detail);
                    stage.set_baked_light(light);
                }
                Some(key)
            }
            News::Failed => {
                self.warning =
                    Some("warning: the bounced light could not be worked out".to_owned());
                None
            }
        };
        stage.settled = self.job.take().map(|job| Settled {
            inputs: job.inputs.clone(),
            key,
        });
    }
}

fn warning_about(detail: Detail) -> Option<String> {
    let mut losses = Vec::new();
    if detail.spacing >= USUAL_SPACING * NOTABLY_COARSE {
        losses.push(format!("its finest detail is {:.2} m wide", detail.spacing));
    }
    match detail.instances_left_out {
        0 => {}
        1 => losses.push("1 mesh is lit as moving things are".to_owned()),
        count => losses.push(format!("{count} meshes are lit as moving things are")),
    }
    let losses = losses.join(", and ");
    (!losses.is_empty())
        .then(|| format!("warning: the scene is large, so its bounced light is coarser: {losses}"))
}
