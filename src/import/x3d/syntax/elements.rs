//! From XML elements to statements.

use super::header::{Header, Version};
use super::read::Input;
use super::tree::{
    Endpoint, ExternPrototype, FieldSyntax, File, Form, NodeSyntax, Prototype, RouteSyntax, Span,
    Statement, Token, UNNAMED, ValueSyntax,
};
use crate::files::Problem;
use roxmltree::{Attribute, Document, Node, StringStorage};

/// Attributes that belong to the encoding, and are not fields.
const NOT_FIELDS: [&str; 6] = ["DEF", "USE", "containerField", "class", "id", "style"];

struct Reader<'a, 'b> {
    input: Input<'a, 'b>,
    has_warned_of_use: bool,
}

pub(super) fn read<'a>(xml: &Document<'a>, input: Input<'a, '_>) -> Result<File<'a>, Problem> {
    let source = input.source;
    let root = xml.root_element();
    let mut candidates = std::iter::once(root).chain(root.children());
    let Some(scene) = candidates.find(|node| node.has_tag_name("Scene")) else {
        let message = "this is not X3D: it has no <Scene>";
        return Err(Problem::at(source, root.range(), message));
    };
    let mut reader = Reader {
        input,
        has_warned_of_use: false,
    };
    let header = reader.header(root);
    for other in elements_in(root, "Scene").filter(|&other| other != scene) {
        reader.warn(other, "only the first <Scene> is read");
    }
    Ok(File {
        source,
        header,
        statements: reader.statements(scene),
    })
}

impl<'a> Reader<'a, '_> {
    fn header(&mut self, root: Node<'_, 'a>) -> Header {
        let version = root.attribute("version").and_then(Version::parse);
        let mut header = Header::new(version.unwrap_or(Version::ASSUMED));
        for unit in elements_in(root, "head").flat_map(|head| elements_in(head, "unit")) {
            let category = self.token(unit, "category").text;
            let factor = self.token(unit, "conversionFactor").text;
            if let Err(message) = header.set_unit(category, factor) {
                self.warn(unit, &message);
            }
        }
        header
    }

    fn statements(&mut self, parent: Node<'_, 'a>) -> Vec<Statement<'a>> {
        let elements = parent.children().filter(Node::is_element);
        elements
            .filter_map(|element| self.statement(element))
            .collect()
    }

    fn statement(&mut self, element: Node<'_, 'a>) -> Option<Statement<'a>> {
        let used = self.token(element, "USE");
        if !used.text.is_empty() {
            self.check_use(element);
            return Some(Statement::Use(used));
        }
        Some(match element.tag_name().name() {
            "ProtoDeclare" => Statement::Prototype(self.prototype(element)),
            "ExternProtoDeclare" => Statement::ExternPrototype(ExternPrototype {
                name: self.token(element, "name").text,
                urls: self.token(element, "url"),
            }),
            "ROUTE" => Statement::Route(RouteSyntax {
                span: tag_of(element).span,
                from: self.endpoint(element, "fromNode", "fromField"),
                to: self.endpoint(element, "toNode", "toField"),
            }),
            "IMPORT" if element.has_attribute("AS") => Statement::Import(self.token(element, "AS")),
            "IMPORT" => Statement::Import(self.token(element, "importedDEF")),
            // It only offers a name to other files.
            "EXPORT" => return None,
            _ => Statement::Node(self.node(element)),
        })
    }

    /// A USE is the very same node, so it cannot have fields of its own.
    fn check_use(&mut self, element: Node<'_, 'a>) {
        let has_fields = element
            .attributes()
            .any(|attribute| is_field(attribute) && attribute.name() != "name");
        let has_children = element.first_element_child().is_some();
        if (has_fields || has_children) && !self.has_warned_of_use {
            self.has_warned_of_use = true;
            self.warn(element, "fields and children beside a USE are ignored");
        }
    }

    fn node(&mut self, element: Node<'_, 'a>) -> NodeSyntax<'a> {
        let is_instance = element.has_tag_name("ProtoInstance");
        let name = self.token(element, "DEF").text.trim();
        let mut node = NodeSyntax {
            kind: tag_of(element),
            form: Form::BuiltIn,
            name: (!name.is_empty()).then_some(name),
            fields: Vec::new(),
        };
        if is_instance {
            node.kind = self.token(element, "name");
            node.form = Form::Instance;
        }
        for attribute in element.attributes() {
            let names_prototype = is_instance && attribute.name() == "name";
            if is_field(attribute) && !names_prototype {
                node.fields.push(self.attribute_field(attribute));
            }
        }

        let mut connections = Vec::new();
        for child in element.children().filter(Node::is_element) {
            match child.tag_name().name() {
                "IS" => connections.extend(elements_in(child, "connect")),
                "field" | "fieldValue" => node.fields.push(self.declared_field(child)),
                _ => node.fields.extend(self.child_field(child)),
            }
        }
        // These come last, since a connected value replaces one that is written.
        for connection in connections {
            node.fields.push(FieldSyntax {
                name: self.token(connection, "nodeField"),
                value: ValueSyntax::Is(self.token(connection, "protoField")),
            });
        }
        node
    }

    fn attribute_field(&self, attribute: Attribute<'_, 'a>) -> FieldSyntax<'a> {
        FieldSyntax {
            name: Token {
                text: attribute.name(),
                span: attribute.range().into(),
            },
            value: ValueSyntax::Text(self.value_of(attribute)),
        }
    }

    fn child_field(&mut self, child: Node<'_, 'a>) -> Option<FieldSyntax<'a>> {
        let mut field = FieldSyntax::unnamed(tag_of(child).span, self.statement(child)?);
        // Tools write `children` wherever they know no better, above all on a prototype's instance.
        field.name.text = match self.token(child, "containerField").text {
            "children" => UNNAMED,
            container => container,
        };
        Some(field)
    }

    /// A `<field>` or a `<fieldValue>`, whose value is an attribute or the elements inside it.
    fn declared_field(&mut self, element: Node<'_, 'a>) -> FieldSyntax<'a> {
        let written = self.token(element, "value");
        let value = match element.first_element_child() {
            Some(_) => ValueSyntax::Nodes(self.statements(element)),
            None => ValueSyntax::Text(written.text),
        };
        let name = Token {
            text: self.token(element, "name").text,
            span: written.span,
        };
        FieldSyntax { name, value }
    }

    fn prototype(&mut self, element: Node<'_, 'a>) -> Prototype<'a> {
        let mut prototype = Prototype {
            name: self.token(element, "name").text,
            interface: Vec::new(),
            body: Vec::new(),
        };
        for interface in elements_in(element, "ProtoInterface") {
            for field in elements_in(interface, "field") {
                prototype.interface.push(self.declared_field(field));
            }
        }
        for body in elements_in(element, "ProtoBody") {
            prototype.body.append(&mut self.statements(body));
        }
        prototype
    }

    fn endpoint(&self, route: Node<'_, 'a>, node: &str, field: &str) -> Endpoint<'a> {
        Endpoint {
            node: self.token(route, node).text,
            field: self.token(route, field).text,
        }
    }

    /// An attribute's value. A missing one is blank, and stands at the element's tag.
    fn token(&self, element: Node<'_, 'a>, attribute: &str) -> Token<'a> {
        match element.attribute_node(attribute) {
            Some(attribute) => Token {
                text: self.value_of(attribute).trim(),
                span: attribute.range_value().into(),
            },
            None => Token {
                text: "",
                span: tag_of(element).span,
            },
        }
    }

    fn value_of(&self, attribute: Attribute<'_, 'a>) -> &'a str {
        match attribute.value_storage() {
            StringStorage::Borrowed(text) => text,
            StringStorage::Owned(text) => self.input.keep(text.to_string()),
        }
    }

    fn warn(&mut self, element: Node<'_, 'a>, message: &str) {
        let problem = tag_of(element).span.error(self.input.source, message);
        self.input.warn(problem);
    }
}

fn is_field(attribute: Attribute<'_, '_>) -> bool {
    attribute.namespace().is_none() && !NOT_FIELDS.contains(&attribute.name())
}

fn tag_of<'a>(element: Node<'_, 'a>) -> Token<'a> {
    let text = element.tag_name().name();
    let start = element.range().start + "<".len();
    let span = Span::from(start..start + text.len());
    Token { text, span }
}

fn elements_in<'x, 'a>(
    parent: Node<'x, 'a>,
    tag: &'static str,
) -> impl Iterator<Item = Node<'x, 'a>> {
    parent
        .children()
        .filter(move |child| child.has_tag_name(tag))
}
