//! From a list of entities that name their parents to a description.

use crate::files::{At, Documents};
use crate::import::limits::MAX_ENTITIES;
use crate::scene::description::{Attachment, Description, Node};
use std::collections::HashMap;
use std::ops::Range;

/// A node as it was read, before its parent is looked up.
pub(super) struct UnlinkedNode {
    pub node: Node,
    pub parent: Option<At<String>>,
    /// Where to point when it passes a limit: at its grid, or else at the entity.
    pub span: Range<usize>,
}

/// The nodes that have each name. Names need be unique only where `parent` uses them.
type Names = HashMap<String, Vec<usize>>;

pub(super) fn link(
    mut unlinked: Vec<UnlinkedNode>,
    documents: &mut Documents<'_>,
) -> Option<Description> {
    // A name in the list itself comes before one among its entities' `children`.
    let own_names = names_of(&unlinked);
    let is_own = |parent: &At<String>| own_names.contains_key(parent.as_str());
    let mut parents = unlinked.iter().filter_map(|entry| entry.parent.as_ref());
    let mut all_names = Names::new();
    if !parents.all(is_own) {
        unpack_children(&mut unlinked);
        all_names = names_of(&unlinked);
    }

    let mut nodes = Vec::with_capacity(unlinked.len());
    let mut spans = Vec::with_capacity(unlinked.len());
    for mut entry in unlinked {
        if let Some(parent) = &entry.parent {
            let names = if is_own(parent) {
                &own_names
            } else {
                &all_names
            };
            entry.node.parent = find_parent(parent, names, documents);
            // Without a grid, it is the parent that can make a cycle or nest too deeply.
            if entry.node.parent.is_some() && entry.node.grid.is_none() {
                entry.span = parent.span();
            }
        }
        nodes.push(entry.node);
        spans.push(entry.span);
    }

    let names = if all_names.is_empty() {
        own_names
    } else {
        all_names
    };
    match Description::new(nodes) {
        Ok(description) => Some(description),
        Err(error) => {
            let span = spans[error.node()].clone();
            documents.error(span, error.message(|node| name_of(node, &names)));
            None
        }
    }
}

fn names_of(unlinked: &[UnlinkedNode]) -> Names {
    let mut names = Names::new();
    for (index, entry) in unlinked.iter().enumerate() {
        if let Some(name) = &entry.node.name {
            names.entry(name.clone()).or_default().push(index);
        }
    }
    names
}

/// Copies every list of `children`, at any depth, into this list, so that `parent` can name them.
/// Such lists are otherwise shared, as by all the uses of a prefab.
fn unpack_children(unlinked: &mut Vec<UnlinkedNode>) {
    let mut holder = 0;
    // A list that passes the limit is refused when it is measured.
    while holder < unlinked.len() && unlinked.len() as u64 <= MAX_ENTITIES {
        for attachment in std::mem::take(&mut unlinked[holder].node.attachments) {
            let Attachment::Children(children) = &attachment else {
                unlinked[holder].node.attachments.push(attachment);
                continue;
            };
            let first = unlinked.len();
            for child in &children.nodes {
                let mut node = child.clone();
                node.parent = Some(child.parent.map_or(holder, |sibling| first + sibling));
                unlinked.push(UnlinkedNode {
                    node,
                    parent: None,
                    span: unlinked[holder].span.clone(),
                });
            }
        }
        holder += 1;
    }
}

fn find_parent(parent: &At<String>, names: &Names, documents: &mut Documents<'_>) -> Option<usize> {
    let name = parent.as_str();
    let Some(candidates) = names.get(name) else {
        let known = names.keys().map(String::as_str);
        documents.unknown_name(parent.span(), "entity", name, known);
        return None;
    };
    if candidates.len() > 1 {
        let count = candidates.len();
        let message = format!("{count} entities are named `{name}`, so this is ambiguous");
        documents.error(parent.span(), message);
        return None;
    }
    Some(candidates[0])
}

fn name_of(node: usize, names: &Names) -> String {
    match names.iter().find(|(_, nodes)| nodes.contains(&node)) {
        Some((name, _)) => name.clone(),
        None => String::new(),
    }
}
