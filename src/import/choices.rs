//! Choosing among what one model file holds.

/// Each is a name, or an index from 0. Without one, the file's own default holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ModelChoices {
    pub scene: Option<String>,
    pub variant: Option<String>,
}

/// The names of a file's scenes and of its variants of materials. What has no name has an empty one.
#[derive(Default)]
pub(crate) struct Alternatives {
    pub scenes: Vec<String>,
    pub variants: Vec<String>,
}

/// The first with this name; or else, if it is a number, the one at that index.
pub(crate) fn choose(names: &[String], wanted: &str) -> Option<usize> {
    let by_name = names
        .iter()
        .position(|name| !name.is_empty() && name == wanted);
    by_name.or_else(|| wanted.parse().ok().filter(|&index| index < names.len()))
}
