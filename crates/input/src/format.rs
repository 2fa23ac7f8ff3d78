//! The RDF syntaxes and their names.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// An RDF syntax. Parses from a name, a file extension or a media type, in any case.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq, Serialize, Deserialize)]
pub enum Format {
    /// N-Triples.
    NTriples,
    /// N-Quads.
    NQuads,
    /// Turtle.
    Turtle,
    /// TriG.
    TriG,
    /// RDF/XML.
    RdfXml,
    /// JSON-LD.
    JsonLd,
}

impl Format {
    /// The name to give to `--format`.
    pub fn flag(self) -> &'static str {
        match self {
            Self::NTriples => "ntriples",
            Self::NQuads => "nquads",
            Self::Turtle => "turtle",
            Self::TriG => "trig",
            Self::RdfXml => "rdfxml",
            Self::JsonLd => "jsonld",
        }
    }

    /// Whether a parser for this syntax reads every document in `other`.
    pub(crate) fn includes(self, other: Self) -> bool {
        self == other
            || matches!(
                (self, other),
                (Self::NQuads | Self::Turtle | Self::TriG, Self::NTriples)
                    | (Self::TriG, Self::Turtle)
            )
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NTriples => "N-Triples",
            Self::NQuads => "N-Quads",
            Self::Turtle => "Turtle",
            Self::TriG => "TriG",
            Self::RdfXml => "RDF/XML",
            Self::JsonLd => "JSON-LD",
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
        let name = ["application/x-", "application/", "text/x-", "text/"]
            .iter()
            .find_map(|kind| lower.strip_prefix(kind))
            .unwrap_or(&lower);
        match name.replace(['-', '/', '+', '.', '_'], "").as_str() {
            "nt" | "ntriples" | "plain" => Ok(Self::NTriples),
            "nq" | "nquads" => Ok(Self::NQuads),
            "ttl" | "turtle" | "n3" => Ok(Self::Turtle),
            "trig" => Ok(Self::TriG),
            "rdf" | "rdfxml" | "xml" | "owl" | "rdfs" => Ok(Self::RdfXml),
            "jsonld" | "ldjson" | "json" => Ok(Self::JsonLd),
            _ => Err(Error::invalid(
                "format",
                text,
                "expected ntriples, nquads, turtle, trig, rdfxml or jsonld",
            )),
        }
    }
}

/// What a file's name says about its syntax.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(crate) enum Extension {
    /// It names one syntax.
    Certain(Format),
    /// It is used for RDF in several syntaxes, most often this one.
    Usual(Format),
    /// It is absent, or used for RDF and much else.
    Generic,
    /// It is not used for RDF.
    Foreign,
}

impl Extension {
    pub(crate) fn of(name: &str) -> Self {
        const COMPRESSED: [&str; 8] = ["gz", "gzip", "bgz", "bz2", "bzip2", "xz", "zst", "zstd"];
        let name = name.rsplit(['/', '\\']).next().unwrap_or(name).to_ascii_lowercase();
        let extension = name.split('.').skip(1).filter(|part| !COMPRESSED.contains(part)).last();
        match extension {
            None | Some("txt" | "json" | "xml") => Self::Generic,
            Some("rdf" | "rdfs" | "owl") => Self::Usual(Format::RdfXml),
            Some(other) => other.parse().map_or(Self::Foreign, Self::Certain),
        }
    }
}
