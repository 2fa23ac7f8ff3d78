//! Queues, hang-ups, stopping, and a store that changes under the server.

use crate::client::{Response, TOKEN, form};
use crate::fixture::{ORCHARD, ORCHARD_TRIPLES, Server, endless_query};
use pathloom::{Input, LoadOptions};
use serde_json::json;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

const CROSS_PRODUCT: &str =
    "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o . ?p ?q ?r . ?s ?t ?u }";

/// One worker, one place in the queue, and a time limit that no test reaches.
fn narrow() -> Server {
    Server::start(Some(ORCHARD), |options| {
        (options.workers, options.queue, options.timeout) = (1, 1, Duration::from_secs(3_600));
    })
}

fn queries(state: &str, count: usize) -> String {
    format!("pathloom_jobs_{state}{{lane=\"queries\"}} {count}")
}

#[test]
fn a_full_queue_is_a_503_and_a_hang_up_makes_room() {
    let server = narrow();
    let running = server.query(&endless_query()).open();
    server.await_metric(&queries("running", 1));
    let waiting = server.query("ASK {}").open();
    server.await_metric(&queries("waiting", 1));
    let refused = server.query("ASK {}").send();
    refused.fails(503, "too many queries");
    assert_eq!(refused.header("retry-after"), Some("1"));
    assert_eq!(server.get("/api/search", &[("q", "plum")]).status, 200);

    drop(waiting);
    server.await_metric(&queries("waiting", 0));
    let next = server.query("ASK {}").open();
    drop(running);
    assert_eq!(Response::read(next).json()["boolean"], true);
    server.await_metric(&queries("running", 0));
    server.await_metric(r#"pathloom_requests_total{route="/sparql",status="499"} 2"#);
}

#[test]
fn a_hang_up_in_the_middle_of_a_result_stops_the_query() {
    let server = narrow();
    let mut stream = server.query(CROSS_PRODUCT).open();
    stream.read_exact(&mut [0; 100_000]).unwrap();
    server.await_metric(&queries("running", 1));
    drop(stream);
    server.await_metric(&queries("running", 0));
}

#[test]
fn a_result_that_runs_out_of_time_never_looks_whole() {
    let server = Server::orchard();
    server
        .get("/sparql", &[("query", &endless_query()), ("timeout", "0.2")])
        .fails(504, "time limit");
    let cut = server.get("/sparql", &[("query", CROSS_PRODUCT), ("timeout", "1")]);
    assert!(cut.status == 504 || !cut.is_whole);
    server.await_metric(&queries("running", 0));
}

#[test]
fn a_broken_result_resets_the_connection_since_http_1_0_has_no_last_chunk() {
    let (server, long) = (Server::start(None, |_| ()), "x ".repeat(1 << 15));
    let data = Input::text("long.ttl", format!("<urn:a> <urn:b> \"{long}\", 1, 2, 3, 4, 5 ."));
    server.reopen().load([data], &LoadOptions::default()).unwrap();
    let mut stream = TcpStream::connect(server.address).unwrap();
    let parameters = form(&[("query", CROSS_PRODUCT), ("timeout", "2"), ("format", "tsv")]);
    write!(stream, "GET /sparql?{parameters} HTTP/1.0\r\n\r\n").unwrap();
    let mut status = [0; 12];
    stream.read_exact(&mut status).unwrap();
    std::thread::sleep(Duration::from_secs(2));
    let rest = std::io::copy(&mut stream, &mut std::io::sink());
    assert!(status.ends_with(b"504") || rest.is_err(), "{rest:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn an_idle_server_lets_go_of_a_base_that_was_replaced() {
    let server = Server::orchard();
    let old = format!("{}/base-1/", server.folder.path().display());
    let is_mapped = || std::fs::read_to_string("/proc/self/maps").unwrap().contains(&old);
    assert!(is_mapped());
    server.reopen().load([Input::text("more.ttl", ORCHARD)], &LoadOptions::default()).unwrap();
    let mut pauses = (0..6_000).map(|_| std::thread::sleep(Duration::from_millis(20)));
    assert!(pauses.any(|()| !is_mapped()));
}

#[test]
fn stopping_closes_the_port_and_finishes_the_requests_in_progress() {
    let mut server = Server::writable(Some(ORCHARD));
    let body = json!({"op": "delete-node", "node": ":bo"}).to_string();
    let request = server.request("POST", "/api/edit").authorized().header("expect", "100-continue");
    let mut stream = request.header("content-length", &body.len().to_string()).open();
    let mut go_on = *b"HTTP/1.1 100 Continue\r\n\r\n";
    stream.read_exact(&mut go_on).unwrap();
    server.stop.stop();
    while TcpStream::connect(server.address).is_ok() {
        std::thread::sleep(Duration::from_millis(10));
    }
    stream.write_all(body.as_bytes()).unwrap();
    assert_eq!(Response::read(stream).json()["removed"], 3);
    server.join();
    assert_eq!(server.reopen().snapshot().unwrap().stats().unwrap().triples, ORCHARD_TRIPLES - 3);
}

#[test]
fn loads_by_another_handle_show_up_even_the_first() {
    let server = Server::start(None, |_| ());
    server.get("/api/stats", &[]).fails(503, "pathloom load");
    let load = |text: &str| {
        server.reopen().load([Input::text("more.ttl", text)], &LoadOptions::default()).unwrap()
    };
    load(ORCHARD);
    assert_eq!(server.triples(), ORCHARD_TRIPLES);
    let version = load("<http://e/fig> <http://e/name> \"Brown Fig\" .").stats.version;
    let found = server.get("/api/search", &[("q", "brown fig")]);
    assert_eq!(found.json()["answers"][0]["entities"], json!(["<http://e/fig>"]));
    assert_eq!(found.version(), version);
}

#[test]
fn a_read_waits_for_the_version_that_it_asks_for() {
    let server = Server::orchard();
    let (store, now) = (server.reopen(), server.get("/api/stats", &[]).version());
    let target = format!("/api/stats?min_version={}", now + 1);
    server.request("GET", &target).send().fails(503, "not yet at");
    let later = (now + 1).to_string();
    server.get("/sparql", &[("query", "ASK {}"), ("min_version", &later)]).fails(503, "not yet at");
    store.update("INSERT DATA { :fig a :Tree }", &Default::default()).unwrap();
    assert_eq!(server.request("GET", &target).send().json()["triples"], ORCHARD_TRIPLES + 1);
}

#[test]
fn the_server_compacts_by_itself_while_every_read_is_answered() {
    let server = Server::start(Some(ORCHARD), |options| {
        (options.write_token, options.compact_after) = (Some(TOKEN.into()), 10);
    });
    let done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !done.load(Ordering::Relaxed) {
                let found = server.get("/api/search", &[("q", "damson plum")]).json();
                assert_eq!(found["answers"][0]["entities"], json!(["<http://e/plum>"]));
            }
        });
        let writer = scope.spawn(|| {
            for round in 1..=3 {
                let edge = |n| {
                    let subject = format!(":weed{round}-{n}");
                    json!({"op": "add-edge", "subject": subject, "predicate": ":growsIn", "object": ":north"})
                };
                server.edit(&(0..10).map(edge).collect()).authorized().send().json();
                server.await_metric(&format!("pathloom_compactions_total {round}"));
            }
        });
        let written = writer.join();
        done.store(true, Ordering::Relaxed);
        written.unwrap();
    });
    let stats = server.get("/api/stats", &[]).json();
    assert_eq!((&stats["triples"], &stats["pending"]), (&json!(ORCHARD_TRIPLES + 30), &json!(0)));
}
