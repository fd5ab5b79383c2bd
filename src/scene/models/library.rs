//! The files that a program's models come from, each read once for all its copies.

use super::loader::{Delivery, Order, start_loader};
use crate::files::LoadError;
use crate::scene::custom::CustomComponents;
use crate::scene::file::SceneFile;
use crate::scene::load::LoadedScene;
use bevy_ecs::prelude::*;
use std::collections::HashMap;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};

/// So many that have no copy are kept, so that what comes and goes is not read each time.
const MOST_UNUSED: usize = 16;

pub(super) type Outcome = Arc<Result<LoadedScene, LoadError>>;

/// Whoever uses a file holds a clone of its name, and so they are counted.
pub(super) type Ticket = Arc<SceneFile>;

#[derive(Resource, Default)]
pub(crate) struct Library {
    /// While this is set, a tick waits for the files that it asks for.
    pub is_patient: bool,
    entries: HashMap<Ticket, Entry>,
    requests: u64,
    /// Started when it is first needed. A resource must be `Sync`, which a bare receiver is not.
    loader: Option<(Sender<Order>, Mutex<Receiver<Delivery>>)>,
}

struct Entry {
    /// `None` until it has been read.
    outcome: Option<Outcome>,
    last_request: u64,
}

impl Library {
    pub(super) fn request(&mut self, file: SceneFile, custom: &CustomComponents) -> Ticket {
        self.requests += 1;
        let ticket = match self.entries.get_key_value(&file) {
            Some((ticket, _)) => Arc::clone(ticket),
            None => {
                self.drop_unused();
                self.order(Order::Load(file.clone(), custom.clone()));
                Arc::new(file)
            }
        };
        let unread = Entry {
            outcome: None,
            last_request: 0,
        };
        self.entries
            .entry(Arc::clone(&ticket))
            .or_insert(unread)
            .last_request = self.requests;
        ticket
    }

    pub(super) fn outcome(&self, ticket: &Ticket) -> Option<&Outcome> {
        self.entries.get(ticket)?.outcome.as_ref()
    }

    /// Takes in what has been read, and returns that.
    pub(super) fn receive(&mut self, waits: bool) -> Vec<Outcome> {
        let mut received = Vec::new();
        while let Some((_, deliveries)) = &mut self.loader {
            let deliveries = deliveries.get_mut().unwrap_or_else(PoisonError::into_inner);
            let must_wait = waits && self.entries.values().any(|entry| entry.outcome.is_none());
            let delivery = if must_wait {
                deliveries.recv().ok()
            } else {
                deliveries.try_recv().ok()
            };
            let Some((file, result)) = delivery else {
                break;
            };
            if let Some(entry) = self.entries.get_mut(&file) {
                received.push(Arc::clone(entry.outcome.insert(Arc::new(result))));
            }
        }
        received
    }

    fn order(&mut self, order: Order) {
        let (orders, _) = self.loader.get_or_insert_with(|| {
            let (orders, deliveries) = start_loader();
            (orders, Mutex::new(deliveries))
        });
        // The thread lives for as long as this sender does.
        let _ = orders.send(order);
    }

    fn drop_unused(&mut self) {
        let unused = self
            .entries
            .iter()
            .filter(|(ticket, _)| Arc::strong_count(ticket) == 1);
        let mut unused: Vec<(u64, SceneFile)> = unused
            .map(|(ticket, entry)| (entry.last_request, SceneFile::clone(ticket)))
            .collect();
        unused.sort_unstable_by_key(|&(last_request, _)| std::cmp::Reverse(last_request));
        for (_, file) in unused.into_iter().skip(MOST_UNUSED) {
            self.entries.remove(&file);
            self.order(Order::Forget(file));
        }
    }
}
