//! What the readers of all kinds of node share.

use super::document::Document;
use super::element::Element;
use crate::asset::{Encoding, color};
use crate::import::importer::ImportContext;
use glam::Vec3;
use std::collections::HashSet;
use std::path::PathBuf;

pub(super) struct Context<'a, 'b> {
    pub document: &'a Document<'a>,
    pub import: ImportContext<'b>,
    /// The kinds of node that have had their warning.
    warned: HashSet<&'a str>,
}

impl<'a, 'b> Context<'a, 'b> {
    pub fn new(document: &'a Document<'a>, import: ImportContext<'b>) -> Self {
        Self {
            document,
            import,
            warned: HashSet::new(),
        }
    }

    /// X3D's colours are what the screen shows, so in a scene with gamma they are decoded.
    pub fn color(&self, shown: Vec3) -> Vec3 {
        if self.import.gamma {
            shown.map(color::decode)
        } else {
            shown
        }
    }

    pub fn color_encoding(&self) -> Encoding {
        Encoding::of_colors(self.import.gamma)
    }

    /// Warns that a kind of node is not drawn.
    pub fn skip(&mut self, element: Element<'a>) {
        self.warn_once(element, "skipped");
    }

    /// Warns, at the first of a kind, that "these nodes are `consequence`".
    pub fn warn_once(&mut self, element: Element<'a>, consequence: &str) {
        if element.is_metadata() {
            return;
        }
        if self.warned.insert(element.kind()) {
            let problem = element.error(format!("`{}` nodes are {consequence}", element.kind()));
            self.import.assets.report(problem.into_warning());
        }
    }

    /// The first of a node's `url`s that is there and has a readable format. If none is, a warning
    /// gives the fault of the first.
    pub fn find_url(
        &mut self,
        element: Element<'a>,
        what: &str,
        is_readable: impl Fn(&str) -> bool,
    ) -> Option<PathBuf> {
        let mut first_fault = None;
        for url in element.strings("url") {
            // In "room.x3d#door" the fragment names a viewpoint, but a file's name may hold a #.
            let name = match url.rsplit_once('#') {
                Some((file, _)) if is_readable(file) && !is_readable(url) => file,
                _ => url,
            };
            let found = if is_readable(name) {
                self.import.assets.find(self.document.source.folder(), name)
            } else {
                Err("Veduta does not read its format".to_owned())
            };
            match found {
                Ok(path) => return Some(path),
                Err(cause) if first_fault.is_none() => {
                    let fault = format!("names the {what} `{name}`, which cannot be read: {cause}");
                    first_fault = Some(fault);
                }
                Err(_) => {}
            }
        }
        if let Some(fault) = first_fault {
            let problem = element.error_in("url", fault);
            self.import.assets.report(problem.into_missing());
        }
        None
    }
}
