//! A store in a temporary folder, and short ways to query it.

use pathloom::{Error, Input, LoadOptions, Result, SparqlOptions, SparqlQuery, Store, Term};
use tempfile::TempDir;

pub(crate) const PREFIXES: &str =
    "PREFIX : <http://e/>\nPREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n";

pub(crate) struct Fixture {
    pub(crate) store: Store,
    pub(crate) options: SparqlOptions,
    pub(crate) folder: TempDir,
}

impl Fixture {
    pub(crate) fn of(input: Input) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path()).unwrap();
        store.load([input], &LoadOptions::default()).unwrap();
        Self { store, options: SparqlOptions::default(), folder }
    }

    /// The data is TriG, in which `:` and `xsd:` are declared.
    pub(crate) fn new(data: &str) -> Self {
        Self::of(Input::text("data.trig", format!("{PREFIXES}{data}")))
    }

    pub(crate) fn parse(&self, query: &str) -> Result<SparqlQuery> {
        self.store.snapshot()?.sparql(query, &self.options)
    }

    /// Each row as its cells with spaces between, shortened, and `-` for an unbound one.
    pub(crate) fn rows(&self, query: &str) -> Vec<String> {
        let rows = self.parse(query).and_then(|query| query.rows());
        let rows = rows.unwrap_or_else(|error| panic!("{query:.500}: {error}"));
        let cell = |cell: Option<Term<'_>>| cell.map_or("-".into(), |term| shorten(term.as_str()));
        rows.iter().map(|row| row.cells().map(cell).collect::<Vec<_>>().join(" ")).collect()
    }

    pub(crate) fn sorted(&self, query: &str) -> Vec<String> {
        let mut rows = self.rows(query);
        rows.sort();
        rows
    }

    pub(crate) fn ask(&self, query: &str) -> bool {
        !self.rows(query).is_empty()
    }

    pub(crate) fn error(&self, query: &str) -> Error {
        let outcome = self.parse(query).and_then(|query| query.each_row(|_| Ok(())));
        outcome.err().unwrap_or_else(|| panic!("{query:.500} succeeded"))
    }

    pub(crate) fn plan(&self, query: &str) -> String {
        self.parse(query).unwrap().explain().unwrap()
    }

    pub(crate) fn update(&self, update: &str) {
        self.store
            .update(update, &self.options)
            .unwrap_or_else(|error| panic!("{update}: {error}"));
    }
}

pub(crate) fn shorten(term: &str) -> String {
    if let Some(local) = term.strip_prefix("<http://e/") {
        return format!(":{}", local.trim_end_matches('>'));
    }
    match term.split_once("^^<http://www.w3.org/2001/XMLSchema#") {
        Some((text, "integer>")) => text.trim_matches('"').into(),
        Some((text, datatype)) => format!("{text}^^{}", datatype.trim_end_matches('>')),
        None => term.into(),
    }
}
