//! Writing a store out as RDF.

use crate::{Error, Result, Snapshot};
use pathloom_store::{Pattern, Spelling, TermId, Triple};
use serde::Serialize;
use std::io::Write;
use std::str::FromStr;

/// A syntax to export in. Those without named graphs get the union of all graphs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// N-Quads (`nq`).
    #[default]
    NQuads,
    /// N-Triples (`nt`).
    NTriples,
    /// Turtle (`ttl`).
    Turtle,
    /// TriG (`trig`).
    TriG,
}

impl FromStr for ExportFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().replace('-', "").as_str() {
            "nq" | "nquads" => Ok(Self::NQuads),
            "nt" | "ntriples" => Ok(Self::NTriples),
            "ttl" | "turtle" => Ok(Self::Turtle),
            "trig" => Ok(Self::TriG),
            _ => Err(Error::invalid(format!(
                "{name:?} is not an export format: use nq, nt, ttl or trig"
            ))),
        }
    }
}

/// What an export wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ExportReport {
    /// The statements written.
    pub statements: u64,
    /// The nodes without edges, which RDF cannot express.
    pub nodes_left_out: u64,
}

/// Spells a column of terms, in which the same one often comes many times in a row.
struct Speller<'a> {
    graph: &'a pathloom_store::Snapshot,
    cursor: pathloom_store::TermCursor<'a>,
    added: String,
}

impl Speller<'_> {
    fn spell(&mut self, term: TermId) -> Result<&str> {
        if term.0 < self.graph.base.info().terms.all {
            return self.cursor.term(term);
        }
        self.added = self.graph.term(term)?;
        Ok(&self.added)
    }
}

impl Snapshot {
    /// Writes every statement.
    pub fn export(&self, format: ExportFormat, out: impl Write) -> Result<ExportReport> {
        let mut out = std::io::BufWriter::with_capacity(1 << 16, out);
        let with_graphs = matches!(format, ExportFormat::NQuads | ExportFormat::TriG);
        let statements = match format {
            ExportFormat::NQuads | ExportFormat::NTriples => {
                self.each_statement(with_graphs, |terms| {
                    for term in terms.into_iter().filter(|term| !term.is_empty()) {
                        out.write_all(term.as_bytes())?;
                        out.write_all(b" ")?;
                    }
                    Ok(out.write_all(b".\n")?)
                })?
            }
            ExportFormat::Turtle | ExportFormat::TriG => {
                self.export_tersely(with_graphs, &mut out)?
            }
        };
        out.flush()?;
        Ok(ExportReport { statements, nodes_left_out: self.graph.isolated()?.len() as u64 })
    }

    fn export_tersely(&self, with_graphs: bool, out: impl Write) -> Result<u64> {
        let format =
            if with_graphs { oxrdfio::RdfFormat::TriG } else { oxrdfio::RdfFormat::Turtle };
        let mut serializer = oxrdfio::RdfSerializer::from_format(format);
        for (prefix, iri) in &self.graph.manifest.prefixes {
            // XML and JSON-LD allow prefixes that Turtle does not.
            if prefix.chars().all(|c| c.is_ascii_alphanumeric())
                && !prefix.starts_with(|c: char| c.is_ascii_digit())
            {
                serializer = serializer.clone().with_prefix(prefix, iri).unwrap_or(serializer);
            }
        }
        let mut serializer = serializer.for_writer(out);
        let statements = self.each_statement(with_graphs, |[s, p, o, graph]| {
            let graph = if graph.is_empty() {
                oxrdf::GraphName::DefaultGraph
            } else {
                resource(graph).into()
            };
            let predicate = oxrdf::NamedNode::new_unchecked(&p[1..p.len() - 1]);
            Ok(serializer.serialize_quad(&oxrdf::Quad::new(
                resource(s),
                predicate,
                object(o),
                graph,
            ))?)
        })?;
        serializer.finish()?;
        Ok(statements)
    }

    fn each_statement(
        &self,
        with_graphs: bool,
        mut visit: impl FnMut([&str; 4]) -> Result<()>,
    ) -> Result<u64> {
        let graph = &*self.graph;
        let [mut a, mut b, mut c, mut d] =
            [(); 4].map(|()| Speller { graph, cursor: graph.base.terms(), added: String::new() });
        let mut count = 0;
        let mut spell = |(Triple { s, p, o }, name)| {
            count += 1;
            visit([a.spell(s)?, b.spell(p)?, c.spell(o)?, d.spell(name)?])
        };
        if with_graphs {
            graph.each_quad(spell)?;
        } else {
            graph
                .triples(Pattern::default())?
                .try_for_each(|triple| spell((triple?, TermId::DEFAULT_GRAPH)))?;
        }
        Ok(count)
    }
}

fn resource(spelling: &str) -> oxrdf::NamedOrBlankNode {
    match spelling.strip_prefix("_:") {
        Some(label) => oxrdf::BlankNode::new_unchecked(label).into(),
        None => oxrdf::NamedNode::new_unchecked(&spelling[1..spelling.len() - 1]).into(),
    }
}

fn object(spelling: &str) -> oxrdf::Term {
    use oxrdf::{Literal, NamedNode};
    match Spelling::of(spelling) {
        Spelling::Literal { text, language: Some(tag), .. } => {
            Literal::new_language_tagged_literal_unchecked(text, tag).into()
        }
        Spelling::Literal { text, datatype: Some(iri), .. } => {
            Literal::new_typed_literal(text, NamedNode::new_unchecked(iri)).into()
        }
        Spelling::Literal { text, .. } => Literal::new_simple_literal(text).into(),
        _ => resource(spelling).into(),
    }
}
