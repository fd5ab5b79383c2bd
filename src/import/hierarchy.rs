//! From a list of nodes that name their parents to a tree that can be walked from the top.

use super::size::Size;

/// A longer cycle is cut short in a message.
const MOST_NAMES_IN_A_CYCLE: usize = 20;

/// A node of a model or of a scene.
pub(crate) trait TreeNode {
    /// An index into the same list.
    fn parent(&self) -> Option<usize>;

    /// What spawning it would make, given what its children would. Depth is counted by the caller.
    fn size(&self, children: Size) -> Size;
}

/// The shape of a forest, as indices into its list of nodes.
pub(crate) struct Hierarchy {
    roots: Vec<usize>,
    children: Vec<Vec<usize>>,
    /// Every node, each after its parent.
    breadth_first: Vec<usize>,
}

pub(crate) enum HierarchyError {
    /// Each of these nodes is the child of the next, and the last of the first.
    Cycle(Vec<usize>),
    /// At this node, a limit is passed.
    Limit { node: usize, message: String },
}

impl Hierarchy {
    pub fn new(nodes: &[impl TreeNode]) -> Result<Self, HierarchyError> {
        let mut roots = Vec::new();
        let mut children = vec![Vec::new(); nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            match node.parent() {
                Some(parent) => children[parent].push(index),
                None => roots.push(index),
            }
        }
        // The list is its own queue: each node in turn appends its children.
        let mut breadth_first = roots.clone();
        let mut next = 0;
        while let Some(&node) = breadth_first.get(next) {
            breadth_first.extend(&children[node]);
            next += 1;
        }
        if breadth_first.len() < nodes.len() {
            return Err(HierarchyError::Cycle(find_cycle(nodes, &breadth_first)));
        }
        Ok(Self {
            roots,
            children,
            breadth_first,
        })
    }

    pub fn roots(&self) -> &[usize] {
        &self.roots
    }

    pub fn children(&self, node: usize) -> &[usize] {
        &self.children[node]
    }

    /// Adds up sizes from the leaves to the roots, and stops where a limit is first passed.
    pub fn measure(&self, nodes: &[impl TreeNode]) -> Result<Size, HierarchyError> {
        let mut whole = Size::default();
        let mut under = vec![Size::default(); nodes.len()];
        for &node in self.breadth_first.iter().rev() {
            let mut subtree = nodes[node].size(under[node]);
            subtree.depth += 1;
            let total = match nodes[node].parent() {
                Some(parent) => &mut under[parent],
                None => &mut whole,
            };
            *total = total.beside(subtree);
            total
                .check()
                .map_err(|message| HierarchyError::Limit { node, message })?;
        }
        Ok(whole)
    }
}

/// A node that no root reaches hangs from a cycle, so following its parents long enough enters it.
fn find_cycle(nodes: &[impl TreeNode], reached: &[usize]) -> Vec<usize> {
    let mut is_reached = vec![false; nodes.len()];
    for &node in reached {
        is_reached[node] = true;
    }
    let parent_of = |node: usize| nodes[node].parent().expect("every root is reached");
    let unreached = is_reached.iter().position(|&is_reached| !is_reached);
    let mut start = unreached.expect("a node is left over");
    for _ in 0..nodes.len() {
        start = parent_of(start);
    }
    let mut cycle = vec![start];
    let mut node = parent_of(start);
    while node != start {
        cycle.push(node);
        node = parent_of(node);
    }
    cycle
}

impl HierarchyError {
    /// The node at fault.
    pub fn node(&self) -> usize {
        match self {
            Self::Cycle(nodes) => nodes[0],
            Self::Limit { node, .. } => *node,
        }
    }

    pub fn message(self, name_of: impl Fn(usize) -> String) -> String {
        match self {
            Self::Cycle(nodes) => {
                let cycle = cycle_text(nodes.into_iter().map(name_of));
                format!("the parents form a cycle: {cycle}")
            }
            Self::Limit { message, .. } => message,
        }
    }
}

/// `a -> b -> a`, from the members of a cycle.
pub(crate) fn cycle_text(mut names: impl Iterator<Item = String>) -> String {
    let first_names = names.by_ref().take(MOST_NAMES_IN_A_CYCLE);
    let mut shown: Vec<String> = first_names.map(|name| format!("`{name}`")).collect();
    if names.next().is_some() {
        shown.push("…".to_owned());
    }
    if let Some(first) = shown.first() {
        shown.push(first.clone());
    }
    shown.join(" -> ")
}
