//! What a document seems to be, from its first bytes.

use memchr::memmem;
use oxttl::{NQuadsParser, TriGParser};

use crate::turtle::{directive_at, skip_trivia};
use crate::xml::plain_prolog;
use crate::{Format, foreign};

/// How many bytes to show to [`sniff`].
pub(crate) const HEAD_BYTES: usize = 32 << 10;

#[derive(Clone, Eq, PartialEq)]
pub(crate) enum Content {
    Empty,
    Rdf(Format),
    /// XML or JSON with no sign of RDF so far, or text that only starts like this syntax.
    Perhaps(Format),
    /// Something else, with its description.
    Foreign(String),
    /// Likewise, but `--format` may overrule it.
    Doubtful(String),
    Unknown,
}

/// `names_rdf` says whether the file's extension is one of RDF's.
pub(crate) fn sniff(head: &[u8], names_rdf: bool) -> Content {
    let text = &head[skip_trivia(head, 0)..];
    if head.trim_ascii().is_empty() && head.len() < HEAD_BYTES {
        return Content::Empty;
    }
    if let Some(description) = foreign::by_signature(head, text) {
        return Content::Foreign(description);
    }
    let marked = |format, signs: &[&str]| {
        let found = signs.iter().any(|sign| memmem::find(text, sign.as_bytes()).is_some());
        if found { Content::Rdf(format) } else { Content::Perhaps(format) }
    };
    if is_html(text) {
        Content::Foreign("an HTML page, perhaps an error page saved in place of the dump".into())
    } else if is_xml(text) {
        let content = marked(Format::RdfXml, &["http://www.w3.org/1999/02/22-rdf-syntax-ns#"]);
        match foreign::xml(&plain_prolog(text), names_rdf || matches!(content, Content::Rdf(_))) {
            Some((description, true)) => Content::Foreign(description),
            Some((description, false)) => Content::Doubtful(description),
            None => content,
        }
    } else if is_json(text) {
        match marked(Format::JsonLd, &["\"@context\"", "\"@id\"", "\"@graph\""]) {
            unmarked @ Content::Perhaps(_) => {
                foreign::json(text).map_or(unmarked, Content::Doubtful)
            }
            content => content,
        }
    } else if let Some(format) = text_format(text, head.len() < HEAD_BYTES) {
        Content::Rdf(format)
    } else if text.is_empty() || text.starts_with(b"<") || text.starts_with(b"_:") {
        Content::Perhaps(Format::TriG)
    } else {
        Content::Unknown
    }
}

fn is_html(text: &[u8]) -> bool {
    const OPENINGS: [&str; 7] =
        ["!doctype html", "html>", "html ", "html\n", "html\r", "head>", "body>"];
    let mut tags = text.split(|&b| b == b'<').skip(1);
    let first = tags.find(|tag| !tag.starts_with(b"?") && !tag.starts_with(b"!--"));
    let opens = |tag: &[u8], opening: &str| {
        tag.get(..opening.len()).is_some_and(|start| start.eq_ignore_ascii_case(opening.as_bytes()))
    };
    text.starts_with(b"<") && first.is_some_and(|tag| OPENINGS.iter().any(|o| opens(tag, o)))
}

fn is_xml(text: &[u8]) -> bool {
    let tag = text.split(|&b| b == b'>').next().unwrap_or_default();
    let declares = |at: usize| tag[at - 1].is_ascii_whitespace();
    // In Turtle, `<a>` is a relative IRI.
    let name =
        tag.get(1..).and_then(|tag| tag.split(u8::is_ascii_whitespace).next()).unwrap_or_default();
    let is_closed = || {
        let end = text.rsplit(|&b| b == b'<').next().unwrap_or_default();
        let is_statement = text
            .get(tag.len() + 1..)
            .is_some_and(|rest| rest.starts_with(b" <") || rest.starts_with(b" a "));
        let has_end_tag = memmem::find(text, &[b"</", name, b">"].concat()).is_some()
            && !end.trim_ascii_end().ends_with(b".");
        !name.contains(&b':') && !is_statement && has_end_tag
    };
    [&b"<?xml"[..], b"<?xpacket", b"<!--", b"<!DOCTYPE"].iter().any(|start| text.starts_with(start))
        || text.starts_with(b"<") && (memmem::find_iter(tag, "xmlns").any(declares) || is_closed())
}

fn is_json(text: &[u8]) -> bool {
    let mut marks = text.iter().filter(|b| !b.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next(), marks.next()),
        (Some(b'{'), Some(b'"'), _)
            | (Some(b'['), Some(b'{'), _)
            | (Some(b'['), Some(b']'), None)
            | (Some(b'{'), Some(b'}'), None)
    )
}

/// Tells the line formats from Turtle and TriG. A few bad lines do not change the answer.
fn text_format(text: &[u8], whole: bool) -> Option<Format> {
    let lines = text.split(|&b| b == b'\n' || b == b'\r').filter(|l| skip_trivia(l, 0) < l.len());
    let (mut triples, mut quads, mut others, mut directives) = (0, 0, 0, 0);
    for line in lines.take(50) {
        let line = String::from_utf8_lossy(line);
        let mut parser = NQuadsParser::new().for_slice(line.as_bytes());
        match (parser.next(), parser.next()) {
            (Some(Ok(quad)), None) if quad.graph_name.is_default_graph() => triples += 1,
            (Some(Ok(_)), None) => quads += 1,
            _ if directive_at(line.trim_start().as_bytes()).is_some() => directives += 1,
            _ => others += 1,
        }
    }
    let lines = match (triples, quads) {
        (0, 0) => None,
        _ if quads > triples => Some(Format::NQuads),
        _ => Some(Format::NTriples),
    };
    if others + directives == 0 {
        return lines;
    }
    let (statements, named, clean) = as_trig(text, whole);
    let terse = Some(if named { Format::TriG } else { Format::Turtle });
    let mostly_lines = triples + quads > others + directives;
    let starts_terse = directive_at(text).is_some() || directives > 0 && !mostly_lines;
    if starts_terse || clean && statements > triples && (named || !mostly_lines) {
        terse
    } else {
        lines
    }
}

/// How many statements `text` starts with as TriG, whether one is in a named graph, and whether
/// the parser accepts all of it.
fn as_trig(text: &[u8], whole: bool) -> (usize, bool, bool) {
    let mut parser = TriGParser::new().low_level();
    parser.extend_from_slice(String::from_utf8_lossy(text).as_bytes());
    if whole {
        parser.end();
    }
    let (mut statements, mut named) = (0, false);
    while let Some(result) = parser.parse_next() {
        let Ok(quad) = result else { return (statements, named, false) };
        statements += 1;
        named |= !quad.graph_name.is_default_graph();
    }
    (statements, named, true)
}
