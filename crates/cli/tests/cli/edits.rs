//! `edit`, `update` and `compact`.

use crate::shell::{Shell, assert_has, entities, text};
use serde_json::json;

#[test]
fn each_edit_does_what_it_says() {
    let shell = Shell::with(":a :p :b .");
    let steps = [
        ("add-edge :b :q '\"c\"@en'", "a p b . b q \"c\"@en ."),
        ("rename-node :b :d", "a p d . d q \"c\"@en ."),
        ("rename-edges :q :p", "a p d . d p \"c\"@en ."),
        ("add-edge :a :r :e", "a p d . a r e . d p \"c\"@en ."),
        ("delete-edge :a :p :d", "a r e . d p \"c\"@en ."),
        ("delete-edges :p", "a r e ."),
        ("delete-node :e", ""),
    ];
    for (edit, expected) in steps {
        assert_eq!(shell.json(&format!("edit {edit}"))["changed"], true);
        let graph =
            shell.statements().join(" ").replace("<http://example.org/", "").replace('>', "");
        assert_eq!(graph, expected, "{edit}");
        assert_has(&shell.ok(&format!("edit {edit}")), "Nothing changed");
    }
    shell.ok("edit add-node :alone");
    assert_has(&text(&shell.run("export", b"").stderr), "left out 1 node");
}

#[test]
fn apply_removes_and_adds_or_does_neither() {
    let shell = Shell::with(":a :p :b .");
    shell.write("new.ttl", "<a> <p> <c>, <d> .");
    shell.write("bad.ttl", "<a> <p> .");
    let apply = "edit apply --remove data.ttl --base http://example.org/ --add";
    assert_has(&shell.fails(1, &format!("{apply} bad.ttl")), "bad.ttl");
    assert_has(
        &shell.ok(&format!("{apply} new.ttl")),
        "Added 2 statements and removed 1 statement.",
    );
    shell.fails(2, "edit apply");
    let both = "edit apply --base http://example.org/ --add data.ttl --add more.ttl";
    shell.write("more.ttl", "<a> <p> <e> .");
    assert_eq!(shell.json(both)["added"], 2);
}

#[test]
fn an_update_shows_at_once_and_survives_compaction() {
    let shell = Shell::with_example();
    let old = shell.json("paths list")["paths"][0]["id"].as_str().unwrap().to_owned();
    let report = shell.json("update 'INSERT DATA { :dir1 :name \"Joss Whedon\" }'");
    assert_eq!((&report["added"], &report["removed"]), (&json!(1), &json!(0)));
    let search = format!("search whedon --min-version {}", report["version"]);
    assert_eq!(entities(&shell.json(&search)["answers"][0]), ["Joss Whedon"]);
    assert_has(&shell.ok("compact"), "Compacted.");
    assert_eq!(shell.json("stats")["pending"], 0);
    assert_eq!(entities(&shell.json(&search)["answers"][0]), ["Joss Whedon"]);
    assert_eq!(shell.error_kind(&format!("paths show {old}")), "stale");
    assert_has(&shell.ok("compact"), "No edit was pending");
}

#[test]
fn a_version_that_never_comes_is_an_error() {
    assert_eq!(Shell::with_example().error_kind("stats --min-version 99"), "busy");
}
