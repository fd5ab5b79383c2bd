//! Bevy's disabling components: `Disabled`, and any that a program registers.
//!
//! Every query leaves a disabled entity out, but not its children. That suits cameras, lights and
//! animation. The systems that keep a record of the world, though, must see it go and come back.

use super::visibility::Visibility;
use bevy_ecs::archetype::Archetype;
use bevy_ecs::component::ComponentId;
use bevy_ecs::entity_disabling::DefaultQueryFilters;
use bevy_ecs::prelude::*;

/// The same system, with queries that match disabled entities too.
///
/// `Allow` can name only the components that are known here. But a query takes its default filters
/// when its system is first initialised, so that is done while there are none.
pub(crate) fn including_disabled<M, S: IntoSystem<(), (), M>>(
    world: &mut World,
    system: S,
) -> S::System {
    let mut system = IntoSystem::into_system(system);
    let filters = world.remove_resource::<DefaultQueryFilters>();
    system.initialize(world);
    if let Some(filters) = filters {
        world.insert_resource(filters);
    }
    system
}

pub(crate) fn is_disabled(archetype: &Archetype, filters: Option<&DefaultQueryFilters>) -> bool {
    filters.is_some_and(|filters| filters.disabling_ids().any(|id| archetype.contains(id)))
}

/// Starts to observe each disabling component that has been registered since the last tick.
pub(super) fn watch_disabling_components(world: &mut World, mut watched: Local<Vec<ComponentId>>) {
    while let Some(filters) = world.get_resource::<DefaultQueryFilters>()
        && let Some(id) = { filters.disabling_ids().find(|id| !watched.contains(id)) }
    {
        watched.push(id);
        let on_add = |event: On<Add<()>>, mut visibility: ResMut<Visibility>| {
            visibility.note_change(event.entity);
        };
        let on_remove = |event: On<Remove<()>>, mut visibility: ResMut<Visibility>| {
            visibility.note_change(event.entity);
        };
        world.spawn(Observer::new(on_add).with_component(id));
        world.spawn(Observer::new(on_remove).with_component(id));
        for entity in entities_with(world, id) {
            world.resource_mut::<Visibility>().note_change(entity);
        }
    }
}

fn entities_with(world: &World, id: ComponentId) -> Vec<Entity> {
    let mut entities = Vec::new();
    for archetype in world.archetypes().iter() {
        if archetype.contains(id) {
            entities.extend(archetype.entities().iter().map(|entity| entity.id()));
        }
    }
    entities
}
