//! The JSON API and the page.

use crate::fixture::{ORCHARD, ORCHARD_TRIPLES, Server};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
fn search_and_suggest_take_their_parameters() {
    let server = Server::orchard();
    let found = server.get("/api/search", &[("q", "ada quill winter pear"), ("lang", "de")]).json();
    assert_eq!(found["answers"][0]["labels"]["<http://e/pear>"], "Winterbirne");
    assert_eq!(found["answers"][0]["labels"]["<http://e/ada>"], "Ada Quill");
    let trees = server.get("/api/search", &[("q", "tree"), ("limit", "2")]).json();
    assert_eq!(trees["answers"].as_array().unwrap().len(), 2);
    let half = server.get("/api/search", &[("q", "mea"), ("complete", "true")]).json();
    assert_eq!(half["answers"][0]["entities"], json!(["<http://e/south>"]));
    let suggested = server.get("/api/suggest", &[("q", "golden q")]).json();
    assert_eq!(suggested["suggestions"][0]["term"], "<http://e/quince>");
    for query in ["", "C# (x: \"y", "\u{0}"] {
        assert!(server.get("/api/search", &[("q", query)]).json()["answers"].is_array());
    }
}

#[test]
fn each_path_route_gives_what_the_library_does() {
    let server = Server::orchard();
    let (graph, mut page) = (server.reopen().snapshot().unwrap(), pathloom::ListOptions::default());
    page.limit = 2;
    let first = graph.paths_through(":pear", &page).unwrap().list;
    let (id, other, template) = (&first.paths[0].id, &first.paths[1].id, &first.paths[0].template);
    let same = |name: &str, parameters: &[(&str, &str)], expected: Value| {
        let parameters = [parameters, &[("limit", "2")]].concat();
        assert_eq!(
            server.get(&format!("/api/paths/{name}"), &parameters).json(),
            expected,
            "{name}"
        );
    };
    same("node", &[("node", ":pear")], json!(graph.paths_through(":pear", &page).unwrap()));
    same("final", &[("node", ":Tree")], json!(graph.paths_ending_at(":Tree", &page).unwrap()));
    same("show", &[("id", id)], json!(graph.path(id).unwrap()));
    same("intersect", &[("id", id), ("other", other)], json!(graph.intersect(id, other).unwrap()));
    same("intersecting", &[("id", id)], json!(graph.intersecting(id, &page).unwrap()));
    let cut = graph.cut(id, ":pear", pathloom::Keep::After, true).unwrap();
    same("cut", &[("id", id), ("node", ":pear"), ("keep", "after"), ("exclusive", "")], json!(cut));
    same("templates", &[("q", "grows")], json!(graph.templates(Some("grows"), &page).unwrap()));
    same("list", &[("template", template)], json!(graph.paths(Some(template), &page).unwrap()));
    same("junctions", &[], json!(graph.junctions(&page).unwrap()));
    page.after = first.next;
    let rest = json!(graph.paths_through(":pear", &page).unwrap());
    same("node", &[("node", ":pear"), ("after", page.after.as_ref().unwrap())], rest);
}

#[test]
fn routes_are_found_between_nodes_and_by_pattern() {
    let server = Server::orchard();
    let routes = |name: &str, parameters: &[(&str, &str)]| {
        let found = server.get(&format!("/api/paths/{name}"), parameters).json();
        found["routes"].as_array().unwrap().clone()
    };
    let between = |more| routes("between", &[("from", "ada quill"), ("to", ":bo"), more]);
    let by_the_plum = json!(["<http://e/ada>", "<http://e/plum>", "<http://e/bo>"]);
    assert_eq!(between(("max_length", "2"))[0]["nodes"], by_the_plum);
    assert!(between(("max_length", "1")).is_empty() && between(("directed", "true")).is_empty());
    assert!(between(("through_classes", "true")).len() > between(("through_classes", "0")).len());
    let matching = |end| routes("match", &[("pattern", ":tends/:growsIn"), end]).len();
    assert_eq!([("from", ":ada"), ("to", ":south"), ("limit", "1")].map(matching), [3, 2, 1]);
    server.get("/api/paths/match", &[("pattern", "(:tends")]).fails(400, "");
}

#[test]
fn an_entity_has_its_edges_in_groups() {
    let server = Server::orchard();
    let plum = server.get("/api/entity", &[("term", "http://e/plum")]).json();
    assert_eq!(plum["classes"], json!(["<http://e/Tree>"]));
    let tenders = ["<http://e/ada>", "<http://e/bo>"];
    let group =
        json!({"predicate": "<http://e/tends>", "total": 2, "terms": tenders, "next": null});
    assert_eq!(plum["incoming"], json!([group]));
    let outgoing = plum["outgoing"].as_array().unwrap().iter();
    let label = |term: &Value| text(&plum["labels"][text(term)]);
    let facts: Vec<_> = outgoing.map(|g| (label(&g["predicate"]), label(&g["terms"][0]))).collect();
    assert_eq!(facts, [("label", "Damson Plum"), ("type", "Tree"), ("grows in", "Long Meadow")]);
    server.get("/api/entity", &[("term", ":fig")]).fails(404, "<http://e/fig>");
    server.get("/api/entity", &[("term", ":plum"), ("after", "x")]).fails(400, "direction");
}

#[test]
fn the_pages_of_a_group_hold_each_edge_once_and_go_stale_with_the_base() {
    let hub: String = (0..25).map(|n| format!(":n{n} :near :hub ; :far :hub . ")).collect();
    let server = Server::start(Some(&format!("{ORCHARD} {hub}")), |_| ());
    let edge = |op: &str, subject: &str| {
        let edit = json!({"op": op, "subject": subject, "predicate": ":near", "object": ":hub"});
        serde_json::from_value(edit).unwrap()
    };
    server.reopen().edit(&[edge("add-edge", ":late"), edge("delete-edge", ":n3")]).unwrap();
    let group =
        [("term", ":hub"), ("direction", "incoming"), ("predicate", ":near"), ("limit", "7")];
    let after =
        |cursor: &str| server.get("/api/entity", &[&group[..], &[("after", cursor)]].concat());
    let (mut page, mut seen) = (server.get("/api/entity", &group).json(), Vec::new());
    let first_cursor = page["incoming"][0]["next"].clone();
    loop {
        let [found] = &page["incoming"].as_array().unwrap()[..] else { panic!("{page}") };
        assert_eq!(found["total"], 25);
        seen.extend(found["terms"].as_array().unwrap().iter().map(|term| text(term).to_owned()));
        let Some(next) = found["next"].as_str() else { break };
        page = after(next).json();
    }
    let mut expected: Vec<_> = (0..25).map(|n| format!("<http://e/n{n}>")).collect();
    expected[3] = "<http://e/late>".into();
    expected.sort();
    seen.sort();
    assert_eq!(seen, expected);
    server.reopen().compact().unwrap();
    after(text(&first_cursor)).fails(410, "stale");
}

#[test]
fn a_node_with_a_predicate_for_each_member_is_cut_short() {
    let members: String = (0..600).map(|n| format!(":list :member{n} {n} . ")).collect();
    let server = Server::start(Some(&format!("{ORCHARD} {members}")), |_| ());
    let list = server.get("/api/entity", &[("term", ":list")]).json();
    assert_eq!(
        (list["outgoing"].as_array().unwrap().len(), &list["truncated"]),
        (500, &json!(true))
    );
}

#[test]
fn a_list_is_steered_and_downloaded_whole() {
    let server = Server::orchard();
    let found = server.get("/api/search", &[("q", "trees"), ("view", "true")]).json();
    let facets = found["view"]["facets"]["facets"].as_array().unwrap();
    let facet = facets.iter().find(|facet| facet["name"] == "grows in").unwrap();
    assert_eq!(facet["values"][0], json!({"term": "<http://e/north>", "things": 2}));
    let (id, filter) = (text(&facet["id"]), format!("{}=:north", text(&facet["id"])));
    let steered = [("q", "trees"), ("filter", &filter), ("column", id), ("sort", "0")];
    let file = server.get("/api/search/table", &steered);
    assert_eq!(
        file.text(),
        "Tree,grows in\r\nGolden Quince,Stony Acre\r\nWinter Pear,Stony Acre\r\n"
    );
    assert_eq!(file.header("content-disposition"), Some("attachment; filename=\"result.csv\""));
    let first = server.get("/api/search", &[("q", "trees"), ("rows", "1")]).json();
    for (more, status, words) in [
        (("after", text(&first["result"]["next"])), 410, "another search"),
        (("row", "3"), 404, "has 3 rows"),
        (("filter", "north"), 400, "FACET=TERM"),
    ] {
        server.get("/api/search", &[("q", "trees"), ("sort", "0"), more]).fails(status, words);
    }
    server.get("/api/search", &[("q", "trees"), ("sort", "1")]).fails(400, "sort");
    server.get("/api/search/table", &[("q", "qqqzzz")]).fails(404, "nothing matches");
    server.get("/api/search/table", &[("q", "trees"), ("format", "xls")]).fails(400, "csv or tsv");
}

#[test]
fn the_overview_counts_and_its_examples_have_answers() {
    let server = Server::orchard();
    let overview = server.get("/api/overview", &[]).json();
    assert_eq!(overview["stats"]["triples"], ORCHARD_TRIPLES);
    assert_eq!(overview["classes"][0], json!({"term": "<http://e/Tree>", "count": 3}));
    assert_eq!(overview["predicates"][0]["count"], 8);
    assert_eq!(overview["labels"]["<http://e/growsIn>"], "grows in");
    assert_eq!(overview["prefixes"][""], "http://e/");
    let examples = overview["examples"].as_array().unwrap();
    assert!(examples.len() >= 3, "{examples:?}");
    for example in examples {
        let found = server.get("/api/search", &[("q", text(example))]).json();
        assert_eq!(found["answers"][0]["unmatched"], json!([]), "{example}");
    }
    server.reopen().update("INSERT DATA { :fig a :Tree }", &Default::default()).unwrap();
    assert_eq!(server.get("/api/overview", &[]).json()["classes"][0]["count"], 4);
    let empty = Server::writable(None).get("/api/overview", &[]).json();
    assert_eq!((&empty["examples"], &empty["classes"]), (&json!([]), &json!([])));
}

#[test]
fn any_term_has_a_label() {
    let server = Server::orchard();
    let terms = ["<http://e/ada>", "<http://e/unheardOf>", "\"12\"^^xsd:integer"];
    let expected =
        json!({"labels": {terms[0]: "Ada Quill", terms[1]: "unheard Of", terms[2]: "12"}});
    assert_eq!(server.get("/api/labels", &terms.map(|term| ("term", term))).json(), expected);
    let post = |body: Value| {
        server.request("POST", "/api/labels").body("application/json", body.to_string()).send()
    };
    assert_eq!(post(json!(terms)).json(), expected);
    post(json!({"term": 1})).fails(400, "JSON");
    post(json!(vec![":ada"; 10_001])).fails(400, "at most 10000");
}

#[test]
fn every_operation_in_the_openapi_document_is_served_and_every_reference_resolves() {
    let server = Server::orchard();
    let response = server.get("/openapi.json", &[]);
    let document = response.json();
    for reference in response.text().split("\"$ref\":\"#").skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer}");
    }
    let (schemas, mut names) = (&document["components"]["schemas"], BTreeSet::new());
    assert_eq!(schemas["Labels"]["additionalProperties"]["type"], "string");
    for of_rust in ["Map", "Vec", "Option", "String", "_"] {
        assert!(schemas.as_object().unwrap().keys().all(|name| !name.contains(of_rust)));
    }
    let paths = document["paths"].as_object().unwrap();
    let routed = include_str!("../../src/routes/mod.rs").split(".route(\"").skip(1);
    for path in routed.map(|rest| rest.split('"').next().unwrap()) {
        assert!(
            paths.contains_key(path.trim_end_matches("{*graph}").trim_end_matches('/')),
            "{path}"
        );
    }
    for (path, item) in paths {
        for (method, operation) in item.as_object().unwrap() {
            assert!(names.insert(text(&operation["operationId"])), "{method} {path}");
            let status = server.request(&method.to_uppercase(), path).send().status;
            assert!(![404, 405, 500].contains(&status), "{method} {path}: {status}");
        }
    }
}

fn files_below(folder: &Path, prefix: &str) -> Vec<String> {
    let entries = folder.read_dir().unwrap().map(Result::unwrap);
    let each =
        entries.map(|entry| (entry.path(), format!("{prefix}/{}", entry.file_name().display())));
    each.flat_map(|(path, name)| if path.is_dir() { files_below(&path, &name) } else { vec![name] })
        .collect()
}

#[test]
fn every_file_of_the_page_is_served_with_its_type_and_a_tag() {
    let (server, page) = (Server::orchard(), Path::new(env!("CARGO_MANIFEST_DIR")).join("page"));
    let files = files_below(&page, "");
    assert!(!files.is_empty());
    for file in files {
        let target = file.strip_suffix("index.html").filter(|&rest| rest == "/").unwrap_or(&file);
        let response = server.request("GET", target).send();
        assert_eq!(response.body, std::fs::read(page.join(&file[1..])).unwrap(), "{file}");
        assert_ne!(response.header("content-type"), Some("application/octet-stream"), "{file}");
        let again = |tag| server.request("GET", target).header("if-none-match", tag).send().status;
        assert_eq!((again(response.header("etag").unwrap()), again("\"old\"")), (304, 200));
    }
    for outside in ["/package.json", "/../package.json", "/api/nothing"] {
        server.request("GET", outside).send().fails(404, "there is nothing at");
    }
}

#[test]
fn only_a_large_body_is_compressed() {
    let server = Server::orchard();
    let get = |path| server.request("GET", path).header("accept-encoding", "gzip").send();
    assert_eq!(get("/api/stats").header("content-encoding"), None);
    let (packed, mut plain) = (get("/openapi.json"), Vec::new());
    flate2::read::GzDecoder::new(&packed.body[..]).read_to_end(&mut plain).unwrap();
    assert_eq!(plain, server.get("/openapi.json", &[]).body);
}

#[test]
fn metrics_count_by_route_and_status() {
    let server = Server::orchard();
    assert_eq!(server.get("/healthz", &[]).text(), "ok\n");
    for path in ["/api/search", "/one", "/two"] {
        server.get(path, &[]);
    }
    server.await_metric(r#"pathloom_requests_total{route="/api/search",status="400"} 1"#);
    server.await_metric(r#"pathloom_requests_total{route="other",status="404"} 2"#);
    server.await_metric(r#"pathloom_request_duration_seconds_bucket{route="other",le="+Inf"} 2"#);
    server.await_metric(&format!("pathloom_store_triples {ORCHARD_TRIPLES}"));
}

#[test]
fn the_outline_and_a_result_are_served() {
    let server = Server::orchard();
    let outline = server.get("/api/outline", &[]).json();
    assert_eq!(
        [&outline["kinds"][0]["name"], &outline["kinds"][0]["count"]],
        [&json!("Tree"), &json!(3)]
    );
    let found = server.get("/api/search", &[("q", "trees"), ("rows", "1")]).json();
    let result = &found["result"];
    assert_eq!((result["rows"].as_array().unwrap().len(), &result["total"]), (1, &json!(3)));
    let again = [("q", "trees"), ("reading", result["id"].as_str().unwrap())];
    assert_eq!(server.get("/api/search", &again).json()["result"]["sparql"], result["sparql"]);
    server.get("/api/search", &[("q", "trees"), ("reading", "none")]).fails(404, "no reading");
}
