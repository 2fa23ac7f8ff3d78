//! Caps, the Host check, CORS and the security headers.

use crate::fixture::{ORCHARD, Server};
use pathloom::Store;
use pathloom_server::{Options, serve};

#[test]
fn a_wrong_request_is_told_what_is_wrong() {
    let server = Server::orchard();
    for (target, words) in [
        ("/api/search", "missing parameter `q`"),
        ("/api/search?q=a&q=b", "duplicate parameter `q`"),
        ("/api/search?q=a&limit=0", "from 1 to 1000"),
        ("/api/paths/list?limit=1001", "limit: \"1001\""),
        ("/api/search?q=a&complete=maybe", "complete"),
        ("/api/search?q=%FF", "UTF-8"),
        ("/api/stats?min_version=soon", "min_version"),
        ("/api/paths/show?id=x", "not the id of a path"),
        ("/api/paths/cut?id=x&node=y&keep=both", "`before` or `after`"),
        ("/api/entity?term=nonsense", "not a term"),
    ] {
        server.request("GET", target).send().fails(400, words);
    }
    let refused = server.request("DELETE", "/api/stats").send();
    refused.fails(405, "DELETE");
    assert_eq!(refused.header("allow"), Some("GET,HEAD"));
}

#[test]
fn long_queries_and_bodies_are_refused() {
    let server = Server::orchard();
    let search = |length| server.get("/api/search", &[("q", &"é".repeat(length))]);
    assert_eq!(search(2_000).status, 200);
    search(2_001).fails(400, "at most 2000 characters");
    let query = |length: usize| server.query(&format!("ASK {{}}{}", " ".repeat(length - 6))).send();
    assert_eq!(query(1 << 20).status, 200);
    query((1 << 20) + 1).fails(413, "1048576 bytes");
}

#[test]
fn on_loopback_only_known_host_names_are_answered() {
    let server = Server::start(Some(ORCHARD), |options| options.hosts.push("Graph.example".into()));
    let as_host = |host, path| server.request("GET", path).header("host", host).send();
    for host in
        ["localhost", "LOCALHOST:80", "a.localhost", "127.0.0.1:1", "[::1]:7", "graph.example:443"]
    {
        assert_eq!(as_host(host, "/api/stats").status, 200, "{host}");
    }
    for host in ["other.example", "localhost.example", "127.0.0.1.example", "a@localhost", ""] {
        as_host(host, "/api/stats").fails(403, "does not answer to the name");
    }
    let plain = Server::orchard();
    plain.request("GET", "/").header("host", "graph.example").send().fails(403, "graph.example");
}

#[test]
fn other_origins_may_read_only_if_listed() {
    let allowed = |server: &Server, origin| {
        let response = server.request("GET", "/api/stats").header("origin", origin).send();
        response.header("access-control-allow-origin").map(str::to_owned)
    };
    assert_eq!(allowed(&Server::orchard(), "https://a.example"), None);
    let open = Server::start(Some(ORCHARD), |options| options.cors.push("*".into()));
    assert_eq!(allowed(&open, "https://a.example").unwrap(), "*");
    let server = Server::start(Some(ORCHARD), |o| o.cors.push("https://A.example/".into()));
    assert_eq!(allowed(&server, "https://a.example").unwrap(), "https://a.example");
    assert_eq!(allowed(&server, "https://b.example"), None);
    let preflight = server.request("OPTIONS", "/sparql").header("origin", "https://a.example");
    let preflight = preflight.header("access-control-request-method", "POST").send();
    assert_eq!(preflight.status, 200);
    assert!(preflight.header("access-control-allow-headers").unwrap().contains("authorization"));
}

#[test]
fn every_reply_has_a_strict_policy() {
    let server = Server::orchard();
    for path in ["/", "/api/stats", "/sparql", "/nothing"] {
        let response = server.get(path, &[]);
        let policy = response.header("content-security-policy").unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"), "{path}");
        assert_eq!(response.header("x-content-type-options"), Some("nosniff"));
    }
}

#[test]
fn wrong_options_are_refused_before_serving() {
    let (running, folder) = (Server::orchard(), tempfile::tempdir().unwrap());
    let refusal = |configure: &dyn Fn(&mut Options)| {
        let mut options = Options::default();
        options.bind = "127.0.0.1:0".into();
        configure(&mut options);
        let store = Store::open(folder.path()).unwrap();
        serve(store, options, |_| panic!("it serves")).unwrap_err().to_string()
    };
    assert!(refusal(&|o| o.bind = running.address.to_string()).contains("cannot listen on"));
    assert!(refusal(&|o| o.write_token = Some(String::new())).contains("token"));
    assert!(refusal(&|o| o.cors.push("a.example".into())).contains("not an origin"));
}
