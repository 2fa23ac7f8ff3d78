//! The Graph Store Protocol, and dumps.

use crate::client::{Response, TOKEN};
use crate::fixture::{ORCHARD, ORCHARD_TRIPLES, Server};
use std::io::Write;

const SHED: &str = "/store?graph=http://e/shed";

fn write(server: &Server, method: &str, target: &str, turtle: &str) -> Response {
    server.request(method, target).authorized().body("text/turtle", turtle).send()
}

fn lines(server: &Server, target: &str) -> Vec<String> {
    let response = server.request("GET", target).header("accept", "application/n-triples").send();
    assert_eq!(response.status, 200, "{}", response.text());
    response.text().lines().map(str::to_owned).collect()
}

#[test]
fn a_graph_is_made_added_to_replaced_and_deleted_and_the_others_stay() {
    let server = Server::writable(Some(ORCHARD));
    server.request("GET", SHED).send().fails(404, "<http://e/shed>");
    assert_eq!(write(&server, "PUT", SHED, "<spade> a <Tool> . _:x a <Tool> .").status, 201);
    assert_eq!(write(&server, "POST", SHED, "_:x a <Tool> .").status, 200);
    assert_eq!(lines(&server, SHED).len(), 3);
    let [head, get] = ["HEAD", "GET"].map(|method| server.request(method, SHED).send());
    assert_eq!(head.header("content-length").unwrap(), get.body.len().to_string());
    write(&server, "PUT", SHED, "<rake> a <Tool> . <broken").fails(400, "line 1");
    assert_eq!(lines(&server, SHED).len(), 3);
    assert_eq!(write(&server, "PUT", SHED, "<spade> <in> <rack> .").json()["removed"], 3);
    assert_eq!(write(&server, "PUT", SHED, "<spade> <in> <rack> .").json()["changed"], false);
    assert_eq!(lines(&server, SHED), ["<http://e/spade> <http://e/in> <http://e/rack> ."]);
    assert_eq!(write(&server, "DELETE", SHED, "").status, 200);
    write(&server, "DELETE", SHED, "").fails(404, "no graph");
    assert_eq!(lines(&server, "/store?default").len() as u64, ORCHARD_TRIPLES);
    assert_eq!(write(&server, "PUT", "/store?default", "").json()["removed"], ORCHARD_TRIPLES);
    assert!(lines(&server, "/store?default").is_empty());
    server.reopen().snapshot().unwrap().check().unwrap();
}

#[test]
fn a_url_below_the_store_names_its_own_graph() {
    let server = Server::writable(None);
    assert_eq!(write(&server, "PUT", "/store/a/b", "<c> a <d> .").status, 201);
    let indirect = format!("/store?graph=http://{}/store/a/b", server.address);
    assert_eq!(lines(&server, &indirect), lines(&server, "/store/a/b"));
    write(&server, "PUT", "/store/a/b?default", "").fails(400, "name one graph");
    write(&server, "PUT", "/store?graph=a%3E", "").fails(400, "no absolute IRI");
    write(&server, "DELETE", "/store?grahp=http://e/a", "").fails(400, "name the graph");
    write(&server, "POST", "/store?grahp=http://e/a&replace", "").fails(400, "name the graph");
    write(&server, "PUT", "/store", "").fails(400, "name the graph");
}

#[test]
fn a_large_graph_is_loaded_and_dropped_in_bulk() {
    let server = Server::writable(Some(ORCHARD));
    let line = |n| format!("<http://e/s{}> <http://e/p> <http://e/o{}> .\n", n / 250, n % 250);
    let loaded = write(&server, "PUT", SHED, &(0..50_001).map(line).collect::<String>());
    assert_eq!((loaded.status, server.triples()), (201, ORCHARD_TRIPLES + 50_001));
    assert_eq!(write(&server, "DELETE", SHED, "").json()["removed"], 50_001);
    let stats = server.get("/api/stats", &[]).json();
    assert_eq!(
        (stats["triples"].as_u64(), stats["pending"].as_u64()),
        (Some(ORCHARD_TRIPLES), Some(0))
    );
}

#[test]
fn a_large_document_takes_the_place_of_a_graph_in_one_step() {
    let server = Server::writable(Some(ORCHARD));
    write(&server, "PUT", SHED, "<spade> a <Tool> . <rake> a <Tool> .");
    let padding = format!("#{}\n", " ".repeat(1 << 16)).repeat(20);
    write(&server, "PUT", SHED, &format!("{padding} <broken")).fails(400, "line 21");
    assert_eq!(lines(&server, SHED).len(), 2);
    let report = write(&server, "PUT", SHED, &format!("{padding} <hoe> <in> <rack> .")).json();
    assert_eq!([&report["added"], &report["removed"]], [1, 2]);
    assert_eq!(lines(&server, SHED), ["<http://e/hoe> <http://e/in> <http://e/rack> ."]);
    let report = write(&server, "POST", SHED, &format!("{padding} <axe> <in> <rack> .")).json();
    assert_eq!([&report["added"], &report["removed"]], [1, 0]);
    let stats = server.get("/api/stats", &[]).json();
    assert_eq!([&stats["triples"], &stats["pending"]], [ORCHARD_TRIPLES + 2, 0]);
}

#[test]
fn a_dump_is_loaded_whatever_its_packing_and_comes_back() {
    let server = Server::writable(None);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(ORCHARD.as_bytes()).unwrap();
    let post = |target| server.request("POST", target).authorized();
    let report = post("/store").body("application/octet-stream", packed.finish().unwrap()).send();
    assert_eq!(report.json()["triples"], ORCHARD_TRIPLES);
    let quad = "<http://e/a> <http://e/b> <http://e/c> <http://e/g> .\n";
    post("/store").body("application/n-quads", quad).send().json();
    assert_eq!(server.triples(), ORCHARD_TRIPLES + 1);
    assert_eq!(post("/store?replace").bytes(quad).send().json()["triples"], 1);
    assert_eq!(server.request("GET", "/store").send().text(), quad);
}

#[test]
fn a_bad_dump_is_named_and_loses_nothing() {
    let server = Server::start(Some(ORCHARD), |options| {
        (options.write_token, options.max_upload) = (Some(TOKEN.into()), 200);
    });
    let post = |target| server.request("POST", target).authorized();
    let torn = "<http://e/a> <http://e/b> \"c\" .\n<http://e/a> <http://e/b> \"d .\n";
    post("/store?replace&name=torn.nt").bytes(torn).send().fails(400, "torn.nt, line 2");
    post("/store?replace").bytes("").send().fails(400, "empty");
    post("/store").body("image/png", torn).send().fails(415, "image/png");
    post("/store").bytes([b' '; 201]).send().fails(413, "200 bytes");
    let mut unannounced = post("/store").header("transfer-encoding", "chunked").open();
    unannounced.write_all(format!("c9\r\n{}\r\n0\r\n\r\n", " ".repeat(201)).as_bytes()).unwrap();
    Response::read(unannounced).fails(413, "200 bytes");
    let form = post("/store").header("content-type", "multipart/form-data; boundary=b");
    let mut form = form.header("transfer-encoding", "chunked").open();
    form.write_all(format!("c9\r\n{}\r\n0\r\n\r\n", " ".repeat(201)).as_bytes()).unwrap();
    Response::read(form).fails(413, "200 bytes");
    let mut cut_short = post("/store?replace").header("content-length", "100").open();
    cut_short.write_all(torn.lines().next().unwrap().as_bytes()).unwrap();
    cut_short.shutdown(std::net::Shutdown::Write).unwrap();
    Response::read(cut_short).fails(400, "cannot read the body");
    assert_eq!(server.triples(), ORCHARD_TRIPLES);
    let report = post("/store?lenient&format=nt").bytes(torn).send().json();
    assert_eq!(
        (report["skipped"][0]["count"].as_u64(), server.triples()),
        (Some(1), ORCHARD_TRIPLES + 1)
    );
}
