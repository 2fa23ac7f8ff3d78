//! A store in a temporary folder.

use pathloom::{
    Answer, Edit, ExportFormat, Input, ListOptions, LoadOptions, SearchOptions, SearchResult,
    Snapshot, Store,
};
use proptest::test_runner::{Config, RngSeed};
use std::collections::BTreeSet;
use tempfile::TempDir;

pub(crate) struct Fixture {
    pub(crate) store: Store,
    pub(crate) folder: TempDir,
}

impl Fixture {
    pub(crate) fn load(input: Input, options: &LoadOptions) -> Self {
        let folder = TempDir::new().unwrap();
        let store = Store::open(folder.path()).unwrap();
        store.load([input], options).unwrap();
        Self { store, folder }
    }

    /// TriG, in which `:` is `http://e/` and some usual prefixes are known.
    pub(crate) fn new(trig: &str) -> Self {
        let prefixes = "@prefix : <http://e/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
            @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
            @prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
            @prefix qb: <http://purl.org/linked-data/cube#> . @prefix wikibase: <http://wikiba.se/ontology#> .
            @prefix wd: <http://www.wikidata.org/entity/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
            @prefix p: <http://www.wikidata.org/prop/> . @prefix ps: <http://www.wikidata.org/prop/statement/> .
            @prefix pq: <http://www.wikidata.org/prop/qualifier/> .";
        Self::load(Input::text("data.trig", format!("{prefixes}\n{trig}")), &LoadOptions::default())
    }

    pub(crate) fn now(&self) -> Snapshot {
        self.store.snapshot().unwrap()
    }

    pub(crate) fn reopen(&mut self) {
        self.store = Store::open(self.folder.path()).unwrap();
    }

    pub(crate) fn search(&self, query: &str) -> Vec<Answer> {
        self.now().search(query, &SearchOptions::default()).unwrap().answers
    }

    pub(crate) fn result(&self, query: &str) -> SearchResult {
        let mut options = SearchOptions::default();
        options.rows = 1000;
        self.now()
            .search(query, &options)
            .unwrap()
            .result
            .unwrap_or_else(|| panic!("{query} has no result"))
    }

    /// The labels in a column of the result, sorted, each once.
    pub(crate) fn column(&self, query: &str, column: usize) -> Vec<String> {
        let result = self.result(query);
        let labels =
            result.rows.iter().flat_map(|row| &row[column]).map(|term| result.labels[term].clone());
        Vec::from_iter(BTreeSet::from_iter(labels))
    }

    /// Asserts that each query's rows begin with these cells, in any order of the rows.
    #[track_caller]
    pub(crate) fn assert_rows(&self, cases: &[(&str, &str)]) {
        for (query, expected) in cases {
            let result = self.result(query);
            let width = expected.split("; ").next().unwrap().split(", ").count();
            let shown = |row: &Vec<Option<String>>| {
                let cells = row.iter().take(width).flatten();
                Vec::from_iter(cells.map(|term| result.labels[term].as_str())).join(", ")
            };
            let mut rows: Vec<_> = result.rows.iter().map(shown).collect();
            rows.sort();
            assert_eq!(rows.join("; "), *expected, "{query}: {}", result.reading);
        }
    }

    /// Each answer as its entities' sorted local names.
    pub(crate) fn found(&self, query: &str) -> Vec<String> {
        let names = |answer: Answer| short(&Vec::from_iter(BTreeSet::from_iter(answer.entities)));
        self.search(query).into_iter().map(names).collect()
    }

    pub(crate) fn first(&self, query: &str) -> String {
        self.found(query).into_iter().next().unwrap_or_default()
    }
}

pub(crate) fn short(terms: &[String]) -> String {
    let short =
        |term: &String| term.trim_start_matches("<http://e/").trim_end_matches('>').to_owned();
    terms.iter().map(short).collect::<Vec<_>>().join(" ")
}

pub(crate) fn export(snapshot: &Snapshot, format: ExportFormat) -> BTreeSet<String> {
    let mut out = Vec::new();
    snapshot.export(format, &mut out).unwrap();
    String::from_utf8(out).unwrap().lines().map(String::from).collect()
}

pub(crate) fn page(limit: usize, after: Option<String>) -> ListOptions {
    let mut page = ListOptions::default();
    (page.limit, page.after) = (limit, after);
    page
}

pub(crate) fn all() -> ListOptions {
    page(usize::MAX, None)
}

pub(crate) fn add_edge(subject: &str, predicate: &str, object: &str) -> Edit {
    Edit::AddEdge { subject: subject.into(), predicate: predicate.into(), object: object.into() }
}

pub(crate) fn delete_edge(subject: &str, predicate: &str, object: &str) -> Edit {
    Edit::DeleteEdge { subject: subject.into(), predicate: predicate.into(), object: object.into() }
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(20),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}
