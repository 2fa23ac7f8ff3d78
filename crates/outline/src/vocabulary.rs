//! What published vocabularies say of a term. The knowledge itself is in `vocabulary.txt`.

use foldhash::HashMap;
use pathloom_store::Spelling;
use pathloom_text::words::local_name;
use std::sync::LazyLock;

const SOURCE: &str = include_str!("vocabulary.txt");

/// Something that `vocabulary.txt` can say of a term. It explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is a keyword of that file")]
pub enum Trait {
    Label,
    Alias,
    Given,
    Family,
    Describes,
    Classifies,
    Vacuous,
    Broader,
    Helper,
    Content,
    Encodes,
    Lends,
    Bookkeeping,
    File,
}

const KEYWORDS: [&str; 14] = [
    "label:",
    "alias:",
    "given:",
    "family:",
    "describes:",
    "classifies:",
    "vacuous:",
    "broader:",
    "helper:",
    "content:",
    "encodes:",
    "lends:",
    "bookkeeping:",
    "file:",
];

/// What is known of one term.
#[derive(Clone, Debug, Default)]
pub struct Known {
    traits: u16,
    /// Among predicates that give labels, the lowest wins.
    pub label_rank: usize,
    /// Everyday names for it.
    pub names: Vec<&'static str>,
    /// Its local name, as the vocabulary would write it.
    pub local_name: String,
}

impl Known {
    /// What is known of the term with this spelling.
    pub fn of(spelling: &str) -> Self {
        let mut known = Self::default();
        let Spelling::Iri(iri) = Spelling::of(spelling) else { return known };
        let iri = iri.replacen("https://schema.org", "http://schema.org", 1).replacen(
            "erlangen-crm.org/current",
            "www.cidoc-crm.org/cidoc-crm",
            1,
        );
        let (name, namespace) = (plain_name(&iri), iri.trim_end_matches(|c| c != '/' && c != '#'));
        for key in [&iri, &name, &format!("{namespace}*")] {
            if let Some(entry) = VOCABULARY.terms.get(key) {
                known.traits |= entry.traits;
                known.label_rank += entry.label_rank;
                known.names.extend(&entry.names);
            }
        }
        let endings = VOCABULARY.endings.iter().filter(|(ending, _)| name.ends_with(ending));
        // "Fullname" ends as "lname" does, and "hotelname" too.
        for &(ending, traits) in endings {
            let is_initial = ending.len() == 5 && traits & 1 << Trait::Alias as u16 == 0;
            let stands_apart = || iri.to_lowercase().ends_with(&format!("_{ending}"));
            known.traits |=
                if !is_initial || name == ending || stands_apart() { traits } else { 0 };
        }
        Self { local_name: name, ..known }
    }

    /// Whether the term has the trait.
    pub fn is(&self, wanted: Trait) -> bool {
        self.traits & 1 << wanted as u16 != 0
    }
}

#[derive(Default)]
struct Vocabulary {
    terms: HashMap<String, Known>,
    endings: Vec<(&'static str, u16)>,
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let (mut vocabulary, mut prefixes, mut labels) = (Vocabulary::default(), HashMap::default(), 0);
    for line in SOURCE.lines().filter(|line| !line.starts_with('#')) {
        let (line, names) = line.split_once(" = ").unwrap_or((line, ""));
        let mut words = line.split(' ');
        let keyword = words.next().unwrap_or_default();
        if keyword == "prefix" {
            prefixes.extend(words.next().zip(words.next()));
            continue;
        }
        let traits = KEYWORDS.iter().position(|&other| other == keyword).map_or(0, |at| 1 << at);
        for term in words {
            if matches!(keyword, "alias:" | "given:" | "family:") {
                vocabulary.endings.push((term, traits));
                continue;
            }
            let expanded =
                term.split_once(':').map(|(prefix, name)| [prefixes[prefix], name].concat());
            let known = vocabulary.terms.entry(expanded.unwrap_or(term.into())).or_default();
            known.traits |= traits;
            known.names.extend(names.split(", ").filter(|name| !name.is_empty()));
            if keyword == "label:" {
                (known.label_rank, labels) = (labels, labels + 1);
            }
        }
    }
    vocabulary
});

/// A checksum of the knowledge by which nodes are sorted into shapes.
pub(crate) fn fingerprint() -> u32 {
    let matters = |line: &&str| !line.starts_with(['#', 'm']) && !line.starts_with("bookkeeping:");
    crc32fast::hash(SOURCE.lines().filter(matters).collect::<String>().as_bytes())
}

/// A local name without the number that CIDOC CRM and its like put first: `P14_carried_out_by`.
pub fn unnumbered(name: &str) -> &str {
    let is_number = |head: &str| {
        let digits = head.trim_start_matches(|c: char| c.is_ascii_uppercase());
        let tail = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        digits.len() < head.len() && tail.len() < digits.len() && tail.len() < 2
    };
    match name.split_once(['_', ' ']) {
        Some((head, rest))
            if is_number(head) && rest.len() > 2 && !rest.contains(char::is_numeric) =>
        {
            rest
        }
        _ => name,
    }
}

fn plain_name(iri: &str) -> String {
    let name = unnumbered(local_name(iri));
    // CIM and FHIR put the class first: `IdentifiedObject.name`.
    let qualified = name.split_once('.').filter(|parts| parts.0.starts_with(char::is_uppercase));
    let name = qualified
        .map(|parts| parts.1)
        .filter(|own| *own == "name")
        .unwrap_or(name)
        .replace(['_', '-'], "")
        .to_ascii_lowercase();
    name.strip_prefix("has").filter(|rest| rest.len() > 2).map_or(name.clone(), String::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_is_known_by_its_iri_its_local_name_or_its_namespace() {
        for (iri, expected) in [
            ("http://www.w3.org/1999/02/22-rdf-syntax-ns#type", Trait::Classifies),
            ("http://e/P102_has_title", Trait::Label),
            ("http://e/employee#EMP_FNAME", Trait::Given),
            ("http://www.wikidata.org/prop/statement/P26", Trait::Content),
            ("https://schema.org/Thing", Trait::Vacuous),
        ] {
            assert!(Known::of(&format!("<{iri}>")).is(expected), "{iri}");
        }
        assert!(!Known::of("<http://e/car#type>").is(Trait::Classifies));
        assert!(!Known::of("<http://e/hotelName>").is(Trait::Family));
        assert_eq!(Known::of("<http://id.loc.gov/vocabulary/relators/trl>").names, ["translator"]);
    }
}
