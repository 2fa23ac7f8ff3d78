//! Reads the plain Turtle that dumps are made of, straight into canonical spellings.
//!
//! It knows absolute IRIs, simple prefixed names and labels, brackets, and most literals. At
//! anything else, valid or not, it stops, and `oxttl` reads that statement and names its fault.

use std::ops::Range;

use memchr::{memchr, memchr2};

use super::context::Context;
use super::statement::{ends_line, skip_trivia};
use crate::emitter::Emitter;
use crate::term::{is_canonical_iri, is_canonical_literal, is_common_iri};
use crate::{Error, QuadSink};

/// So many triples are gathered, so that the sink can fetch their nodes together.
const LOOK_AHEAD: usize = 64;
/// The deepest brackets, and the most bytes of spellings for one line of statements.
const DEPTH: usize = 32;
const SPELLED: usize = 4 << 20;

const TYPE: &[u8] = b"<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const XSD: &[u8] = b"\"^^<http://www.w3.org/2001/XMLSchema#";

/// Where a term's spelling is.
type Term = Range<usize>;

/// A prefix, its namespace, and whether any plain local name makes a valid IRI with that.
type Prefix<'a> = (&'a [u8], &'a [u8], bool);

pub(super) struct Quick<'a> {
    text: &'a [u8],
    at: usize,
    context: &'a Context,
    /// The few that were used last.
    prefixes: Vec<Prefix<'a>>,
    spellings: Vec<u8>,
    triples: Vec<[Term; 3]>,
}

impl<'a> Quick<'a> {
    pub(super) fn new(text: &'a str, context: &'a Context) -> Self {
        let (prefixes, spellings, triples) = Default::default();
        Self { text: text.as_bytes(), at: 0, context, prefixes, spellings, triples }
    }

    /// Pushes the statements from the offset `from` on, as far as it can, and gives where it
    /// stopped. That is always after a dot that ends a line.
    pub(super) fn push<S: QuadSink>(
        &mut self,
        from: usize,
        graph: Option<&str>,
        out: &mut Emitter<'_, S>,
    ) -> Result<usize, Error> {
        let (mut done, mut whole) = (from, 0);
        self.at = from;
        while self.statement(out).is_some() {
            if ends_line(self.text, self.at) {
                if self.triples.len() >= LOOK_AHEAD {
                    self.flush(graph, out)?;
                }
                (done, whole) = (self.at, self.triples.len());
            }
        }
        self.triples.truncate(whole);
        self.flush(graph, out).map(|()| done)
    }

    fn flush<S: QuadSink>(
        &mut self,
        graph: Option<&str>,
        out: &mut Emitter<'_, S>,
    ) -> Result<(), Error> {
        let spelled = |triple: &[Term; 3]| triple.clone().map(|term| &self.spellings[term]);
        for triples in self.triples.chunks(LOOK_AHEAD) {
            out.push_spelled(&Vec::from_iter(triples.iter().map(spelled)), graph)?;
        }
        self.triples.clear();
        self.spellings.clear();
        Ok(())
    }

    /// The next byte that is not white space or a comment.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        self.at = skip_trivia(self.text, self.at);
        self.text.get(self.at).copied()
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn statement<S>(&mut self, out: &mut Emitter<'_, S>) -> Option<()> {
        let subject = self.node(out)?;
        self.properties(&subject, 0, out)?;
        // A dot before a digit begins a number.
        (self.eat(b'.') && self.text.get(self.at).is_none_or(u8::is_ascii_whitespace)).then_some(())
    }

    fn properties<S>(
        &mut self,
        subject: &Term,
        depth: usize,
        out: &mut Emitter<'_, S>,
    ) -> Option<()> {
        loop {
            let is_type = self.peek()? == b'a' && self.text.get(self.at + 1)?.is_ascii_whitespace();
            self.at += usize::from(is_type);
            let predicate = if is_type { self.spell(&[TYPE]) } else { self.iri()? };
            loop {
                let object = self.object(depth, out).filter(|_| self.spellings.len() < SPELLED)?;
                self.triples.push([subject.clone(), predicate.clone(), object]);
                if !self.eat(b',') {
                    break;
                }
            }
            if !self.eat(b';') || matches!(self.peek()?, b'.' | b']') {
                return Some(());
            }
        }
    }

    fn object<S>(&mut self, depth: usize, out: &mut Emitter<'_, S>) -> Option<Term> {
        match self.peek()? {
            b'"' => self.string(),
            b'0'..=b'9' | b'-' | b'+' => self.number(),
            b'[' if depth < DEPTH => {
                let node = self.spell(&[out.blank_nodes.fresh().as_bytes()]);
                self.at += 1;
                if self.peek()? != b']' {
                    self.properties(&node, depth + 1, out)?;
                }
                self.eat(b']').then_some(node)
            }
            _ => match self.word()? {
                truth @ (b"true" | b"false")
                    if self.text.get(self.at + truth.len()) != Some(&b':') =>
                {
                    self.at += truth.len();
                    Some(self.spell(&[b"\"", truth, XSD, b"boolean>"]))
                }
                _ => self.node(out),
            },
        }
    }

    #[inline]
    fn spell(&mut self, parts: &[&[u8]]) -> Term {
        let start = self.spellings.len();
        parts.iter().for_each(|part| self.spellings.extend_from_slice(part));
        start..self.spellings.len()
    }

    /// The letters, digits, hyphens, underscores and inner dots that come next, unless a name could
    /// go on after them.
    #[inline]
    fn word(&self) -> Option<&'a [u8]> {
        let rest = &self.text[self.at..];
        let is_plain =
            |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        let (word, after) = rest.split_at(rest.iter().take_while(is_plain).count());
        let inner = word.strip_suffix(b".");
        let ends = match after.first() {
            Some(b':' | b'<') => inner.is_none(),
            next => next.is_none_or(|byte| byte.is_ascii_whitespace() || b",;]".contains(byte)),
        };
        Some(inner.unwrap_or(word)).filter(|word| ends && !word.ends_with(b"."))
    }

    /// Takes a local name or a label.
    #[inline]
    fn name(&mut self) -> Option<&'a [u8]> {
        let name = self.word().filter(|name| !matches!(name.first(), Some(b'-' | b'.')))?;
        self.at += name.len();
        (self.text.get(self.at) != Some(&b':')).then_some(name)
    }

    fn node<S>(&mut self, out: &Emitter<'_, S>) -> Option<Term> {
        if self.peek()? != b'_' {
            return self.iri();
        }
        self.at += Some(2).filter(|_| self.text.get(self.at + 1) == Some(&b':'))?;
        let label = self.name().filter(|label| !label.is_empty())?;
        Some(self.spell(&[out.blank_nodes.prefix().as_bytes(), label]))
    }

    fn iri(&mut self) -> Option<Term> {
        if self.peek()? == b'<' {
            let rest = &self.text[self.at..];
            let iri = &rest[..=memchr(b'>', rest)?];
            self.at += iri.len();
            // Against a base, a segment of dots might be resolved.
            let has_dots = iri
                .iter()
                .zip(&iri[1..])
                .fold(false, |any, (&a, &b)| any | (b == b'.') & ((a == b'/') | (a == b':')));
            return (!has_dots && is_canonical_iri(iri)).then(|| self.spell(&[iri]));
        }
        let prefix = self.word()?;
        self.at += Some(prefix.len() + 1)
            .filter(|step| self.text.get(self.at + step - 1) == Some(&b':'))?;
        let ((_, namespace, is_safe), local) = (self.prefix(prefix)?, self.name()?);
        let term = self.spell(&[b"<", namespace, local, b">"]);
        (is_safe || is_canonical_iri(&self.spellings[term.clone()])).then_some(term)
    }

    fn prefix(&mut self, name: &'a [u8]) -> Option<Prefix<'a>> {
        if let Some(known) = self.prefixes.iter().find(|known| known.0 == name) {
            return Some(*known);
        }
        let namespace = self.context.prefixes.get(name)?.as_bytes();
        self.prefixes.truncate(15);
        self.prefixes.insert(0, (name, namespace, is_common_iri(namespace)));
        self.prefixes.first().copied()
    }

    fn number(&mut self) -> Option<Term> {
        let sign = usize::from(self.text[self.at] == b'+');
        let start = self.at;
        self.at += sign;
        self.at += self.word()?.len();
        let numeral = &self.text[start..self.at];
        let mut parts =
            numeral[usize::from(!numeral[0].is_ascii_digit())..].split(|&byte| byte == b'.');
        let count = parts.try_fold(0, |count, part| {
            (!part.is_empty() && part.iter().all(u8::is_ascii_digit)).then_some(count + 1)
        })?;
        let name = [&b"integer>"[..], b"decimal>"].get(count - 1).copied()?;
        Some(self.spell(&[b"\"", numeral, XSD, name]))
    }

    fn string(&mut self) -> Option<Term> {
        let start = self.spellings.len();
        let quotes = if self.text[self.at..].starts_with(b"\"\"\"") { 3 } else { 1 };
        self.at += quotes;
        self.spellings.push(b'"');
        loop {
            let rest = &self.text[self.at..];
            let (plain, rest) = rest.split_at(memchr2(b'"', b'\\', rest)?);
            for (at, line) in plain.split(|&byte| quotes == 3 && byte == b'\n').enumerate() {
                self.spellings.extend_from_slice(&b"\\n"[..2 * at.min(1)]);
                self.spellings.extend_from_slice(line);
            }
            self.at += plain.len();
            if rest.starts_with(&b"\"\"\""[..quotes]) {
                break;
            }
            let (length, escaped) = if rest[0] == b'"' { (1, b'"') } else { (2, *rest.get(1)?) };
            self.spellings.extend([b'\\', escaped]);
            self.at += length;
        }
        self.at += quotes;
        self.spellings.push(b'"');
        self.suffix()?;
        is_canonical_literal(&self.spellings[start..]).then_some(start..self.spellings.len())
    }

    /// Appends the language or the datatype that follows a string, if any does.
    fn suffix(&mut self) -> Option<()> {
        if self.text[self.at..].starts_with(b"^^") {
            let start = self.spell(&[b"^^"]).start;
            self.at += 2;
            self.iri()?;
            if self.spellings[start..].strip_suffix(b"string>") == Some(&XSD[1..]) {
                self.spellings.truncate(start);
            }
        } else if self.text.get(self.at) == Some(&b'@') {
            self.at += 1;
            let tag = self
                .name()
                .filter(|tag| !tag.is_empty() && !tag.windows(2).any(|two| two == b"--"))?;
            let tag = self.spell(&[b"@", tag]);
            self.spellings[tag].make_ascii_lowercase();
        }
        Some(())
    }
}
