//! Scene files. The `…Table` types are the format: they read it, and the JSON Schema is generated from them.

mod camera;
mod color;
mod entity;
mod include;
mod light;
mod material;
mod mesh;
mod placement;
mod prefab;
mod render;

use super::description::{Attachment, Description, Node};
use super::load::Format;
use super::{CustomComponents, SceneFile};
use crate::files::{At, Documents, OneOr, Problem, Source, Value, Version, merge, take};
use crate::import::assets::Assets;
use crate::raster::Settings;
use crate::world::Material;
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use toml::de::DeValue;

/// A Veduta scene.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Veduta scene")]
#[expect(
    dead_code,
    reason = "the large tables are taken out and read one by one; they are here for the schema"
)]
struct SceneTable {
    /// The version of the format.
    version: Option<Version>,
    /// Files, or patterns such as "props/*.toml", whose materials, prefabs and entities join this scene.
    include: Option<OneOr<String, Vec<At<String>>>>,
    /// How the picture is drawn.
    render: Option<render::RenderTable>,
    /// Materials, by name.
    materials: Option<BTreeMap<String, material::MaterialTable>>,
    /// Entities to make copies of, by name.
    prefabs: Option<BTreeMap<String, entity::EntityTable>>,
    /// The entities.
    entity: Option<Vec<entity::EntityTable>>,
}

/// The JSON Schema of scene files.
pub(crate) fn schema() -> serde_json::Value {
    // TOML has no null, so a key that may be absent must not be offered as one that may be null.
    fn drop_nulls(value: &mut serde_json::Value) {
        match value {
            serde_json::Value::Array(items) => {
                items.retain(|item| !item.is_null() && item != "null" && item["type"] != "null");
                items.iter_mut().for_each(drop_nulls);
            }
            serde_json::Value::Object(entries) => entries.values_mut().for_each(drop_nulls),
            _ => {}
        }
    }
    let mut schema = schemars::generate::SchemaSettings::draft07()
        .into_generator()
        .into_root_schema_for::<SceneTable>()
        .to_value();
    drop_nulls(&mut schema);
    schema
}

/// Reads one scene, with all that it includes.
struct Reader<'a, 'b> {
    documents: Documents<'a>,
    assets: &'b mut Assets,
    custom: &'b CustomComponents,
    /// The files that have been included.
    files: std::collections::HashSet<PathBuf>,
    gamma: bool,
    materials: HashMap<String, Material>,
    /// Materials that are written out in entities, by their content, so that equal ones are shaded together.
    inline_materials: HashMap<crate::import::assets::Key, Material>,
    prefabs: prefab::Prefabs<'a>,
}

pub(super) fn load(
    file: &SceneFile,
    custom: &CustomComponents,
    assets: &mut Assets,
) -> Option<Description> {
    let arena = typed_arena::Arena::new();
    let (files, materials, inline_materials, prefabs) = Default::default();
    let mut reader = Reader {
        documents: Documents::new(&arena),
        assets,
        custom,
        files,
        gamma: true,
        materials,
        inline_materials,
        prefabs,
    };
    let description = match Format::of(&file.path) {
        Some(format) => reader.bare_model(file, format),
        None => reader.scene(file),
    };
    let mut problems = reader.documents.problems;
    problems.sort_by(|a, b| (a.file(), a.position()).cmp(&(b.file(), b.position())));
    assets.problems.splice(..0, problems);
    description
}

impl<'a> Reader<'a, '_> {
    fn scene(&mut self, file: &SceneFile) -> Option<Description> {
        let extension = file
            .path
            .extension()
            .map(|extension| extension.to_string_lossy().to_lowercase());
        if let Some(extension) = extension.filter(|extension| extension != "toml") {
            let problem = Problem::new(
                &file.path,
                format!("Veduta does not read `.{extension}` files"),
            );
            self.documents
                .problems
                .push(problem.help(
                    "it opens .toml scenes and .gltf, .glb, .obj and .x3d models".to_owned(),
                ));
            return None;
        }
        let source = self
            .assets
            .read_text(&file.path)
            .map_err(|problem| self.documents.problems.push(problem))
            .ok()?;
        let mut contents = include::Contents::default();
        let mut top = self.documents.parse(source)?;
        let mut render = take(&mut top, "render");
        self.gather(top, &mut vec![file.path.clone()], &mut contents);
        self.apply_overrides(file, &mut render, Some(&mut contents));

        let settings = self.settings(render.as_ref(), Settings::default());
        for (name, value) in contents.materials {
            let material = self.material_table(&value);
            self.materials.insert(name.clone(), material);
            self.prefabs.materials.insert(name, value);
        }
        self.define_prefabs(contents.prefabs);
        let description = self.entities(contents.entities, true)?;
        Some(Description {
            settings,
            ..description
        })
    }

    fn bare_model(&mut self, file: &SceneFile, format: Format) -> Option<Description> {
        let mut render = None;
        self.apply_overrides(file, &mut render, None);
        let asked = render
            .as_ref()
            .and_then(|render| render.get_ref().get("gamma")?.get_ref().as_bool());
        let model =
            self.assets
                .model(&file.path, format, asked.unwrap_or(format != Format::X3d))?;
        let settings = self.settings(render.as_ref(), model.settings.clone());
        let name = file.path.file_stem().map(|stem| stem.display().to_string());
        let added = model.when_alone.clone();
        let attachments = vec![Attachment {
            clips: model.compatible_clips(),
            description: model,
            material: None,
        }];
        let described = Description::new(
            [Node {
                name,
                attachments,
                ..Node::default()
            }]
            .into_iter()
            .chain(added)
            .collect(),
        );
        let description = described
            .map_err(|flaw| {
                self.documents
                    .problems
                    .push(Problem::new(&file.path, flaw.explain(|_| String::new()).1))
            })
            .ok()?;
        Some(Description {
            settings,
            ..description
        })
    }

    /// Each `KEY=VALUE` is read as a line of TOML. A value that is not TOML is taken as a string.
    fn apply_overrides(
        &mut self,
        file: &SceneFile,
        render: &mut Option<Value<'a>>,
        mut contents: Option<&mut include::Contents<'a>>,
    ) {
        for assignment in &file.overrides {
            let (key, value) = assignment.split_once('=').unwrap_or((assignment, ""));
            let value = if DeValue::parse(value.trim()).is_ok() {
                value.trim().to_owned()
            } else {
                toml::Value::from(value.trim()).to_string()
            };
            let Some(top) = self.documents.parse(Source::new(
                Path::new("--set"),
                format!("{} = {value}", key.trim()),
            )) else {
                continue;
            };
            for (key, change) in top.get_ref().as_table().into_iter().flatten() {
                match (key.get_ref().as_ref(), &mut contents) {
                    ("render", _) => merge(render.get_or_insert_with(|| change.clone()), change),
                    ("materials", Some(contents)) => {
                        self.override_named(&mut contents.materials, change, "material")
                    }
                    ("prefabs", Some(contents)) => {
                        self.override_named(&mut contents.prefabs, change, "prefab")
                    }
                    _ => self.documents.error(
                        key.span(),
                        "a setting must start with `render.`, or in a scene file `materials.` or `prefabs.`",
                    ),
                }
            }
        }
    }

    fn override_named(
        &mut self,
        named: &mut BTreeMap<String, Value<'a>>,
        changes: &Value<'a>,
        kind: &str,
    ) {
        for (name, change) in self.entries_of(changes.clone()) {
            match named.get_mut(name.get_ref().as_ref()) {
                Some(value) => merge(value, &change),
                None => self.documents.unknown_name(
                    name.span(),
                    kind,
                    name.get_ref(),
                    named.keys().map(String::as_str),
                ),
            }
        }
    }

    /// The file that a value names, relative to the file that holds the value.
    fn find(&mut self, name: &str, span: std::ops::Range<usize>, kind: &str) -> Option<PathBuf> {
        let found = self
            .assets
            .find(self.documents.source_at(&span).folder(), name);
        found
            .map_err(|cause| {
                self.documents
                    .error(span, format!("cannot read the {kind} `{name}`: {cause}"))
            })
            .ok()
    }
}

/// A hash of what a value says, whatever its place.
fn fingerprint(value: &Value<'_>, hasher: &mut impl std::hash::Hasher) {
    use std::hash::Hash;
    std::mem::discriminant(value.get_ref()).hash(hasher);
    match value.get_ref() {
        DeValue::String(text) => text.hash(hasher),
        DeValue::Integer(number) => (number.as_str(), number.radix()).hash(hasher),
        DeValue::Float(number) => number.as_str().hash(hasher),
        DeValue::Boolean(flag) => flag.hash(hasher),
        DeValue::Datetime(_) => {}
        DeValue::Array(items) => items.iter().for_each(|item| fingerprint(item, hasher)),
        DeValue::Table(entries) => entries.iter().for_each(|(key, item)| {
            key.get_ref().hash(hasher);
            fingerprint(item, hasher);
        }),
    }
    hasher.write_u8(0);
}

/// A value that hashes by its [`fingerprint`].
struct Content<'v, 'a>(&'v Value<'a>);

impl std::hash::Hash for Content<'_, '_> {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        fingerprint(self.0, hasher);
    }
}
