//! Users' own components, as keys of scene files.

use bevy_ecs::prelude::*;
use serde::de::DeserializeOwned;
use std::sync::Arc;
use toml::de::{Error, ValueDeserializer};

/// Gives an entity a copy of a component that was read from a file.
pub(crate) type InsertComponent = Arc<dyn Fn(&mut EntityWorldMut<'_>) + Send + Sync>;

#[derive(Resource, Clone, Default)]
pub(crate) struct CustomComponents {
    pub(super) registered: Vec<Registration>,
}

#[derive(Clone)]
pub(super) struct Registration {
    pub key: String,
    pub read: fn(ValueDeserializer<'_>) -> Result<InsertComponent, Error>,
}

impl CustomComponents {
    /// Replaces whatever had the key before.
    pub fn register<T: Component + Clone + DeserializeOwned>(&mut self, key: &str) {
        self.registered.retain(|known| known.key != key);
        self.registered.push(Registration {
            key: key.to_owned(),
            read: read_component::<T>,
        });
    }
}

fn read_component<T: Component + Clone + DeserializeOwned>(
    value: ValueDeserializer<'_>,
) -> Result<InsertComponent, Error> {
    let component = T::deserialize(value)?;
    Ok(Arc::new(move |entity: &mut EntityWorldMut<'_>| {
        entity.insert(component.clone());
    }))
}
