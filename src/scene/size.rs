//! What spawning a description would make.

use super::description::Node;
use crate::import::limits::{MAX_ENTITIES, MAX_NESTING, too_deep};

/// What spawning a tree would make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub entities: u64,
    pub triangles: u64,
    pub lights: u64,
    pub cameras: u64,
    shadow_maps: u64,
    viewports: u64,
    deformed_vertices: u64,
    depth: u64,
}

impl Size {
    fn counts(&mut self) -> [(&mut u64, u64, &'static str); 7] {
        [
            (&mut self.entities, MAX_ENTITIES, "entities"),
            (
                &mut self.triangles,
                4_000_000_000,
                "triangles, counting every copy",
            ),
            (&mut self.lights, 10_000, "lights"),
            (&mut self.cameras, 10_000, "cameras"),
            (&mut self.shadow_maps, 64, "lights with shadows"),
            (&mut self.viewports, 64, "viewports"),
            (
                &mut self.deformed_vertices,
                50_000_000,
                "skinned or morphed vertices, counting every copy",
            ),
        ]
    }

    /// A node with all its copies, given the size of its children.
    pub fn of(node: &Node, children: Self) -> Self {
        let extras = node.extras.as_deref();
        let (camera, light) = (
            extras.and_then(|extras| extras.camera),
            extras.and_then(|extras| extras.light),
        );
        let deformed = node.parts.iter().filter(|part| part.rig.is_some());
        let own = Self {
            entities: 1 + if node.parts.len() > 1 {
                node.parts.len() as u64
            } else {
                0
            },
            triangles: node
                .parts
                .iter()
                .map(|part| part.mesh.primitives().len() as u64)
                .sum(),
            lights: light.is_some().into(),
            cameras: camera.is_some().into(),
            shadow_maps: light.is_some_and(|light| light.shadows).into(),
            viewports: camera
                .is_some_and(|camera| camera.viewport.is_some())
                .into(),
            deformed_vertices: deformed
                .map(|part| part.mesh.data().positions.len() as u64)
                .sum(),
            depth: 0,
        };
        let mut size = node
            .attachments
            .iter()
            .fold(own.beside(children), |size, attachment| {
                size.beside(attachment.description.size)
            });
        let copies = node.grid.map_or(1, |grid| {
            grid.count
                .to_array()
                .into_iter()
                .map(u64::from)
                .fold(1, u64::saturating_mul)
        });
        size.counts()
            .into_iter()
            .for_each(|(count, ..)| *count = count.saturating_mul(copies));
        Self {
            depth: size.depth + 1,
            ..size
        }
    }

    pub fn beside(mut self, mut other: Self) -> Self {
        for ((count, ..), (more, ..)) in self.counts().into_iter().zip(other.counts()) {
            *count = count.saturating_add(*more);
        }
        Self {
            depth: self.depth.max(other.depth),
            ..self
        }
    }

    pub fn check(mut self) -> Result<(), String> {
        if self.depth > MAX_NESTING {
            return Err(too_deep("entities", MAX_NESTING));
        }
        let passed = self
            .counts()
            .into_iter()
            .find(|(count, limit, _)| **count > *limit);
        passed.map_or(Ok(()), |(count, limit, what)| {
            Err(format!(
                "the scene would have at least {count} {what}; the limit is {limit}"
            ))
        })
    }
}
