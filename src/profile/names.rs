//! Short, distinct names for systems.

use std::any::TypeId;

#[derive(Debug, Default)]
pub(super) struct Names {
    /// Each system's type, which makes one function that is added to two schedules one entry.
    types: Vec<TypeId>,
    pub short: Vec<String>,
    /// Whether each is neither the engine's nor Bevy's.
    pub is_users: Vec<bool>,
}

impl Names {
    pub fn index_of(&mut self, path: &str, system: TypeId) -> usize {
        self.types
            .iter()
            .position(|&known| known == system)
            .unwrap_or_else(|| {
                let name = shorten(path);
                let mut candidates = std::iter::once(name.clone())
                    .chain((2..).map(|number| format!("{name} {number}")));
                self.short
                    .extend(candidates.find(|candidate| !self.short.contains(candidate)));
                self.is_users.push(
                    !["veduta::", "bevy_"]
                        .iter()
                        .any(|start| path.starts_with(start)),
                );
                self.types.push(system);
                self.types.len() - 1
            })
    }
}

/// Drops the module path from every name in `path`, so `game::ai::steer<game::Wolf>` becomes `steer<Wolf>`.
fn shorten(path: &str) -> String {
    let path = path.replace("::{{closure}}", " closure");
    path.split_inclusive(['<', '>', '(', ')', ','])
        .map(|part| part.rsplit("::").next().unwrap_or(part))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_short_and_never_shared() {
        let mut names = Names::default();
        let indices = [
            names.index_of("game::ai::steer<game::Wolf>", TypeId::of::<u8>()),
            names.index_of("game::main::{{closure}}", TypeId::of::<u16>()),
            names.index_of("game::main::{{closure}}", TypeId::of::<u32>()),
            names.index_of("game::ai::steer<game::Wolf>", TypeId::of::<u8>()),
        ];
        assert_eq!(indices, [0, 1, 2, 0]);
        assert_eq!(
            names.short,
            ["steer<Wolf>", "main closure", "main closure 2"]
        );
        names.index_of("veduta::render::cull", TypeId::of::<u64>());
        assert_eq!(names.is_users, [true, true, true, false]);
    }
}
