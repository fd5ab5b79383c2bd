//! The XML of an X3D file: decoding it, resolving DEF and USE, and refusing what would expand past the limits.

use super::Result;
use super::fields::Element;
use crate::files::{Problem, Source, decode, nearest_name};
use crate::import::assets::Assets;
use crate::import::limits::{MAX_ENTITIES, MAX_NESTING, too_deep};
use roxmltree::{Node, NodeId};
use std::collections::HashMap;
use std::path::Path;

pub(super) struct Document<'a> {
    pub source: &'a Source,
    scene: Node<'a, 'a>,
    /// For each USE, the element that it stands for.
    pub uses: HashMap<NodeId, Node<'a, 'a>>,
    /// Each ROUTE, with the elements at its two ends.
    pub routes: Vec<[Node<'a, 'a>; 3]>,
    /// From version 4 on, a colour texture tints the diffuse colour; before, it replaces it.
    pub textures_tint: bool,
}

pub(super) fn read(path: &Path, assets: &mut Assets) -> Result<Source> {
    let bytes = assets
        .read(path)
        .map_err(|error| Problem::new(path, format!("cannot read the file: {error}")))?;
    if bytes.starts_with(&[0x1f, 0x8b]) || bytes.starts_with(b"#X3D") || bytes.starts_with(b"#VRML")
    {
        return Err(Problem::new(
            path,
            "this file is compressed, or in the VRML encoding; Veduta reads X3D as plain XML",
        ));
    }
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declared = head.split_once("encoding").and_then(|(_, rest)| {
        encoding_rs::Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())
    });
    let mut text = decode(&bytes, declared);
    // XML allows nothing before its declaration, but editors leave blank lines there. They go after it instead.
    if let (Some(start @ 1..), Some(end)) = (
        text.find("<?xml")
            .filter(|&at| text[..at].trim().is_empty()),
        text.find("?>"),
    ) {
        text = [&text[start..end + 2], &text[..start], &text[end + 2..]].concat();
    }
    Ok(Source::new(path, text))
}

pub(super) fn parse(source: &Source) -> Result<roxmltree::Document<'_>> {
    check_depth(source)?;
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        ..Default::default()
    };
    roxmltree::Document::parse_with_options(&source.text, options).map_err(|error| {
        let (place, message) = (error.pos(), error.to_string());
        let line = source
            .text
            .split('\n')
            .nth(place.row as usize - 1)
            .unwrap_or_default();
        let is_cut_short = matches!(
            error,
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode
        );
        let column = line
            .char_indices()
            .nth(place.col as usize - 1)
            .map_or(line.len(), |(at, _)| at);
        let at = if is_cut_short {
            source.text.len()
        } else {
            source.span_of(line).start + column
        };
        Problem::at(
            source,
            at..at + 1,
            format!(
                "this is not valid XML: {}",
                message.replace(&format!(" at {place}"), "")
            ),
        )
    })
}

/// The parser recurses, so depth is checked before it runs.
fn check_depth(source: &Source) -> Result<()> {
    let (mut rest, mut depth) = (source.text.as_str(), 0u64);
    while let Some(tag) = rest.find('<').map(|at| &rest[at..]) {
        let verbatim = [
            ("<!--", "-->"),
            ("<![CDATA[", "]]>"),
            ("<?", "?>"),
            ("<!", "!"),
        ]
        .into_iter()
        .find(|(start, _)| tag.starts_with(start));
        let mut quote = None;
        let is_end = |character: char| {
            quote = if quote == Some(character) {
                None
            } else {
                quote.or(['"', '\''].contains(&character).then_some(character))
            };
            quote.is_none() && character == '>'
        };
        let end = verbatim
            .map_or_else(|| tag.find(is_end), |(_, end)| tag.find(end))
            .unwrap_or(tag.len());
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if verbatim.is_none() && !tag[..end].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_NESTING {
            return Err(Problem::at(
                source,
                source.span_of(&tag[..1]),
                too_deep("elements", MAX_NESTING),
            ));
        }
        rest = &tag[end.max(1)..];
    }
    Ok(())
}

impl<'a> Document<'a> {
    pub fn new(source: &'a Source, xml: &'a roxmltree::Document<'a>) -> Result<Self> {
        let root = xml.root_element();
        let scene = [root]
            .into_iter()
            .chain(root.children())
            .find(|node| node.has_tag_name("Scene"));
        let scene = scene.ok_or_else(|| {
            Problem::at(source, root.range(), "this is not X3D: it has no <Scene>")
        })?;
        let textures_tint = root
            .attribute("version")
            .is_some_and(|version| version.trim() >= "4");
        let mut document = Self {
            source,
            scene,
            uses: HashMap::new(),
            routes: Vec::new(),
            textures_tint,
        };
        document.link()?;
        document.measure(scene, 0, &mut HashMap::new())?;
        Ok(document)
    }

    pub fn scene(&'a self) -> Element<'a> {
        Element::new(self, self.scene)
    }

    /// The elements of the scene itself, in the file's order. A prototype's body has names of its own.
    pub fn elements(&self) -> impl Iterator<Item = Node<'a, 'a>> + use<'a> {
        self.scene.descendants().filter(|node| {
            node.is_element()
                && !node
                    .ancestors()
                    .any(|outer| outer.has_tag_name("ProtoDeclare"))
        })
    }

    /// A USE means the closest DEF before it, and so only an ancestor can close a cycle.
    fn link(&mut self) -> Result<()> {
        let mut defined: HashMap<&str, Node<'a, 'a>> = HashMap::new();
        for node in self.elements() {
            if let Some(name) = node
                .attribute_node("USE")
                .filter(|name| !name.value().is_empty())
            {
                let error = |message: String| Problem::at(self.source, name.range_value(), message);
                let unknown = || {
                    error(format!("no earlier node has DEF='{}'", name.value()))
                        .help(nearest_name(name.value(), defined.keys().copied()))
                };
                let original = *defined.get(name.value()).ok_or_else(unknown)?;
                if node.ancestors().any(|outer| outer == original) {
                    return Err(error(format!(
                        "`{}` is used inside itself, which is a cycle",
                        name.value()
                    )));
                }
                self.uses.insert(node.id(), original);
            } else if let Some(name) = node.attribute("DEF") {
                defined.insert(name, node);
            }
        }
        let end = |route: Node<'_, '_>, attribute: &str| {
            defined.get(route.attribute(attribute)?).copied()
        };
        self.routes = self
            .elements()
            .filter(|node| node.has_tag_name("ROUTE"))
            .filter_map(|route| Some([route, end(route, "fromNode")?, end(route, "toNode")?]))
            .collect();
        Ok(())
    }

    /// How many entities an element expands to, and how deep they go.
    fn measure(
        &self,
        written: Node<'a, 'a>,
        depth: u64,
        known: &mut HashMap<NodeId, (u64, u64)>,
    ) -> Result<(u64, u64)> {
        let node = self.uses.get(&written.id()).copied().unwrap_or(written);
        let error = |message: String| Err(Problem::at(self.source, written.range(), message));
        let mut size = known.get(&node.id()).copied().unwrap_or((1, 1));
        if depth + size.1 > MAX_NESTING {
            return error(too_deep("with USE expanded, nodes", MAX_NESTING));
        } else if !known.contains_key(&node.id()) && !node.has_tag_name("Shape") {
            for child in node.children().filter(Node::is_element) {
                let (count, height) = self.measure(child, depth + 1, known)?;
                size = (size.0 + count, size.1.max(height + 1));
            }
            known.insert(node.id(), size);
        }
        if size.0 > MAX_ENTITIES {
            error(format!(
                "with USE expanded this is {} nodes; the limit is {MAX_ENTITIES} entities",
                size.0
            ))
        } else {
            Ok(size)
        }
    }
}
