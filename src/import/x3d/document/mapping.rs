//! From version 4 on, a texture names its coordinates and its transform by a `mapping`.

use super::element::Element;
use crate::import::x3d::text::strings;

impl Element<'_> {
    /// Of this node, or of those that a `Multi…` node lists in `field`, the one that has this
    /// mapping; for no mapping, the first. The others serve only textures that have a warning.
    pub fn for_mapping(self, field: &'static str, mapping: Option<&str>) -> Option<Self> {
        let candidates: Vec<Self> = if self.kind().starts_with("Multi") {
            self.children(field).collect()
        } else {
            vec![self]
        };
        let chosen = candidates.iter().copied().find(|candidate| match mapping {
            Some(mapping) => strings(candidate.peek("mapping")) == [mapping],
            None => true,
        });
        for other in candidates {
            if chosen.is_none_or(|chosen| chosen.id() != other.id()) {
                other.dismiss();
            }
        }
        chosen
    }
}
