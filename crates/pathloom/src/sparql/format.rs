//! The forms of query, and the formats of their results.

use crate::{Error, Result};
use oxrdfio::{JsonLdProfileSet, RdfFormat};
use pathloom_sparql::Format;
use sparesults::QueryResultsFormat;
use std::str::FromStr;

/// What a query asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SparqlForm {
    /// Rows.
    Select,
    /// Yes or no.
    Ask,
    /// A graph, from a template.
    Construct,
    /// A graph of what the store says about some nodes.
    Describe,
}

impl SparqlForm {
    /// The standard formats of such a result, the usual one first.
    pub fn formats(self) -> &'static [SparqlFormat] {
        use SparqlFormat::{Csv, Json, JsonLd, NTriples, RdfXml, Tsv, Turtle, Xml};
        match self {
            Self::Select | Self::Ask => &[Json, Xml, Csv, Tsv],
            Self::Construct | Self::Describe => &[Turtle, NTriples, RdfXml, JsonLd],
        }
    }
}

/// A format of results. It parses from its short name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SparqlFormat {
    /// SPARQL results in JSON (`json`).
    Json,
    /// SPARQL results in XML (`xml`).
    Xml,
    /// SPARQL results in CSV (`csv`).
    Csv,
    /// SPARQL results in TSV (`tsv`).
    Tsv,
    /// A graph in Turtle (`ttl`).
    Turtle,
    /// A graph in N-Triples (`nt`).
    NTriples,
    /// A graph in RDF/XML (`rdf`).
    RdfXml,
    /// A graph in JSON-LD (`jsonld`).
    JsonLd,
}

impl SparqlFormat {
    /// Its media type, without parameters.
    pub fn media_type(self) -> &'static str {
        let full = match self.writer() {
            Format::Rows(format) => format.media_type(),
            Format::Graph(format) => format.media_type(),
        };
        full.split_once(';').map_or(full, |(essence, _)| essence)
    }

    pub(super) fn writer(self) -> Format {
        match self {
            Self::Json => Format::Rows(QueryResultsFormat::Json),
            Self::Xml => Format::Rows(QueryResultsFormat::Xml),
            Self::Csv => Format::Rows(QueryResultsFormat::Csv),
            Self::Tsv => Format::Rows(QueryResultsFormat::Tsv),
            Self::Turtle => Format::Graph(RdfFormat::Turtle),
            Self::NTriples => Format::Graph(RdfFormat::NTriples),
            Self::RdfXml => Format::Graph(RdfFormat::RdfXml),
            Self::JsonLd => Format::Graph(RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() }),
        }
    }
}

impl FromStr for SparqlFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().replace('-', "").as_str() {
            "json" => Ok(Self::Json),
            "xml" => Ok(Self::Xml),
            "csv" => Ok(Self::Csv),
            "tsv" => Ok(Self::Tsv),
            "ttl" | "turtle" => Ok(Self::Turtle),
            "nt" | "ntriples" => Ok(Self::NTriples),
            "rdf" | "rdfxml" => Ok(Self::RdfXml),
            "jsonld" => Ok(Self::JsonLd),
            _ => Err(Error::invalid(format!(
                "{name:?} is not a format of results: use json, xml, csv, tsv, ttl, nt, rdf or jsonld"
            ))),
        }
    }
}
