//! One bake, on threads of its own.

use super::key::content_key;
use super::quality::Quality;
use super::scene::LitScene;
use super::steps::{Audience, bake};
use super::work::{Cancelled, Work};
use crate::asset::baked::BakedLight;
use crate::simd::Token;
use crate::stage::{BakeInputs, FixedInstance, Stage};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use thread_priority::{ThreadPriority, set_current_thread_priority};

/// On a scale of 0 to 99, on which frames have 50. It leaves a bake what they do not use, and about
/// a tenth of the rest.
const BACKGROUND_PRIORITY: u8 = 25;

/// Somewhere to keep finished bakes. One that fails costs only time, so it reports nothing.
pub(crate) trait Store: Send + Sync {
    fn load(&self, key: u128) -> Option<Vec<u8>>;
    fn save(&self, key: u128, bytes: &[u8]);
}

/// What a bake runs on.
#[derive(Clone, Copy)]
pub(crate) struct Machine {
    pub token: Token,
    pub threads: usize,
}

pub(super) enum News {
    Preview(Arc<BakedLight>),
    Final {
        light: Arc<BakedLight>,
        key: u128,
    },
    /// Its threads could not be started, or have panicked.
    Failed,
}

/// Dropping it calls the bake off.
pub(super) struct Job {
    pub inputs: BakeInputs,
    work: Arc<Work>,
    /// A resource must be `Sync`, which a bare receiver is not.
    news: Mutex<Receiver<News>>,
}

/// What the bake's threads are given.
struct Order {
    instances: Vec<FixedInstance>,
    inputs: BakeInputs,
    /// The stage's light, and its key if it is final.
    earlier: Option<Arc<BakedLight>>,
    earlier_key: Option<u128>,
    store: Option<Arc<dyn Store>>,
    is_live: bool,
    token: Token,
    work: Arc<Work>,
    news: Sender<News>,
}

impl Job {
    /// A live one gives way to frames, and shows previews.
    pub fn start(
        stage: &Stage,
        inputs: BakeInputs,
        machine: Machine,
        store: Option<Arc<dyn Store>>,
        is_live: bool,
    ) -> Self {
        let (sender, receiver) = channel();
        let work = Arc::new(Work::default());
        let order = Order {
            instances: stage.fixed_instances(),
            inputs: inputs.clone(),
            earlier: stage.baked_light().cloned(),
            earlier_key: stage.settled.as_ref().and_then(|settled| settled.key),
            store,
            is_live,
            token: machine.token,
            work: Arc::clone(&work),
            news: sender,
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(machine.threads)
            .thread_name(|index| format!("veduta-bake-{index}"))
            .start_handler(move |_| {
                if is_live {
                    give_way_to_frames();
                }
            })
            // A panic drops the sender, and is heard of that way.
            .panic_handler(drop)
            .build();
        // The pool's threads end once it is dropped and their work is done.
        if let Ok(pool) = pool {
            pool.spawn(move || {
                let _ = order.fulfil();
            });
        }
        Self {
            inputs,
            work,
            news: Mutex::new(receiver),
        }
    }

    pub fn progress(&self) -> f32 {
        self.work.progress()
    }

    pub fn next_news(&mut self, patience: Duration) -> Option<News> {
        let news = self.news.get_mut().unwrap_or_else(PoisonError::into_inner);
        match news.recv_timeout(patience) {
            Ok(news) => Some(news),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(News::Failed),
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.work.cancel();
    }
}

/// Where the system refuses, frames are only slower for a while.
fn give_way_to_frames() {
    if let Ok(priority) = BACKGROUND_PRIORITY.try_into() {
        let _ = set_current_thread_priority(ThreadPriority::Crossplatform(priority));
    }
}

impl Order {
    fn fulfil(&self) -> Result<(), Cancelled> {
        let key = content_key(&self.instances, &self.inputs);
        let light = match self.recall(key) {
            Some(light) => light,
            None => self.work_out(key)?,
        };
        self.news
            .send(News::Final { light, key })
            .map_err(|_| Cancelled)
    }

    fn recall(&self, key: u128) -> Option<Arc<BakedLight>> {
        if self.earlier_key == Some(key) {
            return self.earlier.clone();
        }
        let bytes = self.store.as_ref()?.load(key)?;
        BakedLight::from_bytes(&bytes, key).map(Arc::new)
    }

    fn work_out(&self, key: u128) -> Result<Arc<BakedLight>, Cancelled> {
        let lit = LitScene::new(self.token, &self.instances, &self.inputs);
        let audience = Audience {
            earlier: self.earlier.as_deref(),
            show: &|light| drop(self.news.send(News::Preview(Arc::new(light)))),
        };
        let audience = self.is_live.then_some(&audience);
        if self.is_live && self.earlier.is_none() {
            bake(&lit, Quality::DRAFT, audience, &self.work)?;
            self.work.restart();
        }
        let quality = Quality::final_for(lit.scene.triangle_count());
        let light = bake(&lit, quality, audience, &self.work)?.ok_or(Cancelled)?;
        drop(lit);
        if let Some(store) = &self.store {
            store.save(key, &light.to_bytes(key));
        }
        Ok(Arc::new(light))
    }
}
