//! The grammar that VRML 97 and X3D's classic encoding share, by recursive descent.
//!
//! It needs no table of the nodes' fields: the first token of a value tells whether nodes or
//! literals follow, and a run of literals ends at the next name.

use super::header::{Header, Version};
use super::read::Input;
use super::tokens::Tokens;
use super::tree::{
    Endpoint, ExternPrototype, FieldSyntax, File, Form, NodeSyntax, Prototype, RouteSyntax, Span,
    Statement, Token, ValueSyntax,
};
use crate::files::{Problem, Source};
use crate::import::limits::{MAX_NESTING, too_deep};

/// The words that declare a field with a value, in VRML's terms and in X3D's.
const STORED: [&str; 4] = ["field", "exposedField", "initializeOnly", "inputOutput"];

/// Those that declare one which only carries events.
const EVENTS: [&str; 4] = ["eventIn", "eventOut", "inputOnly", "outputOnly"];

struct Parser<'a, 'b> {
    input: Input<'a, 'b>,
    tokens: Tokens<'a>,
    header: Header,
    /// The braces that are open.
    depth: u64,
}

pub(super) fn parse<'a>(input: Input<'a, '_>) -> Result<File<'a>, Problem> {
    let source = input.source;
    let mut parser = Parser {
        input,
        tokens: Tokens::new(source),
        header: Header::new(read_version(source)?),
        depth: 0,
    };
    let mut statements = Vec::new();
    while !parser.tokens.peek()?.text.is_empty() {
        statements.extend(parser.statement()?);
    }
    Ok(File {
        source,
        header: parser.header,
        statements,
    })
}

/// From the first line, such as `#VRML V2.0 utf8` or `#X3D V3.3 utf8`.
fn read_version(source: &Source) -> Result<Version, Problem> {
    let line = source
        .text
        .trim_start()
        .lines()
        .next()
        .unwrap_or(&source.text);
    let refusal = |message: &str| Problem::at(source, source.span_of(line), message);
    let mut words = line.split_whitespace();
    let language = words.next().unwrap_or_default().to_ascii_uppercase();
    let number = words.next().unwrap_or_default();
    let version = Version::parse(number.trim_start_matches(['V', 'v']));
    match (language.as_str(), version) {
        ("#VRML" | "#X3D", Some(version)) if version >= Version(2, 0) => Ok(version),
        ("#VRML", Some(_)) | ("#INVENTOR", _) => {
            let help = "convert it first, as with `castle-model-converter old.wrl new.x3d`";
            Err(refusal("Veduta does not read VRML 1 or Open Inventor").help(help.to_owned()))
        }
        _ => Err(refusal(
            "this is not VRML or X3D: it starts with neither `#VRML V2.0`, `#X3D` nor an XML tag",
        )),
    }
}

impl<'a> Parser<'a, '_> {
    /// `None` for one that has no bearing on the scene.
    fn statement(&mut self) -> Result<Option<Statement<'a>>, Problem> {
        let first = self.word("a node")?;
        let statement = match first.text {
            "USE" => Statement::Use(self.word("a name")?),
            "DEF" => {
                let name = self.word("a name")?;
                let kind = self.word("a node")?;
                Statement::Node(self.node(kind, Some(name.text))?)
            }
            "PROTO" => Statement::Prototype(self.prototype()?),
            "EXTERNPROTO" => Statement::ExternPrototype(self.extern_prototype()?),
            "ROUTE" => Statement::Route(self.route(first)?),
            "IMPORT" => Statement::Import(self.renamed()?),
            "NULL" => return Ok(None),
            "EXPORT" | "PROFILE" | "COMPONENT" | "META" | "UNIT" => {
                self.header_statement(first)?;
                return Ok(None);
            }
            _ => Statement::Node(self.node(first, None)?),
        };
        Ok(Some(statement))
    }

    /// The statements up to the bracket or brace that closes `opening`.
    fn statements(&mut self, opening: Token<'a>) -> Result<Vec<Statement<'a>>, Problem> {
        let mut statements = Vec::new();
        while !self.closes(opening)? {
            statements.extend(self.statement()?);
        }
        Ok(statements)
    }

    fn header_statement(&mut self, keyword: Token<'a>) -> Result<(), Problem> {
        match keyword.text {
            "EXPORT" => _ = self.renamed()?,
            "PROFILE" => _ = self.word("a profile")?,
            "UNIT" => {
                let category = self.word("a category")?;
                self.word("the unit's name")?;
                let factor = self.word("a conversion factor")?;
                if let Err(message) = self.header.set_unit(category.text, factor.text) {
                    self.input.warn(self.error(keyword, message));
                }
            }
            "COMPONENT" => {
                // It is `Name:level`, with or without spaces.
                self.word("a component")?;
                if self.tokens.peek()?.text.starts_with(':') {
                    self.tokens.take()?;
                }
                self.literals()?;
            }
            _ => _ = self.literals()?,
        }
        Ok(())
    }

    /// The last name in `name` or `name AS other`.
    fn renamed(&mut self) -> Result<Token<'a>, Problem> {
        let name = self.endpoint_text()?;
        if self.tokens.take_if("AS")? {
            return self.word("a name");
        }
        let text = name.text.rsplit('.').next().unwrap_or_default();
        Ok(Token { text, ..name })
    }

    fn node(&mut self, kind: Token<'a>, name: Option<&'a str>) -> Result<NodeSyntax<'a>, Problem> {
        if kind.is_literal() && self.tokens.peek()?.text != "{" {
            return Err(self.unexpected(kind, "a node"));
        }
        let opening = self.open_brace()?;
        let mut fields = Vec::new();
        while !self.closes(opening)? {
            let next = self.tokens.peek()?;
            if matches!(next.text, "PROTO" | "EXTERNPROTO" | "ROUTE") {
                let statement = self.statement()?;
                fields.extend(statement.map(|it| FieldSyntax::unnamed(next.span, it)));
            } else if STORED.contains(&next.text) || EVENTS.contains(&next.text) {
                // Scripts and shaders declare fields of their own.
                fields.push(self.declaration(true)?);
            } else {
                let name = self.word("a field or `}`")?;
                if name.is_literal() {
                    return Err(self.unexpected(name, "a field or `}`"));
                }
                let value = self.value(name)?;
                fields.push(FieldSyntax { name, value });
            }
        }
        self.depth -= 1;
        Ok(NodeSyntax {
            kind,
            form: Form::Either,
            name,
            fields,
        })
    }

    fn value(&mut self, field: Token<'a>) -> Result<ValueSyntax<'a>, Problem> {
        let first = self.tokens.peek()?;
        if self.tokens.take_if("IS")? {
            return Ok(ValueSyntax::Is(self.word("a field of the prototype")?));
        }
        if self.tokens.take_if("[")? {
            if !self.tokens.peek()?.is_literal() {
                return Ok(ValueSyntax::Nodes(self.statements(first)?));
            }
            let text = self.literals()?;
            if !self.closes(first)? {
                return Err(self.unexpected(self.tokens.peek()?, "a value or `]`"));
            }
            return Ok(ValueSyntax::Text(text));
        }
        if first.is_literal() {
            return Ok(ValueSyntax::Text(self.literals()?));
        }
        if !self.is_at_node()? {
            return Err(self.unexpected(first, &format!("a value for `{:.40}`", field.text)));
        }
        Ok(ValueSyntax::Nodes(Vec::from_iter(self.statement()?)))
    }

    fn is_at_node(&self) -> Result<bool, Problem> {
        let mut ahead = self.tokens.clone();
        let first = ahead.take()?;
        Ok(matches!(first.text, "DEF" | "USE" | "NULL")
            || (first.is_word() && ahead.take()?.text == "{"))
    }

    /// Takes as many literals as follow. Their text is copied only if a comment must be left out.
    fn literals(&mut self) -> Result<&'a str, Problem> {
        let before = self.tokens.clone();
        let start = self.tokens.peek()?.span.start;
        let mut end = start;
        let mut count: usize = 0;
        let mut ahead = self.tokens.clone();
        while let token = ahead.take()?
            && token.is_literal()
        {
            self.tokens.clone_from(&ahead);
            end = token.span.end;
            count += 1;
        }
        let written = &self.input.source.text[start..end];
        if !written.contains('#') {
            return Ok(written);
        }
        let mut again = before;
        let mut text = String::with_capacity(written.len());
        for _ in 0..count {
            text.push_str(again.take()?.text);
            text.push(' ');
        }
        Ok(self.input.keep(text))
    }

    /// Such as `field SFColor tint 1 0 0`, or `eventIn SFTime start`.
    fn declaration(&mut self, needs_value: bool) -> Result<FieldSyntax<'a>, Problem> {
        let access = self.tokens.take()?;
        let is_stored = STORED.contains(&access.text);
        if !is_stored && !EVENTS.contains(&access.text) {
            return Err(self.unexpected(access, "`field`, `inputOutput` or the like"));
        }
        self.word("a field's type")?;
        let name = self.word("a field's name")?;
        // Some authors repeat the defaults in an EXTERNPROTO, where there should be none.
        let next = self.tokens.peek()?;
        let has_value = matches!(next.text, "IS" | "[" | "NULL") || next.is_literal();
        let value = if has_value || (is_stored && needs_value) {
            self.value(name)?
        } else {
            ValueSyntax::Text("")
        };
        Ok(FieldSyntax { name, value })
    }

    fn interface(&mut self, has_defaults: bool) -> Result<Vec<FieldSyntax<'a>>, Problem> {
        let opening = self.expect("[")?;
        let mut fields = Vec::new();
        while !self.closes(opening)? {
            fields.push(self.declaration(has_defaults)?);
        }
        Ok(fields)
    }

    fn prototype(&mut self) -> Result<Prototype<'a>, Problem> {
        let name = self.word("the prototype's name")?;
        self.descend(name)?;
        let interface = self.interface(true)?;
        let opening = self.expect("{")?;
        let body = self.statements(opening)?;
        self.depth -= 1;
        Ok(Prototype {
            name: name.text,
            interface,
            body,
        })
    }

    fn extern_prototype(&mut self) -> Result<ExternPrototype<'a>, Problem> {
        let name = self.word("the prototype's name")?;
        // The file that declares it has the same fields, and their defaults too.
        self.interface(false)?;
        let is_list = self.tokens.take_if("[")?;
        let span = self.tokens.peek()?.span;
        let text = self.literals()?;
        if is_list {
            self.expect("]")?;
        }
        Ok(ExternPrototype {
            name: name.text,
            urls: Token { text, span },
        })
    }

    fn route(&mut self, keyword: Token<'a>) -> Result<RouteSyntax<'a>, Problem> {
        let from = self.endpoint()?;
        self.expect("TO")?;
        Ok(RouteSyntax {
            span: keyword.span,
            from,
            to: self.endpoint()?,
        })
    }

    fn endpoint(&mut self) -> Result<Endpoint<'a>, Problem> {
        let written = self.endpoint_text()?;
        let Some((node, field)) = written.text.rsplit_once('.') else {
            return Err(self.unexpected(written, "`node.field`"));
        };
        Ok(Endpoint {
            node: node.trim(),
            field: field.trim(),
        })
    }

    /// `node.field`, which may have spaces around its dot.
    fn endpoint_text(&mut self) -> Result<Token<'a>, Problem> {
        let mut last = self.word("a name")?;
        let start = last.span.start;
        while last.text.ends_with('.') || self.tokens.peek()?.text.starts_with('.') {
            last = self.word("a field")?;
        }
        Ok(Token {
            text: &self.input.source.text[start..last.span.end],
            span: Span::from(start..last.span.end),
        })
    }

    fn open_brace(&mut self) -> Result<Token<'a>, Problem> {
        let opening = self.expect("{")?;
        self.descend(opening)?;
        Ok(opening)
    }

    /// The parser recurses, so its depth is limited.
    fn descend(&mut self, at: Token<'a>) -> Result<(), Problem> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.error(at, too_deep("nodes", MAX_NESTING)));
        }
        Ok(())
    }

    /// Takes the bracket or brace that closes `opening`, if it comes next.
    fn closes(&mut self, opening: Token<'a>) -> Result<bool, Problem> {
        if self.tokens.peek()?.text.is_empty() {
            let message = format!("the file ends before this `{}` is closed", opening.text);
            return Err(self.error(opening, message));
        }
        let closing = if opening.text == "[" { "]" } else { "}" };
        self.tokens.take_if(closing)
    }

    fn word(&mut self, expected: &str) -> Result<Token<'a>, Problem> {
        let token = self.tokens.take()?;
        if !token.is_word() {
            return Err(self.unexpected(token, expected));
        }
        Ok(token)
    }

    fn expect(&mut self, text: &str) -> Result<Token<'a>, Problem> {
        let token = self.tokens.take()?;
        if token.text != text {
            return Err(self.unexpected(token, &format!("`{text}`")));
        }
        Ok(token)
    }

    fn unexpected(&self, found: Token<'a>, expected: &str) -> Problem {
        let message = match found.text {
            "" => format!("expected {expected}, but the file ends"),
            text => format!("expected {expected}, and found `{text:.40}`"),
        };
        self.error(found, message)
    }

    fn error(&self, at: Token<'a>, message: String) -> Problem {
        at.span.error(self.input.source, message)
    }
}
