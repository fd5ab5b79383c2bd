//! The steps from a file to a scene.

use super::context::Context;
use super::entities::EntityReader;
use super::include::gather;
use super::material::Materials;
use super::opened::{open_model, refuse_choices};
use super::overrides::apply_overrides;
use super::render::read_settings;
use super::usage::Usage;
use crate::files::{Documents, Problem, Source, take};
use crate::import::{Assets, IMPORTERS, UnsupportedFormat};
use crate::raster::Settings;
use crate::scene::custom::CustomComponents;
use crate::scene::description::Scene;
use crate::scene::file::SceneFile;
use std::path::Path;
use typed_arena::Arena;

/// Problems go to `assets`. There may be errors among them even if there is a scene.
pub(crate) fn read_scene(
    file: &SceneFile,
    custom: &CustomComponents,
    assets: &mut Assets,
) -> Option<Scene> {
    let sources = Arena::new();
    let mut context = Context {
        documents: Documents::new(&sources),
        assets,
        gamma: true,
        shading: None,
        global_illumination: false,
        usage: Usage::default(),
    };
    let scene = match IMPORTERS.for_path(&file.path) {
        Some(importer) => open_model(file, importer, &mut context),
        None => read_scene_file(file, custom, &mut context),
    };
    // After an error, keys may seem idle only because others were left out.
    if !context.documents.problems.iter().any(Problem::is_error) {
        context.usage.report(&mut context.documents);
    }
    // The scene's own problems are listed first, in reading order, and then those of its models.
    let mut problems = context.documents.problems;
    problems.sort_by(|a, b| (a.file(), a.position()).cmp(&(b.file(), b.position())));
    assets.problems.splice(..0, problems);
    scene
}

fn read_scene_file(
    file: &SceneFile,
    custom: &CustomComponents,
    context: &mut Context<'_, '_>,
) -> Option<Scene> {
    let source = match read_toml_text(&file.path, context.assets) {
        Ok(source) => source,
        Err(problem) => {
            context.documents.problems.push(problem);
            return None;
        }
    };
    refuse_choices(file, context);
    // First the raw tables of all the files are gathered and edited.
    let mut top = context.documents.parse(source)?;
    let mut render = take(&mut top, "render");
    let mut contents = gather(top, &file.path, context);
    apply_overrides(&file.overrides, &mut render, Some(&mut contents), context);

    // Then they are read, each kind before those that refer to it.
    let settings = read_settings(render.as_ref(), Settings::default(), context);
    let materials = Materials::new(contents.materials, context);
    let mut reader = EntityReader::new(context, custom, materials, contents.prefabs);
    reader.check_prefabs();
    let description = reader.read_scene(contents.entities)?;
    Some(Scene {
        description,
        settings,
        model: None,
    })
}

fn read_toml_text(path: &Path, assets: &mut Assets) -> Result<Source, Problem> {
    if let Some(format) = UnsupportedFormat::of(path) {
        return Err(Problem::new(path, format.message()).help(format.advice(path)));
    }
    if let Some(extension) = path.extension()
        && !extension.eq_ignore_ascii_case("toml")
    {
        let extension = extension.to_string_lossy().to_lowercase();
        let problem = Problem::new(path, format!("Veduta does not read `.{extension}` files"));
        if ["hdr", "exr", "png", "jpg", "jpeg"].contains(&extension.as_str()) {
            let problem = Problem::new(path, "this is a picture, not a scene or a model");
            return Err(
                problem.help("to make it the sky of one, add `--set render.sky=FILE`".to_owned())
            );
        }
        let models = IMPORTERS.list_extensions("and");
        return Err(problem.help(format!("it opens .toml scenes and {models} models")));
    }
    assets.read_text(path)
}
