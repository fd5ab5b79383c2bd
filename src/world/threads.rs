//! Lending the frame's threads to the systems that animate.
//!
//! Bevy's own parallel queries need a second pool, which would compete with the first, and allocate.
#![allow(unsafe_code)]

use crate::thread_pool::{SharedPool, share_out};
use bevy_ecs::entity::Entities;
use bevy_ecs::prelude::*;
use bevy_ecs::query::{QueryData, SingleEntityQueryData};
use std::sync::atomic::{AtomicU64, Ordering};

/// The renderer's pool, once it has drawn.
#[derive(Resource, Default)]
pub(crate) struct FrameThreads(pub Option<SharedPool>);

impl FrameThreads {
    pub(super) fn for_each<J>(
        &self,
        jobs: impl ExactSizeIterator<Item = J> + Send,
        work: impl Fn(J) + Sync,
    ) {
        let mut pool = self.0.as_ref().map(SharedPool::lock);
        share_out(pool.as_deref_mut(), jobs, work);
    }
}

/// Who has claimed each entity, so that several threads can change the components of one query.
#[derive(Default)]
pub(super) struct Claims {
    /// By entity index, the ticket of the last [`Claimant`] to take it.
    tickets: Vec<AtomicU64>,
    /// Tickets only ever rise, so old claims lapse without being cleared.
    last_ticket: AtomicU64,
}

impl Claims {
    /// While the result lives, nothing else can use the query.
    pub fn share<'a, 'w, 's, D: QueryData>(
        &'a mut self,
        query: &'a mut Query<'w, 's, D>,
        entities: &Entities,
    ) -> SharedQuery<'a, 'w, 's, D> {
        self.tickets
            .resize_with(entities.len() as usize, AtomicU64::default);
        SharedQuery {
            lapsed: *self.last_ticket.get_mut(),
            claims: self,
            query,
        }
    }
}

pub(super) struct SharedQuery<'a, 'w, 's, D: QueryData> {
    query: &'a Query<'w, 's, D>,
    claims: &'a Claims,
    /// This ticket and all before it claim nothing.
    lapsed: u64,
}

impl<'w, 's, D: QueryData> SharedQuery<'_, 'w, 's, D> {
    /// For one job.
    pub fn claimant(&self) -> Claimant<'_, 'w, 's, D> {
        Claimant {
            shared: self,
            ticket: self.claims.last_ticket.fetch_add(1, Ordering::Relaxed) + 1,
        }
    }
}

pub(super) struct Claimant<'a, 'w, 's, D: QueryData> {
    shared: &'a SharedQuery<'a, 'w, 's, D>,
    ticket: u64,
}

impl<'s, D: SingleEntityQueryData> Claimant<'_, '_, 's, D> {
    /// `None` also if another claimant has had the entity.
    #[inline]
    pub fn get_mut(&mut self, entity: Entity) -> Option<D::Item<'_, 's>> {
        let SharedQuery {
            query,
            claims,
            lapsed,
        } = self.shared;
        let claim = claims.tickets.get(entity.index_u32() as usize)?;
        let holder = claim.load(Ordering::Relaxed);
        if holder != self.ticket {
            if holder > *lapsed {
                return None;
            }
            claim
                .compare_exchange(holder, self.ticket, Ordering::Relaxed, Ordering::Relaxed)
                .ok()?;
        }
        // SAFETY: `share` borrowed the query mutably. Since then only this claimant has had the entity,
        // and the result borrows it mutably, so there is no other reference to these components.
        unsafe { query.get_unchecked(entity) }.ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Component)]
    struct Count(u32);

    #[test]
    fn an_entity_belongs_to_its_first_claimant_until_the_query_is_shared_again() {
        let mut world = World::new();
        let [a, b] = [0; 2].map(|_| world.spawn(Count(0)).id());
        let system = world.register_system(
            move |mut counts: Query<&mut Count>, entities: &Entities, mut claims: Local<Claims>| {
                let shared = claims.share(&mut counts, entities);
                let [mut first, mut second] = [shared.claimant(), shared.claimant()];
                first.get_mut(a).unwrap().0 += 1;
                assert!(second.get_mut(a).is_none());
                second.get_mut(b).unwrap().0 += 5;
                assert!(first.get_mut(b).is_none());
                first.get_mut(a).unwrap().0 += 1;
            },
        );
        world.run_system(system).unwrap();
        world.run_system(system).unwrap();
        assert_eq!(
            [a, b].map(|entity| world.get::<Count>(entity).unwrap().0),
            [4, 10]
        );
    }
}
