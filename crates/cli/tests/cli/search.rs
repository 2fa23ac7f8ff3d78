//! `search` and `config`.

use crate::shell::{Shell, assert_has, entities, list, text};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};

#[test]
fn an_answer_is_drawn_as_a_tree() {
    let shell = Shell::with_example();
    let found = shell.json("search avengers scarlett johansson --limit 1");
    assert_eq!(list(&found["answers"]).len(), 1);
    assert_eq!(entities(&found["answers"][0]), ["Scarlett Johansson", "The Avengers"]);
    let shown = shell.ok("search avengers scarlett johansson xylophone");
    for part in
        ["The Avengers  :mov1\n", "─cast", "Scarlett Johansson  :act1\n", "not matched: xylophone"]
    {
        assert_has(&shown, part);
    }
}

#[test]
fn no_answer_is_a_success() {
    let shell = Shell::with_example();
    for query in ["''", "xylophone", "'C# ) \"'", "-40"] {
        assert_eq!(shell.json(&format!("search {query}"))["answers"], json!([]), "{query}");
    }
}

#[test]
fn every_line_of_input_gets_a_line_whatever_it_holds() {
    let shell = Shell::with_example();
    let huge = "long ".repeat(500_000);
    let input =
        [b"\xef\xbb\xbfavengers\r\n\n\xff\xfe\0\n", huge.as_bytes(), b"\n--help\nhitchcock"]
            .concat();
    let output = shell.run("search - --json", &input);
    let lines = text(&output.stdout);
    let results: Vec<Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(results.len(), 6);
    assert_eq!(results[0]["query"], "avengers");
    assert_eq!(results[3]["error"]["kind"], "limit");
    assert_eq!(entities(&results[5]["answers"][0]), ["Hitchcock"]);
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(text(&shell.run("search -", &input).stdout).lines().count(), 6);
}

#[test]
fn a_result_comes_before_the_next_query_is_sent() {
    let shell = Shell::with_example();
    let mut child = shell.command("search - --limit 1").spawn().unwrap();
    let mut results = BufReader::new(child.stdout.take().unwrap()).lines();
    for (query, label) in [("avengers", "The Avengers"), ("scarlett", "Scarlett Johansson")] {
        writeln!(child.stdin.as_mut().unwrap(), "{query}").unwrap();
        assert_eq!(results.next().unwrap().unwrap(), label);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn labels_follow_the_settings_and_the_language() {
    let shell = Shell::with(
        r#":x <http://www.w3.org/2000/01/rdf-schema#label> "Wren"@en, "Zaunkönig"@de ; :code "TT-7"@en ."#,
    );
    let label =
        |more: &str| entities(&shell.json(&format!("search wren {more}"))["answers"][0]).concat();
    assert_eq!([label(""), label("--lang de")], ["Wren", "Zaunkönig"]);
    assert_has(&shell.ok("paths final TT-7 --lang de"), "Zaunkönig ─code→");
    assert_has(&shell.ok("config --languages DE,fr"), "languages  de, fr\n");
    assert_eq!([label(""), label("--lang en")], ["Zaunkönig", "Wren"]);
    shell.ok("config --labels :code --languages");
    assert_eq!(label(""), "TT-7");
    assert_eq!(shell.json("config")["label_predicates"], json!(["<http://example.org/code>"]));
    assert_eq!(shell.json("config")["languages"], json!([]));
}

#[test]
fn synonyms_come_from_a_file() {
    let shell = Shell::with_example();
    shell.write("words.txt", "\u{feff}# nicknames\r\n\r\nscarjo , Scarlett Johansson,\r\n");
    let set = shell.json("config --synonyms words.txt");
    assert_eq!(set["synonyms"], json!([["scarjo", "scarlett johansson"]]));
    assert_eq!(entities(&shell.json("search scarjo")["answers"][0]), ["Scarlett Johansson"]);
    shell.write("words.txt", "a, b\nalone\n");
    assert_has(&shell.fails(1, "config --synonyms words.txt"), "words.txt, line 2");
    assert_eq!(shell.json("config"), set);
    assert_eq!(shell.json("config --synonyms")["synonyms"], json!([]));
}

#[test]
fn a_result_is_paged_and_written_whole() {
    let shell = Shell::with(
        r#":a a :Bird ; :name "Wren" . :b a :Bird ; :name "=Owl()" . :c a :Bird ; :name "Tit" ."#,
    );
    let first = &shell.json("search birds --rows 2")["result"];
    assert_eq!((first["rows"].as_array().unwrap().len(), &first["total"]), (2, &json!(3)));
    let cursor = first["next"].as_str().unwrap();
    let rest = &shell.json(&format!("search birds --rows 2 --after {cursor}"))["result"];
    assert_eq!((rest["rows"].as_array().unwrap().len(), &rest["next"]), (1, &json!(null)));
    let csv = shell.ok("search birds --format csv");
    assert_eq!(csv.lines().count(), 4);
    assert_has(&csv, "'=Owl()");
    assert_has(&shell.ok("search birds --explain"), "KindByPlural");
    assert_has(&shell.ok("outline"), "Bird  3 things");
}
