//! The systems that are timed: a number, a short and distinct name, and perhaps a role for each.

use std::any::TypeId;

/// A system's place in the [`Registry`], and in each frame's list of times.
pub(crate) type SystemIndex = usize;

/// Marks one of the few systems that reports treat differently from the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Its time is broken down into phases.
    Raster,
    /// It may wait for the display.
    #[cfg(feature = "window")]
    Present,
}

#[derive(Clone, Debug)]
pub(crate) struct SystemInfo {
    /// One function that is added to two schedules has one type, and so one entry.
    /// A span of a program's own has none.
    type_id: Option<TypeId>,
    pub name: String,
    /// Whether it is neither the engine's nor Bevy's.
    #[cfg_attr(
        not(feature = "window"),
        allow(dead_code, reason = "only the overlay asks")
    )]
    pub is_users: bool,
    pub role: Option<Role>,
}

impl SystemInfo {
    pub fn is_span(&self) -> bool {
        self.type_id.is_none()
    }
}

#[derive(Debug, Default)]
pub(super) struct Registry {
    pub systems: Vec<SystemInfo>,
    roles: Vec<(TypeId, Role)>,
    /// By the names that were asked for.
    spans: Vec<(&'static str, SystemIndex)>,
}

impl Registry {
    /// This must come before the system is registered.
    pub fn assign_role(&mut self, type_id: TypeId, role: Role) {
        self.roles.push((type_id, role));
    }

    /// The index of the system with this type and full path. It is added if it is new.
    pub fn register(&mut self, path: &str, type_id: TypeId) -> SystemIndex {
        if let Some(index) = self
            .systems
            .iter()
            .position(|it| it.type_id == Some(type_id))
        {
            return index;
        }
        let assigned = self.roles.iter().find(|(owner, _)| *owner == type_id);
        self.systems.push(SystemInfo {
            type_id: Some(type_id),
            name: self.unused_name(&shorten(path)),
            is_users: !is_built_in(path),
            role: assigned.map(|&(_, role)| role),
        });
        self.systems.len() - 1
    }

    /// A span is timed and listed as a system is.
    pub fn register_span(&mut self, name: &'static str) -> SystemIndex {
        if let Some(&(_, index)) = self.spans.iter().find(|(known, _)| *known == name) {
            return index;
        }
        self.spans.push((name, self.systems.len()));
        self.systems.push(SystemInfo {
            type_id: None,
            name: self.unused_name(name),
            is_users: true,
            role: None,
        });
        self.systems.len() - 1
    }

    /// `wanted`, or if that is taken `wanted 2`, `wanted 3` and so on.
    fn unused_name(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while self.systems.iter().any(|system| system.name == name) {
            number += 1;
            name = format!("{wanted} {number}");
        }
        name
    }
}

/// Its path is all that Rust keeps of the crate that a function came from.
fn is_built_in(path: &str) -> bool {
    path.starts_with("veduta::") || path.starts_with("bevy_")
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
        let mut registry = Registry::default();
        let indices = [
            registry.register("game::ai::steer<game::Wolf>", TypeId::of::<u8>()),
            registry.register("game::main::{{closure}}", TypeId::of::<u16>()),
            registry.register("game::main::{{closure}}", TypeId::of::<u32>()),
            registry.register("game::ai::steer<game::Wolf>", TypeId::of::<u8>()),
        ];
        assert_eq!(indices, [0, 1, 2, 0]);
        let names: Vec<&str> = registry.systems.iter().map(|it| &*it.name).collect();
        assert_eq!(names, ["steer<Wolf>", "main closure", "main closure 2"]);
    }

    #[test]
    fn a_users_system_is_not_taken_for_the_engines_of_the_same_name() {
        let mut registry = Registry::default();
        registry.assign_role(TypeId::of::<u16>(), Role::Raster);
        let users = registry.register("game::raster", TypeId::of::<u8>());
        let engines = registry.register("veduta::render::raster", TypeId::of::<u16>());
        assert!(registry.systems[users].is_users);
        assert!(!registry.systems[engines].is_users);
        assert_eq!(registry.systems[users].role, None);
        assert_eq!(registry.systems[engines].role, Some(Role::Raster));
    }
}
