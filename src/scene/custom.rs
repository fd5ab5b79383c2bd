//! Users' own components, as keys of scene files; and their own model formats.

use crate::import::{CustomImporter, IMPORTERS, Importer};
use bevy_ecs::prelude::*;
use serde::de::DeserializeOwned;
use std::sync::Arc;
use toml::de::{Error, ValueDeserializer};

/// Gives an entity a copy of a component that was read from a file.
pub(crate) type InsertComponent = Arc<dyn Fn(&mut EntityWorldMut<'_>) + Send + Sync>;

#[derive(Resource, Clone, Default)]
pub(crate) struct CustomComponents {
    pub(super) registered: Vec<Registration>,
    pub importers: Vec<CustomImporter>,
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

    /// Lets entities have these keys, whatever their values, to no effect.
    pub fn ignoring(keys: &[String]) -> Self {
        let ignored = |key: &String| Registration {
            key: key.clone(),
            read: |_| Ok(Arc::new(|_: &mut EntityWorldMut<'_>| {})),
        };
        Self {
            registered: keys.iter().map(ignored).collect(),
            importers: Vec::new(),
        }
    }

    /// The newest comes first, and the engine's own last.
    pub(super) fn importers(&self) -> Vec<&dyn Importer> {
        let own = self
            .importers
            .iter()
            .rev()
            .map(|importer| importer as &dyn Importer);
        own.chain(IMPORTERS.0.iter().copied()).collect()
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
