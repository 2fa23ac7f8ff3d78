//! Terms. The store knows a term by its canonical N-Triples spelling and by its id.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::fmt::Write;

/// The number of a term. A base numbers its terms in the byte order of their spellings, which
/// puts literals before IRIs before blank nodes; terms added by edits follow in order of arrival.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct TermId(pub u32);

impl TermId {
    /// Stands for the default graph. Its spelling is empty.
    pub const DEFAULT_GRAPH: Self = Self(0);

    /// The id as an index into an array of all terms.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<TermId> for u64 {
    fn from(id: TermId) -> Self {
        id.0.into()
    }
}

/// A statement, as ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Triple {
    /// The subject.
    pub s: TermId,
    /// The predicate.
    pub p: TermId,
    /// The object.
    pub o: TermId,
}

/// The three kinds of RDF term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A literal.
    Literal,
    /// An IRI.
    Iri,
    /// A blank node.
    Blank,
}

/// A canonical spelling, taken apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling<'a> {
    /// A literal.
    Literal {
        /// The lexical form, with its escapes undone.
        text: Cow<'a, str>,
        /// The language tag.
        language: Option<&'a str>,
        /// The datatype's IRI, unless it is `xsd:string` or `rdf:langString`.
        datatype: Option<&'a str>,
    },
    /// An IRI, without its angle brackets.
    Iri(&'a str),
    /// A blank node's label, without `_:`.
    Blank(&'a str),
}

impl<'a> Spelling<'a> {
    /// Takes a spelling from the dictionary apart. It does not validate.
    pub fn of(spelling: &'a str) -> Self {
        if let Some((text, tail)) =
            spelling.strip_prefix('"').and_then(|rest| rest.rsplit_once('"'))
        {
            let datatype = tail.strip_prefix("^^<").and_then(|iri| iri.strip_suffix('>'));
            Self::Literal { text: unescape(text), language: tail.strip_prefix('@'), datatype }
        } else if let Some(label) = spelling.strip_prefix("_:") {
            Self::Blank(label)
        } else {
            Self::Iri(
                spelling
                    .strip_prefix('<')
                    .and_then(|iri| iri.strip_suffix('>'))
                    .unwrap_or(spelling),
            )
        }
    }
}

impl Spelling<'_> {
    /// The language of a spelling, without reading its text.
    pub fn language_of(spelling: &str) -> Option<&str> {
        spelling.strip_prefix('"')?.rsplit_once('"')?.1.strip_prefix('@')
    }
}

impl Kind {
    /// The kind of the term with this spelling.
    pub fn of(spelling: &[u8]) -> Self {
        match spelling.first() {
            Some(b'<') => Self::Iri,
            Some(b'_') => Self::Blank,
            _ => Self::Literal,
        }
    }
}

fn unescape(text: &str) -> Cow<'_, str> {
    let find = |text: &str| memchr::memchr(b'\\', text.as_bytes());
    if find(text).is_none() {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars();
    while let Some(at) = find(chars.as_str()) {
        plain.push_str(&chars.as_str()[..at]);
        chars = chars.as_str()[at + 1..].chars();
        plain.extend(match chars.next() {
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('b') => Some('\u{8}'),
            Some('f') => Some('\u{c}'),
            Some('u') => {
                let digits: String = chars.by_ref().take(4).collect();
                u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32)
            }
            other => other,
        });
    }
    (plain + chars.as_str()).into()
}

/// The canonical spelling of the plain literal with this text.
pub fn quote(text: &str) -> String {
    let mut spelling = String::from('"');
    for c in text.chars() {
        match c {
            '"' => spelling.push_str("\\\""),
            '\\' => spelling.push_str("\\\\"),
            '\n' => spelling.push_str("\\n"),
            '\r' => spelling.push_str("\\r"),
            '\t' => spelling.push_str("\\t"),
            '\u{8}' => spelling.push_str("\\b"),
            '\u{c}' => spelling.push_str("\\f"),
            '\0'..='\u{1f}' | '\u{7f}' | '\u{fffe}' | '\u{ffff}' => {
                let _ = write!(spelling, "\\u{:04X}", u32::from(c));
            }
            _ => spelling.push(c),
        }
    }
    spelling.push('"');
    spelling
}
