//! Queries over the SPARQL Protocol.

use crate::client::form;
use crate::fixture::{ORCHARD, ORCHARD_TRIPLES, Server};

const SELECT: &str = "SELECT ?tree { ?tree :growsIn :south }";
const CONSTRUCT: &str = "CONSTRUCT WHERE { ?tree :growsIn :south }";

#[test]
fn the_three_ways_to_send_a_query_agree() {
    let server = Server::orchard();
    let direct = server.query(SELECT).send().json();
    assert_eq!(direct["results"]["bindings"][0]["tree"]["value"], "http://e/plum");
    assert_eq!(server.get("/sparql", &[("query", SELECT)]).json(), direct);
    let posted = server.request("POST", "/sparql");
    let posted = posted.body("application/x-www-form-urlencoded", form(&[("query", SELECT)]));
    assert_eq!(posted.send().json(), direct);
}

#[test]
fn the_format_follows_accept() {
    let server = Server::orchard();
    let json = ("application/sparql-results+json", "{\"head\"");
    let turtle = ("text/turtle; charset=utf-8", "<http://e/plum> ");
    let (csv, tsv) =
        (("text/csv; charset=utf-8", "tree\r\n"), "text/tab-separated-values; charset=utf-8");
    for (query, accept, (media_type, start)) in [
        (SELECT, "", json),
        (SELECT, "*/*", json),
        (SELECT, "text/csv;q=0.3, application/sparql-results+json;q=0.2, image/png", csv),
        (SELECT, "*/*, TEXT/CSV", csv),
        (SELECT, "text/csv, application/sparql-results+json", csv),
        (SELECT, "text/*, text/csv;q=0", (tsv, "?tree\n")),
        (SELECT, "application/sparql-results+xml", ("application/sparql-results+xml", "<?xml")),
        (SELECT, "application/json", ("application/json", json.1)),
        (CONSTRUCT, "*/*", turtle),
        (CONSTRUCT, "application/n-triples", ("application/n-triples", turtle.1)),
        (
            CONSTRUCT,
            "application/sparql-results+xml, application/rdf+xml",
            ("application/rdf+xml", "<?xml"),
        ),
        (CONSTRUCT, json.0, json),
    ] {
        let response = server.query(query).header("accept", accept).send();
        assert_eq!(response.header("content-type"), Some(media_type), "{accept}");
        assert!(response.text().starts_with(start), "{accept}: {}", response.text());
    }
    for (query, accept) in [(SELECT, "image/png"), (SELECT, "text/turtle"), (CONSTRUCT, "*/*;q=0")]
    {
        server.query(query).header("accept", accept).send().fails(406, "Accept allows none");
    }
    let named = server.get("/sparql", &[("query", SELECT), ("format", "csv")]);
    assert_eq!(named.text(), "tree\r\nhttp://e/plum\r\n");
}

#[test]
fn a_long_result_arrives_whole() {
    let (server, query) = (Server::orchard(), "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }");
    let response = server.query(query).header("accept", "application/sparql-results+xml").send();
    assert_eq!(response.header("transfer-encoding"), Some("chunked"));
    assert!(response.is_whole && response.text().trim_end().ends_with("</sparql>"));
    assert_eq!(response.text().matches("<result>").count() as u64, ORCHARD_TRIPLES.pow(3));
}

#[test]
fn bad_queries_are_refused_and_the_server_lives() {
    let server = Server::orchard();
    server.query("SELECT * {\n ?s ?p }").send().fails(400, "line 2");
    let nested = format!("ASK {{ FILTER {}1{} }}", "(".repeat(10_000), ")".repeat(10_000));
    server.query(&nested).send().fails(400, "");
    let post = || server.request("POST", "/sparql");
    post().body("text/plain", "ASK {}").send().fails(415, "application/sparql-query");
    post().body("application/sparql-query", *b"ASK { ?s ?p '\xe9' }").send().fails(400, "UTF-8");
    post().body("application/x-www-form-urlencoded", "x=1").send().fails(400, "`query`");
    server.get("/sparql", &[("query", "ASK {}"), ("timeout", "-1")]).fails(400, "timeout");
    let federated = format!("ASK {{ SERVICE <http://{}/sparql> {{ ?s ?p ?o }} }}", server.address);
    server.query(&federated).send().fails(403, "");
    assert!(server.ask("ASK { :plum a :Tree }"));
}

#[test]
fn a_query_that_needs_too_much_memory_is_refused() {
    let server = Server::start(Some(ORCHARD), |options| options.query_memory = 100_000);
    let sorted = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l } ORDER BY ?c ?f ?i ?l";
    server.query(sorted).send().fails(422, "memory");
}

#[test]
fn the_request_chooses_the_dataset() {
    let server = Server::orchard();
    let named = "INSERT DATA { GRAPH :shed { :spade a :Tool } }";
    server.reopen().update(named, &Default::default()).unwrap();
    let sees = |parameter| {
        server.get("/sparql", &[("query", "ASK { :spade a :Tool }"), parameter]).json()["boolean"]
            == true
    };
    assert!(sees(("default-graph-uri", "http://e/shed")) && sees(("union-default-graph", "true")));
    assert!(!sees(("named-graph-uri", "http://e/shed")) && !sees(("union-default-graph", "false")));
}

#[test]
fn the_endpoint_describes_itself() {
    for (server, has_update) in [(Server::orchard(), false), (Server::writable(None), true)] {
        let response =
            server.request("GET", "/sparql").header("accept", "application/n-triples").send();
        let endpoint =
            format!("service-description#endpoint> <http://{}/sparql> .", server.address);
        assert!(response.text().contains(&endpoint), "{}", response.text());
        assert_eq!(response.text().contains("SPARQL11Update"), has_update);
    }
}

#[test]
fn graphs_come_as_json_ld_and_an_empty_graph_parameter_is_ignored() {
    let server = Server::orchard();
    for target in ["/sparql?query=DESCRIBE+:ada&default-graph-uri=", "/store?default", "/store"] {
        let reply = server.request("GET", target).header("Accept", "application/ld+json").send();
        assert_eq!(reply.header("content-type"), Some("application/ld+json"));
        let copy = Server::writable(None);
        copy.request("POST", "/store")
            .authorized()
            .body("application/ld+json", reply.text())
            .send();
        assert!(copy.ask("ASK { <http://e/ada> rdfs:label 'Ada Quill' }"), "{}", reply.text());
    }
}
