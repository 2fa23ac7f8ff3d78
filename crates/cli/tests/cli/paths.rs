//! `paths`, mostly on the example.

use crate::shell::{Shell, assert_has, list, locals, strings};
use serde_json::{Value, json};

fn chains(result: &Value) -> Vec<String> {
    let mut chains: Vec<_> =
        list(&result["paths"]).iter().map(|path| locals(&path["nodes"])).collect();
    chains.sort();
    chains
}

fn id(shell: &Shell, nodes: &str) -> String {
    let all = shell.json("paths list --all");
    let path = list(&all["paths"]).iter().find(|path| locals(&path["nodes"]) == nodes).unwrap();
    path["id"].as_str().unwrap().into()
}

#[test]
fn node_and_final_take_terms_or_keywords() {
    let shell = Shell::with_example();
    for node in [":mov1", "http://example.org/mov1", "'<http://example.org/mov1>'", "mov1"] {
        let found = shell.json(&format!("paths node {node}"));
        assert_eq!(
            (&found["node"], &found["total"]),
            (&json!("<http://example.org/mov1>"), &json!(5))
        );
    }
    assert_eq!(shell.json("paths node :act1")["total"], 4);
    let ending = shell.json("paths final hitchcock");
    assert_eq!(chains(&ending), ["dir2 mov2 \"Hitchcock\"", "dir3 \"Hitchcock\""]);
    let shown = shell.ok("paths final the avengers");
    assert_has(&shown, "Node \"The Avengers\"\n");
    assert_has(&shown, "dir1 ─directed→ The Avengers ─name→ \"The Avengers\"\n1 path.\n");
    assert_eq!(shell.error_kind("paths node :nobody"), "not_found");
}

#[test]
fn a_path_is_shown_intersected_and_cut() {
    let shell = Shell::with_example();
    let (long, other) = (id(&shell, "dir1 mov1 act1 Actor"), id(&shell, "dir2 mov2 act1 Actor"));
    let path = shell.json(&format!("paths show {long}"));
    let cell = json!({
        "node": "<http://example.org/act1>", "position": 3, "length": 4, "template": path["template"]
    });
    assert_eq!((list(&path["cells"]).len(), &path["cells"][2]), (4, &cell));
    assert_has(&shell.ok(&format!("paths show {long}")), "  :act1\n");
    assert_eq!(
        locals(&shell.json(&format!("paths intersect {long} {other}"))["nodes"]),
        "act1 Actor"
    );
    assert_has(
        &shell.ok(&format!("paths intersect {long} {other}")),
        "Scarlett Johansson  :act1\n",
    );
    assert_eq!(shell.json(&format!("paths intersecting {long}"))["total"], 7);

    let cut = |how: &str| locals(&shell.json(&format!("paths cut {long} :mov1 {how}"))["nodes"]);
    assert_eq!(cut("--keep before"), "dir1 mov1");
    assert_eq!(cut("--keep after"), "mov1 act1 Actor");
    assert_eq!(cut("--keep after --exclusive"), "act1 Actor");
    assert_has(&shell.ok(&format!("paths cut {long} :mov1 --keep before")), "dir1 ─directed→");
    assert_has(&shell.fails(1, &format!("paths cut {long} :mov2 --keep after")), "not on the path");
    assert_eq!(shell.error_kind("paths show nonsense"), "invalid");
}

#[test]
fn templates_lead_to_their_paths() {
    let shell = Shell::with_example();
    assert_has(&shell.ok("paths templates"), "7 templates.");
    let found = shell.json("paths templates year");
    assert_eq!(locals(&found["templates"][0]["predicates"]), "directed year");
    let id = found["templates"][0]["id"].as_str().unwrap();
    let paths = shell.json(&format!("paths list --template {id}"));
    assert_eq!(chains(&paths), ["dir1 mov1 \"2012\"", "dir2 mov2 \"2012\""]);
}

#[test]
fn a_cycle_has_a_junction_and_a_path_that_continues() {
    let shell = Shell::with(":a :next :b . :b :next :a .");
    assert_eq!(strings(&shell.json("paths junctions --all")["nodes"]).len(), 1);
    assert_has(&shell.ok("paths junctions"), "1 junction.");
    assert_has(&shell.ok("paths list"), "(continues)");
}

#[test]
fn pages_join_up_and_say_how_to_go_on() {
    let shell = Shell::with_example();
    let first = shell.json("paths list --limit 9");
    let next = first["next"].as_str().unwrap();
    assert_has(
        &shell.ok("paths list --limit 9"),
        &format!("9 of 14 paths. For more: --after {next}"),
    );
    let rest = shell.json(&format!("paths list --after {next}"));
    let all = shell.json("paths list --all");
    assert_eq!([list(&first["paths"]), list(&rest["paths"])].concat(), list(&all["paths"]));
    assert!(rest["next"].is_null());
}

#[test]
fn all_is_one_large_page_with_no_label_twice() {
    let edges = (0..12_000).map(|n| format!(":hub :to :n{n} .\n"));
    let shell = Shell::with(&edges.collect::<String>());
    for query in ["list", "node :hub", "final :hub", "templates", "junctions"] {
        let all = shell.json(&format!("paths {query} --all"));
        assert!(all == shell.json(&format!("paths {query} --limit 20000")), "{query}");
    }
    let all = shell.ok("paths list --all --json");
    assert_eq!(all.matches("\"<http://example.org/hub>\":").count(), 1);
    assert_eq!(shell.ok("paths list --all").lines().count(), 12_001);
}

#[test]
fn routes_are_drawn_with_their_edges_directions() {
    let shell = Shell::with_example();
    let route =
        "dir1 ─directed→ The Avengers ─cast→ Scarlett Johansson ←cast─ Hitchcock\n1 route.\n";
    assert_has(&shell.ok("paths between :dir1 :mov2"), route);
    assert_has(&shell.ok("paths between :dir1 :mov2 --directed"), "0 routes.");
    assert_has(&shell.ok("paths between :dir1 :mov2 --max-length 2"), "0 routes.");
    let found = shell.json("paths match 'scarlett johansson' '^cast/^directed' '?'");
    let mut routes: Vec<_> =
        list(&found["routes"]).iter().map(|route| locals(&route["nodes"])).collect();
    routes.sort();
    assert_eq!(routes, ["act1 mov1 dir1", "act1 mov2 dir2"]);
}

#[test]
fn all_routes_are_one_large_page() {
    let edges = (0..6000).map(|n| format!(":a :to :n{n} . :n{n} :to :b .\n"));
    let shell = Shell::with(&edges.collect::<String>());
    for query in ["between :a :b", "match :a to/to"] {
        let all = shell.json(&format!("paths {query} --all"));
        assert_eq!(list(&all["routes"]).len(), 6000);
        assert!(all == shell.json(&format!("paths {query} --limit 9000")), "{query}");
    }
}
