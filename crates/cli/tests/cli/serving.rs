//! `serve`, `demo`, and `load --endpoint` against them.

use crate::limits::under_caps;
use crate::shell::{Shell, assert_has, sorted_lines};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

pub(crate) struct Server {
    child: Child,
    pub(crate) address: String,
}

impl Server {
    pub(crate) fn start(command: &mut Command) -> Self {
        command.args(["--bind", "127.0.0.1:0", "--json"]).stderr(Stdio::null());
        let mut server = Self { child: command.spawn().unwrap(), address: String::new() };
        let line = BufReader::new(server.child.stdout.take().unwrap()).lines().next().unwrap();
        let ready: Value = serde_json::from_str(&line.unwrap()).unwrap();
        server.address = ready["url"].as_str().unwrap().split('/').nth(2).unwrap().into();
        server
    }

    pub(crate) fn ask(&self, method: &str, target: &str, headers: &str, body: &str) -> String {
        let mut stream = std::net::TcpStream::connect(&self.address).unwrap();
        let head = format!("Host: {}\r\nContent-Length: {}\r\n", self.address, body.len());
        let request =
            format!("{method} {target} HTTP/1.1\r\nConnection: close\r\n{head}{headers}\r\n{body}");
        stream.write_all(request.as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        reply
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn the_demo_serves_the_sample_and_leaves_nothing_behind() {
    let shell = Shell::new();
    let files = || std::fs::read_dir(shell.path("")).unwrap().count();
    let variables = [("TMPDIR", shell.path("")), ("PATHLOOM_STORE", shell.path("mine"))];
    let mut server = Server::start(shell.command("demo").envs(variables));
    assert_has(&server.ask("GET", "/api/search?q=hitchcock+grace+kelly", "", ""), "Rear Window");
    assert_eq!(files(), 1);
    kill_process(Pid::from_child(&server.child), Signal::INT).unwrap();
    assert!(server.child.wait().unwrap().success());
    assert_eq!(files(), 0);

    drop(Server::start(&mut shell.command("demo --store kept")));
    assert_has(&shell.ok("search vertigo -s kept"), "Vertigo");
}

#[test]
fn writes_need_the_flag_and_the_token() {
    let shell = Shell::with_example();
    assert_has(&shell.fails(1, "serve --allow-writes --bind 127.0.0.1:0"), "PATHLOOM_TOKEN");
    let headers =
        "Authorization: Bearer open-sesame\r\nContent-Type: application/sparql-update\r\n";
    for (line, triples) in [("serve", 16), ("serve --allow-writes", 17)] {
        let server = Server::start(shell.command(line).env("PATHLOOM_TOKEN", "open-sesame"));
        let reply = server.ask("POST", "/sparql", headers, "INSERT DATA { :a :p :b }");
        assert_eq!(shell.json("stats")["triples"], triples, "{reply}");
    }
}

#[test]
fn a_served_store_is_copied_through_its_endpoint() {
    let shell = Shell::with_example();
    let server = Server::start(&mut shell.command("serve"));
    shell.ok(&format!("load --endpoint http://{}/sparql -s copy", server.address));
    assert_eq!(sorted_lines(&shell.ok("export -s copy")), shell.statements());
}

#[test]
fn requests_past_the_limits_are_refused_within_caps_and_the_server_lives() {
    let shell = Shell::with_example();
    let mut command = under_caps(&shell, 512, "serve --allow-writes");
    let server = Server::start(command.env("PATHLOOM_TOKEN", "open-sesame"));
    let post = |target, media_type: &str, body: String| {
        let headers =
            format!("Authorization: Bearer open-sesame\r\nContent-Type: {media_type}\r\n");
        server.ask("POST", target, &headers, &body)
    };
    let search =
        |length| server.ask("GET", &format!("/api/search?q={}", "w".repeat(length)), "", "");
    let file = "--b\r\nContent-Disposition: form-data; name=f; filename=a.nt\r\n\r\n#\r\n";
    for (reply, cause) in [
        (search(70_000), "414 URI Too Long"),
        (search(2001), "2000 characters"),
        (post("/sparql", "application/sparql-query", "#".repeat(2 << 20)), "1048576 bytes"),
        (post("/sparql", "application/sparql-query", "(".repeat(10_000)), "more than 128 deep"),
        (post("/sparql", "application/sparql-update", "#".repeat(65 << 20)), "67108864 bytes"),
        (post("/store", "multipart/form-data; boundary=b", file.repeat(65) + "--b--"), "64 files"),
    ] {
        assert!(reply.starts_with("HTTP/1.1 4"), "{reply}");
        assert_has(&reply, cause);
    }
    assert_has(&search(5), "200 OK");
}
