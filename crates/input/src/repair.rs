//! Mends the terms of a statement that was parsed without validation.

use std::collections::BTreeSet;
use std::fmt::Write;

use memchr::memchr_iter;
use oxilangtag::LanguageTag;
use oxiri::Iri;
use oxrdf::vocab::rdf;
use oxrdf::{GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term};

use crate::Repair;
use crate::term::is_iri;

pub(crate) type Repairs = BTreeSet<Repair>;

/// The repairs made to one line or statement.
#[derive(Default)]
pub(crate) struct Mender {
    pub(crate) repairs: Repairs,
    /// The last bad IRI, tag or literal, mended or not.
    pub(crate) value: String,
    /// What was wrong with it.
    pub(crate) cause: String,
}

impl Mender {
    /// What a lenient parser makes of `text`, mended, with the repairs, or `None`.
    ///
    /// A strict parser has refused `text`. If no repair explains that, the lenient one has let
    /// something pass whose meaning is not plain.
    pub(crate) fn statement(
        text: &[u8],
        parse: impl FnOnce(&[u8]) -> Option<Vec<Quad>>,
    ) -> Option<(Vec<Quad>, Repairs)> {
        let mut mender = Self::default();
        let mut quads = parse(&mender.tokens(text))?;
        quads.iter_mut().try_for_each(|quad| mender.quad(quad))?;
        let escapes_surrogate = |at: usize| {
            matches!(
                text[at + 1..],
                [b'u', b'd' | b'D', b'8' | b'9' | b'a' | b'b' | b'A' | b'B', ..]
            )
        };
        if memchr_iter(b'\\', text).any(escapes_surrogate) {
            mender.repairs.insert(Repair::Surrogates);
        }
        (!mender.repairs.is_empty()).then_some((quads, mender.repairs))
    }

    /// Mends what even a lenient parser stops at: in an IRI, a mark that is escaped as in a string,
    /// and an underscore in a language tag.
    fn tokens(&mut self, text: &[u8]) -> Vec<u8> {
        let (mut out, mut at) = (Vec::with_capacity(text.len()), 0);
        // What ends the IRI, string, comment or tag that `at` is in. A tag has no one end.
        let (mut close, mut is_tag): (&[u8], _) = (b"", false);
        while let Some(&byte) = text.get(at) {
            let (rest, mut length) = (&text[at..], 1);
            is_tag &= byte.is_ascii_alphanumeric() || b"-_@".contains(&byte);
            match (close, rest) {
                (b">", [b'\\', mark @ (b'"' | b'\'' | b'\\'), ..]) => {
                    out.extend(
                        if *mark == b'\'' { "'".into() } else { format!("%{mark:02X}") }.bytes(),
                    );
                    self.repairs.insert(Repair::Iri);
                    at += 2;
                    continue;
                }
                (b"", [b'_', ..]) if is_tag => {
                    out.push(b'-');
                    self.repairs.insert(Repair::Language);
                    at += 1;
                    continue;
                }
                (b"" | [b'"' | b'\'', ..], [b'\\', _, ..]) => length = 2,
                (b"", [b'<', ..]) => close = b">",
                (b"", [b'#', ..]) => close = b"\n",
                (b"", [b'"' | b'\'', ..]) => {
                    length = if rest.starts_with(&[byte; 3]) { 3 } else { 1 };
                    close = &rest[..length];
                }
                ([_, ..], _) if rest.starts_with(close) => {
                    (length, close) = (close.len(), b"");
                    is_tag = rest.get(length) == Some(&b'@');
                }
                _ => {}
            }
            out.extend(&rest[..length]);
            at += length;
        }
        out
    }

    /// Makes `quad` valid, or gives `None`.
    pub(crate) fn quad(&mut self, quad: &mut Quad) -> Option<()> {
        if let NamedOrBlankNode::NamedNode(node) = &mut quad.subject {
            self.node(node)?;
        }
        self.node(&mut quad.predicate)?;
        if let GraphName::NamedNode(node) = &mut quad.graph_name {
            self.node(node)?;
        }
        match &mut quad.object {
            Term::NamedNode(node) => self.node(node),
            Term::Literal(literal) => self.literal(literal),
            Term::BlankNode(_) => Some(()),
        }
    }

    pub(crate) fn node(&mut self, node: &mut NamedNode) -> Option<()> {
        if !is_iri(node.as_str()) {
            self.value = node.as_str().to_owned();
            self.cause = format!("invalid IRI {node}: {}", Iri::parse(node.as_str()).err()?);
            *node = NamedNode::new(percent_encode(node.as_str())?).ok()?;
            self.repairs.insert(Repair::Iri);
        }
        Some(())
    }

    fn literal(&mut self, literal: &mut Literal) -> Option<()> {
        match literal.language() {
            Some("") => *literal = Literal::new_simple_literal(literal.value()),
            Some(tag) if LanguageTag::parse(tag).is_err() => {
                self.value = tag.to_owned();
                self.cause = format!("invalid language tag '{tag}'");
                let tag = well_formed(tag)?;
                *literal = Literal::new_language_tagged_literal(literal.value(), tag).ok()?;
                self.repairs.insert(Repair::Language);
            }
            Some(tag) if tag.bytes().any(|b| b.is_ascii_uppercase()) => {
                *literal = Literal::new_language_tagged_literal(literal.value(), tag).ok()?;
            }
            None if literal.datatype() == rdf::LANG_STRING => {
                self.value = literal.value().to_owned();
                self.cause = "a literal of type rdf:langString has no language tag".to_owned();
                self.drop_datatype(literal);
            }
            None if !is_iri(literal.datatype().as_str()) => {
                let mut datatype = literal.datatype().into_owned();
                if self.node(&mut datatype).is_some() {
                    *literal = Literal::new_typed_literal(literal.value(), datatype);
                } else if datatype.as_str().contains(['<', '"']) {
                    // An unclosed datatype has swallowed other terms.
                    return None;
                } else {
                    self.drop_datatype(literal);
                }
            }
            _ => {}
        }
        Some(())
    }

    fn drop_datatype(&mut self, literal: &mut Literal) {
        *literal = Literal::new_simple_literal(literal.value());
        self.repairs.insert(Repair::Datatype);
    }
}

/// `tag` with hyphens, and with its end made private if need be: `zh-classical` has a part that is
/// too long, and becomes `zh-x-classica-l`.
fn well_formed(tag: &str) -> Option<String> {
    let parts = Vec::from_iter(tag.split(['-', '_']));
    let private = |kept: usize| {
        let pieces = parts[kept..]
            .iter()
            .flat_map(|part| part.as_bytes().chunks(8))
            .map(String::from_utf8_lossy);
        let mark = (kept < parts.len()).then_some("x".into());
        Vec::from_iter(parts[..kept].iter().map(|&part| part.into()).chain(mark).chain(pieces))
            .join("-")
    };
    (0..=parts.len().min(16))
        .rev()
        .map(private)
        .find(|tag| LanguageTag::parse(tag.as_str()).is_ok())
}

/// `iri` with what may not follow its host percent-encoded, unless it seems to be several terms.
fn percent_encode(iri: &str) -> Option<String> {
    let holds_second_iri = iri.split(' ').skip(1).any(|word| word.contains("://"));
    if holds_second_iri || iri.contains(['<', '>', '\n', '\r']) {
        return None;
    }
    let mut start = iri.find(':')? + 1;
    if let Some(rest) = iri[start..].strip_prefix("//") {
        start += 2 + rest.find(['/', '?', '#']).unwrap_or(rest.len());
    }
    let (origin, rest) = iri.split_at(start);
    let fragment = rest.find('#');
    let mut out = origin.to_owned();
    for (at, c) in rest.char_indices() {
        let allowed = match c {
            '#' => fragment == Some(at),
            '%' => {
                rest.get(at + 1..at + 3).is_some_and(|s| s.bytes().all(|b| b.is_ascii_hexdigit()))
            }
            _ => c.is_ascii_alphanumeric() || Iri::parse(format!("a:b{c}")).is_ok(),
        };
        if allowed {
            out.push(c);
        } else {
            c.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| _ = write!(out, "%{byte:02X}"));
        }
    }
    Some(out)
}
