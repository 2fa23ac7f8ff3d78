//! Parses a run of whole statements, and recovers from the bad ones.

use std::sync::Arc;

use memchr::memchr;
use oxrdf::{GraphName, Quad};

use super::context::{Context, Validation, fault};
use super::cutter::GRAPH_UNKNOWN;
use super::quick::Quick;
use super::statement::{Dialect, Statement, ends_line, skip_trivia};
use crate::emitter::Emitter;
use crate::position::{Fault, Position};
use crate::repair::Mender;
use crate::{Error, QuadSink};

/// Text with more quads than this is parsed twice rather than held.
const HELD_QUADS: usize = 30_000;
/// Starting `oxttl` for one statement takes time, so once the quick reader has stopped more often
/// than this, and once more for so many bytes, the rest of the block goes to `oxttl`.
const STOPS: usize = 8;
const BYTES_A_STOP: usize = 1024;

#[derive(Clone)]
pub(super) enum Scope {
    Document,
    /// Between braces, with the spelling of the graph's name if it has one.
    Graph(Option<Arc<str>>),
}

/// Statements with no directive or graph boundary among them.
pub(crate) struct Block {
    pub(super) text: Vec<u8>,
    pub(super) start: Position,
    pub(super) offset: u64,
    pub(super) context: Context,
    pub(super) scope: Scope,
}

/// What a lenient load keeps or skips as one: statements up to a dot that ends a line. A dot
/// within a line may be in the middle of a badly quoted term, as in `<http://e/a>.html> .`.
struct Unit<'a> {
    text: &'a [u8],
    start: Position,
    broken: bool,
    runaway: bool,
}

impl Block {
    pub(super) fn parse<S: QuadSink>(&self, out: &mut Emitter<'_, S>) -> Result<(), Error> {
        out.blank_nodes.enter(self.offset, &self.text);
        let (mut done, mut start, mut stops) = (0, self.start, 0);
        let mut quick = str::from_utf8(&self.text).ok().map(|text| Quick::new(text, &self.context));
        while let Some(quick) = quick.as_mut().filter(|_| stops <= STOPS + done / BYTES_A_STOP) {
            let reached = quick.push(done, self.graph(), out)?;
            if skip_trivia(&self.text, reached) == self.text.len() {
                return Ok(());
            }
            (start, done) = (start.after(&self.text[done..reached]), reached);
            let Some(unit) = units(start, &self.text[done..]).next() else { break };
            if self
                .push_if_valid(&self.context.for_text(unit.text), unit.start, unit.text, out)?
                .is_err()
            {
                break;
            }
            (start, done) =
                (unit.start.after(unit.text), skip_trivia(&self.text, done) + unit.text.len());
            stops += 1;
        }
        self.parse_rest(start, &self.text[done..], out)
    }

    /// Parses the end of the block with `oxttl`.
    fn parse_rest<S: QuadSink>(
        &self,
        start: Position,
        text: &[u8],
        out: &mut Emitter<'_, S>,
    ) -> Result<(), Error> {
        if out.lenient {
            return match self.push_if_valid(&self.context, start, text, out)? {
                Ok(()) => Ok(()),
                Err(_) => units(start, text).try_for_each(|unit| self.recover(&unit, out)),
            };
        }
        self.push_while_valid(&self.context, start, text, out)?.map_err(|fault| {
            let dead_end = units(start, text).find_map(|unit| self.dead_end(&unit, &fault, out));
            dead_end.unwrap_or_else(|| out.document.error(fault))
        })
    }

    /// Pushes the quads of `text` up to its first fault, and gives that.
    fn push_while_valid<S: QuadSink>(
        &self,
        context: &Context,
        start: Position,
        text: &[u8],
        out: &mut Emitter<'_, S>,
    ) -> Result<Result<(), Fault>, Error> {
        let mut pushed = Ok(());
        let parsed = self.visit(context, start, text, Validation::Strict, |quad| {
            pushed = out.push_quad(&quad, self.graph());
            pushed.is_ok()
        });
        pushed.map(|()| parsed)
    }

    /// Pushes all the quads of `text`, or none if it has a fault.
    fn push_if_valid<S: QuadSink>(
        &self,
        context: &Context,
        start: Position,
        text: &[u8],
        out: &mut Emitter<'_, S>,
    ) -> Result<Result<(), Fault>, Error> {
        let (mut quads, mut count) = (Vec::new(), 0);
        let parsed = self.visit(context, start, text, Validation::Strict, |quad| {
            count += 1;
            quads.extend((count <= HELD_QUADS).then_some(quad));
            true
        });
        match parsed {
            Ok(()) if count <= HELD_QUADS => self.push_all(&quads, out).map(Ok),
            Ok(()) => self.push_while_valid(context, start, text, out),
            Err(fault) => Ok(Err(fault)),
        }
    }

    fn graph(&self) -> Option<&str> {
        match &self.scope {
            Scope::Graph(name) => name.as_deref(),
            Scope::Document => None,
        }
    }

    fn push_all<S: QuadSink>(&self, quads: &[Quad], out: &mut Emitter<'_, S>) -> Result<(), Error> {
        quads.iter().try_for_each(|quad| out.push_quad(quad, self.graph()))
    }

    fn recover<S: QuadSink>(&self, unit: &Unit<'_>, out: &mut Emitter<'_, S>) -> Result<(), Error> {
        let context = self.context.for_text(unit.text);
        let Err(fault) = self.push_if_valid(&context, unit.start, unit.text, out)? else {
            return Ok(());
        };
        if !unit.broken
            && let Some((quads, repairs)) = Mender::statement(unit.text, |text| {
                self.unvalidated(&context, unit.start, text).ok()
            })
        {
            out.note_repairs(&repairs, &fault, unit.text);
            return self.push_all(&quads, out);
        }
        match self.dead_end(unit, &fault, out) {
            Some(error) => Err(error),
            None => out.reject(fault, unit.text.trim_ascii_end()),
        }
    }

    /// The error to stop with if `fault` is in `unit`, and the text after it cannot be trusted.
    fn dead_end<S>(&self, unit: &Unit<'_>, fault: &Fault, out: &Emitter<'_, S>) -> Option<Error> {
        if !(unit.start.line..=unit.start.after(unit.text).line).contains(&fault.at.line) {
            return None;
        }
        let opens_graph = memchr(b'{', unit.text).is_some_and(|brace| {
            self.context.graph(unit.start, &unit.text[..=brace], Validation::None).is_ok()
        });
        if opens_graph {
            let fault =
                Fault::syntax(fault.at, "Turtle has no graphs: load TriG with --format trig");
            return Some(out.document.fatal(fault, GRAPH_UNKNOWN));
        }
        unit.runaway.then(|| {
            let line = unit.start.line;
            let reason = format!(
                "a long string in the statement on line {line} seems to be unclosed, so quoted text \
                 could be taken for statements"
            );
            out.document.fatal(fault.clone(), &reason)
        })
    }

    fn unvalidated(
        &self,
        context: &Context,
        start: Position,
        text: &[u8],
    ) -> Result<Vec<Quad>, Fault> {
        let mut quads = Vec::new();
        self.visit(context, start, text, Validation::None, |quad| {
            quads.push(quad);
            true
        })?;
        Ok(quads)
    }

    /// Hands the quads of `text` to `accept` until that gives false.
    fn visit(
        &self,
        context: &Context,
        start: Position,
        text: &[u8],
        validation: Validation,
        mut accept: impl FnMut(Quad) -> bool,
    ) -> Result<(), Fault> {
        // The parser is only given UTF-8, but an earlier fault still comes first.
        let misencoded = Fault::in_encoding(start, text);
        let lossy = String::from_utf8_lossy(text);
        // Without a line end, the parser cuts short a final name that has an escape in it.
        let (open, close) =
            if matches!(self.scope, Scope::Document) { ("", "\n") } else { ("{ ", "\n}") };
        let (lead, whole) = (open.len(), [open, &lossy, close].concat());
        let quads: Box<dyn Iterator<Item = _>> = match self.scope {
            Scope::Document => {
                let triples = context.turtle(validation).for_slice(&whole);
                Box::new(triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph))))
            }
            Scope::Graph(_) => Box::new(context.trig(validation).for_slice(&whole)),
        };
        for quad in quads {
            match quad.map_err(|error| fault(start, lossy.as_bytes(), lead, &error)) {
                Ok(quad) => {
                    if misencoded.is_none() && !accept(quad) {
                        break;
                    }
                }
                Err(fault) => {
                    return Err(misencoded.filter(|m| m.at.line <= fault.at.line).unwrap_or(fault));
                }
            }
        }
        misencoded.map_or(Ok(()), Err)
    }
}

fn units(start: Position, text: &[u8]) -> impl Iterator<Item = Unit<'_>> {
    let (mut end, mut position, mut counted) = (0, start, 0);
    std::iter::from_fn(move || {
        let first = Some(skip_trivia(text, end)).filter(|&first| first < text.len())?;
        position = position.after(&text[counted..first]);
        counted = first;
        let mut unit = Unit { text: &[], start: position, broken: false, runaway: false };
        while unit.text.is_empty() || !ends_line(text, end) {
            let statement = Statement::find(text, end, Dialect { graphs: false, lenient: true });
            end = statement.end;
            unit.text = &text[first..end];
            unit.broken |= statement.broken;
            unit.runaway |= statement.runaway;
        }
        Some(unit)
    })
}
