//! Writing a store out as RDF.

use crate::{Error, ErrorKind, Result, Snapshot};
use oxrdf::{GraphNameRef, NamedOrBlankNodeRef, QuadRef, TermRef};
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfSerializer};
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
    /// JSON-LD (`jsonld`), expanded.
    JsonLd,
}

impl FromStr for ExportFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().replace('-', "").as_str() {
            "nq" | "nquads" => Ok(Self::NQuads),
            "nt" | "ntriples" => Ok(Self::NTriples),
            "ttl" | "turtle" => Ok(Self::Turtle),
            "trig" => Ok(Self::TriG),
            "jsonld" => Ok(Self::JsonLd),
            _ => Err(Error::invalid(format!(
                "{name:?} is not an export format: use nq, nt, ttl, trig or jsonld"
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
struct Column<'a> {
    graph: &'a pathloom_store::Snapshot,
    cursor: pathloom_store::TermCursor<'a>,
    added: String,
}

impl Column<'_> {
    fn spell(&mut self, term: TermId) -> Result<&str> {
        if term.0 < self.graph.base.info().terms.all {
            return self.cursor.term(term);
        }
        self.added = self.graph.term(term)?;
        Ok(&self.added)
    }
}

impl Snapshot {
    /// Writes every statement, in constant memory.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let mut turtle = Vec::new();
    /// let report = films.export(pathloom::ExportFormat::Turtle, &mut turtle)?;
    /// assert_eq!(report.statements, films.stats()?.triples);
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn export(&self, format: ExportFormat, out: impl Write) -> Result<ExportReport> {
        let mut out = std::io::BufWriter::with_capacity(1 << 16, out);
        let with_graphs = !matches!(format, ExportFormat::NTriples | ExportFormat::Turtle);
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
            ExportFormat::Turtle => self.serialize(RdfFormat::Turtle, &mut out)?,
            ExportFormat::TriG => self.serialize(RdfFormat::TriG, &mut out)?,
            ExportFormat::JsonLd => {
                let format = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
                let statements = self.serialize(format, &mut out)?;
                writeln!(out).map(|()| statements)?
            }
        };
        out.flush()?;
        Ok(ExportReport { statements, nodes_left_out: self.graph.isolated()?.len() as u64 })
    }

    fn serialize(&self, format: RdfFormat, out: impl Write) -> Result<u64> {
        let (mut serializer, with_graphs) =
            (RdfSerializer::from_format(format), format.supports_datasets());
        // JSON-LD would take an IRI such as `dc:x` for a name with the prefix `dc`.
        let has_prefixes = !matches!(format, RdfFormat::JsonLd { .. });
        for (prefix, iri) in self.graph.manifest.prefixes.iter().filter(|_| has_prefixes) {
            // XML and JSON-LD allow prefixes that Turtle does not.
            if prefix.chars().all(|c| c.is_ascii_alphanumeric())
                && !prefix.starts_with(|c: char| c.is_ascii_digit())
            {
                serializer = serializer.clone().with_prefix(prefix, iri).unwrap_or(serializer);
            }
        }
        let mut serializer = serializer.for_writer(out);
        let statements = self.each_statement(with_graphs, |terms| {
            let in_default_graph = terms[3].is_empty();
            let terms = terms.map(Spelling::of);
            let [s, p, o, graph] = terms.each_ref().map(pathloom_sparql::borrow);
            let graph =
                if in_default_graph { GraphNameRef::DefaultGraph } else { resource(graph)?.into() };
            let TermRef::NamedNode(p) = p else { return Err(misplaced(p)) };
            Ok(serializer.serialize_quad(QuadRef::new(resource(s)?, p, o, graph))?)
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
            [(); 4].map(|()| Column { graph, cursor: graph.base.terms(), added: String::new() });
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

fn resource(term: TermRef<'_>) -> Result<NamedOrBlankNodeRef<'_>> {
    match term {
        TermRef::NamedNode(iri) => Ok(iri.into()),
        TermRef::BlankNode(node) => Ok(node.into()),
        TermRef::Literal(_) => Err(misplaced(term)),
    }
}

fn misplaced(term: TermRef<'_>) -> Error {
    Error::new(ErrorKind::Damaged, format!("the store has {term} where RDF allows no such term"))
}
