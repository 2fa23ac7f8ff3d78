//! Who may write, edits, and updates.

use crate::client::{Request, TOKEN, form};
use crate::fixture::{ORCHARD, ORCHARD_TRIPLES, Server};
use serde_json::json;

/// One request for each way to write.
fn writes(server: &Server) -> Vec<Request> {
    let (post, turtle) = (|target| server.request("POST", target), "<http://e/a> a <http://e/B> .");
    vec![
        server.edit(&json!({"op": "delete-node", "node": ":bo"})),
        post("/sparql").body("application/sparql-update", "CLEAR ALL"),
        post("/sparql").body("application/x-www-form-urlencoded", "update=CLEAR+ALL"),
        post("/sparql?update=CLEAR+ALL").body("application/x-www-form-urlencoded", ""),
        post("/store").body("text/turtle", turtle),
        post("/store/shed").body("text/turtle", turtle),
        server.request("PUT", "/store?default").body("text/turtle", turtle),
        server.request("DELETE", "/store?default"),
    ]
}

#[test]
fn a_server_is_read_only_by_default() {
    let server = Server::orchard();
    assert_eq!(server.get("/api/server", &[]).json(), json!({"writes": false}));
    for write in writes(&server) {
        write.authorized().send().fails(403, "read-only");
    }
    assert_eq!(server.triples(), ORCHARD_TRIPLES);
}

#[test]
fn every_write_needs_the_token() {
    let server = Server::writable(Some(ORCHARD));
    assert_eq!(server.get("/api/server", &[]).json(), json!({"writes": true}));
    for write in writes(&server) {
        let bare = write.clone().send();
        bare.fails(401, "Authorization: Bearer");
        assert_eq!(bare.header("www-authenticate"), Some("Bearer"));
        for wrong in [&TOKEN[1..], &format!("{TOKEN}x"), &TOKEN.to_uppercase()] {
            write
                .clone()
                .header("authorization", &format!("Bearer {wrong}"))
                .send()
                .fails(401, "wrong");
        }
    }
    server.request("GET", "/sparql?update=CLEAR+ALL").authorized().send().fails(400, "POST");
    assert_eq!(server.triples(), ORCHARD_TRIPLES);
    for write in writes(&server) {
        assert!(write.authorized().send().json()["version"].is_u64());
    }
}

#[test]
fn a_client_that_sends_all_before_it_reads_learns_why_it_was_refused() {
    let server = Server::writable(None);
    server.request("POST", "/store").bytes(vec![b' '; 20 << 20]).send().fails(401, "Bearer");
}

#[test]
fn an_edit_shows_at_once_in_search_paths_and_sparql() {
    let server = Server::writable(Some(ORCHARD));
    let edits = json!([
        {"op": "add-edge", "subject": ":fig", "predicate": "rdfs:label", "object": "\"Brown Fig\""},
        {"op": "rename-node", "old": ":fig", "new": ":figTree"},
    ]);
    let written = server.edit(&edits).authorized().send();
    assert_eq!(written.json()["version"], written.version());
    let version = written.version().to_string();
    let found = server.get("/api/search", &[("q", "brown"), ("min_version", &version)]);
    assert_eq!(found.json()["answers"][0]["entities"], json!(["<http://e/figTree>"]));
    assert_eq!(server.get("/api/paths/node", &[("node", ":figTree")]).json()["total"], 1);
    assert!(server.ask("ASK { :figTree rdfs:label 'Brown Fig' }"));
    let nothing = server.edit(&json!({"op": "delete-node", "node": ":fig"})).authorized().send();
    assert_eq!((&nothing.json()["changed"], nothing.version()), (&json!(false), written.version()));
}

#[test]
fn a_list_with_one_bad_edit_changes_nothing() {
    let server = Server::writable(Some(ORCHARD));
    let after_a_good_one =
        |bad| server.edit(&json!([{"op": "delete-node", "node": ":bo"}, bad])).authorized().send();
    after_a_good_one(json!({"op": "burn"})).fails(400, "[1].op: unknown variant `burn`");
    after_a_good_one(json!({"op": "add-node"})).fails(400, "missing field `node`");
    after_a_good_one(json!({"op": "add-node", "node": "no term"})).fails(400, "no term");
    assert_eq!(server.triples(), ORCHARD_TRIPLES);
}

#[test]
fn an_update_is_one_transaction_and_may_not_load() {
    let server = Server::writable(Some(ORCHARD));
    let update = |text: &str| {
        let request = server.request("POST", "/sparql").authorized();
        request.body("application/x-www-form-urlencoded", form(&[("update", text)])).send()
    };
    update(&format!("CLEAR ALL ; LOAD <http://{}/store>", server.address)).fails(403, "LOAD");
    assert_eq!(server.triples(), ORCHARD_TRIPLES);
    let report = update("DELETE WHERE { ?who :tends ?tree }").json();
    assert_eq!((&report["removed"], server.triples()), (&json!(4), ORCHARD_TRIPLES - 4));
}

#[test]
fn the_token_may_be_a_basic_password_but_not_from_another_site() {
    use base64::prelude::{BASE64_STANDARD, Engine};
    let server = Server::writable(Some(ORCHARD));
    let request = |password: &str| {
        let header = format!("Basic {}", BASE64_STANDARD.encode(format!("me:{password}")));
        server.edit(&json!({"op": "add-node", "node": ":x"})).header("Authorization", &header)
    };
    request("guess").send().fails(401, "the token is wrong");
    request(crate::client::TOKEN).header("Origin", "http://e.example").send().fails(401, "Bearer");
    assert_eq!(request(crate::client::TOKEN).send().json()["changed"], true);
}

#[test]
fn an_upload_s_error_names_parameters_and_no_flags() {
    let server = Server::writable(Some(ORCHARD));
    for (target, body, advice) in [
        ("/store", &b"<a:s> <a:p> ."[..], "Use lenient=true"),
        ("/store?default", b"<a:s> <a:p> \"\xE9\" .", "encoding=latin1"),
    ] {
        let reply = server.request("POST", target).authorized().body("text/turtle", body).send();
        reply.fails(400, advice);
        assert!(!reply.text().contains("--"), "{}", reply.text());
    }
}
