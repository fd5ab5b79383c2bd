//! Users' own components, as keys of scene files.

use bevy_ecs::prelude::*;
use serde::de::DeserializeOwned;
use std::sync::Arc;
use toml::de::{Error, ValueDeserializer};

/// Gives an entity a copy of a component that was read from a file.
pub(crate) type CustomValue = Arc<dyn Fn(&mut EntityWorldMut<'_>) + Send + Sync>;

type Reader = fn(ValueDeserializer<'_>) -> Result<CustomValue, Error>;

#[derive(Resource, Clone, Default)]
pub(crate) struct CustomComponents(pub(super) Vec<(String, Reader)>);

impl CustomComponents {
    pub fn register<T: Component + Clone + DeserializeOwned>(&mut self, key: &str) {
        self.0.retain(|(known, _)| known != key);
        self.0.push((key.to_owned(), |value| {
            let component = T::deserialize(value)?;
            Ok(Arc::new(move |entity: &mut EntityWorldMut<'_>| {
                _ = entity.insert(component.clone())
            }))
        }));
    }
}
