//! A made-up graph, and what it means for a store in a cluster to be the same as one in a folder.

use super::cluster::Cluster;
use crate::shell::Shell;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

/// So little memory that every stage has several jobs.
pub(super) const LOAD: &str = "load graph.nq --memory 4M --threads 1";
pub(super) const COUNT: &str = "sparql 'SELECT (COUNT(*) AS ?n) (SUM(STRLEN(STR(?name))) AS ?m) \
                                { ?s ?p ?o . ?o <urn:name> ?name }' --format tsv";

/// Writes `graph.nq`, which has cycles, blank nodes and a named graph, and loads it into a folder.
pub(super) fn prepare(shell: &Shell) {
    let mut lines = String::new();
    for item in 0..3000 {
        let (owner, next) = (item * 7 % 211, (item * 13 + 5) % 211);
        writeln!(lines, "<urn:item{item}> <urn:name> \"item {item} shade{}\" .", item % 17)
            .unwrap();
        writeln!(lines, "<urn:item{item}> <urn:owner> _:owner{owner} .").unwrap();
        writeln!(lines, "_:owner{owner} <urn:name> \"owner number{owner}\" .").unwrap();
        writeln!(lines, "_:owner{owner} <urn:knows> _:owner{next} .").unwrap();
        writeln!(lines, "<urn:item{item}> <urn:size> \"{}\" <urn:sizes> .", item % 90).unwrap();
    }
    shell.write("graph.nq", lines);
    shell.ok(LOAD);
}

fn sections(store: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = |folder: &Path| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let base = entries(store).find(|path| path.is_dir()).unwrap();
    let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
    entries(&base).map(|path| (name(&path), std::fs::read(path).unwrap())).collect()
}

/// Without what may differ from place to place.
pub(super) fn essence(mut result: Value) -> Value {
    result.as_object_mut().unwrap().retain(|name, _| name != "took_ms" && name != "bytes");
    result
}

impl Cluster {
    /// Asserts that a command gives the same in the cluster as in the default folder.
    #[track_caller]
    pub(super) fn agrees(&self, line: &str) -> Value {
        let expected = essence(self.shell.json(line));
        assert_eq!(essence(self.shell.json(&self.on(line))), expected, "{line}");
        expected
    }

    /// Asserts that the two bases are the same, byte for byte.
    #[track_caller]
    pub(super) fn has_the_same_base(&self) {
        self.agrees("stats");
        self.shell.ok(&self.on("backup copy"));
        let [copy, expected] =
            ["copy", "pathloom-store"].map(|name| sections(&self.shell.path(name)));
        assert!(copy.keys().eq(expected.keys()));
        copy.iter().for_each(|(name, bytes)| assert!(*bytes == expected[name], "{name} differs"));
        std::fs::remove_dir_all(self.shell.path("copy")).unwrap();
    }
}
