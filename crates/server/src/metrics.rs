//! The request log, and counts in Prometheus's text format.

use crate::service::{Service, Shared};
use axum::extract::{MatchedPath, Request, State};
use axum::middleware::Next;
use axum::response::Response;
use pathloom::Stats;
use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// The upper bounds of the histogram of durations, in seconds.
const BOUNDS: [f64; 12] =
    [0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1.0, 5.0, 30.0];
/// By convention, the status of a request whose client hung up before the reply.
const HUNG_UP: u16 = 499;

#[derive(Default)]
pub(crate) struct Metrics {
    /// By the pattern of the route, so that no client can add to the keys.
    routes: Mutex<BTreeMap<String, Tally>>,
    compactions: AtomicU64,
}

#[derive(Clone, Default)]
struct Tally {
    statuses: BTreeMap<u16, u64>,
    within: [u64; BOUNDS.len()],
    seconds: f64,
}

/// A request in progress. It is counted when it is dropped, whether answered or not.
struct Visit {
    service: Shared,
    route: Option<MatchedPath>,
    line: (axum::http::Method, axum::http::Uri),
    start: Instant,
    status: u16,
}

impl Drop for Visit {
    fn drop(&mut self) {
        let (seconds, status) = (self.start.elapsed().as_secs_f64(), self.status);
        let route = self.route.as_ref().map_or("other", MatchedPath::as_str);
        self.service.metrics.count_request(route, status, seconds);
        // What people search for is theirs, so the query string stays out of the log.
        let (method, path) = (&self.line.0, self.line.1.path().escape_debug());
        tracing::info!(target: "pathloom::request", "{method} {path} {status} {:.2} ms", seconds * 1e3);
    }
}

pub(crate) async fn observe(
    State(service): State<Shared>,
    request: Request,
    next: Next,
) -> Response {
    let line = (request.method().clone(), request.uri().clone());
    let route = request.extensions().get().cloned();
    let mut visit = Visit { service, route, line, start: Instant::now(), status: HUNG_UP };
    let response = next.run(request).await;
    visit.status = response.status().as_u16();
    response
}

impl Metrics {
    fn count_request(&self, route: &str, status: u16, seconds: f64) {
        let mut routes = self.routes.lock().unwrap_or_else(PoisonError::into_inner);
        let tally = routes.entry(route.to_owned()).or_default();
        *tally.statuses.entry(status).or_default() += 1;
        tally.seconds += seconds;
        for (count, bound) in tally.within.iter_mut().zip(BOUNDS) {
            *count += u64::from(seconds <= bound);
        }
    }

    pub(crate) fn count_compaction(&self) {
        self.compactions.fetch_add(1, Ordering::Relaxed);
    }
}

pub(crate) fn render(service: &Service, stats: Option<&Stats>) -> Result<String, fmt::Error> {
    let mut out = String::new();
    let routes = service.metrics.routes.lock().unwrap_or_else(PoisonError::into_inner).clone();
    requests(&mut out, &routes)?;
    let lanes = [&service.lookups, &service.queries, &service.writes];
    let loads = lanes.map(|lane| (lane.name, lane.load()));
    describe(&mut out, "jobs_running", "gauge", "Jobs that a worker is running.")?;
    for (lane, (running, _)) in loads {
        writeln!(out, "pathloom_jobs_running{{lane=\"{lane}\"}} {running}")?;
    }
    describe(&mut out, "jobs_waiting", "gauge", "Jobs that wait for a worker.")?;
    for (lane, (running, all)) in loads {
        writeln!(out, "pathloom_jobs_waiting{{lane=\"{lane}\"}} {}", all.saturating_sub(running))?;
    }
    describe(&mut out, "compactions_total", "counter", "Compactions that the server made.")?;
    let compactions = service.metrics.compactions.load(Ordering::Relaxed);
    writeln!(out, "pathloom_compactions_total {compactions}")?;
    stats.map_or(Ok(()), |stats| store(&mut out, stats))?;
    Ok(out)
}

fn describe(out: &mut String, name: &str, kind: &str, help: &str) -> fmt::Result {
    writeln!(out, "# HELP pathloom_{name} {help}\n# TYPE pathloom_{name} {kind}")
}

fn requests(out: &mut String, routes: &BTreeMap<String, Tally>) -> fmt::Result {
    describe(out, "requests_total", "counter", "Requests, by route and status.")?;
    for (route, tally) in routes {
        for (status, count) in &tally.statuses {
            let labels = format!("route=\"{route}\",status=\"{status}\"");
            writeln!(out, "pathloom_requests_total{{{labels}}} {count}")?;
        }
    }
    describe(out, "request_duration_seconds", "histogram", "The time until a reply begins.")?;
    for (route, tally) in routes {
        let (name, all) =
            ("pathloom_request_duration_seconds", tally.statuses.values().sum::<u64>());
        for (bound, count) in BOUNDS.iter().zip(tally.within) {
            writeln!(out, "{name}_bucket{{route=\"{route}\",le=\"{bound}\"}} {count}")?;
        }
        writeln!(out, "{name}_bucket{{route=\"{route}\",le=\"+Inf\"}} {all}")?;
        writeln!(out, "{name}_sum{{route=\"{route}\"}} {}", tally.seconds)?;
        writeln!(out, "{name}_count{{route=\"{route}\"}} {all}")?;
    }
    Ok(())
}

fn store(out: &mut String, stats: &Stats) -> fmt::Result {
    let gauges = [
        ("store_triples", "Distinct triples.", stats.triples),
        ("store_paths", "Full-paths.", stats.paths),
        ("store_bytes", "The space that the store takes.", stats.bytes),
        ("store_version", "Rises with every write.", stats.version),
        ("store_pending_changes", "Changes since the last compaction.", stats.pending),
    ];
    gauges.into_iter().try_for_each(|(name, help, value)| {
        describe(out, name, "gauge", help)?;
        writeln!(out, "pathloom_{name} {value}")
    })
}
