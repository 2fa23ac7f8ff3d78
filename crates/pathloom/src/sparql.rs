//! SPARQL 1.1 queries.

use crate::{Cancel, Error, Result, Snapshot};
use pathloom_sparql::{DEFAULT_MEMORY_LIMIT, Form, Format, Options, Query, Receiver};
use pathloom_store::Deadline;
use std::io::Write;
use std::str::FromStr;
use std::time::Duration;

/// How to run a SPARQL query or update.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparqlOptions {
    /// The time limit of each run; 30 seconds by default.
    pub timeout: Option<Duration>,
    /// Stops the run from another thread.
    pub cancel: Cancel,
    /// The most bytes to hold in sorts, groups, tables and computed terms; 1 GiB by default.
    pub memory: usize,
    /// The IRI against which relative IRIs are resolved.
    pub base: Option<String>,
    /// Make the default graph the union of all graphs, unless a dataset is named.
    pub union_default_graph: bool,
    /// The IRIs of the graphs to merge into the default graph. This and `named_graphs` replace a
    /// query's `FROM` clauses when either is not empty.
    pub default_graphs: Vec<String>,
    /// The IRIs of the graphs that `GRAPH` sees.
    pub named_graphs: Vec<String>,
    /// The exact IRIs of the endpoints that `SERVICE` may call.
    pub services: Vec<String>,
    /// Let an update's `LOAD` read any file or URL that this process can.
    pub allow_load: bool,
    /// When false, patterns run as written and without shortcuts. For checking the planner.
    pub planner: bool,
}

impl Default for SparqlOptions {
    fn default() -> Self {
        Self {
            timeout: Some(Duration::from_secs(30)),
            cancel: Cancel::default(),
            memory: DEFAULT_MEMORY_LIMIT,
            base: None,
            union_default_graph: false,
            default_graphs: Vec::new(),
            named_graphs: Vec::new(),
            services: Vec::new(),
            allow_load: false,
            planner: true,
        }
    }
}

impl SparqlOptions {
    /// Starts the clock.
    pub(crate) fn start(&self) -> Options<'static> {
        Options {
            deadline: Deadline::new(self.timeout, self.cancel.clone()),
            memory_limit: self.memory,
            union_default_graph: self.union_default_graph,
            default_graphs: self.default_graphs.clone(),
            named_graphs: self.named_graphs.clone(),
            services: self.services.clone(),
            planner: self.planner,
            text: None,
        }
    }
}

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
        use SparqlFormat::{Csv, Json, NTriples, RdfXml, Tsv, Turtle, Xml};
        match self {
            Self::Select | Self::Ask => &[Json, Xml, Csv, Tsv],
            Self::Construct | Self::Describe => &[Turtle, NTriples, RdfXml],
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
}

impl SparqlFormat {
    /// Its media type, without parameters.
    pub fn media_type(self) -> &'static str {
        self.describe().2
    }

    fn describe(self) -> (Format, &'static str, &'static str) {
        match self {
            Self::Json => (Format::Json, "json", "application/sparql-results+json"),
            Self::Xml => (Format::Xml, "xml", "application/sparql-results+xml"),
            Self::Csv => (Format::Csv, "csv", "text/csv"),
            Self::Tsv => (Format::Tsv, "tsv", "text/tab-separated-values"),
            Self::Turtle => (Format::Turtle, "ttl", "text/turtle"),
            Self::NTriples => (Format::NTriples, "nt", "application/n-triples"),
            Self::RdfXml => (Format::RdfXml, "rdf", "application/rdf+xml"),
        }
    }
}

impl FromStr for SparqlFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut all = SparqlForm::Select.formats().iter().chain(SparqlForm::Construct.formats());
        all.find(|format| format.describe().1.eq_ignore_ascii_case(name)).copied().ok_or_else(
            || {
                Error::invalid(format!(
                    "{name:?} is not one of json, xml, csv, tsv, ttl, nt and rdf"
                ))
            },
        )
    }
}

/// A parsed query on one snapshot. Each method runs it anew, with a time limit of its own.
pub struct SparqlQuery {
    snapshot: Snapshot,
    query: Query,
    options: SparqlOptions,
}

impl Snapshot {
    /// Parses a SPARQL query. It may use the store's [`prefixes`](Self::prefixes) undeclared.
    ///
    /// ```
    /// use pathloom::{Input, LoadOptions, SparqlOptions, Store};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let store = Store::open(folder.path())?;
    /// let data = "@prefix : <http://example.org/> . :oak a :Tree . :elm a :Tree .";
    /// store.load([Input::text("trees.ttl", data)], &LoadOptions::default())?;
    ///
    /// let text = "SELECT ?tree { ?tree a :Tree } ORDER BY ?tree LIMIT 1";
    /// let query = store.snapshot()?.sparql(text, &SparqlOptions::default())?;
    /// assert_eq!(query.rows()?, [[Some("<http://example.org/elm>".to_owned())]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sparql(&self, text: &str, options: &SparqlOptions) -> Result<SparqlQuery> {
        let query = Query::parse(text, &self.graph.manifest.prefixes, options.base.as_deref())?;
        Ok(SparqlQuery { snapshot: self.clone(), query, options: options.clone() })
    }
}

impl SparqlQuery {
    /// What it asks for.
    pub fn form(&self) -> SparqlForm {
        match self.query.form() {
            Form::Select => SparqlForm::Select,
            Form::Ask => SparqlForm::Ask,
            Form::Construct => SparqlForm::Construct,
            Form::Describe => SparqlForm::Describe,
        }
    }

    /// The names of the columns. A graph has `subject`, `predicate` and `object`.
    pub fn variables(&self) -> Vec<String> {
        self.query.variables()
    }

    /// Streams the result. A graph can also be written in the formats for rows.
    ///
    /// Output is buffered, so an error within the first 64 KiB leaves `out` untouched.
    pub fn write(&self, format: SparqlFormat, mut out: impl Write) -> Result<()> {
        self.with_options(|options| {
            self.query.run(&self.snapshot.graph, options, format.describe().0, &mut out)
        })
    }

    /// Calls `visit` with each row as it is found, until it returns an error. A cell is a term in
    /// N-Triples syntax, or unbound. `ASK` has one empty row for yes, and none for no.
    pub fn each_row(&self, visit: impl FnMut(&[Option<&str>]) -> Result<()>) -> Result<()> {
        self.with_options(|options| {
            self.query.rows(&self.snapshot.graph, options, &mut Rows(visit))
        })
    }

    /// All that [`each_row`](Self::each_row) would visit. They too must fit the memory limit.
    pub fn rows(&self) -> Result<Vec<Vec<Option<String>>>> {
        let (mut rows, mut room) = (Vec::new(), self.options.memory);
        self.each_row(|row| {
            let text: usize = row.iter().flatten().map(|term| term.len()).sum();
            let bytes = text + (row.len() + 1) * size_of::<String>();
            room = room.checked_sub(bytes).ok_or_else(|| {
                Error::new(crate::ErrorKind::Limit, "the rows exceed the query's memory limit")
            })?;
            rows.push(row.iter().map(|cell| cell.map(str::to_owned)).collect());
            Ok(())
        })?;
        Ok(rows)
    }

    /// The plan, as indented text for people.
    pub fn explain(&self) -> Result<String> {
        self.with_options(|options| self.query.explain(&self.snapshot.graph, options))
    }

    fn with_options<T>(&self, run: impl FnOnce(&Options<'_>) -> T) -> T {
        let options = self.options.start();
        let text = crate::text_query::TextQuery {
            snapshot: &self.snapshot,
            deadline: options.deadline.clone(),
        };
        run(&Options { text: Some(&text), ..options })
    }
}

struct Rows<F>(F);

impl<F: FnMut(&[Option<&str>]) -> Result<()>> Receiver for Rows<F> {
    fn variables(&mut self, _: &[&str]) -> Result<()> {
        Ok(())
    }

    fn row(&mut self, row: &[Option<&str>]) -> Result<()> {
        self.0(row)
    }

    fn boolean(&mut self, answer: bool) -> Result<()> {
        if answer { self.0(&[]) } else { Ok(()) }
    }
}
