//! The classes and predicates of `ontology/film.ttl`.

use oxrdf::{Triple, vocab::rdfs};
use oxrdfio::{RdfFormat, RdfParser};
use xxhash_rust::const_xxh3;

/// The vocabulary, as documented Turtle.
pub const ONTOLOGY: &str =
    include_str!(concat!(env!("PATHLOOM_DATA_FROM_SRC"), "/ontology/film.ttl"));

const ALT_LABEL: &str = "http://www.w3.org/2004/02/skos/core#altLabel";

macro_rules! namespace {
    (schema) => {
        "http://schema.org/"
    };
    (film) => {
        "http://pathloom.example/film/"
    };
}

/// The prefixes and namespaces of the vocabulary.
pub const PREFIXES: [(&str, &str); 2] =
    [("schema", namespace!(schema)), ("film", namespace!(film))];

macro_rules! terms {
    ($($term:ident = $prefix:ident $name:literal,)*) => {
        /// A class or a predicate.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Term {
            $($term,)*
        }

        impl Term {
            pub(crate) const ALL: &[Self] = &[$(Self::$term,)*];

            const IRIS: &[&str] = &[$(concat!("<", namespace!($prefix), $name, ">"),)*];
            const FINGERPRINTS: &[u64] = &[$(const_xxh3::xxh3_64($name.as_bytes()),)*];
        }
    };
}

terms! {
    Movie = schema "Movie",
    Series = schema "TVSeries",
    Episode = schema "TVEpisode",
    Game = schema "VideoGame",
    Work = schema "CreativeWork",
    Person = schema "Person",
    Actress = film "Actress",
    Credit = film "Credit",
    Place = schema "Place",
    Country = schema "Country",
    Language = schema "Language",
    Genre = film "Genre",
    Keyword = film "Keyword",
    Name = schema "name",
    AlternateName = schema "alternateName",
    Actor = schema "actor",
    Director = schema "director",
    Producer = schema "producer",
    Writer = schema "author",
    Composer = schema "musicBy",
    Editor = schema "editor",
    Crew = schema "contributor",
    KnownWorkOf = film "knownWorkOf",
    PerformanceCredit = film "performanceCredit",
    DirectionCredit = film "directionCredit",
    ProductionCredit = film "productionCredit",
    WritingCredit = film "writingCredit",
    OtherCredit = film "otherCredit",
    Holder = film "holder",
    Character = schema "characterName",
    Billing = film "billing",
    Ordering = film "ordering",
    Job = film "job",
    Note = film "note",
    Year = schema "datePublished",
    EndYear = schema "endDate",
    AirDate = film "airDate",
    Format = film "format",
    PartOfSeries = schema "partOfSeries",
    Season = schema "seasonNumber",
    EpisodeNumber = schema "episodeNumber",
    Origin = schema "countryOfOrigin",
    InLanguage = schema "inLanguage",
    HasGenre = schema "genre",
    HasKeyword = schema "keywords",
    Location = schema "locationCreated",
    Runtime = film "runtime",
    Rating = film "rating",
    Votes = film "votes",
    Distribution = film "distribution",
    Plot = schema "description",
    FamilyFriendly = schema "isFamilyFriendly",
    Born = schema "birthDate",
    Died = schema "deathDate",
    Profession = schema "jobTitle",
    City = schema "addressLocality",
    State = schema "addressRegion",
    InCountry = schema "addressCountry",
}

impl Term {
    /// The IRI in angle brackets.
    pub(crate) fn iri(self) -> &'static str {
        Self::IRIS[self as usize]
    }

    /// A hash of the local name, which stays the same when terms are added.
    pub(crate) fn fingerprint(self) -> u64 {
        Self::FINGERPRINTS[self as usize]
    }
}

/// The ontology's triples that give a term the words it is searched by.
pub(crate) fn labels() -> impl Iterator<Item = Triple> {
    RdfParser::from_format(RdfFormat::Turtle)
        .for_slice(ONTOLOGY)
        .map(|quad| Triple::from(quad.expect("the embedded ontology is valid Turtle")))
        .filter(|triple| triple.predicate == rdfs::LABEL || triple.predicate.as_str() == ALT_LABEL)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_ontology_and_the_code_have_the_same_terms() {
        let documented: BTreeSet<_> = labels().map(|triple| triple.subject.to_string()).collect();
        let written: BTreeSet<_> = Term::ALL.iter().map(|term| term.iri().to_owned()).collect();
        assert_eq!(documented, written);
    }
}
