//! The steps from a file to a scene.

use super::context::Context;
use super::entities::EntityReader;
use super::include::{Contents, gather};
use super::material::Materials;
use super::model::import_model;
use super::opened::{choose_clips, open_model, refuse_choices};
use super::overrides::apply_overrides;
use super::render::read_settings;
use super::usage::Usage;
use crate::files::{Documents, Problem, Source, Value, nearest_name, take};
use crate::import::{Assets, Importer, Importers, UnsupportedFormat};
use crate::raster::Settings;
use crate::scene::custom::CustomComponents;
use crate::scene::description::{Description, Scene};
use crate::scene::file::{Part, SceneFile};
use std::path::Path;
use typed_arena::Arena;

/// Problems go to `assets`. There may be errors among them even if there is a scene.
pub(crate) fn read_scene(
    file: &SceneFile,
    custom: &CustomComponents,
    assets: &mut Assets,
) -> Option<Scene> {
    let sources = Arena::new();
    let importers = custom.importers();
    let mut context = Context {
        importers: Importers(&importers),
        documents: Documents::new(&sources),
        assets,
        gamma: true,
        shading: None,
        global_illumination: false,
        usage: Usage::default(),
    };
    let scene = match (context.importers.for_path(&file.path), &file.part) {
        (importer, Some(part)) => read_part(file, part, importer, custom, &mut context),
        (Some(importer), None) => open_model(file, importer, &mut context),
        (None, None) => read_scene_file(file, custom, &mut context),
    };
    // After an error, keys may seem idle only because others were left out.
    if file.part.is_none() && !context.documents.problems.iter().any(Problem::is_error) {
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
    refuse_choices(file, context);
    let (render, contents) = gather_tables(file, context)?;

    // Each kind of table is read before those that refer to it.
    let settings = read_settings(render.as_ref(), Settings::default(), context);
    let mut materials = Materials::new(contents.materials);
    materials.read_all(context);
    let mut reader = EntityReader::new(context, custom, materials, contents.prefabs);
    reader.check_prefabs();
    let description = reader.read_scene(contents.entities)?;
    Some(Scene {
        description,
        settings,
        model: None,
    })
}

/// The raw tables of all the files, with the overrides laid over them: `[render]`, and the rest.
fn gather_tables<'a>(
    file: &SceneFile,
    context: &mut Context<'a, '_>,
) -> Option<(Option<Value<'a>>, Contents<'a>)> {
    let source = match read_toml_text(&file.path, context) {
        Ok(source) => source,
        Err(problem) => {
            context.documents.problems.push(problem);
            return None;
        }
    };
    let mut top = context.documents.parse(source)?;
    let mut render = take(&mut top, "render");
    let mut contents = gather(top, &file.path, context);
    apply_overrides(&file.overrides, &mut render, Some(&mut contents), context);
    Some((render, contents))
}

/// For a program to spawn in another scene. Only what it needs is read.
fn read_part(
    file: &SceneFile,
    part: &Part,
    importer: Option<&dyn Importer>,
    custom: &CustomComponents,
    context: &mut Context<'_, '_>,
) -> Option<Scene> {
    context.gamma = part.gamma;
    context.global_illumination = part.global_illumination;
    let mut model = None;
    let description = if let Some(importer) = importer
        && part.prefab.is_none()
    {
        let imported = import_model(&file.path, importer, &file.choices, context)?;
        context
            .documents
            .problems
            .extend(choose_clips(file, &imported).err());
        model = Some(imported);
        Description::new(Vec::new()).ok()?
    } else if importer.is_some() {
        let problem = Problem::new(
            &file.path,
            "this is a model, and only a scene file has prefabs",
        );
        context.documents.problems.push(problem);
        return None;
    } else {
        let (_, mut contents) = gather_tables(file, context)?;
        if let Some(name) = &part.prefab {
            let Some(table) = contents.prefabs.get(name) else {
                let guess = nearest_name(name, contents.prefabs.keys().map(String::as_str));
                let problem =
                    Problem::new(&file.path, format!("there is no prefab named `{name}`"));
                context.documents.problems.push(problem.help(guess));
                return None;
            };
            contents.entities = vec![table.clone()];
        }
        let materials = Materials::new(contents.materials);
        EntityReader::new(context, custom, materials, contents.prefabs)
            .read_entities(contents.entities)?
    };
    Some(Scene {
        description,
        settings: Settings::default(),
        model,
    })
}

fn read_toml_text(path: &Path, context: &mut Context<'_, '_>) -> Result<Source, Problem> {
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
        let models = context.importers.list_extensions("and");
        return Err(problem.help(format!("it opens .toml scenes and {models} models")));
    }
    context.assets.read_text(path)
}
