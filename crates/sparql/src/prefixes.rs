//! The prefixes that need no declaration.

/// Well-known prefixes and their namespaces. Those of a store, then those of a query, win.
pub const COMMON_PREFIXES: &[(&str, &str)] = &[
    ("dbo", "http://dbpedia.org/ontology/"),
    ("dbp", "http://dbpedia.org/property/"),
    ("dbr", "http://dbpedia.org/resource/"),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("geo", "http://www.opengis.net/ont/geosparql#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("schema", "http://schema.org/"),
    ("sh", "http://www.w3.org/ns/shacl#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("text", "http://jena.apache.org/text#"),
    ("void", "http://rdfs.org/ns/void#"),
    ("wd", "http://www.wikidata.org/entity/"),
    ("wdt", "http://www.wikidata.org/prop/direct/"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// `local` as it has to be written after a prefix, if it can be.
pub fn escape_local_name(local: &str) -> Option<String> {
    let mut escaped = String::with_capacity(local.len());
    for (at, c) in local.char_indices() {
        let rest = &local.as_bytes()[at + c.len_utf8()..];
        let is_plain = match c {
            '-' => at > 0,
            '.' => at > 0 && !rest.is_empty(),
            '%' => rest.get(..2).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)),
            '_' | ':' => true,
            _ if "~!$&'()*+,;=/?#@".contains(c) => false,
            // A variable's name may have the same other characters, first and later.
            _ if oxrdf::Variable::new(format!("{}{c}", if at > 0 { "a" } else { "" })).is_ok()
                && c <= '\u{FFFD}' =>
            {
                true
            }
            _ => return None,
        };
        escaped.extend((!is_plain).then_some('\\').into_iter().chain([c]));
    }
    Some(escaped)
}
