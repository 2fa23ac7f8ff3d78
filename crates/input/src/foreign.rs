//! Names the formats that are taken for RDF and are not read, so that an error can say what to do.

use memchr::memmem;
use quick_xml::events::Event;
use quick_xml::name::ResolveResult;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const SAVE_AS_RDF: &str = "save it as Turtle or RDF/XML, with Protégé or `robot convert`";
const RESULTS: &str = "the result of a SPARQL SELECT, which is rows and no graph: use CONSTRUCT";

/// A format that its first bytes give away. `text` is `head` without leading comments.
pub(crate) fn by_signature(head: &[u8], text: &[u8]) -> Option<String> {
    const SIGNS: [(&[u8], &str); 8] = [
        (b"PK\x03\x04", "a zip archive within another archive or a folder: name it itself"),
        (b"7z\xBC\xAF", "a 7z archive: unpack it and load the folder"),
        (b"Rar!\x1A", "a RAR archive: unpack it and load the folder"),
        (b"{\\rtf", "a rich text (RTF) document: save it as plain text"),
        (b"\xD0\xCF\x11\xE0", "a Word or Excel document: save it as plain text"),
        (b"$HDT", "an HDT file: convert it to N-Triples first"),
        (b"SQLite format 3\0", "an SQLite database"),
        (b"version https://git-lfs", "a Git LFS pointer: fetch the file with git lfs pull"),
    ];
    const FRAMES: [&str; 5] =
        ["Prefix:", "Ontology:", "Class: ", "ObjectProperty: ", "Individual: "];
    let opens = |mark: &[u8]| {
        let follows = |word: &[u8]| {
            text.strip_prefix(word).is_some_and(|rest| rest.trim_ascii_start().starts_with(mark))
        };
        follows(b"Prefix") || follows(b"Ontology")
    };
    let ontology = match () {
        () if opens(b"(") => Some("OWL's functional syntax"),
        () if FRAMES.iter().any(|frame| text.starts_with(frame.as_bytes())) => {
            Some("OWL's Manchester syntax")
        }
        () => text.starts_with(b"format-version:").then_some("the OBO format"),
    };
    let signed = SIGNS
        .iter()
        .find(|(sign, _)| head.starts_with(sign))
        .map(|(_, description)| description.to_string());
    signed.or(ontology.map(|name| format!("an ontology in {name}: {SAVE_AS_RDF}")))
}

/// JSON that has no keyword of JSON-LD, and would be misread as that.
pub(crate) fn json(text: &[u8]) -> Option<String> {
    let has = |key: &str| memmem::find(text, format!("\"{key}\"").as_bytes()).is_some();
    let first_key = text.split(|&byte| byte == b'"').nth(1).unwrap_or_default();
    if has("head") && (has("bindings") || has("boolean") || has("vars")) {
        return Some(RESULTS.into());
    }
    let is_talis =
        text.starts_with(b"{") && first_key.contains(&b':') && has("type") && has("value");
    is_talis.then(|| "RDF/JSON, which is not JSON-LD: convert it to N-Triples first".into())
}

/// What XML is, if not RDF/XML, and whether that is certain.
///
/// RDF/XML may do without `rdf:RDF`, so its parser makes blank nodes of nearly any XML. Such a root
/// is taken for a node if it is named as a class of a vocabulary is, and `names_rdf`: the file's
/// extension, or a declaration of RDF's namespace, says that it is RDF.
pub(crate) fn xml(text: &[u8], names_rdf: bool) -> Option<(String, bool)> {
    let mut reader = quick_xml::NsReader::from_reader(text);
    let (namespace, root) = loop {
        match reader.read_resolved_event().ok()? {
            (ResolveResult::Bound(namespace), Event::Start(root) | Event::Empty(root)) => {
                break (String::from_utf8_lossy(namespace.as_ref()).into_owned(), root);
            }
            (ResolveResult::Unbound, Event::Start(root) | Event::Empty(root)) => {
                break (String::new(), root);
            }
            (_, Event::Start(_) | Event::Empty(_) | Event::Eof) => return None,
            _ => {}
        }
    };
    let name = String::from_utf8_lossy(root.local_name().into_inner());
    let is_node = root.attributes().flatten().any(|it| {
        matches!(it.key.local_name().as_ref(), b"about" | b"ID" | b"nodeID")
            && it.key.prefix().is_some()
    });
    let known = match (&*name, namespace.as_str()) {
        (_, RDF) | ("RDF", _) => return None,
        _ if is_node => return None,
        ("TriX" | "trix", _) => {
            "TriX, which is not read: convert it to N-Quads or TriG first".into()
        }
        ("sparql", _) => RESULTS.into(),
        ("Ontology", owl)
            if owl.contains("owl") && root.name().prefix().is_none()
                || ["ontologyIRI", "Declaration>"]
                    .iter()
                    .any(|it| memmem::find(text, it.as_bytes()).is_some()) =>
        {
            format!("an ontology in OWL/XML, which is not RDF/XML: {SAVE_AS_RDF}")
        }
        ("rss" | "feed", _) => "an RSS or Atom feed, which is not RDF/XML".into(),
        ("OAI-PMH" | "xmpmeta", _) => {
            format!("{name}, a wrapper: take the rdf:RDF element out of it")
        }
        ("graphml", _) => "GraphML, which is not RDF/XML".into(),
        _ if namespace.contains('&')
            || names_rdf
                && name.starts_with(char::is_uppercase)
                && namespace.ends_with(['#', '/', ':']) =>
        {
            return None;
        }
        _ => {
            let name = crate::error::excerpt(&name);
            return Some((
                format!("XML with the root <{name}>, not RDF/XML; if it is, use --format rdfxml"),
                false,
            ));
        }
    };
    Some((known, true))
}

/// The construct of RDF 1.2 or N3 that `rest` of a Turtle text begins with.
pub(crate) fn construct(rest: &[u8]) -> Option<&'static str> {
    let word = rest.split(|byte| byte.is_ascii_whitespace()).next()?;
    let has_of = || rest.split(|byte| byte.is_ascii_whitespace()).nth(2) == Some(b"of");
    Some(match word {
        [b'<', b'<', ..] => {
            "RDF 1.2 triple terms (<< >>) are not supported: write them as RDF 1.1 reification"
        }
        [b'{', b'|', ..] | [b'|', b'}', ..] | [b'~', ..] => {
            "RDF 1.2 annotations ({| |} and ~) are not supported: write them as RDF 1.1 reification"
        }
        b"VERSION" | b"@version" => {
            "RDF 1.2 is not supported, and neither is its VERSION directive: remove it"
        }
        [b'@', ..]
            if ["--ltr", "--rtl"].iter().any(|it| memmem::find(word, it.as_bytes()).is_some()) =>
        {
            "RDF 1.2 text directions (--ltr, --rtl) are not supported: remove them"
        }
        b"is" if has_of() => {
            "`is … of` is N3, not Turtle: turn the statement round, or convert the file with cwm or eye"
        }
        b"=>"
        | b"<="
        | b"="
        | b"has"
        | b"@forAll"
        | b"@forSome"
        | b"@keywords"
        | [b'?', b'a'..=b'z' | b'A'..=b'Z', ..] => {
            "this is N3, of which only the part that is Turtle is read: convert the file with cwm or eye"
        }
        _ => return None,
    })
}
