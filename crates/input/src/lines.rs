//! N-Triples and N-Quads.
//!
//! Most lines are already canonical, so their terms go to the sink as they are, and are validated
//! only when the sink has not seen them. Any other line goes through `oxrdfio` by itself, so that
//! a bad line can neither swallow a good one nor leave a part of itself behind.

use memchr::{memchr, memchr2, memrchr2};
use oxrdf::Quad;
use oxrdfio::{RdfFormat, RdfParser, RdfSyntaxError};

use crate::blank::is_label;
use crate::document::Document;
use crate::emitter::Emitter;
use crate::encoding::UTF8_MARK;
use crate::position::{Fault, Position};
use crate::repair::Mender;
use crate::term::{is_canonical_iri, is_canonical_literal};
use crate::window::Window;
use crate::{Error, Format, QuadSink};

/// So many lines are split at a time, so that the sink can fetch their nodes together.
const LOOK_AHEAD: usize = 64;

/// The next run of whole lines.
pub(crate) fn cut(
    window: &mut Window,
    document: &Document,
) -> Result<Option<(Position, Vec<u8>)>, Error> {
    while !window.at_end {
        window.extend(document)?;
        // A final CR may be half of a CRLF.
        let text = window.text().strip_suffix(b"\r").unwrap_or(window.text());
        if let Some(last) = memrchr2(b'\n', b'\r', text).filter(|_| !window.at_end) {
            return Ok(Some(window.take_owned(last + 1)));
        }
    }
    let rest = window.text().len();
    Ok((rest > 0).then(|| window.take_owned(rest)))
}

pub(crate) fn parse<S: QuadSink>(
    mut position: Position,
    mut text: &[u8],
    out: &mut Emitter<'_, S>,
) -> Result<(), Error> {
    let quads = out.document.format == Format::NQuads;
    let mut known = Interner::default();
    let (mut lines, mut expected) = (Vec::new(), Vec::new());
    while !text.is_empty() {
        while !text.is_empty() && lines.len() < LOOK_AHEAD {
            let (line, rest) = text.split_at(memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
            lines.push((line, split(line, quads)));
            text = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
        }
        for role in [0, 2] {
            expected.clear();
            expected.extend(lines.iter().filter_map(|(_, terms)| Some(terms.as_ref()?.0[role])));
            expected.dedup();
            out.sink.expect(&expected);
        }
        for (line, terms) in lines.drain(..) {
            let voided = match terms.and_then(|terms| known.intern_all(terms, out)) {
                Some((triple, graph)) => out.push(triple, graph)?,
                None if line.is_empty() => false,
                None => parse_line(position, line, out).map(|()| true)?,
            };
            if voided {
                (known.subject, known.graph) = (None, None);
            }
            position.line += 1;
        }
    }
    Ok(())
}

type Terms<'a> = ([&'a [u8]; 3], Option<&'a [u8]>);

/// Cuts a line that has the usual shape. The terms are of the right kinds, but may be invalid.
#[inline]
fn split(line: &[u8], quads: bool) -> Option<Terms<'_>> {
    let (subject, rest) = node(line)?;
    let (predicate, rest) = iri(skip_blanks(rest))?;
    let rest = skip_blanks(rest);
    let (object, rest) = if rest.starts_with(b"\"") { literal(rest)? } else { node(rest)? };
    let rest = skip_blanks(rest);
    let (graph, rest) = match node(rest).filter(|_| quads) {
        Some((graph, rest)) => (Some(graph), skip_blanks(rest)),
        None => (None, rest),
    };
    skip_blanks(rest.strip_prefix(b".")?)
        .is_empty()
        .then_some(([subject, predicate, object], graph))
}

#[inline]
fn skip_blanks(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] = text {
        text = rest;
    }
    text
}

#[inline]
fn node(text: &[u8]) -> Option<(&[u8], &[u8])> {
    if text.starts_with(b"_:") {
        Some(text.split_at(memchr2(b' ', b'\t', text)?))
    } else {
        iri(text)
    }
}

#[inline]
fn iri(text: &[u8]) -> Option<(&[u8], &[u8])> {
    Some(text.split_at(memchr(b'>', text.strip_prefix(b"<")?)? + 2))
}

#[inline]
fn literal(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut end = 1;
    loop {
        end += memchr2(b'"', b'\\', text.get(end..)?)? + 1;
        if text[end - 1] == b'"' {
            break;
        }
        end += 1;
    }
    end += match &text[end..] {
        [b'@', tag @ ..] => 1 + tag.iter().position(|b| matches!(b, b' ' | b'\t' | b'.'))?,
        [b'^', b'^', datatype @ ..] => 2 + iri(datatype)?.0.len(),
        _ => 0,
    };
    Some(text.split_at(end))
}

/// Interns the terms of a line. Dumps repeat the subject and the graph from line to line.
#[derive(Default)]
struct Interner<'a> {
    subject: Option<(&'a [u8], u32)>,
    graph: Option<(&'a [u8], u32)>,
    scoped: Vec<u8>,
}

impl<'a> Interner<'a> {
    #[inline]
    fn intern_all<S: QuadSink>(
        &mut self,
        ([subject, predicate, object], graph): Terms<'a>,
        out: &mut Emitter<'_, S>,
    ) -> Option<([u32; 3], Option<u32>)> {
        let subject_id = self.intern_again(subject, self.subject, out)?;
        self.subject = Some((subject, subject_id));
        let triple = [subject_id, self.intern(predicate, out)?, self.intern(object, out)?];
        let Some(graph) = graph else { return Some((triple, None)) };
        let graph_id = self.intern_again(graph, self.graph, out)?;
        self.graph = Some((graph, graph_id));
        Some((triple, Some(graph_id)))
    }

    #[inline]
    fn intern_again<S: QuadSink>(
        &mut self,
        term: &[u8],
        last: Option<(&[u8], u32)>,
        out: &mut Emitter<'_, S>,
    ) -> Option<u32> {
        match last {
            Some((spelling, id)) if spelling == term => Some(id),
            _ => self.intern(term, out),
        }
    }

    #[inline]
    fn intern<S: QuadSink>(&mut self, term: &[u8], out: &mut Emitter<'_, S>) -> Option<u32> {
        match term {
            [b'<', ..] => out.sink.intern(term, is_canonical_iri),
            [b'_', b':', label @ ..] => {
                self.scoped.clear();
                self.scoped.extend_from_slice(out.blank_nodes.prefix().as_bytes());
                self.scoped.extend_from_slice(label);
                out.sink.intern(&self.scoped, |_| str::from_utf8(label).is_ok_and(is_label))
            }
            _ => out.sink.intern(term, is_canonical_literal),
        }
    }
}

#[cold]
fn parse_line<S: QuadSink>(
    start: Position,
    line: &[u8],
    out: &mut Emitter<'_, S>,
) -> Result<(), Error> {
    // Joined files keep their marks.
    let line = line.strip_prefix(UTF8_MARK).unwrap_or(line);
    if line.starts_with(b"#") {
        return Ok(());
    }
    if let Some(fault) = Fault::in_encoding(start, line) {
        return out.reject(fault, line);
    }
    let parser = RdfParser::from_format(match out.document.format {
        Format::NQuads => RdfFormat::NQuads,
        _ => RdfFormat::NTriples,
    });
    let quads = match parser.clone().for_slice(line).collect::<Result<Vec<Quad>, _>>() {
        Ok(quads) => quads,
        Err(error) => {
            let fault = fault(start, line, &error);
            let lax = |text: &[u8]| parser.lenient().for_slice(text).map(Result::ok).collect();
            let Some((quads, repairs)) =
                out.lenient.then(|| Mender::statement(line, lax)).flatten()
            else {
                return out.reject(fault, line);
            };
            out.note_repairs(&repairs, &fault, line);
            quads
        }
    };
    quads.iter().try_for_each(|quad| out.push_quad(quad, None))
}

fn fault(start: Position, line: &[u8], error: &RdfSyntaxError) -> Fault {
    let offset = error.location().map_or(0, |range| range.start.offset as usize);
    // The message starts with a position within the line alone.
    let message = error.to_string();
    Fault::parsed(start, line, offset, message.split_once(": ").map_or(&message, |(_, m)| m))
}
