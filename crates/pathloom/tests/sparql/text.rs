//! `text:query`, over a search that reads every literal, and over the index.

use crate::fixture::{Fixture, shorten};
use pathloom::{ErrorKind, Result};
use pathloom_sparql::{Format, Options, Query, TextSearch};
use pathloom_store::{Backend, Embedded, Snapshot, TermId};
use std::ops::ControlFlow;

const DATA: &str = ":a a :Tree ; :name 'oak', 'red oak'@en . :b :note 'oak table' ; :name 'desk' .";

/// Finds substrings, and scores a literal by minus its length.
struct Substrings<'a>(&'a Snapshot);

impl TextSearch for Substrings<'_> {
    fn search(
        &self,
        words: &str,
        _: usize,
        visit: &mut dyn FnMut(TermId, f32) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let terms =
            (1..self.0.term_count()).map(|id| (self.0.term(TermId(id)).unwrap(), TermId(id)));
        let mut matches =
            Vec::from_iter(terms.filter(|(term, _)| term.starts_with('"') && term.contains(words)));
        matches.sort_by_key(|(term, _)| term.len());
        for (term, id) in matches {
            if visit(id, -(term.len() as f32))?.is_break() {
                break;
            }
        }
        Ok(())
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

#[test]
fn lucene_s_operators_work_and_plain_text_keeps_its_meaning() {
    let fixture = Fixture::new(
        r#":a :n "laser printer" . :b :n "printer with black ink" . :c :n "ink well" . :d :n "white oak" .
           :e :n "M*A*S*H" . :f :n "Mission: Impossible (1996)" . :g :n "O'Brien's whisky" . :h :n "Portland, OR" ."#,
    );
    for (words, subjects) in [
        ("printer AND ink", ":b"),
        ("printer ink", ":b"),
        ("laser OR ink", ":a :b :c"),
        ("printer -ink", ":a"),
        ("printer AND NOT ink", ":a"),
        ("printer && !(laser || well)", ":b"),
        ("laser OR ink -black", ":a :c"),
        ("laser printer OR well", ":a :c"),
        ("+printer (laser OR oak)^2", ":a"),
        ("whi* oak", ":d"),
        ("wh?te OR *sky", ":d :g"),
        ("lazer~ OR oak~0", ":a :d"),
        (r#""printer ink"~2 OR "well ink""#, ":b"),
        (r#""printer ink"~1"#, ""),
        ("o'brien AND whisky", ":g"),
        ("M*A*S*H", ":e"),
        (r"white\-oa*", ":d"),
        ("oak OR 🎬", ":d"),
        ("Mission:Impossible", ":f"),
        ("Mission: Impossible (1996)", ":f"),
        ("white - oak?", ":d"),
        ("Portland OR", ":h"),
    ] {
        let found = fixture
            .sorted(&format!("SELECT ?s {{ ?s text:query {} }}", pathloom::Term::quote(words)));
        assert_eq!(found.join(" "), subjects, "{words}");
    }
    for words in ["(a OR b", "a OR OR b", "label:oak AND white", "[a TO b]", "label:oak", "* -ink"]
    {
        assert_eq!(
            fixture.error(&format!("ASK {{ ?s text:query '{words}' }}")).kind(),
            ErrorKind::Invalid
        );
    }
}

#[test]
fn a_restriction_applies_before_the_limit_and_graphs_count() {
    let better = String::from_iter((0..12_000).map(|n| format!(":s{n} :n 'oak {n}' .\n")));
    let fixture = Fixture::new(&format!(
        "{better} :x a :Late ; :n 'un vieux oak très grand'@fr . :g {{ :y :n 'elm' }} :h {{ :y :n 'ash' . :z :m 'elm' }}"
    ));
    for (pattern, rows) in [
        ("?s text:query ('oak' 'lang:fr')", ":x"),
        (":x text:query ('oak' 1) ; a ?s", ":Late"),
        ("VALUES ?s { :x } ?s text:query 'oak'", ":x"),
        ("BIND(:x AS ?s) ?s text:query 'oak'", ":x"),
        ("?s a :Late ; text:query 'oak'", ":x"),
        ("?s a :Late FILTER EXISTS { ?s text:query 'oak' }", ":x"),
        ("GRAPH ?g { ?s text:query 'ash' }", ":y :h"),
        ("GRAPH :h { ?s text:query ('elm' 1) }", ":z"),
        ("(?s [] [] ?g :n) text:query 'elm'", ":y :g"),
    ] {
        let columns = if pattern.contains("?g") { "?s ?g" } else { "?s" };
        assert_eq!(
            fixture.sorted(&format!("SELECT {columns} {{ {pattern} }}")).join("; "),
            rows,
            "{pattern}"
        );
    }
    assert_eq!(fixture.rows("SELECT ?s FROM :g { ?s text:query 'elm' }"), [":y"]);
    assert_eq!(fixture.rows("SELECT (COUNT(*) AS ?n) { ?s text:query 'oak' }"), ["10000"]);
}
