//! Reading lists of entities. An entity may use a prefab, whose children are again a list.

use super::color::check_light_colors;
use super::context::Context;
use super::effects::{Wearer, judge_entity};
use super::entity::EntityTable;
use super::material::Materials;
use super::mesh::{PlacedMesh, read_mesh};
use super::model::{ModelKeys, read_model};
use super::parents::{UnlinkedNode, link};
use super::prefab::{Prefab, overlay};
use super::usage::{lookup, unless};
use crate::files::{At, Value, take};
use crate::import::cycle_text;
use crate::import::limits::{MAX_PREFAB_NESTING, too_deep};
use crate::scene::custom::CustomComponents;
use crate::scene::description::{Attachment, Description, Node, Renderable};
use crate::world::{Material, Mesh, Source};
use glam::DVec3;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

pub(super) struct EntityReader<'a, 'b, 'c> {
    context: &'c mut Context<'a, 'b>,
    custom: &'c CustomComponents,
    materials: Materials<'a>,
    /// The prefabs as they are written.
    prefab_tables: BTreeMap<String, Value<'a>>,
    /// Those that have been resolved; `None` for one that is wrong.
    prefabs: HashMap<String, Option<Prefab<'a>>>,
    /// Those that are being resolved, outermost first.
    open_prefabs: Vec<String>,
    /// The entities of one file share its name.
    last_file: Option<Arc<Path>>,
}

impl<'a, 'b, 'c> EntityReader<'a, 'b, 'c> {
    pub fn new(
        context: &'c mut Context<'a, 'b>,
        custom: &'c CustomComponents,
        materials: Materials<'a>,
        prefab_tables: BTreeMap<String, Value<'a>>,
    ) -> Self {
        Self {
            context,
            custom,
            materials,
            prefab_tables,
            prefabs: HashMap::new(),
            open_prefabs: Vec::new(),
            last_file: None,
        }
    }

    /// Finds the faults that each prefab shows by itself, whether or not an entity uses it.
    pub fn check_prefabs(&mut self) {
        let names: Vec<String> = self.prefab_tables.keys().cloned().collect();
        for name in names {
            let Some(Prefab { mut keys, .. }) = self.prefab(&name) else {
                continue;
            };
            // A custom component may be incomplete until an entity adds its own keys.
            for registration in &self.custom.registered {
                take(&mut keys, &registration.key);
            }
            if let Some(material) = take(&mut keys, "material") {
                self.materials
                    .resolve(&material, Wearer::Nothing, self.context);
            }
            self.context.documents.read::<EntityTable>(&keys);
        }
    }

    /// Reads the scene's own list, and adds a camera if it has none.
    pub fn read_scene(&mut self, entities: Vec<Value<'a>>) -> Option<Description> {
        let mut nodes = self.read_list(entities);
        if !nodes.iter().any(|unlinked| unlinked.node.has_camera()) {
            nodes.push(UnlinkedNode {
                node: Node::framing_camera(),
                parent: None,
                span: 0..0,
            });
        }
        link(nodes, &mut self.context.documents)
    }

    /// A list as it is, with no camera added.
    pub fn read_entities(&mut self, entities: Vec<Value<'a>>) -> Option<Description> {
        let nodes = self.read_list(entities);
        link(nodes, &mut self.context.documents)
    }

    fn read_children(&mut self, list: Value<'a>) -> Option<Attachment> {
        let entities = self.context.expect_list(list, "[[….children]]");
        Some(Attachment::Children(Arc::new(
            self.read_entities(entities)?,
        )))
    }

    fn read_list(&mut self, entities: Vec<Value<'a>>) -> Vec<UnlinkedNode> {
        let mut nodes = Vec::with_capacity(entities.len());
        for entity in entities {
            nodes.extend(self.read_entity(entity));
        }
        nodes
    }

    /// The keys that refer to other things are taken out and read first, and the rest by serde.
    fn read_entity(&mut self, mut entity: Value<'a>) -> Option<UnlinkedNode> {
        let mut node = Node {
            source: Some(self.source_of(&entity)),
            attachments: self.expand(&mut entity),
            ..Node::default()
        };
        self.take_custom_components(&mut entity, &mut node);
        // These act at the entity's origin, which therefore cannot move to a distant mesh.
        let keeps_origin = ["spin", "tour", "camera", "light", "character", "trigger"]
            .iter()
            .any(|key| entity.get_ref().get(key).is_some());
        let placed = take(&mut entity, "mesh")
            .and_then(|value| read_mesh(&value, keeps_origin, self.context));
        let is_custom = node.extras.is_some();
        let material =
            self.take_material(&mut entity, placed.as_ref().map(|it| &it.mesh), is_custom);
        if let Some(PlacedMesh { mesh, origin }) = placed {
            let material = material.clone().unwrap_or_default();
            node.renderable = Some(Renderable { mesh, material });
            if origin != DVec3::ZERO {
                node.extras_mut().mesh_origin = origin;
            }
        }
        let model_keys = ModelKeys::take_from(&mut entity);

        let mut table: EntityTable = self.context.documents.read(&entity)?;
        if let Some(file) = &table.model {
            if let Some(instance) = read_model(file, &model_keys, self.context) {
                node.attachments
                    .push(Attachment::Model { instance, material });
            }
        } else {
            model_keys.refuse(&mut self.context.documents);
        }
        let parent = table.parent.take();
        let span = table.grid.as_ref().map_or(entity.span(), At::span);
        table.fill(&mut node, self.context);

        check_light_colors(&entity, &["light.color"], &mut self.context.documents);
        let usage = &mut self.context.usage;
        usage
            .parent_names
            .extend(parent.as_ref().map(|name| name.value.clone()));
        judge_entity(&entity, &node, usage);
        Some(UnlinkedNode { node, parent, span })
    }

    fn source_of(&mut self, entity: &Value<'a>) -> Source {
        let documents = &self.context.documents;
        let path = &documents.source_at(&entity.span()).path;
        let file = match &self.last_file {
            Some(last) if last.as_os_str() == path.as_os_str() => Arc::clone(last),
            _ => Arc::clone(self.last_file.insert(path.as_path().into())),
        };
        Source::new(file, documents.line_at(&entity.span()))
    }

    fn take_material(
        &mut self,
        entity: &mut Value<'a>,
        mesh: Option<&Mesh>,
        has_custom_components: bool,
    ) -> Option<Material> {
        let value = take(entity, "material")?;
        let wearer = match mesh {
            _ if has_custom_components || lookup(entity, "model").is_some() => Wearer::Anything,
            Some(mesh) => Wearer::Mesh(mesh.0.data()),
            None => Wearer::Nothing,
        };
        let verdict = unless(
            !matches!(wearer, Wearer::Nothing),
            "the entity has no `mesh` or `model`, and children do not inherit it",
        );
        self.context
            .usage
            .judge_value(&value, "material", verdict, None);
        Some(self.materials.resolve(&value, wearer, self.context))
    }

    fn take_custom_components(&mut self, entity: &mut Value<'a>, node: &mut Node) {
        for registration in &self.custom.registered {
            if let Some(value) = take(entity, &registration.key)
                && let Some(component) =
                    self.context.documents.read_with(&value, &registration.read)
            {
                node.extras_mut().custom.push(component);
            }
        }
    }

    /// Takes `prefab` and `children` out of an entity or a prefab, and puts the prefab's keys under
    /// its own. Returns the children: the prefab's, and then its own.
    fn expand(&mut self, table: &mut Value<'a>) -> Vec<Attachment> {
        let own_children = take(table, "children");
        let mut children = Vec::new();
        if let Some(reference) = take(table, "prefab")
            && let Some(prefab) = self.follow(&reference)
        {
            *table = overlay(prefab.keys, table, &self.materials.tables);
            children = prefab.children;
        }
        if let Some(list) = own_children {
            children.extend(self.read_children(list));
        }
        children
    }

    /// The prefab that a `prefab` key names.
    fn follow(&mut self, reference: &Value<'a>) -> Option<Prefab<'a>> {
        let documents = &mut self.context.documents;
        let name: String = documents.read(reference)?;
        documents.ok_or_report(reference.span(), check_nesting(&self.open_prefabs, &name))?;
        if !self.prefab_tables.contains_key(&name) {
            let names = self.prefab_tables.keys().map(String::as_str);
            documents.unknown_name(reference.span(), "prefab", &name, names);
            return None;
        }
        self.prefab(&name)
    }

    /// Resolves a prefab the first time that it is asked for.
    fn prefab(&mut self, name: &str) -> Option<Prefab<'a>> {
        if let Some(known) = self.prefabs.get(name) {
            return known.clone();
        }
        let mut keys = self.prefab_tables.get(name)?.clone();
        self.open_prefabs.push(name.to_owned());
        let children = self.expand(&mut keys);
        self.open_prefabs.pop();

        let prefab = if keys.get_ref().is_table() {
            Some(Prefab { keys, children })
        } else {
            let message = "a prefab must be a table";
            self.context.documents.error(keys.span(), message);
            None
        };
        self.prefabs.insert(name.to_owned(), prefab.clone());
        prefab
    }
}

/// Whether a prefab may be used inside those that are being resolved.
fn check_nesting(open_prefabs: &[String], name: &str) -> Result<(), String> {
    if let Some(first) = open_prefabs.iter().position(|open| open == name) {
        let cycle = cycle_text(open_prefabs[first..].iter().cloned());
        return Err(format!("these prefabs use each other in a cycle: {cycle}"));
    }
    if open_prefabs.len() as u64 >= MAX_PREFAB_NESTING {
        return Err(too_deep("prefabs", MAX_PREFAB_NESTING));
    }
    Ok(())
}
