//! Failovers and reshardings, during builds, edits and queries.

use super::cluster::{Cluster, HEAD, PASSWORD};
use super::graph::{COUNT, LOAD, prepare};
use super::parity::add;
use super::process::until;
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

/// Takes the steps of `redis-cli --cluster reshard`, which cannot be told which slot to move.
/// `meanwhile` runs when the keys have moved and the slot has not.
fn move_slot(cluster: &Cluster, key: &str, from: u16, to: u16, meanwhile: impl FnOnce()) {
    let slot = cluster.ask(from, &format!("cluster keyslot {key}"));
    let [source, target] = [from, to].map(|port| cluster.ask(port, "cluster myid"));
    let set = |port, state: String| {
        assert_eq!(cluster.ask(port, &format!("cluster setslot {slot} {state}")), "OK");
    };
    set(to, format!("importing {source}"));
    set(from, format!("migrating {target}"));
    while let Some(key) =
        cluster.ask(from, &format!("cluster getkeysinslot {slot} 1")).lines().next()
    {
        cluster.ask(from, &format!("migrate 127.0.0.1 {to} {key} 0 5000 auth {PASSWORD}"));
    }
    meanwhile();
    [to, from].into_iter().for_each(|port| set(port, format!("node {target}")));
}

#[test]
#[ignore = "needs redis-server"]
fn a_resharding_that_stalls_or_connections_that_drop_hold_nothing_up() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(1));
    prepare(shell);
    shell.ok(&cluster.on(LOAD));
    let home = cluster.home();
    let (from, block) = cluster.blocks("*:s:*").into_iter().find(|key| key.0 != home).unwrap();
    move_slot(&cluster, &block, from, home, || cluster.has_the_same_base());

    let store = Store::open(cluster.url()).unwrap();
    let before = store.snapshot().unwrap().version();
    let edit = |n| assert_eq!(add(&store, &format!("<urn:s{n}>")), before + n + 1);
    throughout(edit, || (0..40).for_each(|_| drop(cluster.ask(home, "client kill type normal"))));
    shell.ok(&cluster.on("check"));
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
        move_slot(&cluster, HEAD, home, other, || ());
        assert_eq!(cluster.home(), other);
        // A slot with a block that queries read, from whichever base is the latest.
        for _ in 0..12 {
            let base = cluster.ask(other, &format!("hget {HEAD} base"));
            let blocks = cluster.ask(home, &format!("keys pathloom:test:{base}:s:*"));
            blocks.lines().take(1).for_each(|key| move_slot(&cluster, key, home, other, || ()));
        }
    };
    let reload = format!("{LOAD} --replace");
    let query = |_| assert_eq!(shell.ok(&cluster.on(COUNT)), expected);
    throughout(|_| drop(cluster.agrees(&reload)), || _ = throughout(query, reshard));
    cluster.has_the_same_base();
}
