//! A real server on a free port of loopback, with a store of its own.

use crate::client::{Request, Response, TOKEN, form};
use pathloom::{Input, LoadOptions, Store};
use pathloom_server::{Options, Stop, serve};
use serde_json::Value;
use std::net::SocketAddr;
use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use tempfile::TempDir;

pub(crate) const ORCHARD: &str = r#"
    @prefix : <http://e/> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :ada a :Gardener ; rdfs:label "Ada Quill" ; :tends :pear, :plum, :quince .
    :bo a :Gardener ; rdfs:label "Bo Marsh" ; :tends :plum .
    :pear a :Tree ; rdfs:label "Winter Pear"@en, "Winterbirne"@de ; :growsIn :north .
    :plum a :Tree ; rdfs:label "Damson Plum" ; :growsIn :south .
    :quince a :Tree ; rdfs:label "Golden Quince" ; :growsIn :north .
    :north a :Field ; rdfs:label "Stony Acre" .
    :south a :Field ; rdfs:label "Long Meadow" .
"#;
pub(crate) const ORCHARD_TRIPLES: u64 = 22;

/// Has to look at 22¹² rows of the orchard before it can answer.
pub(crate) fn endless_query() -> String {
    let patterns: String = (0..12).map(|n| format!("?s{n} ?p{n} ?o{n} . ")).collect();
    let texts: Vec<_> = (0..12).map(|n| format!("STR(?o{n})")).collect();
    format!("ASK {{ {patterns} FILTER (MD5(CONCAT({})) = 'none') }}", texts.join(", "))
}

pub(crate) struct Server {
    pub(crate) address: SocketAddr,
    pub(crate) stop: Stop,
    thread: Option<JoinHandle<pathloom::Result<()>>>,
    pub(crate) folder: TempDir,
}

impl Server {
    pub(crate) fn start(turtle: Option<&str>, configure: impl FnOnce(&mut Options)) -> Self {
        let (folder, stop) = (tempfile::tempdir().unwrap(), Stop::default());
        let store = Store::open(folder.path()).unwrap();
        if let Some(turtle) = turtle {
            store.load([Input::text("data.ttl", turtle)], &LoadOptions::default()).unwrap();
        }
        let mut options = Options::default();
        (options.bind, options.stop) = ("127.0.0.1:0".into(), Some(stop.clone()));
        configure(&mut options);
        let (ready, address) = mpsc::channel();
        let thread =
            std::thread::spawn(move || serve(store, options, |at| ready.send(at).unwrap()));
        Self { address: address.recv().unwrap(), stop, thread: Some(thread), folder }
    }

    pub(crate) fn orchard() -> Self {
        Self::start(Some(ORCHARD), |_| ())
    }

    pub(crate) fn writable(turtle: Option<&str>) -> Self {
        Self::start(turtle, |options| options.write_token = Some(TOKEN.into()))
    }

    /// A handle that shares nothing with the server's but the files.
    pub(crate) fn reopen(&self) -> Store {
        Store::open(self.folder.path()).unwrap()
    }

    pub(crate) fn request(&self, method: &str, target: &str) -> Request {
        Request::new(self.address, method, target)
    }

    pub(crate) fn get(&self, path: &str, parameters: &[(&str, &str)]) -> Response {
        self.request("GET", &format!("{path}?{}", form(parameters))).send()
    }

    pub(crate) fn query(&self, query: &str) -> Request {
        self.request("POST", "/sparql").body("application/sparql-query", query)
    }

    pub(crate) fn ask(&self, query: &str) -> bool {
        self.query(query).send().json()["boolean"].as_bool().unwrap()
    }

    pub(crate) fn edit(&self, edits: &Value) -> Request {
        self.request("POST", "/api/edit").body("application/json", edits.to_string())
    }

    pub(crate) fn triples(&self) -> u64 {
        self.get("/api/stats", &[]).json()["triples"].as_u64().unwrap()
    }

    /// Waits until the metrics have this line.
    #[track_caller]
    pub(crate) fn await_metric(&self, line: &str) {
        let start = Instant::now();
        loop {
            let metrics = self.get("/metrics", &[]);
            if metrics.text().lines().any(|own| own == line) {
                return;
            }
            assert!(start.elapsed().as_secs() < 120, "never {line} in\n{}", metrics.text());
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    pub(crate) fn join(&mut self) {
        if let Some(thread) = self.thread.take() {
            thread.join().unwrap().unwrap();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.stop();
        self.join();
    }
}
