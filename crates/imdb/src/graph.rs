//! States entities and facts as canonical N-Triples, without repeats.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::iri::Iri;
use crate::output::Output;
use crate::seen::{Recent, Seen};
use crate::vocabulary::{self, Term};
use crate::{Counts, Error};

const TYPE: &[u8] = b" <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ";
const BUFFER_BYTES: usize = 512 << 10;

/// The object of a triple.
#[derive(Clone, Copy)]
pub(crate) enum Object<'a> {
    Node(&'a Iri),
    Text(&'a str),
    /// A valid lexical form, and the local name of its XSD datatype.
    Typed(&'a str, &'static str),
}

impl<'a> Object<'a> {
    pub(crate) fn year(digits: &'a str) -> Self {
        Self::Typed(digits, "gYear")
    }

    /// An integer if `text` is plainly one, or else the text.
    pub(crate) fn number(text: &'a str) -> Self {
        if is_digits(text) { Self::Typed(text, "integer") } else { Self::Text(text) }
    }
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn is_year(text: &str) -> bool {
    text.len() == 4 && is_digits(text)
}

pub(crate) fn is_decimal(text: &str) -> bool {
    text.split_once('.')
        .map_or(is_digits(text), |(whole, part)| is_digits(whole) && is_digits(part))
}

/// An entity that is nothing but its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tag {
    Country,
    Language,
    Genre,
    Keyword,
}

impl Tag {
    /// The kind in its IRI, its class, and the edge from a title to it.
    fn terms(self) -> (&'static str, Term, Term) {
        match self {
            Self::Country => ("country", Term::Country, Term::Origin),
            Self::Language => ("language", Term::Language, Term::InLanguage),
            Self::Genre => ("genre", Term::Genre, Term::HasGenre),
            Self::Keyword => ("keyword", Term::Keyword, Term::HasKeyword),
        }
    }

    /// IMDb abbreviates a few names that people type in full.
    fn long_name(self, name: &str) -> Option<&'static str> {
        match (self, name) {
            (Self::Country, "USA") => Some("United States"),
            (Self::Country, "UK") => Some("United Kingdom"),
            (Self::Genre, "Sci-Fi") => Some("Science Fiction"),
            _ => None,
        }
    }
}

/// The graph being written.
pub(crate) struct Graph {
    pub(crate) counts: Counts,
    pub(crate) recent: Recent,
    /// A buffer for the IRI of a tag or a credit.
    pub(crate) spare: Iri,
    entities: Seen,
    used: [bool; Term::ALL.len()],
    buffer: Vec<u8>,
    output: Output,
}

impl Graph {
    pub(crate) fn new(output: Output) -> Self {
        Self {
            counts: Counts::default(),
            recent: Recent::new(),
            spare: Iri::default(),
            entities: Seen::new(),
            used: [false; Term::ALL.len()],
            buffer: Vec::new(),
            output,
        }
    }

    /// Gives `entity` its class the first time it is met, and returns whether this is that time.
    pub(crate) fn introduce(&mut self, entity: &Iri, class: Term) -> bool {
        let new = self.entities.insert(entity.fingerprint());
        if new {
            self.classify(entity, class);
            match class {
                Term::Movie | Term::Series | Term::Episode | Term::Game | Term::Work => {
                    self.counts.titles += 1
                }
                Term::Person => self.counts.people += 1,
                Term::Place => self.counts.places += 1,
                _ => {}
            }
        }
        new
    }

    /// Whether the entity with this fingerprint has been introduced.
    pub(crate) fn knows(&self, fingerprint: u64) -> bool {
        self.entities.contains(fingerprint)
    }

    pub(crate) fn mark_actress(&mut self, person: &Iri) {
        if self.entities.insert(!person.fingerprint()) {
            self.classify(person, Term::Actress);
        }
    }

    pub(crate) fn classify(&mut self, entity: &Iri, class: Term) {
        self.used[class as usize] = true;
        self.counts.triples += 1;
        append(&mut self.buffer, [entity.as_bytes(), TYPE, class.iri().as_bytes(), b" .\n"]);
    }

    /// Links a title to a tag.
    pub(crate) fn tag(&mut self, title: &Iri, tag: Tag, name: &str) {
        self.link_to_tag(title, tag.terms().2, tag, name);
    }

    pub(crate) fn link_to_tag(&mut self, subject: &Iri, predicate: Term, tag: Tag, name: &str) {
        let (kind, class, _) = tag.terms();
        let mut node = std::mem::take(&mut self.spare);
        if self.introduce(node.set(kind, name), class) {
            self.describe(&node, Term::Name, Object::Text(name));
            if let Some(long_name) = tag.long_name(name) {
                self.describe(&node, Term::AlternateName, Object::Text(long_name));
            }
        }
        self.fact(subject, predicate, Object::Node(&node));
        self.spare = node;
    }

    /// Writes a triple that another record may have stated already.
    pub(crate) fn fact(&mut self, subject: &Iri, predicate: Term, object: Object<'_>) {
        let seed = subject.fingerprint() ^ predicate.fingerprint();
        let fingerprint = match object {
            Object::Node(node) => xxh3_64_with_seed(&node.fingerprint().to_le_bytes(), seed),
            Object::Text(text) | Object::Typed(text, _) => xxh3_64_with_seed(text.as_bytes(), seed),
        };
        if self.recent.insert(fingerprint) {
            self.describe(subject, predicate, object);
        }
    }

    /// Writes a triple about a subject that is known to be new.
    pub(crate) fn describe(&mut self, subject: &Iri, predicate: Term, object: Object<'_>) {
        self.used[predicate as usize] = true;
        self.counts.triples += 1;
        let buffer = &mut self.buffer;
        append(buffer, [subject.as_bytes(), b" ", predicate.iri().as_bytes(), b" "]);
        match object {
            Object::Node(node) => buffer.extend_from_slice(node.as_bytes()),
            Object::Text(text) => quote(text, buffer),
            Object::Typed(form, datatype) => {
                append(buffer, [b"\"", form.as_bytes(), b"\"^^<http://www.w3.org/2001/XMLSchema#"]);
                append(buffer, [datatype.as_bytes(), b">"]);
            }
        }
        buffer.extend_from_slice(b" .\n");
    }

    /// Passes the buffer on if it is full. Call it between records.
    pub(crate) fn drain(&mut self) -> Result<(), Error> {
        if self.buffer.len() < BUFFER_BYTES { Ok(()) } else { self.output.send(&mut self.buffer) }
    }

    /// Ends with the labels of the terms used. Search would take an unused one for an entity.
    pub(crate) fn finish(mut self) -> Result<Counts, Error> {
        for label in vocabulary::labels() {
            let subject = label.subject.to_string();
            if Term::ALL.iter().any(|&term| self.used[term as usize] && term.iri() == subject) {
                self.buffer.extend_from_slice(format!("{label} .\n").as_bytes());
                self.counts.triples += 1;
            }
        }
        self.output.send(&mut self.buffer)?;
        Ok(self.counts)
    }
}

/// Inlined so that the constant parts become plain stores, not calls to `memcpy`.
#[inline(always)]
fn append<const N: usize>(buffer: &mut Vec<u8>, parts: [&[u8]; N]) {
    parts.iter().for_each(|part| buffer.extend_from_slice(part));
}

fn quote(text: &str, buffer: &mut Vec<u8>) {
    // 0xEF starts U+FFFE and U+FFFF, which canonical N-Triples escapes too.
    let special = |byte: u8| byte < b' ' || matches!(byte, b'"' | b'\\' | 0x7f | 0xef);
    if text.bytes().fold(false, |found, byte| found | special(byte)) {
        buffer
            .extend_from_slice(oxrdf::LiteralRef::new_simple_literal(text).to_string().as_bytes());
    } else {
        append(buffer, [b"\"", text.as_bytes(), b"\""]);
    }
}
