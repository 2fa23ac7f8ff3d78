//! Copies from a loopback server that evaluates SPARQL with spareval, and misbehaves on request.

use crate::fixture::{Fixture, PREFIXES, lines};
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{BlankNode, Dataset, Term};
use oxrdfio::{RdfFormat, RdfParser};
use pathloom::{ErrorKind, ExportFormat, Input, LoadOptions};
use percent_encoding::percent_decode_str;
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

const OLD: &str = ":old :p :kept .";
const ODD: &str = r#":odd :p 1, 01, 1.0, "1", "1"@en, "1"@de, "a\n\"b\\", "", "é😀", :odd ."#;
const BLANKS: &str = ":s1 :p _:a . _:a :p _:b ; :q 1 . _:b :p _:a . _:c :q 1 .";

fn dataset(turtle: &[u8]) -> Dataset {
    RdfParser::from_format(RdfFormat::Turtle).for_slice(turtle).map(Result::unwrap).collect()
}

fn graph(extra: &str) -> Dataset {
    let plain = lines(30, |n| format!(":s{} :p :o{n} .", n % 7));
    dataset(format!("{PREFIXES}{plain}{ODD}{extra}").as_bytes())
}

fn response(status: &str, media_type: &str, body: &str) -> String {
    let head = format!("Content-Type: {media_type}\r\nContent-Length: {}", body.len());
    format!("HTTP/1.1 {status}\r\n{head}\r\nConnection: close\r\n\r\n{body}")
}

/// The first `cap` rows of the result, with blank nodes labelled afresh.
fn answer(data: &Dataset, query: &str, cap: usize, format: QueryResultsFormat) -> String {
    let (query, evaluator) =
        (SparqlParser::new().parse_query(query).unwrap(), QueryEvaluator::new());
    let QueryResults::Solutions(rows) = evaluator.prepare(&query).execute(data).unwrap() else {
        panic!("not a SELECT");
    };
    let serializer = QueryResultsSerializer::from_format(format);
    let mut out =
        serializer.serialize_solutions_to_writer(Vec::new(), rows.variables().to_vec()).unwrap();
    let mut labels = std::collections::HashMap::new();
    for row in rows.take(cap).map(Result::unwrap) {
        let mut relabel = |term: &Term| {
            let fresh = Term::from(BlankNode::new(format!("b{}", labels.len())).unwrap());
            if term.is_blank_node() {
                labels.entry(term.clone()).or_insert(fresh).clone()
            } else {
                term.clone()
            }
        };
        let cells: Vec<_> = row.iter().map(|(name, term)| (name, relabel(term))).collect();
        out.serialize(cells.iter().map(|(name, term)| (*name, term))).unwrap();
    }
    response("200 OK", format.media_type(), &String::from_utf8(out.finish().unwrap()).unwrap())
}

fn json(data: &Dataset, query: &str, cap: usize) -> String {
    answer(data, query, cap, QueryResultsFormat::Json)
}

/// Starts a server and gives its URL. `reply` gets each request's number, query and head.
fn serve(reply: impl Fn(usize, &str, &str) -> String + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/sparql", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for (number, mut stream) in listener.incoming().map(Result::unwrap).enumerate() {
            let head = BufReader::new(&stream).lines().map(Result::unwrap);
            let head = head.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
            let query = head.split_once("query=").unwrap().1.split([' ', '&']).next().unwrap();
            let query = query.replace('+', " ");
            let query = percent_decode_str(&query).decode_utf8().unwrap();
            _ = stream.write_all(reply(number, &query, &head).as_bytes());
        }
    });
    url
}

fn assert_copies(url: &str, mut expected: Dataset) {
    let (fixture, mut options) = (Fixture::new(OLD), LoadOptions::default());
    options.replace = true;
    fixture.store.load([Input::endpoint(url).unwrap()], &options).unwrap();
    let mut exported = Vec::new();
    fixture.snapshot().export(ExportFormat::NTriples, &mut exported).unwrap();
    let mut copy = dataset(&exported);
    copy.canonicalize(CanonicalizationAlgorithm::Unstable);
    expected.canonicalize(CanonicalizationAlgorithm::Unstable);
    assert_eq!(copy, expected);
}

/// Even a lenient load that replaces must fail, and leave the store as it was.
fn assert_refuses(url: &str, expected: &str) -> String {
    let (fixture, mut options) = (Fixture::new(OLD), LoadOptions::default());
    (options.replace, options.lenient) = (true, true);
    let before = fixture.snapshot().stats().unwrap();
    let error = fixture.store.load([Input::endpoint(url).unwrap()], &options).unwrap_err();
    assert!(error.kind() == ErrorKind::Io && error.to_string().contains(expected), "{error}");
    assert_eq!(fixture.snapshot().stats().unwrap(), before);
    format!("{error} {error:?}")
}

#[test]
fn the_copy_is_exact_whatever_the_size_of_a_page() {
    for (cap, format) in [(usize::MAX, QueryResultsFormat::Json), (5, QueryResultsFormat::Xml)] {
        let data = graph(BLANKS);
        assert_copies(&serve(move |_, query, _| answer(&data, query, cap, format)), graph(BLANKS));
    }
    assert_copies(&serve(|_, query, _| json(&Dataset::new(), query, 9)), Dataset::new());
}

#[test]
fn passing_faults_are_retried() {
    let data = graph("");
    let url = serve(move |number, query, _| match number {
        0 => response("503 Service Unavailable", "text/plain", "busy"),
        2 => String::new(),
        4 => json(&data, query, 20)[..600].to_owned(),
        _ => json(&data, query, 20),
    });
    assert_copies(&url, graph(""));
}

#[test]
fn a_limit_on_sorting_is_met_with_a_subquery() {
    let data = graph("");
    let url = serve(move |_, query, _| match query.contains("DATATYPE(?o) LIMIT") {
        true => response("500 Error", "text/plain", "Virtuoso 22023 Error SR353"),
        false => json(&data, query, 20),
    });
    assert_copies(&url, graph(""));
}

#[test]
fn virtuosos_blank_node_labels_are_read() {
    const LOOKALIKES: &str = r#"_:a :p _:b, '"bnode", "value": "nodeID://', "<bnode>nodeID://" ."#;
    for (format, plain, odd) in [
        (QueryResultsFormat::Json, r#""bnode","value":""#, r#""bnode", "value": "nodeID://"#),
        (QueryResultsFormat::Xml, "<bnode>", "<bnode>nodeID://"),
    ] {
        let data = graph(LOOKALIKES);
        let url = serve(move |_, query, _| {
            let answer = answer(&data, query, 99, format);
            let body = answer.split_once("\r\n\r\n").unwrap().1;
            response("200 OK", format.media_type(), &body.replace(plain, odd))
        });
        assert_copies(&url, graph(LOOKALIKES));
    }
}

#[test]
fn a_copy_that_would_be_short_or_wrong_fails() {
    let data = graph("");
    let shallow = serve(move |number, query, _| {
        json(&data, query, if number > 2 && query.contains("OFFSET") { 0 } else { 10 })
    });
    assert_refuses(&shallow, "it caps its results: it gave 19 of 40 triples");

    let data = graph("");
    let deaf = serve(move |_, query, _| json(&data, query.split(" OFFSET").next().unwrap(), 10));
    assert_refuses(&deaf, "its pages do not join up after 10 of 40 triples");

    let data = graph(BLANKS);
    assert_refuses(
        &serve(move |_, query, _| json(&data, query, 4)),
        "4 of the 5 triples with blank",
    );

    let states = [graph(""), graph(":z :p :z .")];
    let growing = serve(move |number, query, _| json(&states[usize::from(number > 1)], query, 10));
    assert_refuses(&growing, "it counted 40 triples and then had 41");
}

#[test]
fn a_failure_late_in_a_large_copy_loses_nothing() {
    let data = graph(&lines(400, |n| format!(":long :p \"{n}{}\" .", "x".repeat(4000))));
    let url = serve(move |number, query, _| match number {
        0 | 1 => json(&data, query, 420),
        _ => response("403 Forbidden", "text/plain", "quota used"),
    });
    assert_refuses(&url, "after 420 of 440 triples, so the copy would be short: it answered 403");
}

#[test]
fn what_is_no_endpoint_is_named() {
    assert_refuses(
        &serve(|_, _, _| response("200 OK", "text/html", "<p>")),
        "text/html, not a SPARQL",
    );
    let down =
        serve(|number, _, _| response("502 Bad Gateway", "text/plain", &format!("#{number}")));
    assert_refuses(&down, "after 5 attempts: it answered 502 Bad Gateway: #4");
}

#[test]
fn credentials_are_sent_and_never_shown() {
    const TOKEN: &str = "cmVhZGVyOnMzY3JAdA==";
    let sign = |url: String| url.replace("://", "://reader:s3cr%40t@") + "?key=k3yk3y";
    let data = graph("");
    let guarded =
        serve(move |_, query, head| match head.contains(TOKEN) && head.contains("key=k3yk3y") {
            true => json(&data, query, 99),
            false => response("401 Unauthorized", "text/plain", ""),
        });
    assert_refuses(&guarded, "401 Unauthorized");
    assert_copies(&sign(guarded), graph(""));

    let echo = serve(|_, _, head| response("400 Bad", "text/plain", &format!("\x1bs3cr@t {head}")));
    let mut messages = vec![assert_refuses(&sign(echo), "400 Bad Request: *** GET")];
    for url in [
        "ftp://u:s3cr@127.0.0.1/",
        "http://u:1/s3cr@127.0.0.1/",
        "http://u:s3cr@/",
        "http://u:s3cr",
        "u:s3cr@x",
    ] {
        messages.push(Input::endpoint(url).err().unwrap().to_string());
    }
    for message in messages {
        let secrets = ["s3cr", "reader", "k3yk3y", TOKEN, "\x1b"];
        assert!(!secrets.iter().any(|secret| message.contains(secret)), "{message}");
    }
}

#[test]
fn a_partial_reply_empties_no_store() {
    let url = serve(|_, query, _| {
        json(&Dataset::new(), query, 9).replacen("\r\n", "\r\nX-SQL-State: S1TAT\r\n", 1)
    });
    assert_refuses(&url, "only partial");
}

#[test]
fn a_pause_that_is_asked_for_is_kept_or_reported() {
    let busy = |headers: &str| response(&format!("429 Busy\r\n{headers}"), "text/plain", "");
    let (data, first) = (graph(""), std::sync::OnceLock::new());
    let url = serve(move |_, query, _| {
        match first.get_or_init(std::time::Instant::now).elapsed().as_secs() {
            // Without the pause, all five attempts would come within this time.
            0..5 => busy(
                "Date: Sun, 06 Nov 1994 08:49:37 GMT\r\nRetry-After: Sun, 06 Nov 1994 08:49:42 GMT",
            ),
            _ => json(&data, query, 99),
        }
    });
    assert_copies(&url, graph(""));
    assert_refuses(
        &serve(move |_, _, _| busy("Retry-After: 3600")),
        "tried again in 3600 seconds, at ",
    );
}

#[test]
fn the_user_agent_can_be_set() {
    let url = serve(|_, query, head| match head.contains("survey (me@e.example)") {
        true => json(&Dataset::new(), query, 9),
        false => response("403 Forbidden", "text/plain", "who are you?"),
    });
    assert_refuses(&url, "who are you?");
    let mut options = pathloom::EndpointOptions::default();
    options.user_agent = Some("survey (me@e.example)".into());
    Fixture::new(OLD)
        .store
        .load([Input::endpoint_with(&url, &options).unwrap()], &LoadOptions::default())
        .unwrap();
}
