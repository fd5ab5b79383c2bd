//! What the readers of all kinds of node share.

use super::document::{Contents, Document, Element, Routes, Warnings};
use crate::asset::{Encoding, color};
use crate::files::Problem;
use crate::import::importer::ImportContext;
use glam::Vec3;
use std::path::PathBuf;

pub(super) struct Context<'a, 'b> {
    pub document: &'a Document<'a>,
    pub contents: Contents<'a>,
    pub routes: Routes<'a>,
    pub import: ImportContext<'b>,
    pub warnings: Warnings,
}

/// One of the addresses in a field such as `url`.
pub(super) struct Url<'a> {
    pub text: &'a str,
    element: Element<'a>,
    field: &'static str,
}

impl<'a, 'b> Context<'a, 'b> {
    pub fn new(document: &'a Document<'a>, import: ImportContext<'b>) -> Self {
        Self {
            document,
            contents: Contents::new(document),
            routes: Routes::new(document),
            import,
            warnings: Warnings::default(),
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

    pub fn warn(&mut self, problem: Problem) {
        self.warnings.add_problem(problem.into_warning());
    }

    /// For a node that the scene can do without: a fault in it is warned of, and it is left out.
    pub fn forgive<T>(&mut self, element: Element<'_>, result: Result<T, Problem>) -> Option<T> {
        let problem = match result {
            Ok(value) => return Some(value),
            Err(problem) => problem,
        };
        element.abandon();
        self.warnings.add_problem(problem.into_missing());
        None
    }

    /// Forgives only a fault that lies inside a prototype's instance.
    pub fn recover<T>(
        &mut self,
        element: Element<'_>,
        result: Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        match result {
            Err(problem) if problem.is_error() => Err(problem),
            _ => Ok(self.forgive(element, result)),
        }
    }

    /// What `open` makes of the first address in a field that it can use. If there is none, a
    /// warning gives the fault of the first.
    pub fn first_url<T>(
        &mut self,
        element: Element<'_>,
        field: &'static str,
        what: &str,
        mut open: impl FnMut(&mut Self, &Url<'_>) -> Result<T, String>,
    ) -> Option<T> {
        let mut first_fault = None;
        // A later address that is right as it stands is better than a guess at an earlier one.
        let folder = element.file_of(field).source.folder();
        let mut texts = element.strings(field);
        if texts.len() > 1 {
            texts.sort_by_cached_key(|text| {
                !text.starts_with("data:") && !self.import.assets.watch(&folder.join(text))
            });
        }
        for text in &texts {
            let url = Url {
                text,
                element,
                field,
            };
            match open(self, &url) {
                Ok(opened) => return Some(opened),
                Err(_) if text.is_empty() || first_fault.is_some() => {}
                Err(cause) => {
                    let fault =
                        format!("names the {what} `{text:.200}`, which cannot be read: {cause}");
                    first_fault = Some(element.error_in(field, fault));
                }
            }
        }
        self.warnings.add_problem(first_fault?.into_missing());
        None
    }

    /// The file that `name`, which is all or part of an address, means.
    pub fn find(&mut self, url: &Url<'_>, name: &str) -> Result<PathBuf, String> {
        let folder = url.element.file_of(url.field).source.folder();
        let place = |message: String| url.error(message);
        self.import.assets.find_at(folder, name, place)
    }
}

impl Url<'_> {
    pub fn error(&self, message: String) -> Problem {
        self.element.place_of(self.field).error(message)
    }
}
