//! An instance of a prototype becomes a copy of its body, in which each IS has the instance's value.

use super::names::{Body, Named};
use super::nodes::Expansion;
use super::prototypes::Declaration;
use crate::files::{Problem, nearest_name};
use crate::import::x3d::document::graph::{NodeId, Value};
use crate::import::x3d::syntax::{FieldSyntax, Form, NodeSyntax, UNNAMED};
use std::collections::HashSet;
use std::rc::Rc;

impl<'a> Expansion<'a, '_> {
    /// An instance whose prototype cannot be found is taken for a built-in node. Files rely on that:
    /// they declare nodes that are newer than their version as external prototypes.
    pub fn declaration(
        &mut self,
        syntax: &NodeSyntax<'a>,
        body: &Body<'a>,
    ) -> Option<Declaration<'a>> {
        if syntax.form == Form::BuiltIn {
            return None;
        }
        let Some(meaning) = self.prototypes.look_up(syntax.kind.text, body.scope) else {
            if syntax.form == Form::Instance {
                let message = format!("no earlier prototype is named `{}`", syntax.kind.text);
                self.warnings
                    .add(body.place(syntax.kind.span), message, || None);
            }
            return None;
        };
        self.prototypes
            .declaration(meaning, self.storage, self.assets)
    }

    /// A faulty prototype costs only its instances, not the whole scene.
    pub fn instance_or_nothing(
        &mut self,
        syntax: &'a NodeSyntax<'a>,
        declaration: Declaration<'a>,
        body: &mut Body<'a>,
    ) -> Result<Named<'a>, Problem> {
        body.define(syntax.name, Named::OutOfReach);
        self.open_instances += 1;
        let instance = self.instance(syntax, declaration, body);
        self.open_instances -= 1;
        let named = match instance {
            Ok(named) => named,
            Err(problem) if self.has_passed_limit => return Err(problem),
            Err(problem) => {
                self.warnings.add_problem(problem.into_missing());
                Named::Instance {
                    node: None,
                    connections: Rc::default(),
                }
            }
        };
        body.define(syntax.name, named.clone());
        Ok(named)
    }

    fn instance(
        &mut self,
        syntax: &'a NodeSyntax<'a>,
        declaration: Declaration<'a>,
        outer: &mut Body<'a>,
    ) -> Result<Named<'a>, Problem> {
        let prototype = declaration.prototype;
        let size = 1 + syntax.fields.len() + prototype.interface.len() + prototype.body.len();
        self.count(size, outer.place(syntax.kind.span))?;

        // The instance's own values are expanded where they are written, and the defaults inside.
        let mut inner = self.new_body(declaration.file, Some(declaration.scope));
        let declared: HashSet<&str> = prototype.interface.iter().map(|it| it.name.text).collect();
        for field in &syntax.fields {
            let Some(argument) = self.value(field, outer)? else {
                continue;
            };
            if declared.contains(field.name.text) {
                inner.names.arguments.insert(field.name.text, argument);
            } else if !self.is_metadata_or_empty(&argument.value) {
                self.warn_of_undeclared(field, syntax, &declared, outer);
            }
        }
        for field in &prototype.interface {
            if !inner.names.arguments.contains_key(field.name.text)
                && let Some(default) = self.value(field, &mut inner)?
            {
                inner.names.arguments.insert(field.name.text, default);
            }
        }

        // The nodes after the first are not drawn, but their sensors and interpolators work.
        let node = self
            .statements(&prototype.body, &mut inner)?
            .first()
            .copied();
        self.add_early_routes(&mut inner)?;
        if let Some(node) = node
            && syntax.name.is_some()
        {
            self.document.nodes[node.0].name = syntax.name;
        }
        let connections = Rc::new(inner.names.connections);
        Ok(Named::Instance { node, connections })
    }

    fn is_metadata_or_empty(&self, value: &Value<'a>) -> bool {
        let is_metadata = |&node: &NodeId| self.document.node(node).kind.starts_with("Metadata");
        matches!(value, Value::Nodes(nodes) if nodes.iter().all(is_metadata))
    }

    fn warn_of_undeclared(
        &mut self,
        field: &FieldSyntax<'a>,
        instance: &NodeSyntax<'a>,
        declared: &HashSet<&str>,
        body: &Body<'a>,
    ) {
        let prototype = instance.kind.text;
        let message = match field.name.text {
            UNNAMED => format!("a node in an instance of `{prototype}` needs a <fieldValue>"),
            name => format!("the prototype `{prototype}` has no field `{name}`"),
        };
        let help = || nearest_name(field.name.text, declared.iter().copied());
        self.warnings
            .add(body.place(field.name.span), message, help);
    }
}
