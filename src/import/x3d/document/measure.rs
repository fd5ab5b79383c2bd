//! USE makes the tree a graph, in which forty lines can stand for a trillion nodes. So the graph is
//! measured, and refused if it is too large or has a cycle, before anything walks it.

use super::graph::{Document, NodeId};
use crate::files::Problem;
use crate::import::limits::{MAX_ENTITIES, MAX_NESTING, too_deep};

/// The size of a node with every USE under it expanded.
#[derive(Clone, Copy)]
struct Extent {
    entities: u64,
    height: u64,
}

#[derive(Clone, Copy)]
enum Progress {
    NotReached,
    /// The walk is inside it.
    Open,
    Measured(Extent),
}

impl Document<'_> {
    pub(super) fn measure(&self) -> Result<(), Problem> {
        let mut progress = vec![Progress::NotReached; self.nodes.len()];
        self.measure_node(Self::SCENE, 0, &mut progress).map(drop)
    }

    /// Each node is measured once, so this takes linear time.
    fn measure_node(
        &self,
        id: NodeId,
        depth: u64,
        progress: &mut [Progress],
    ) -> Result<Extent, Problem> {
        let node = self.node(id);
        let mut extent = match progress[id.0] {
            Progress::Measured(extent) => extent,
            Progress::NotReached => Extent {
                entities: 1,
                height: 1,
            },
            Progress::Open => {
                let name = node.name.unwrap_or(node.kind);
                let message = format!("`{name}` is used inside itself, which is a cycle");
                return Err(node.place.error(message));
            }
        };
        if depth + extent.height > MAX_NESTING {
            let message = too_deep("with USE expanded, nodes", MAX_NESTING);
            return Err(node.place.error(message));
        }
        if matches!(progress[id.0], Progress::NotReached) {
            progress[id.0] = Progress::Open;
            for part in node.parts() {
                let inner = self.measure_node(part, depth + 1, progress)?;
                extent.entities += inner.entities;
                extent.height = extent.height.max(inner.height + 1);
            }
            // All that is inside a Shape becomes one entity.
            if node.kind == "Shape" {
                extent.entities = 1;
            }
            progress[id.0] = Progress::Measured(extent);
        }
        if extent.entities > MAX_ENTITIES {
            return Err(node.place.error(format!(
                "with USE expanded this is {} nodes; the limit is {MAX_ENTITIES} entities",
                extent.entities
            )));
        }
        Ok(extent)
    }
}
