//! `text:query`, over a search that reads every literal.

use crate::fixture::{Fixture, shorten};
use pathloom::{ErrorKind, Result};
use pathloom_sparql::{Format, Options, Query, TextSearch};
use pathloom_store::{Backend, Embedded, Pattern, Snapshot, TermId};

const DATA: &str = ":a a :Tree ; :name 'oak', 'red oak'@en . :b :note 'oak table' ; :name 'desk' .";

/// Finds substrings, and scores a literal by minus its length.
struct Substrings<'a>(&'a Snapshot);

impl TextSearch for Substrings<'_> {
    fn search(
        &self,
        words: &str,
        p: Option<TermId>,
        limit: usize,
    ) -> Result<Vec<(TermId, f32, TermId)>> {
        let mut matches = Vec::new();
        for triple in self.0.triples(Pattern { p, ..Pattern::default() })? {
            let (triple, literal) = (triple.clone()?, self.0.term(triple?.o)?);
            if literal.starts_with('"') && literal.contains(words) {
                matches.push((triple.s, -(literal.len() as f32), triple.o));
            }
        }
        matches.sort_by(|a, b| b.1.total_cmp(&a.1));
        matches.truncate(limit);
        Ok(matches)
    }
}

fn search(fixture: &Fixture, pattern: &str) -> Result<String> {
    let snapshot = Embedded::new(fixture.folder.path()).snapshot()?.unwrap();
    let columns = if pattern.starts_with('(') { "?a ?b" } else { "*" };
    let query = Query::parse(
        &format!("SELECT {columns} {{ {pattern} }}"),
        &snapshot.manifest.prefixes,
        None,
    )?;
    let (index, mut out) = (Substrings(&snapshot), Vec::new());
    query.run(
        &snapshot,
        &Options { text: Some(&index), ..Options::default() },
        Format::Rows(sparesults::QueryResultsFormat::Tsv),
        &mut out,
    )?;
    let row = |line: &str| line.split('\t').map(shorten).collect::<Vec<_>>().join(" ");
    Ok(String::from_utf8(out).unwrap().lines().skip(1).map(row).collect::<Vec<_>>().join("; "))
}

#[test]
fn jena_s_forms_are_understood() {
    let fixture = Fixture::new(DATA);
    for (pattern, rows) in [
        ("?s text:query 'oak'", ":a; :b"),
        ("?s text:query ('oak' 1)", ":a"),
        ("?s text:query (:note 'oak')", ":b"),
        ("?s text:query (:note :name 'oak')", ":a; :b"),
        ("?s text:query (:unknown 'oak')", ""),
        ("?s text:query 'oak' ; a :Tree", ":a"),
        (":b text:query 'oak' ; :name ?n", "\"desk\""),
        ("(?a ?b) text:query (:name 'oak')", ":a \"-5\"^^float"),
        ("(?a [] ?b) text:query (:name 'oak' 5)", ":a \"oak\"; :a \"red oak\"@en"),
        ("(?a [] ?b) text:query ('oak' 1 'lang:en')", ":a \"red oak\"@en"),
    ] {
        assert_eq!(search(&fixture, pattern).unwrap(), rows, "{pattern}");
    }
}

#[test]
fn other_forms_get_the_usage() {
    let fixture = Fixture::new(DATA);
    for pattern in ["?s text:query ?words", "?s text:query (:name)", "?s text:query ('oak' -1)"] {
        let error = search(&fixture, pattern).unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains("(property"));
    }
}

#[test]
fn an_update_can_search() {
    let fixture = Fixture::new(DATA);
    let update = "DELETE { ?s :name ?name } WHERE { ?s text:query 'table' ; :name ?name }";
    assert_eq!(fixture.store.update(update, &Default::default()).unwrap().removed, 1);
}
