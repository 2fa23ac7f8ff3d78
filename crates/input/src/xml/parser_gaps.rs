//! Everything that works round valid RDF/XML which oxrdfxml refuses or misreads, by changing the
//! text that it sees. The test at the end fails for a gap that has been closed.
//!
//! | Gap | Becomes |
//! |---|---|
//! | `<` or `>` in a comment or a value in the document type | A space; `&gt;` |
//! | `xml:lang=""` | A tag that is taken off the literals again |
//! | A relative `xml:base`, such as `""` | The absolute one |
//! | A line break or tab in an attribute is kept | A space |
//! | A carriage return is kept | A line feed |

use std::io::{self, Cursor, Read};

use memchr::memmem;
use oxiri::Iri;
use quick_xml::events::BytesStart;

use crate::compression::{Stream, peek};

/// Stands for `xml:lang=""`, which unsets the language.
pub(super) const NO_LANGUAGE: &str = "x-pathloom-unset";
/// How far into a document its type is looked at.
const PROLOG_BYTES: usize = 1 << 20;

/// The tokeniser finds the end of a document type by counting angle brackets, wherever they are.
pub(super) fn without_stray_brackets(stream: Stream) -> io::Result<Stream> {
    let (head, mut stream) = peek(stream, 4096)?;
    if memmem::find(&head, b"<!DOCTYPE").is_none() && memmem::find(&head, b"<rdf:RDF").is_some() {
        return Ok(stream);
    }
    let mut head = Vec::new();
    stream.by_ref().take(PROLOG_BYTES as u64).read_to_end(&mut head)?;
    Ok(Box::new(Cursor::new(plain_prolog(&head)).chain(stream)))
}

/// `head` with no angle bracket in the comments, instructions and values before its root.
pub(crate) fn plain_prolog(head: &[u8]) -> Vec<u8> {
    let (mut out, mut rest) = (Vec::with_capacity(head.len()), head);
    while let Some(&byte) = rest.first() {
        let (open, close): (usize, &[u8]) = match rest {
            [b'<', b'!', b'-', b'-', ..] => (4, b"-->"),
            [b'<', b'?', ..] => (2, b"?>"),
            [b'"' | b'\'', ..] => (1, &rest[..1]),
            [b'<', next, ..] if *next != b'!' => break,
            _ => (1, b""),
        };
        let Some(length) = memmem::find(&rest[open..], close) else { break };
        out.extend(&rest[..open]);
        for &inner in &rest[open..][..length] {
            match inner {
                b'<' | b'>' if byte == b'<' => out.push(b' '),
                b'>' => out.extend(b"&gt;"),
                _ => out.push(inner),
            }
        }
        out.extend(close);
        rest = &rest[open + length + close.len()..];
    }
    [&out, rest].concat()
}

/// The bases of the open elements that have one, each with its depth. `None` is one that is unknown.
pub(super) struct Bases(Vec<(usize, Option<Iri<String>>)>);

impl Bases {
    pub(super) fn new(base: Option<&str>) -> Self {
        Self(vec![(0, base.and_then(|base| Iri::parse(base.to_owned()).ok()))])
    }

    /// Mends the attributes of a tag at `depth`, from 1, in `piece`, which is its text.
    pub(super) fn mend(&mut self, tag: &BytesStart<'_>, depth: usize, piece: &mut Vec<u8>) {
        while self.0.pop_if(|(own, _)| *own >= depth).is_some() {}
        if memmem::find(tag, b"xml:").is_none() {
            return;
        }
        let mut changes = Vec::new();
        for attribute in tag.attributes().flatten() {
            // The value borrows from the tag, which starts after the bracket.
            let start = 1 + attribute.value.as_ptr().addr() - tag.as_ptr().addr();
            let (span, value) =
                (start..start + attribute.value.len(), attribute.unescape_value().ok());
            match attribute.key.as_ref() {
                b"xml:lang" if span.is_empty() => changes.push((span, NO_LANGUAGE.to_owned())),
                b"xml:base" => {
                    let outer = self.0.last().and_then(|(_, base)| base.as_ref());
                    let absolute =
                        value.as_deref().and_then(|value| Iri::parse(value.to_owned()).ok());
                    let resolved = value.as_deref().and_then(|value| outer?.resolve(value).ok());
                    match (&absolute, &resolved) {
                        (None, Some(base)) => {
                            changes.push((span, quick_xml::escape::escape(base.as_str()).into()))
                        }
                        // Another name makes it an attribute that RDF ignores.
                        (None, None) if span.is_empty() => {
                            let key =
                                1 + attribute.key.as_ref().as_ptr().addr() - tag.as_ptr().addr();
                            changes.push((key..key + "xml:base".len(), "xml:none".into()));
                        }
                        _ => {}
                    }
                    self.0.push((depth, absolute.or(resolved)));
                }
                _ => {}
            }
        }
        for (span, text) in changes.into_iter().rev() {
            piece.splice(span, text.bytes());
        }
    }
}

/// Line ends become line feeds, and within a tag those and tabs become spaces.
pub(super) fn normalise_white_space(text: &mut Vec<u8>, is_tag: bool) {
    if text.contains(&b'\r') {
        let mut previous = 0;
        text.retain_mut(|byte| {
            let keep = (std::mem::replace(&mut previous, *byte), *byte) != (b'\r', b'\n');
            if *byte == b'\r' {
                *byte = b'\n';
            }
            keep
        });
    }
    if is_tag {
        text.iter_mut().filter(|byte| matches!(byte, b'\n' | b'\t')).for_each(|byte| *byte = b' ');
    }
}

#[cfg(test)]
mod tests {
    use oxrdfio::{RdfFormat, RdfParser};

    #[test]
    fn oxrdfxml_still_has_each_gap() {
        for (doctype, attributes, content, right) in [
            ("<!DOCTYPE r [<!-- a > b -->]>", "", "x", r#""x""#),
            ("", r#"xml:lang="""#, "x", r#""x""#),
            ("", r#"xml:base="""#, "x", r#""x""#),
            ("", "e:q='a\nb'", "x", r#""a b""#),
            ("", "", "a\r\nb", r#""a\nb""#),
        ] {
            let text = format!(
                "{doctype}<rdf:Description xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
                 xmlns:e='http://e/' {attributes}><e:p>{content}</e:p></rdf:Description>"
            );
            let parser = RdfParser::from_format(RdfFormat::RdfXml).with_base_iri("http://e/");
            let quads: Result<Vec<_>, _> =
                parser.iter().flat_map(|it| it.clone().for_slice(&text)).collect();
            let is_right =
                quads.is_ok_and(|quads| quads.iter().any(|quad| quad.object.to_string() == right));
            assert!(!is_right, "no workaround is needed for {text}");
        }
    }
}
