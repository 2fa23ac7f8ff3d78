use pathloom::{Input, LoadOptions, RouteOptions, Routes, Snapshot, Store};
use tempfile::TempDir;

pub(crate) const PREFIXES: &str =
    "@prefix : <http://t.example/> . @prefix o: <http://o.example/ns#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

/// A store that lasts as long as its folder.
pub(crate) struct Fixture {
    pub(crate) store: Store,
    _folder: TempDir,
}

impl Fixture {
    pub(crate) fn new(turtle: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path()).unwrap();
        let input = Input::text("graph.ttl", format!("{PREFIXES}{turtle}"));
        store.load([input], &LoadOptions::default()).unwrap();
        Self { store, _folder: folder }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        self.store.snapshot().unwrap()
    }
}

pub(crate) fn options(change: impl FnOnce(&mut RouteOptions)) -> RouteOptions {
    let mut options = RouteOptions::default();
    options.timeout = None;
    change(&mut options);
    options
}

/// Each route as the local names of its nodes.
pub(crate) fn outline(found: &Routes) -> Vec<String> {
    let routes = found.routes.iter().map(|route| route.nodes.join(" "));
    routes.map(|route| route.replace("<http://t.example/", "").replace('>', "")).collect()
}

/// The Turtle of `line` for each number below `count`.
pub(crate) fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}
