//! Making nodes from statements.

use super::containers::default_container;
use super::names::{Argument, Body, Named, Names};
use super::prototypes::{Prototypes, Scope};
use super::storage::Storage;
use crate::files::{Problem, nearest_name};
use crate::import::assets::Assets;
use crate::import::limits::{MAX_ENTITIES, MAX_NESTING, too_deep};
use crate::import::x3d::document::graph::{Document, Field, Node, NodeId, Place, Usage, Value};
use crate::import::x3d::document::warnings::Warnings;
use crate::import::x3d::syntax::{
    FieldSyntax, File, Form, NodeSyntax, Statement, Token, UNNAMED, ValueSyntax,
};
use std::cell::Cell;
use std::path::Path;

/// Fields are found by searching, so a node may have only so many.
const MAX_FIELDS: usize = 4096;

pub(super) struct Expansion<'a, 'b> {
    pub storage: &'a Storage<'a>,
    pub assets: &'b mut Assets,
    pub document: Document<'a>,
    pub prototypes: Prototypes<'a>,
    depth: u64,
    pub open_instances: u64,
    /// The nodes, fields and routes that prototypes have made. Forty lines can ask for a trillion.
    copied: u64,
    pub has_passed_limit: bool,
    pub warnings: Warnings,
}

pub(crate) fn read_document<'a>(
    path: &Path,
    storage: &'a Storage<'a>,
    assets: &mut Assets,
) -> Result<Document<'a>, Problem> {
    let file = storage.read(path, assets)?;
    let mut expansion = Expansion {
        storage,
        assets,
        document: Document::default(),
        prototypes: Prototypes::default(),
        depth: 0,
        open_instances: 0,
        copied: 0,
        has_passed_limit: false,
        warnings: Warnings::default(),
    };
    let mut body = expansion.new_body(file, None);
    let place = body.place((0..0).into());
    let scene = expansion.add_node("Scene", None, place);
    let children = expansion.statements(&file.statements, &mut body)?;
    expansion.add_early_routes(&mut body)?;
    expansion.fill_field(scene, UNNAMED, Value::Nodes(children), place)?;
    expansion.warnings.report(expansion.assets);
    expansion.document.measure()?;
    Ok(expansion.document)
}

impl<'a> Expansion<'a, '_> {
    pub fn new_body(&mut self, file: &'a File<'a>, outer: Option<Scope>) -> Body<'a> {
        Body {
            file,
            scope: self.prototypes.new_scope(outer),
            names: Names::default(),
        }
    }

    /// The nodes among them.
    pub fn statements(
        &mut self,
        statements: &'a [Statement<'a>],
        body: &mut Body<'a>,
    ) -> Result<Vec<NodeId>, Problem> {
        let mut nodes = Vec::new();
        for statement in statements {
            match statement {
                Statement::Node(node) => nodes.extend(self.node(node, body)?),
                Statement::Use(name) => nodes.extend(self.used_node(*name, body)?),
                Statement::Route(route) => self.route(route, body)?,
                Statement::Import(name) => body.define(Some(name.text), Named::OutOfReach),
                Statement::Prototype(_) | Statement::ExternPrototype(_) => {
                    self.prototypes
                        .declare(statement, body.file, &mut body.scope);
                }
            }
        }
        Ok(nodes)
    }

    /// A USE means the closest DEF before it.
    fn used_node(&mut self, name: Token<'a>, body: &Body<'a>) -> Result<Option<NodeId>, Problem> {
        let place = body.place(name.span);
        let definitions = &body.names.definitions;
        match definitions.get(name.text) {
            Some(Named::OutOfReach) => {
                let message = format!(
                    "this USE is skipped: `{}` is imported, or is the instance around it",
                    name.text
                );
                self.warnings.add(place, message, || None);
                Ok(None)
            }
            Some(named) => Ok(named.node()),
            None => {
                let help = nearest_name(name.text, definitions.keys().copied());
                let message = format!("no earlier node has DEF='{}'", name.text);
                Err(place.error(message).help(help))
            }
        }
    }

    fn node(
        &mut self,
        syntax: &'a NodeSyntax<'a>,
        body: &mut Body<'a>,
    ) -> Result<Option<NodeId>, Problem> {
        let place = body.place(syntax.kind.span);
        if self.depth >= MAX_NESTING {
            return Err(self.limit(
                place,
                too_deep("with prototypes expanded, nodes", MAX_NESTING),
            ));
        }
        self.depth += 1;
        let named = match self.declaration(syntax, body) {
            Some(declaration) => self.instance_or_nothing(syntax, declaration, body),
            None => self.built_in(syntax, body),
        };
        self.depth -= 1;
        let named = named?;

        for field in &syntax.fields {
            if let ValueSyntax::Is(outer) = &field.value {
                let ports = named.ports(field.name.text);
                self.count(ports.len(), place)?;
                body.names.connect(outer.text, ports);
            }
        }
        Ok(named.node())
    }

    fn built_in(
        &mut self,
        syntax: &'a NodeSyntax<'a>,
        body: &mut Body<'a>,
    ) -> Result<Named<'a>, Problem> {
        let place = body.place(syntax.kind.span);
        self.count(1 + syntax.fields.len(), place)?;
        let node = self.add_node(syntax.kind.text, syntax.name, place);
        if syntax.form == Form::Instance {
            // Its prototype was not found, which has had a warning.
            self.document.nodes[node.0].is_in_instance = true;
            self.document.nodes[node.0].mark(Usage::Dismissed);
        }
        body.define(syntax.name, Named::Node(node));
        for field in &syntax.fields {
            if let Some(Argument { value, place }) = self.value(field, body)? {
                self.fill_field(node, field.name.text, value, place)?;
            }
        }
        Ok(Named::Node(node))
    }

    /// `None` where an IS names a field that has no value.
    pub fn value(
        &mut self,
        field: &'a FieldSyntax<'a>,
        body: &mut Body<'a>,
    ) -> Result<Option<Argument<'a>>, Problem> {
        let place = body.place(field.name.span);
        let argument = match &field.value {
            ValueSyntax::Text(text) => Argument {
                value: Value::Text(text),
                place,
            },
            ValueSyntax::Nodes(statements) => {
                self.count(statements.len(), place)?;
                let value = Value::Nodes(self.statements(statements, body)?);
                Argument { value, place }
            }
            ValueSyntax::Is(outer) => {
                let Some(argument) = body.names.arguments.get(outer.text).cloned() else {
                    let message = format!("no prototype around this has a field `{}`", outer.text);
                    let help = || nearest_name(outer.text, body.names.arguments.keys().copied());
                    self.warnings.add(body.place(outer.span), message, help);
                    return Ok(None);
                };
                if let Value::Nodes(nodes) = &argument.value {
                    self.count(nodes.len(), place)?;
                } else if argument.value.is_empty() {
                    return Ok(None);
                }
                argument
            }
        };
        Ok(Some(argument))
    }

    fn add_node(&mut self, kind: &'a str, name: Option<&'a str>, place: Place<'a>) -> NodeId {
        self.document.nodes.push(Node {
            kind,
            name,
            place,
            fields: Vec::new(),
            is_in_instance: self.open_instances > 0,
            usage: Cell::new(Usage::Unread),
        });
        NodeId(self.document.nodes.len() - 1)
    }

    /// A later text replaces an earlier one, and nodes add up.
    fn fill_field(
        &mut self,
        node: NodeId,
        name: &'a str,
        value: Value<'a>,
        place: Place<'a>,
    ) -> Result<(), Problem> {
        if let (UNNAMED, Value::Nodes(children)) = (name, &value) {
            for &child in children {
                let container = default_container(self.document.node(child).kind);
                self.fill_field(node, container, Value::Nodes(vec![child]), place)?;
            }
            return Ok(());
        }
        let fields = &mut self.document.nodes[node.0].fields;
        let has_room = fields.len() < MAX_FIELDS;
        let field = Field {
            name,
            value,
            place,
            is_read: Cell::new(false),
        };
        match fields.iter_mut().find(|earlier| earlier.name == name) {
            Some(earlier) => match (&mut earlier.value, &field.value) {
                (Value::Nodes(nodes), Value::Nodes(more)) => nodes.extend(more),
                _ => *earlier = field,
            },
            None if has_room => fields.push(field),
            None => {
                let message = format!("this node has more fields than the limit of {MAX_FIELDS}");
                return Err(self.limit(place, message));
            }
        }
        Ok(())
    }

    /// What a file writes out itself is bounded by its length, so only copies are counted.
    pub fn count(&mut self, copies: usize, place: Place<'a>) -> Result<(), Problem> {
        if self.open_instances == 0 {
            return Ok(());
        }
        self.count_always(copies, place)
    }

    pub fn count_always(&mut self, copies: usize, place: Place<'a>) -> Result<(), Problem> {
        self.copied = self.copied.saturating_add(copies as u64);
        if self.copied > MAX_ENTITIES {
            let message = format!(
                "here the prototypes pass the limit of {MAX_ENTITIES} nodes, fields and routes"
            );
            return Err(self.limit(place, message));
        }
        Ok(())
    }

    fn limit(&mut self, place: Place<'a>, message: String) -> Problem {
        self.has_passed_limit = true;
        place.error(message)
    }
}
