//! The thread that reads the files of a program's models, and reads them again when they change.

use crate::files::{LoadError, Problem};
use crate::import::{Assets, Dependency};
use crate::scene::custom::CustomComponents;
use crate::scene::file::SceneFile;
use crate::scene::load::{LoadedScene, load};
use crate::scene::watch::{POLL_INTERVAL, has_settled_change};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

pub(super) enum Order {
    Load(SceneFile, CustomComponents),
    Forget(SceneFile),
}

pub(super) type Delivery = (SceneFile, Result<LoadedScene, LoadError>);

struct Watched {
    file: SceneFile,
    custom: CustomComponents,
    assets: Assets,
    last_seen: Vec<Dependency>,
}

/// The thread ends when either end is dropped.
pub(super) fn start_loader() -> (Sender<Order>, Receiver<Delivery>) {
    let (order_sender, orders) = channel();
    let (delivery_sender, deliveries) = channel();
    std::thread::spawn(move || run(&orders, &delivery_sender));
    (order_sender, deliveries)
}

fn run(orders: &Receiver<Order>, deliveries: &Sender<Delivery>) -> Option<()> {
    let mut all: Vec<Watched> = Vec::new();
    let mut pause = POLL_INTERVAL;
    loop {
        match orders.recv_timeout(pause) {
            Ok(Order::Load(file, custom)) => {
                let mut watched = Watched {
                    file,
                    custom,
                    assets: Assets::default(),
                    last_seen: Vec::new(),
                };
                deliveries.send(watched.load()).ok()?;
                all.push(watched);
            }
            Ok(Order::Forget(file)) => all.retain(|watched| watched.file != file),
            Err(RecvTimeoutError::Timeout) => {
                // The more files there are, the less often each is looked at.
                pause = POLL_INTERVAL + Duration::from_millis(all.len() as u64);
                for watched in &mut all {
                    if has_settled_change(
                        &watched.assets.dependencies,
                        &mut watched.last_seen,
                        &mut Duration::default(),
                    ) {
                        deliveries.send(watched.load()).ok()?;
                    }
                }
            }
            Err(RecvTimeoutError::Disconnected) => return None,
        }
    }
}

impl Watched {
    /// A program's own importer may panic, and a frame may be waiting for the answer.
    fn load(&mut self) -> Delivery {
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            load(&self.file, &self.custom, &mut self.assets)
        }));
        let result = attempt.unwrap_or_else(|_| {
            self.assets = Assets::default();
            self.assets.watch(&self.file.path);
            Err(LoadError(vec![Problem::new(
                &self.file.path,
                "its importer panicked",
            )]))
        });
        self.last_seen.clone_from(&self.assets.dependencies);
        (self.file.clone(), result)
    }
}
