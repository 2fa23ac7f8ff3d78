//! Other people's servers and clients, each started on loopback. `.ci/peers` installs them.

use crate::serving::Server;
use crate::shell::{Shell, assert_has, quote, repository, text};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

/// A server's process, which ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn free_ports<const N: usize>() -> [u16; N] {
    let listeners = [(); N].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    listeners.map(|listener| listener.local_addr().unwrap().port())
}

fn start(shell: &Shell, line: &str, ports: &[u16]) -> Running {
    let (words, began) = (Vec::from_iter(line.split(' ')), Instant::now());
    let mut command = shell.program(words[0]);
    let server = Running(
        command.args(&words[1..]).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(),
    );
    while ports.iter().any(|&port| TcpStream::connect(("127.0.0.1", port)).is_err()) {
        assert!(began.elapsed().as_secs() < 120, "{line} did not start");
        std::thread::sleep(Duration::from_millis(100));
    }
    server
}

/// A Virtuoso that gives 10,000 rows at a time, and its endpoint for a graph that has `turtle`.
fn virtuoso(shell: &Shell, turtle: &str) -> (Running, String) {
    let [sql, http] = free_ports();
    shell.write("data.ttl", format!("@prefix : <http://e/> .\n{turtle}"));
    shell.write(
        "virtuoso.ini",
        format!(
            "[Database]\nDatabaseFile = v.db\n[Parameters]\nServerPort = 127.0.0.1:{sql}\n\
             DisableUnixSocket = 1\nDirsAllowed = .\n[HTTPServer]\nServerPort = 127.0.0.1:{http}\n\
             ServerThreads = 4\n[SPARQL]\nResultSetMaxRows = 10000\n"
        ),
    );
    let server = start(shell, "virtuoso-t +configfile virtuoso.ini +foreground", &[sql, http]);
    let load = "exec=DB.DBA.TTLP(file_to_string('data.ttl'), '', 'urn:g', 255);";
    let output = shell
        .program("isql-vt")
        .args([&format!("127.0.0.1:{sql}"), "dba", "dba", load])
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{}", text(&output.stderr));
    (server, format!("http://127.0.0.1:{http}/sparql?default-graph-uri=urn:g"))
}

#[test]
#[ignore = "needs Virtuoso"]
fn virtuoso_is_copied_whole_and_asked_for_no_more_than_it_gives() {
    let (shell, long) = (Shell::new(), "x".repeat(1900));
    let many = String::from_iter((0..35_000).map(|n| format!(":s{} :p 'v{n}' .\n", n % 900)));
    let odd = format!(
        ":a :long '{long}', '{long}y' ; :n 123456789.125e0, 0.30000000000000004e0 ; :part [ :n 1.5e0 ] ;
            :made <http://e/100%_cotton> ; :f '1234567.5'^^<http://www.w3.org/2001/XMLSchema#float> ."
    );
    let (_server, url) = virtuoso(&shell, &(many + &odd));
    assert_has(&shell.fails(1, &format!("load --endpoint {url}")), "--lenient");
    let report = shell.json(&format!("load --endpoint {url} --lenient"));
    assert_eq!((&report["triples"], &report["repaired"][0]["count"]), (&35_008.into(), &1.into()));
    let copy = shell.ok("export");
    for part in [
        "\"123456789.125\"",
        "\"0.30000000000000004\"",
        "\"1234567.5\"",
        "100%25_cotton",
        &format!("{long}y"),
    ] {
        assert_has(&copy, part);
    }

    let asking = |select: &str, pattern: &str| {
        let query = quote(format!(
            "PREFIX : <http://e/> SELECT {select} {{ SERVICE <{url}> {{ {pattern} }} }}"
        ));
        format!("sparql {query} --allow-service {url} --format tsv")
    };
    assert_has(
        &shell.fails(1, &asking("(COUNT(*) AS ?n)", "?s :p ?o")),
        "cut its answer off at 10000",
    );
    assert_eq!(
        shell.ok(&asking("(COUNT(*) AS ?n)", "SELECT ?o { ?s :p ?o } LIMIT 10000")),
        "?n\n10000\n"
    );
    assert_eq!(shell.ok(&asking("(isBlank(?o) AS ?b)", ":a :part ?o")), "?b\ntrue\n");
    assert_eq!(shell.ok(&asking("(STR(MAX(?o)) AS ?n)", ":a :n ?o")), "?n\n\"123456789.125\"\n");
}

#[test]
#[ignore = "needs openssl"]
fn a_private_authority_is_trusted_once_it_is_named() {
    let (shell, [port]) = (Shell::new(), free_ports());
    shell.make_certificates();
    shell.write("a.nt", "<urn:a> <urn:b> <urn:c> .\n");
    let line =
        format!("openssl s_server -WWW -accept 127.0.0.1:{port} -cert node.crt -key node.key");
    let _server = start(&shell, &line, &[port]);
    let load = |authority: &str| {
        let mut command =
            shell.command(&format!("update 'LOAD <https://127.0.0.1:{port}/a.nt>' --allow-load"));
        let output = command.env("SSL_CERT_FILE", authority).output().unwrap();
        text(&[output.stdout, output.stderr].concat())
    };
    assert_has(&load("stranger.crt"), "name it in SSL_CERT_FILE");
    assert_has(&load("ca.crt"), "Added 1 statement");
}

#[test]
#[ignore = "needs rdflib and SPARQLWrapper in PATHLOOM_PYTHON"]
fn python_s_clients_work_unchanged() {
    let (shell, python) = (Shell::new(), std::env::var("PATHLOOM_PYTHON").unwrap());
    let server =
        Server::start(shell.command("serve --allow-writes").env("PATHLOOM_TOKEN", "sesame"));
    let mut script = shell.program(&python);
    script.arg(repository().join("crates/cli/tests/data/clients.py")).env("no_proxy", "127.0.0.1");
    let output =
        script.args([&format!("http://{}/sparql", server.address), "sesame"]).output().unwrap();
    assert!(output.status.success(), "{}", text(&output.stderr));
    assert_eq!(shell.json("stats")["triples"], 3);
}
