//! X3D in its XML encoding (ISO/IEC 19775-1 and 19776-1).
//!
//! `xml` parses the text, `document` resolves its names, and `element` reads a node's fields. The
//! rest sees only elements: `graph` walks them, and each kind of node has a file.

mod animation;
mod appearance;
mod background;
mod context;
mod document;
mod element;
mod geometry;
mod graph;
mod interpolator;
mod light;
mod navigation;
mod shape;
mod texture;
mod transform;
mod xml;

use super::importer::{ImportContext, Importer};
use super::model::{Model, Presentation};
use crate::files::Problem;
use crate::raster::Settings;
use context::Context;
use document::Document;
use element::Element;
use graph::SceneGraph;
use navigation::Navigation;
use std::path::Path;

pub(super) struct X3dImporter;

impl Importer for X3dImporter {
    fn extensions(&self) -> &[&str] {
        &["x3d"]
    }

    /// X3D lights the very numbers that the screen shows.
    fn prefers_gamma(&self) -> bool {
        false
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        let source = xml::read(path, context.assets)?;
        let xml = xml::parse(&source)?;
        let document = Document::new(&source, &xml)?;
        let mut context = Context::new(&document, context);
        for unit in xml.descendants().filter(|node| node.has_tag_name("unit")) {
            let consequence = "ignored: lengths are read as metres, and angles as radians";
            context.warn_once(Element::new(&document, unit), consequence);
        }

        let navigation = Navigation::of(&document);
        let graph = SceneGraph::read(&mut context, navigation)?;
        let clips = animation::read_clips(&document, &graph.targets)?;
        let presentation = presentation(&context, navigation, &graph)?;
        let mut model =
            Model::new(graph.nodes, presentation).map_err(|message| Problem::new(path, message))?;
        model.clips = clips;
        model.ambient_light = graph.ambient_light;
        Ok(model)
    }
}

/// What an X3D browser shows around a scene: its background, a headlight, and a viewpoint.
fn presentation(
    context: &Context<'_, '_>,
    navigation: Navigation<'_>,
    graph: &SceneGraph,
) -> Result<Presentation, Problem> {
    let mut settings = Settings {
        gamma: context.import.gamma,
        ambient: graph.ambient_light,
        sky_light: 0.0,
        ..Settings::default()
    };
    background::apply(context, &mut settings)?;
    let headlight = Some(navigation.headlight()?);
    let camera = if graph.has_viewpoint {
        None
    } else {
        Some(navigation.default_viewpoint()?)
    };
    Ok(Presentation {
        settings,
        headlight,
        camera,
    })
}
