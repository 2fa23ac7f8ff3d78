//! RDF/XML, each document on one thread.

mod entities;
mod guard;
mod parser_gaps;

pub(crate) use parser_gaps::plain_prolog;

use std::cell::RefCell;
use std::io::{self, Read};

use oxrdf::{Literal, Term};
use oxrdfio::{RdfFormat, RdfParseError};

use self::guard::{Guard, Stop};
use self::parser_gaps::{NO_LANGUAGE, without_stray_brackets};
use crate::compression::Stream;
use crate::emitter::Emitter;
use crate::position::Fault;
use crate::{Error, QuadSink};

/// Lets the guard be asked for its position while the parser reads from it.
struct Shared<'a>(&'a RefCell<Guard>);

impl Read for Shared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

pub(crate) fn parse<S: QuadSink>(stream: Stream, out: &mut Emitter<'_, S>) -> Result<(), Error> {
    let stream =
        without_stray_brackets(stream).map_err(|cause| Error::read(&out.document.name, cause))?;
    let guard = RefCell::new(Guard::new(stream, out.document.base.as_deref()));
    let parser = out.document.parser(RdfFormat::RdfXml)?;
    let mut quads = if out.lenient { parser.lenient() } else { parser }.for_reader(Shared(&guard));
    out.blank_nodes.enter(0, b"");
    let mut first = true;
    while let Some(result) = quads.next() {
        let mut quad = result.map_err(|error| failure(&mut guard.borrow_mut(), &error, out))?;
        if let Term::Literal(literal) = &mut quad.object
            && literal.language() == Some(NO_LANGUAGE)
        {
            *literal = Literal::new_simple_literal(literal.value());
        }
        out.push_unchecked(quad, |_| guard.borrow().position)?;
        // Prefixes go out of scope with the root, which is open at the first statement.
        if std::mem::take(&mut first) {
            quads.prefixes().for_each(|(name, iri)| out.declare_prefix(name, iri));
        }
    }
    Ok(())
}

fn failure<S>(guard: &mut Guard, error: &RdfParseError, out: &Emitter<'_, S>) -> Error {
    let (document, message) = (out.document, error.to_string());
    let fault = match guard.stop.take() {
        Some(Stop::Io(cause)) => return Error::read(&document.name, cause),
        Some(Stop::Fault(fault)) => fault,
        // A bad IRI or language tag, or an `rdf:ID` that is used twice.
        None if !out.lenient
            && (message.starts_with("error while parsing")
                || message.contains("already been used")) =>
        {
            return document.error(Fault::classified(guard.position, &message));
        }
        None => Fault::syntax(guard.position, message),
    };
    document.fatal(fault, "RDF/XML has no safe place to resume")
}
