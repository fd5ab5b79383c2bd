//! What spawning a model or a scene would make, worked out before anything is spawned.

use super::limits::{
    MAX_CAMERAS, MAX_DEFORMED_VERTICES, MAX_ENTITIES, MAX_LIGHTS, MAX_NESTING, MAX_SHADOW_MAPS,
    MAX_TRIANGLES, MAX_VIEWPORTS, too_deep,
};
use crate::asset::{Geometry, LightKind, LightSource};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub entities: u64,
    pub triangles: u64,
    pub lights: u64,
    pub cameras: u64,
    pub shadow_maps: u64,
    pub viewports: u64,
    pub deformed_vertices: u64,
    /// The longest chain of parents and children.
    pub depth: u64,
}

impl Size {
    pub fn add_mesh(&mut self, geometry: &Geometry) {
        self.triangles += geometry.primitives().len() as u64;
    }

    pub fn add_light(&mut self, light: &LightSource) {
        self.lights += 1;
        // Point lights have a limit of their own, beyond which they only lose their shadows.
        if light.shadows && light.kind != LightKind::Point {
            self.shadow_maps += 1;
        }
    }

    /// The size of two trees that hang from one parent.
    pub fn beside(self, other: Self) -> Self {
        Self {
            entities: self.entities.saturating_add(other.entities),
            triangles: self.triangles.saturating_add(other.triangles),
            lights: self.lights.saturating_add(other.lights),
            cameras: self.cameras.saturating_add(other.cameras),
            shadow_maps: self.shadow_maps.saturating_add(other.shadow_maps),
            viewports: self.viewports.saturating_add(other.viewports),
            deformed_vertices: self
                .deformed_vertices
                .saturating_add(other.deformed_vertices),
            depth: self.depth.max(other.depth),
        }
    }

    /// The size of so many copies, side by side.
    pub fn times(self, copies: u64) -> Self {
        Self {
            entities: self.entities.saturating_mul(copies),
            triangles: self.triangles.saturating_mul(copies),
            lights: self.lights.saturating_mul(copies),
            cameras: self.cameras.saturating_mul(copies),
            shadow_maps: self.shadow_maps.saturating_mul(copies),
            viewports: self.viewports.saturating_mul(copies),
            deformed_vertices: self.deformed_vertices.saturating_mul(copies),
            depth: self.depth,
        }
    }

    /// The error names the first limit that is passed.
    pub fn check(&self) -> Result<(), String> {
        if self.depth > MAX_NESTING {
            return Err(too_deep("entities", MAX_NESTING));
        }
        check_count(self.entities, MAX_ENTITIES, "entities")?;
        check_count(
            self.triangles,
            MAX_TRIANGLES,
            "triangles, counting every copy",
        )?;
        check_count(self.lights, MAX_LIGHTS, "lights")?;
        check_count(self.cameras, MAX_CAMERAS, "cameras")?;
        check_count(self.shadow_maps, MAX_SHADOW_MAPS, "lights with shadows")?;
        check_count(self.viewports, MAX_VIEWPORTS, "viewports")?;
        check_count(
            self.deformed_vertices,
            MAX_DEFORMED_VERTICES,
            "skinned or morphed vertices, counting every copy",
        )
    }
}

fn check_count(count: u64, limit: u64, what: &str) -> Result<(), String> {
    if count > limit {
        return Err(format!(
            "the scene would have at least {count} {what}; the limit is {limit}"
        ));
    }
    Ok(())
}
