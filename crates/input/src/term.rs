//! The canonical N-Triples spelling of terms.

use std::fmt::Write;

use oxilangtag::LanguageTag;
use oxiri::Iri;
use oxrdf::TermRef;
use oxrdf::vocab::{rdf, xsd};
use oxttl::NTriplesParser;

use crate::Error;
use crate::blank::is_label;

/// The canonical spelling of one term in N-Triples syntax. A blank node keeps its label.
///
/// ```
/// assert_eq!(pathloom_input::parse_term(r#""caf\u00E9"@FR"#)?, r#""café"@fr"#);
/// # Ok::<(), pathloom_input::Error>(())
/// ```
///
/// # Errors
///
/// If `text` is anything but one valid term.
pub fn parse_term(text: &str) -> Result<String, Error> {
    let invalid = |cause: &str| Error::invalid("term", text, cause);
    let expected = "expected one <IRI>, \"literal\" or _:label";
    let parse = |end: &str| {
        let line = format!("<a:> <a:> {}{end}", text.trim());
        NTriplesParser::new().for_slice(&line).collect::<Result<Vec<_>, _>>()
    };
    match parse(" .").as_deref() {
        // If it parses without the dot too, `text` has its own, and a comment.
        Ok([triple]) if parse("").is_err() && !text.trim().contains(['\n', '\r']) => {
            Ok(triple.object.to_string())
        }
        Err(error) if text.trim_start().starts_with(['<', '"', '_']) => {
            let vague = error.message().starts_with("Unexpected end");
            Err(invalid(if vague { expected } else { error.message() }))
        }
        _ => Err(invalid(expected)),
    }
}

/// Appends what `oxrdf` displays for `term`, without its character-by-character escaping if that
/// has nothing to do.
pub(crate) fn spell(term: TermRef<'_>, out: &mut String) {
    match term {
        TermRef::NamedNode(node) => out.extend(["<", node.as_str(), ">"]),
        TermRef::Literal(literal) if literal.value().bytes().all(is_plain) => {
            out.extend(["\"", literal.value(), "\""]);
            if let Some(language) = literal.language() {
                out.extend(["@", language]);
            } else if literal.datatype() != xsd::STRING {
                out.extend(["^^<", literal.datatype().as_str(), ">"]);
            }
        }
        _ => _ = write!(out, "{term}"),
    }
}

/// Whether `byte` is surely not escaped in a literal. 0xEF starts U+FFFE and U+FFFF, which are.
fn is_plain(byte: u8) -> bool {
    !matches!(byte, 0..=0x1F | b'"' | b'\\' | 0x7F | 0xEF)
}

/// True only for the canonical spelling of a valid IRI.
pub(crate) fn is_canonical_iri(spelling: &[u8]) -> bool {
    let [b'<', iri @ .., b'>'] = spelling else { return false };
    is_common_iri(iri) || str::from_utf8(iri).is_ok_and(|iri| Iri::parse(iri).is_ok())
}

pub(crate) fn is_iri(iri: &str) -> bool {
    is_common_iri(iri.as_bytes()) || Iri::parse(iri).is_ok()
}

/// Accepts most valid IRIs of real dumps, far faster than the full grammar does.
pub(crate) fn is_common_iri(iri: &[u8]) -> bool {
    const IN_PATH: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0_u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric()
                || matches!(byte, b'!' | b'$' | b'&'..=b'/' | b':' | b';' | b'=' | b'?' | b'@')
                || matches!(byte, b'_' | b'~');
            byte += 1;
        }
        table
    };
    let Some(rest) = iri.strip_prefix(b"http://").or_else(|| iri.strip_prefix(b"https://")) else {
        return false;
    };
    let host = rest.iter().take_while(|&&b| b.is_ascii_alphanumeric() || b == b'.' || b == b'-');
    let path = &rest[host.count()..];
    let mut others = path.iter().filter(|&&b| !IN_PATH[usize::from(b)]);
    path.starts_with(b"/") && matches!((others.next(), others.next()), (None | Some(b'#'), None))
}

/// True only for the canonical spelling of a valid literal, though not for one with `\u`.
pub(crate) fn is_canonical_literal(spelling: &[u8]) -> bool {
    let parts = str::from_utf8(spelling).ok().and_then(|s| s.strip_prefix('"')?.rsplit_once('"'));
    let Some((text, suffix)) = parts else { return false };
    let suffix_is_canonical = if let Some(tag) = suffix.strip_prefix('@') {
        !tag.bytes().any(|b| b.is_ascii_uppercase()) && LanguageTag::parse(tag).is_ok()
    } else if let Some(iri) = suffix.strip_prefix("^^<").and_then(|rest| rest.strip_suffix('>')) {
        iri != xsd::STRING.as_str() && iri != rdf::LANG_STRING.as_str() && is_iri(iri)
    } else {
        suffix.is_empty()
    };
    suffix_is_canonical
        && (text.bytes().fold(true, |all, byte| all & is_plain(byte))
            || is_canonically_escaped(text))
}

fn is_canonically_escaped(text: &str) -> bool {
    let mut characters = text.chars();
    while let Some(c) = characters.next() {
        match c {
            '\\' if matches!(characters.next(), Some('b' | 't' | 'n' | 'f' | 'r' | '"' | '\\')) => {
            }
            '\0'..='\x1F' | '"' | '\\' | '\x7F' | '\u{FFFE}' | '\u{FFFF}' => return false,
            _ => {}
        }
    }
    true
}

/// Whether Turtle and SPARQL allow `name` before the colon of a prefixed name.
pub(crate) fn is_prefix(name: &str) -> bool {
    name.is_empty() || name.starts_with(char::is_alphabetic) && is_label(name)
}
