//! `convert imdb`, loading IMDb's files, and the six questions of their page.

use crate::shell::{Shell, assert_has, list, quote, repository, sorted_lines, text};
use serde_json::Value;

fn sample() -> String {
    quote(repository().join("fixtures/sample"))
}

#[test]
fn converting_loading_and_the_built_in_sample_give_one_graph() {
    let shell = Shell::with_sample();
    let piped = shell.run(&format!("convert imdb {}", sample()), b"");
    assert_has(&text(&piped.stderr), "titles");
    let report = shell.json(&format!("convert imdb {} -o films.nt", sample()));
    assert!(shell.read("films.nt") == text(&piped.stdout));
    assert_eq!(report["triples"], shell.read("films.nt").lines().count());
    let mut converted = sorted_lines(&shell.read("films.nt"));
    converted.dedup();
    assert!(shell.statements() == converted);
    shell.ok(&format!("load --replace {}", sample()));
    assert!(shell.statements() == converted);
}

#[test]
fn a_conversion_that_fails_midway_changes_nothing() {
    let shell = Shell::with_example();
    let good = |n| format!("Reel {n} (1950)\t\t1950\n");
    let lines: String = (0..30_000).map(good).chain(["no title here\n".into(), good(-1)]).collect();
    shell.write("movies.list", lines);
    shell.write("films.nt", "as it was");
    let before = shell.json("stats");
    for line in ["load movies.list --replace", "convert imdb movies.list -o films.nt"] {
        assert_has(&shell.fails(1, line), "error: movies.list:30001: ");
    }
    assert_eq!(shell.json("stats"), before);
    assert_eq!(shell.read("films.nt"), "as it was");
    assert_eq!(std::fs::read_dir(shell.path("")).unwrap().count(), 4, "a partial file is left");
    assert_eq!(shell.json("load movies.list --lenient")["skipped"][0]["count"], 1);
}

#[test]
fn skipped_lines_follow_skipped_statements_in_the_rejects_file() {
    let shell = Shell::new();
    shell.write("movies.list", "Kite (1987)\t1987\nno title here\n");
    shell.write("bad.nt", "<x:s> <x:p> oops .\n");
    shell.ok("load movies.list bad.nt --lenient --rejects skipped.txt");
    let rejects = shell.read("skipped.txt");
    let lines: Vec<_> = rejects.lines().collect();
    assert_eq!([lines[1], lines[3]], ["<x:s> <x:p> oops .", "no title here"]);
    assert_has(lines[2], "# movies.list, line 2: expected a title");
}

#[test]
fn the_encoding_applies_to_the_lists_and_not_to_their_triples() {
    let shell = Shell::new();
    shell.write("movies.list", b"Am\xe9lie (2001)\t\t2001\n");
    shell.ok("load movies.list --encoding latin1");
    assert_has(&shell.ok("export"), "\"Amélie\"");
}

/// What the page's questions must give, in its order.
const ANSWERS: [&[&str]; 6] = [
    &["UK", "USA"],
    &["1943", "1953", "1997"],
    &["Grace Kelly", "James Stewart", "Raymond Burr", "Thelma Ritter", "Wendell Corey"],
    &["Almería, Andalucía, Spain", "Burgos, Castilla y León, Spain", "Monument Valley, Utah, USA"],
    &["Gran Torino", "Million Dollar Baby", "The Bridges of Madison County", "Unforgiven"],
    &["6"],
];

/// The films that the last question counts, which keywords can only list.
const KENNEDY: &[&str] = &[
    "Back to the Future",
    "E.T. the Extra-Terrestrial",
    "Jurassic Park",
    "Lincoln",
    "Schindler's List",
    "The Bridges of Madison County",
];

/// Each question's keywords and SPARQL.
fn questions() -> Vec<(String, String)> {
    let page = std::fs::read_to_string(repository().join("docs/imdb.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("Six questions")).unwrap();
    let between = |text: &str, start: &str, end: &str| {
        text.split_once(start).unwrap().1.split_once(end).unwrap().0.to_owned()
    };
    let question = |text| (between(text, "`pathloom ", "`"), between(text, "```sparql", "```"));
    let questions: Vec<_> = section.split("\n### ").skip(1).map(question).collect();
    assert_eq!(questions.len(), ANSWERS.len());
    questions
}

#[test]
fn the_six_questions_are_answered_in_sparql() {
    let shell = Shell::with_sample();
    for ((_, query), expected) in questions().iter().zip(ANSWERS) {
        let found: Vec<_> = shell.rows(query).into_iter().flatten().flatten().collect();
        assert_eq!(found, expected, "{query}");
    }
}

/// Every right value is shown before the first answer that shows none. A value may come twice,
/// as a place does where two films were shot.
#[test]
fn the_six_questions_are_answered_by_keywords() {
    let shell = Shell::with_sample();
    let mut expected = ANSWERS;
    expected[5] = KENNEDY;
    let shows = |answer: &Value, text: &str| {
        answer["labels"].as_object().unwrap().values().any(|label| label == text)
    };
    for ((search, _), expected) in questions().iter().zip(expected) {
        let found = shell.json(search);
        let is_right = |answer: &&Value| expected.iter().any(|text| shows(answer, text));
        let leading: Vec<_> = list(&found["answers"]).iter().take_while(is_right).collect();
        let is_shown = |text: &&str| leading.iter().any(|answer| shows(answer, text));
        let is_answered = expected.iter().all(is_shown);
        assert!(is_answered, "{search}: {expected:?}\n{}", shell.ok(search));
    }
}
