//! Failovers and reshardings, during builds, edits and queries.

use super::cluster::Cluster;
use super::graph::{COUNT, LOAD, prepare};
use super::parity::add;
use super::process::until;
use crate::shell::assert_has;
use pathloom::Store;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Repeats `step` before, during and after `upset`.
fn throughout(step: impl Fn(u64) + Sync, upset: impl FnOnce()) -> u64 {
    let (done, goal) = (AtomicU64::new(0), AtomicU64::new(u64::MAX));
    std::thread::scope(|scope| {
        let steps = scope.spawn(|| {
            while done.load(Relaxed) < goal.load(Relaxed) {
                step(done.load(Relaxed));
                done.fetch_add(1, Relaxed);
            }
        });
        until("a step is done", || done.load(Relaxed) > 0 || steps.is_finished());
        let upset = std::panic::catch_unwind(std::panic::AssertUnwindSafe(upset));
        goal.store(done.load(Relaxed) + 3, Relaxed);
        upset.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    });
    done.into_inner()
}

#[test]
#[ignore = "needs redis-server"]
fn primaries_killed_during_a_build_change_nothing() {
    let cluster = Cluster::start();
    prepare(&cluster.shell);
    let (worker, load) = (cluster.spawn("worker"), cluster.spawn(LOAD));
    worker.await_line("started sort");
    let home = cluster.home();
    let other = cluster.primaries().into_iter().find(|&port| port != home).unwrap();
    assert!(!load.has_ended());
    cluster.kill(home);
    until("a replica takes over", || cluster.primaries().len() == 3);
    worker.await_line("started walk");
    cluster.kill(other);
    load.ends_with(0);
    cluster.has_the_same_base();
}

#[test]
#[ignore = "needs redis-server"]
fn a_primary_killed_during_queries_and_edits_loses_nothing() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(1));
    prepare(shell);
    shell.ok(&cluster.on(LOAD));
    let (store, expected) = (Store::open(cluster.url()).unwrap(), shell.ok(COUNT));
    let before = store.snapshot().unwrap().stats().unwrap();
    // Each query is a new process, so that it finds nothing in a cache.
    let query = |_| assert_eq!(shell.ok(&cluster.on(COUNT)), expected);
    let edit = |n| assert_eq!(add(&store, &format!("<urn:s{n}>")), before.version + n + 1);
    let fail_over = || {
        cluster.kill(cluster.home());
        until("a replica takes over", || cluster.primaries().len() == 3);
    };
    let edits = throughout(edit, || _ = throughout(query, fail_over));
    let checked = shell.json(&cluster.on("check"));
    assert_eq!(checked["triples"], before.triples + edits);
}

#[test]
#[ignore = "needs redis-server"]
fn a_resharding_during_builds_and_queries_changes_nothing() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(2));
    prepare(shell);
    shell.ok(&cluster.on(LOAD));
    let (expected, home) = (shell.ok(COUNT), cluster.home());
    let other = cluster.primaries().into_iter().find(|&port| port != home).unwrap();
    let reshard = || {
        let [from, to] = [home, other].map(|port| cluster.ask(port, "cluster myid"));
        // Every slot of the primary with the head, but its last, without which it would retire.
        let moved = cluster.ask(
            home,
            &format!("--cluster reshard 127.0.0.1:{home} --cluster-from {from} --cluster-to {to} --cluster-slots 5460 --cluster-yes"),
        );
        assert_has(&moved, "Moving slot");
        assert_eq!(cluster.home(), other);
    };
    let reload = format!("{LOAD} --replace");
    let query = |_| assert_eq!(shell.ok(&cluster.on(COUNT)), expected);
    throughout(|_| drop(cluster.agrees(&reload)), || _ = throughout(query, reshard));
    cluster.has_the_same_base();
}
