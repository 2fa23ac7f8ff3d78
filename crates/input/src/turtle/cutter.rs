//! Cuts a Turtle or TriG document into blocks, following its directives and graphs.

use std::sync::Arc;

use oxrdf::{GraphName, NamedNode};

use super::block::{Block, Scope};
use super::context::{Context, Validation, fault};
use super::statement::{Dialect, Directive, Kind, MAX_DEPTH, Statement, ends_line, skip_trivia};
use crate::blank::BlankNodes;
use crate::compression::Stream;
use crate::document::Document;
use crate::position::{Fault, Position};
use crate::repair::{Mender, Repairs};
use crate::window::{JOB_BYTES, Window};
use crate::{Error, Format, Options, Repair};

/// More than the statement finder ever looks past the next token's start.
const LOOKAHEAD: usize = 16;
/// A longer line is cut between its statements.
const LONGEST_LINE: usize = 8 * JOB_BYTES;

pub(super) const GRAPH_UNKNOWN: &str = "the graph of the statements that follow would be a guess";

/// Part of a job. What the cutter finds travels with the blocks, to be reported in order.
pub(crate) enum Piece {
    Block(Block),
    Prefix(String, String),
    Repaired(Repairs, Fault, Vec<u8>),
    Rejected(Fault, Vec<u8>),
    Failed(Error),
}

pub(crate) struct Cutter {
    window: Window,
    dialect: Dialect,
    context: Context,
    scope: Scope,
    /// Where the open graph began.
    opened: Position,
    blank_nodes: BlankNodes,
    pieces: Vec<Piece>,
    done: bool,
}

impl Cutter {
    pub(crate) fn new(stream: Stream, document: &Document, options: &Options) -> Self {
        Self {
            window: Window::new(stream, options),
            dialect: Dialect { graphs: document.format == Format::TriG, lenient: options.lenient },
            context: Context {
                base: document.base.as_deref().map(Arc::from),
                ..Context::default()
            },
            scope: Scope::Document,
            opened: Position::START,
            blank_nodes: BlankNodes::new(document.number, options.keep_blank_labels),
            pieces: Vec::new(),
            done: false,
        }
    }

    /// The pieces of the next job.
    pub(crate) fn cut(&mut self, document: &Document) -> Option<Vec<Piece>> {
        let limit = self.window.offset + self.window.job_bytes as u64;
        while !self.done && self.window.offset < limit {
            if let Err(error) = self.step(document) {
                self.pieces.push(Piece::Failed(error));
                self.done = true;
            }
        }
        Some(std::mem::take(&mut self.pieces)).filter(|pieces| !pieces.is_empty() || !self.done)
    }

    /// Cuts a block, and the directive or brace after it.
    fn step(&mut self, document: &Document) -> Result<(), Error> {
        let mut end = 0;
        let statement = loop {
            let text = self.window.text();
            let statement = Statement::find(text, end, self.dialect);
            if !self.window.at_end && skip_trivia(text, statement.end) + LOOKAHEAD > text.len() {
                self.window.extend(document)?;
                continue;
            }
            if statement.kind != Kind::Triples || statement.start == text.len() {
                break statement;
            }
            end = statement.end;
            // Statements that share a line are skipped together, so they stay in one block.
            if end >= self.window.job_bytes && ends_line(text, end) && text[end - 1] != b'\r'
                || end >= LONGEST_LINE
            {
                self.cut_block(end);
                return Ok(());
            }
        };
        let length = statement.end - statement.start;
        match statement.kind {
            Kind::Close => {
                self.cut_block(statement.end - 1);
                self.close(document)
            }
            Kind::Triples => {
                self.cut_block(end);
                self.finish(document)
            }
            Kind::TooDeep => {
                self.cut_block(statement.start);
                let at = self.window.position.after(&self.window.text()[..length - 1]);
                let cause = format!("brackets are nested more than {MAX_DEPTH} deep");
                Err(document.fatal(Fault::syntax(at, cause), "it is over the limit"))
            }
            Kind::Open | Kind::Directive(_) => {
                self.cut_block(statement.start);
                let offset = self.window.offset;
                let (start, text) = self.window.take(length);
                let text = text.to_vec();
                match (&self.scope, statement.kind) {
                    (Scope::Graph(_), _) => Err(self.unclosed(document, start)),
                    (_, Kind::Directive(directive)) => self
                        .follow(directive, start, text)
                        .map_err(|fault| document.fatal(fault, "it is over the limit")),
                    _ if self.window.text().starts_with(b"|") => {
                        let fault =
                            Fault::parsed(start, &[&text[..], b"|"].concat(), length - 1, "");
                        Err(document.fatal(fault, "its braces could be taken for a graph's"))
                    }
                    _ => {
                        self.open(start, offset, text).map_err(|f| document.fatal(f, GRAPH_UNKNOWN))
                    }
                }
            }
        }
    }

    fn cut_block(&mut self, length: usize) {
        let text = &self.window.text()[..length];
        let first = skip_trivia(text, 0);
        if first == length
            || text[first..].starts_with(crate::encoding::UTF8_MARK)
                && skip_trivia(text, first + 3) == length
        {
            self.window.take(length);
            return;
        }
        let (context, offset) = (self.context.for_text(text), self.window.offset);
        let (start, text) = self.window.take_owned(length);
        self.pieces.push(Piece::Block(Block {
            text,
            start,
            offset,
            context,
            scope: self.scope.clone(),
        }));
    }

    fn open(&mut self, start: Position, offset: u64, header: Vec<u8>) -> Result<(), Fault> {
        self.blank_nodes.enter(offset, &header);
        let name = match self.context.graph(start, &header, Validation::Strict) {
            Ok(name) => name,
            Err(fault) => match self.context.graph(start, &header, Validation::None) {
                Ok(GraphName::NamedNode(mut node)) => {
                    let mut mender = Mender::default();
                    mender.node(&mut node).ok_or_else(|| fault.clone())?;
                    self.mended(mender.repairs, fault, header);
                    node.into()
                }
                _ => return Err(fault),
            },
        };
        let mut spelling = String::new();
        match &name {
            GraphName::NamedNode(node) => spelling = node.to_string(),
            GraphName::BlankNode(node) => self.blank_nodes.spell(node.as_ref(), &mut spelling),
            GraphName::DefaultGraph => {}
        }
        self.scope = Scope::Graph((!name.is_default_graph()).then(|| spelling.into()));
        self.opened = start;
        Ok(())
    }

    fn close(&mut self, document: &Document) -> Result<(), Error> {
        let (at, _) = self.window.take(1);
        match std::mem::replace(&mut self.scope, Scope::Document) {
            Scope::Graph(_) => Ok(()),
            Scope::Document => Err(document.fatal(
                Fault::syntax(at, "this brace closes no graph"),
                "the graph of the statements before it would be a guess",
            )),
        }
    }

    fn finish(&mut self, document: &Document) -> Result<(), Error> {
        self.done = true;
        match self.scope {
            Scope::Graph(_) => Err(self.unclosed(document, self.window.position)),
            Scope::Document => Ok(()),
        }
    }

    fn unclosed(&self, document: &Document, at: Position) -> Error {
        let cause = format!("the graph opened on line {} is not closed", self.opened.line);
        document.fatal(Fault::syntax(at, cause), "where the graph ends would be a guess")
    }

    fn mended(&mut self, repairs: Repairs, fault: Fault, text: Vec<u8>) {
        self.pieces.push(if self.dialect.lenient {
            Piece::Repaired(repairs, fault, text)
        } else {
            Piece::Rejected(fault, text)
        });
    }

    fn follow(
        &mut self,
        directive: Directive,
        start: Position,
        text: Vec<u8>,
    ) -> Result<(), Fault> {
        let fault = match self.declaration(start, &text, Validation::Strict) {
            Ok((name, iri)) => return self.declare(start, name, iri),
            Err(fault) => fault,
        };
        if let Some((name, iri, repairs)) = self.mend_directive(start, &text) {
            self.mended(repairs, fault, text);
            return self.declare(start, name, iri);
        }
        // What an earlier directive declared is not what the statements below mean.
        match directive {
            Directive::Base => self.context.base = None,
            Directive::Prefix => {
                let words =
                    text.split(|b| b" \t\r\n:<".contains(b)).filter(|word| !word.is_empty());
                let before_colon = text.split(|&b| b == b':').next().unwrap_or_default();
                let unnamed = before_colon.trim_ascii_end().len() <= "@prefix".len();
                let name = words.skip(1).find(|_| !unnamed).unwrap_or_default();
                self.context.prefixes.remove(name);
            }
        }
        self.pieces.push(Piece::Rejected(fault, text));
        Ok(())
    }

    fn mend_directive(
        &self,
        start: Position,
        text: &[u8],
    ) -> Option<(Option<String>, String, Repairs)> {
        let mut mender = Mender::default();
        let mut text = text.to_vec();
        if text.starts_with(b"@") != text.ends_with(b".") {
            mender.repairs.insert(Repair::Directive);
            if text.pop_if(|last| *last == b'.').is_none() {
                text.push(b'.');
            }
        }
        let (name, iri) = self.declaration(start, &text, Validation::None).ok()?;
        let mut node = NamedNode::new_unchecked(iri);
        mender.node(&mut node)?;
        (!mender.repairs.is_empty()).then(|| (name, node.into_string(), mender.repairs))
    }

    /// The prefix that a directive declares, or `None` for the base, and its IRI.
    fn declaration(
        &self,
        start: Position,
        text: &[u8],
        validation: Validation,
    ) -> Result<(Option<String>, String), Fault> {
        if let Some(fault) = Fault::in_encoding(start, text) {
            return Err(fault);
        }
        let context = Context { base: self.context.base.clone(), ..Context::default() };
        let mut parser = context.turtle(validation).for_slice(text);
        if let Some(error) = parser.find_map(Result::err) {
            return Err(fault(start, text, 0, &error));
        }
        let prefix = parser.prefixes().next().map(|(name, iri)| (Some(name.to_owned()), iri));
        let (name, iri) = prefix.unwrap_or((None, parser.base_iri().unwrap_or_default()));
        Ok((name, iri.to_owned()))
    }

    fn declare(&mut self, start: Position, name: Option<String>, iri: String) -> Result<(), Fault> {
        match name {
            _ if iri.len() > crate::MAX_NAMESPACE_BYTES => {
                return Err(Fault::syntax(start, crate::long_namespace()));
            }
            None => self.context.base = Some(iri.into()),
            Some(name) => {
                self.context.prefixes.insert(name.as_bytes().into(), iri.as_str().into());
                self.pieces.push(Piece::Prefix(name, iri));
            }
        }
        Ok(())
    }
}
