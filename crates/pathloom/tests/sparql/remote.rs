//! `SERVICE` and `LOAD`, against servers on loopback.

use crate::fixture::Fixture;
use pathloom::ErrorKind;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::thread::JoinHandle;
use std::time::Duration;

/// Answers one request. Returns its URL, and a handle that gives the body of the request.
fn serve(head: &str, body: impl AsRef<[u8]>) -> (String, JoinHandle<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/at", listener.local_addr().unwrap());
    let head = format!("HTTP/1.1 {head}\r\nContent-Length: {}\r\n\r\n", body.as_ref().len());
    let response = [head.as_bytes(), body.as_ref()].concat();
    let server = std::thread::spawn(move || {
        let mut stream = BufReader::new(listener.accept().unwrap().0);
        let lines = stream.by_ref().lines().map(|line| line.unwrap().to_lowercase());
        let lengths = lines.take_while(|line| !line.is_empty());
        let length =
            lengths.filter_map(|l| l.strip_prefix("content-length: ")?.parse::<u64>().ok()).sum();
        let mut request = String::new();
        stream.by_ref().take(length).read_to_string(&mut request).unwrap();
        stream.get_mut().write_all(&response).unwrap();
        request
    });
    (url, server)
}

/// A URL whose server never answers, and which can tell whether anyone called.
fn silent() -> (String, TcpListener) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    (format!("http://{}/at", listener.local_addr().unwrap()), listener)
}

fn calling(url: &str, silent: &str) -> String {
    format!("SELECT ?s ?n {{ ?s :p ?o SERVICE {silent} <{url}> {{ ?o :name ?n }} }}")
}

#[test]
fn an_allowed_service_is_joined() {
    let rows = r#"{"head":{"vars":["o","n"]},"results":{"bindings":[
        {"o":{"type":"uri","value":"http://e/b"},"n":{"type":"literal","value":"Bee"}},
        {"o":{"type":"uri","value":"http://e/z"},"n":{"type":"literal","value":"Zed"}}]}}"#;
    let (url, server) = serve("200 OK\r\nContent-Type: application/sparql-results+json", rows);
    let mut fixture = Fixture::new(":a :p :b, :c .");
    fixture.options.services = vec![url.clone()];
    assert_eq!(fixture.rows(&calling(&url, "")), [":a \"Bee\""]);
    assert!(server.join().unwrap().starts_with("query=PREFIX"));
}

#[test]
fn nothing_is_called_unless_it_is_allowed() {
    let ((url, listener), mut fixture) = (silent(), Fixture::new(":a :p :b ."));
    assert_eq!(fixture.error(&calling(&url, "")).kind(), ErrorKind::Forbidden);
    assert_eq!(fixture.rows(&calling(&url, "SILENT")), [":a -"]);
    let load = fixture.store.update(&format!("LOAD <{url}>"), &fixture.options);
    assert_eq!(load.unwrap_err().kind(), ErrorKind::Forbidden);
    let (redirecting, _) = serve(&format!("302 Found\r\nLocation: {url}"), "");
    fixture.options.services = vec![redirecting.clone()];
    assert_eq!(fixture.error(&calling(&redirecting, "")).kind(), ErrorKind::Io);
    assert!(listener.accept().is_err());
}

#[test]
fn a_server_that_never_answers_meets_the_time_limit() {
    let ((url, _listener), mut fixture) = (silent(), Fixture::new(":a :p :b ."));
    fixture.options.services = vec![url.clone()];
    fixture.options.allow_load = true;
    fixture.options.timeout = Some(Duration::from_millis(100));
    assert_eq!(fixture.error(&calling(&url, "SILENT")).kind(), ErrorKind::Timeout);
    let load = fixture.store.update(&format!("LOAD SILENT <{url}>"), &fixture.options);
    assert_eq!(load.unwrap_err().kind(), ErrorKind::Timeout);
}

#[test]
fn load_reads_urls_and_files() {
    let mut fixture = Fixture::new(":a :p :b .");
    fixture.options.allow_load = true;
    let (url, _) =
        serve("200 OK\r\nContent-Type: text/turtle; charset=utf-8", "<> <http://e/p> 1 .");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("two words.ttl"), "<http://e/f> <http://e/p> 2 .").unwrap();
    let file = format!("file://{}/two%20words.ttl", folder.path().display());
    fixture.update(&format!("LOAD <{url}> INTO GRAPH :g; LOAD <{file}>; LOAD SILENT <{file}x>"));
    assert!(fixture.ask(&format!("ASK {{ :f :p 2 GRAPH :g {{ <{url}> :p 1 }} }}")));
}

#[test]
fn load_takes_its_base_from_the_last_url_and_obeys_the_charset() {
    let mut fixture = Fixture::new("");
    fixture.options.allow_load = true;
    let (last, _) =
        serve("200 OK\r\nContent-Type: text/turtle; charset=ISO-8859-1", b"<#x> <a:p> 'caf\xE9' .");
    let (first, _) = serve(&format!("303 See Other\r\nLocation: {last}"), "");
    fixture.update(&format!("LOAD <{first}>"));
    assert!(fixture.ask(&format!("ASK {{ <{last}#x> <a:p> 'café' }}")));
}

#[test]
fn a_reply_that_is_partial_or_cut_off_is_no_answer() {
    let mut fixture = Fixture::new(":a :p :b .");
    (fixture.options.allow_load, fixture.options.timeout) = (true, Some(Duration::from_secs(20)));
    let row = "<sparql><head/><results><result><binding name='o'><uri>a:b</uri></binding></result>";
    let whole = format!("{row}</results></sparql>");
    for (header, body, cause) in [
        ("X-SQL-State: S1TAT", &*whole, "only partial"),
        ("X-SPARQL-MaxRows: 1", &whole, "cut its answer off"),
        ("Server: terse", row, "attempts"),
        ("Server: late", &format!("{whole} TimeoutException"), "attempts"),
    ] {
        let (url, _) = serve(
            &format!("200 OK\r\nContent-Type: application/sparql-results+xml\r\n{header}"),
            body,
        );
        fixture.options.services = vec![url.clone()];
        let error = fixture.error(&calling(&url, "")).to_string();
        assert!(error.contains(cause), "{error}");
    }
    for header in ["X-SQL-State: S1TAT", "X-SPARQL-MaxRows: 10000"] {
        let (url, _) = serve(&format!("200 OK\r\nContent-Type: text/turtle\r\n{header}"), "");
        assert!(
            fixture.store.update(&format!("CLEAR ALL; LOAD <{url}>"), &fixture.options).is_err()
        );
    }
    assert!(fixture.ask("ASK { :a :p :b }"));
}

#[test]
fn a_service_is_sent_its_pattern_as_it_was_written() {
    let (url, server) =
        serve("200 OK\r\nContent-Type: application/json", r#"{"results": {"bindings": []}}"#);
    let mut fixture = Fixture::new("");
    fixture.options.services = vec![url.clone()];
    let pattern = "{ { ?s my-ns:a.b.c <rel> FILTER(10 - (2 - ?s) > 0) } ?s rdfs:label '}' # :c\n}";
    fixture.rows(&format!(
        "BASE <http://b/> PREFIX my-ns: <x> SELECT * {{ SERVICE SILENT <{url}> {pattern} }}"
    ));
    let sent = server.join().unwrap().replace('+', " ");
    let prologue = "BASE <http://b/>\nPREFIX my-ns: <http://b/x>\nPREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n";
    let sent = percent_encoding::percent_decode_str(&sent).decode_utf8().unwrap();
    assert_eq!(sent, format!("query={prologue}SELECT * WHERE {pattern}"));
}
