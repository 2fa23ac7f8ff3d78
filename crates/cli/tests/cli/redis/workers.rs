//! Workers and loads that come late, die, or stall and come back.

use super::cluster::Cluster;
use super::graph::{LOAD, prepare};
use super::process::{Process, until};
use crate::shell::assert_has;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

const STAGES: [&str; 10] = [
    "parse",
    "number",
    "sort",
    "merge",
    "junctions",
    "walk",
    "by-path",
    "transpose",
    "by-node",
    "text",
];

/// Keeps one worker going until `load` ends, and gives the logs of all that it took.
fn serve(
    cluster: &Cluster,
    load: &Process,
    fatal: impl Fn(&str) -> bool + Clone + Send + 'static,
) -> String {
    let mut log = String::new();
    while !load.has_ended() {
        let worker = Process::doomed(cluster.shell.command(&cluster.on("worker")), fatal.clone());
        until("the worker or the load ends", || worker.has_ended() || load.has_ended());
        log += &worker.log();
    }
    log
}

/// The stage of a job that this line says is started, and on which try.
fn started(line: &str) -> Option<(&str, u32)> {
    let (stage, rest) = line.strip_prefix("started ")?.split_once(' ')?;
    Some((stage, rest.split_once("try ")?.1.trim_end_matches(')').parse().ok()?))
}

#[test]
#[ignore = "needs redis-server"]
fn a_worker_killed_in_each_stage_changes_nothing() {
    let cluster = Cluster::start();
    prepare(&cluster.shell);
    let mut untested = BTreeSet::from(STAGES.map(String::from));
    // A short job may be over before the signal arrives, and then its stage gets another round.
    for _round in 0..5 {
        let targets = Arc::new(Mutex::new(untested.clone()));
        let load = cluster.spawn(&format!("{LOAD} --replace"));
        let log = serve(&cluster, &load, move |line| {
            started(line).is_some_and(|(stage, _)| targets.lock().unwrap().remove(stage))
        });
        load.ends_with(0);
        cluster.has_the_same_base();
        for (stage, _) in log.lines().filter_map(started).filter(|(_, tries)| *tries > 1) {
            untested.remove(stage);
        }
        if untested.is_empty() {
            return cluster.await_collection();
        }
        cluster.shell.ok(&format!("{LOAD} --replace"));
    }
    panic!("no job of {untested:?} was run again");
}

#[test]
#[ignore = "needs redis-server"]
fn a_job_that_kills_every_worker_fails_the_load() {
    let cluster = Cluster::start();
    prepare(&cluster.shell);
    // In one job, which is too long to be over before the signal arrives.
    cluster.shell.write("long.nq", cluster.shell.read("graph.nq").repeat(20));
    let load = cluster.spawn("load long.nq");
    load.await_line("no worker is there");
    serve(&cluster, &load, |line| started(line).is_some());
    assert_has(&load.ends_with(1), "a job of the stage parse was tried 5 times");
    assert_eq!(cluster.shell.error_kind(&cluster.on("stats")), "not_found");
    assert_eq!(cluster.blocks("*"), []);
}

#[test]
#[ignore = "needs redis-server"]
fn a_worker_that_comes_back_from_the_dead_is_ignored() {
    let cluster = Cluster::start();
    prepare(&cluster.shell);
    cluster.shell.write("graph.nq", cluster.shell.read("graph.nq").repeat(20));
    let (load, sleeper) = (cluster.spawn("load graph.nq"), cluster.spawn("worker"));
    sleeper.await_line("started parse");
    sleeper.signal("STOP");
    let other = cluster.spawn("worker");
    other.await_line("finished parse (job 1, try 2)");
    sleeper.signal("CONT");
    sleeper.await_line("discarded parse (job 1, try 1)");
    load.ends_with(0);
    cluster.has_the_same_base();
}

#[test]
#[ignore = "needs redis-server"]
fn a_load_that_stalls_is_fenced_off_and_its_blocks_are_collected() {
    let cluster = Cluster::start();
    prepare(&cluster.shell);
    cluster.shell.write("other.nt", "<urn:a> <urn:b> <urn:c> .");
    let stalled = cluster.spawn("load other.nt");
    stalled.await_line("no worker is there");
    stalled.signal("STOP");
    let _workers = cluster.workers(1);
    cluster.shell.ok(&cluster.on(LOAD));
    stalled.signal("CONT");
    assert_has(&stalled.ends_with(1), "another writer took over");
    cluster.has_the_same_base();
    cluster.await_collection();
}

#[test]
#[ignore = "needs redis-server"]
fn a_load_whose_queue_is_evicted_fails_rather_than_waits() {
    let cluster = Cluster::start();
    cluster.shell.write("small.nt", "<urn:a> <urn:b> <urn:c> .");
    let load = cluster.spawn("load small.nt");
    load.await_line("no worker is there");
    assert_eq!(cluster.ask(cluster.port, "del {pathloom:test}:jobs"), "1");
    assert_has(&load.ends_with(1), "its queue has lost a job");
}
