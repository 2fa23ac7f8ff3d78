//! SPARQL 1.1 queries.

mod format;
mod options;
mod row;
mod text_query;
mod update;

pub use format::{SparqlForm, SparqlFormat};
pub use options::SparqlOptions;
pub use row::Row;

use crate::{Error, ErrorKind, Result, Snapshot};
use pathloom_sparql::{Form, Options, Query};
use std::fmt;
use std::io::Write;
use std::sync::Arc;
use text_query::TextQuery;

/// A parsed query on one snapshot. Each method runs it anew, with a time limit of its own.
pub struct SparqlQuery {
    snapshot: Snapshot,
    query: Query,
    variables: Arc<[String]>,
    options: SparqlOptions,
}

impl Snapshot {
    /// Parses a SPARQL query. It may use the store's [`prefixes`](Self::prefixes) undeclared.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// use pathloom::{SparqlOptions, Term};
    ///
    /// let title = Term::quote("Rear Window");
    /// let text = format!("SELECT ?year {{ ?film schema:name {title} ; schema:datePublished ?year }}");
    /// let rows = films.sparql(&text, &SparqlOptions::default())?.rows()?;
    ///
    /// let year = rows[0].get("year").expect("the pattern binds it");
    /// assert_eq!(year.value(), "1954");
    /// assert_eq!(year.datatype(), Some("http://www.w3.org/2001/XMLSchema#gYear"));
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn sparql(&self, text: &str, options: &SparqlOptions) -> Result<SparqlQuery> {
        let query = Query::parse(text, &self.graph.manifest.prefixes, options.base.as_deref())?;
        let variables = query.variables().into();
        Ok(SparqlQuery { snapshot: self.clone(), query, variables, options: options.clone() })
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
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Streams the result. A graph can also be written in the formats for rows.
    ///
    /// Output is buffered, so an error within the first 64 KiB leaves `out` untouched.
    pub fn write(&self, format: SparqlFormat, mut out: impl Write) -> Result<()> {
        self.with_options(|options| {
            self.query.run(&self.snapshot.graph, options, format.writer(), &mut out)
        })
    }

    /// Calls `visit` with each row as it is found. An error from `visit` ends the query and is
    /// returned. `ASK` has one empty row for yes, and none for no.
    pub fn each_row(&self, visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut visitor = row::Visitor::new(self.variables.clone(), visit);
        self.with_options(|options| self.query.rows(&self.snapshot.graph, options, &mut visitor))
    }

    /// All that [`each_row`](Self::each_row) would visit. They too must fit the memory limit.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let (mut rows, mut room) = (Vec::new(), self.options.memory);
        self.each_row(|row| {
            room = room.checked_sub(row.bytes()).ok_or_else(|| {
                Error::new(ErrorKind::Limit, "the rows exceed the query's memory limit")
            })?;
            rows.push(row.clone());
            Ok(())
        })?;
        Ok(rows)
    }

    /// The answer to an `ASK` query. Any other form is an error.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let query = films.sparql("ASK { ?film schema:name 'Vertigo' }", &Default::default())?;
    /// assert!(query.ask()?);
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn ask(&self) -> Result<bool> {
        match self.form() {
            SparqlForm::Ask => Ok(!self.rows()?.is_empty()),
            _ => Err(Error::invalid("only an ASK query is answered with yes or no")),
        }
    }

    /// The plan, as indented text for people.
    pub fn explain(&self) -> Result<String> {
        self.with_options(|options| self.query.explain(&self.snapshot.graph, options))
    }

    fn with_options<T>(&self, run: impl FnOnce(&Options<'_>) -> T) -> T {
        let options = self.options.start();
        let text = TextQuery { snapshot: &self.snapshot, deadline: options.deadline.clone() };
        run(&Options { text: Some(&text), ..options })
    }
}

impl fmt::Debug for SparqlQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("SparqlQuery");
        shown.field("form", &self.form()).field("variables", &self.variables);
        shown.finish_non_exhaustive()
    }
}
