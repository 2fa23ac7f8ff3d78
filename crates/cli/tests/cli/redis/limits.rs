//! A cluster that is guarded, full, gone, or missing a block.

use super::cluster::{Cluster, HEAD, PASSWORD};
use super::graph::{COUNT, LOAD, prepare};
use super::process::{Process, until};
use crate::shell::{Shell, assert_has, repository};
use pathloom::{ErrorKind, Store};

#[test]
fn a_wrong_location_is_refused_without_its_password() {
    let shell = Shell::new();
    let error = shell.fails(1, &format!("--store redis://:{PASSWORD}@127.0.0.1:1/test stats"));
    assert_has(&error, "redis+cluster");
    assert!(!error.contains(PASSWORD));
    assert_has(&shell.fails(1, "worker"), "needs no worker");
}

#[test]
#[ignore = "needs redis-server"]
fn a_cluster_that_is_full_damaged_or_gone_gives_errors() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(1));
    prepare(shell);
    shell.ok(&cluster.on(LOAD));
    let wrong = shell.fails(1, &cluster.on("stats").replace(PASSWORD, "guess-work"));
    assert_has(&wrong, "wants another user or password");
    assert!(!wrong.contains("guess-work"));

    let limit = |bytes| {
        let set =
            |port| assert_eq!(cluster.ask(port, &format!("config set maxmemory {bytes}")), "OK");
        cluster.primaries().into_iter().for_each(set);
    };
    limit(1);
    assert_has(&shell.fails(1, &cluster.on(LOAD)), "is out of memory");
    assert_has(&shell.fails(1, &cluster.on("edit add-node '<urn:x>'")), "is out of memory");
    assert_eq!(shell.ok(&cluster.on(COUNT)), shell.ok(COUNT));
    limit(0);
    cluster.has_the_same_base();

    let (port, key) = cluster.blocks("*:s:*:0").pop().unwrap();
    cluster.ask(port, &format!("append {key} x"));
    assert_has(&shell.fails(1, &cluster.on("check")), "fails its checksum");
    cluster.ask(port, &format!("del {key}"));
    assert_has(&shell.fails(1, &cluster.on("check")), "is missing. It was evicted");
    cluster
        .blocks("*:s:*")
        .iter()
        .for_each(|(port, key)| drop(cluster.ask(*port, &format!("del {key}"))));
    assert_eq!(shell.error_kind(&cluster.on("search item 7")), "damaged");

    let store =
        Store::open(format!("{}&timeout=1", cluster.url().replace("/test", "/new"))).unwrap();
    store.create_if_missing().unwrap();
    assert!(cluster.script("stop").status().unwrap().success());
    assert_eq!(store.snapshot().err().unwrap().kind(), ErrorKind::Io);
    for command in ["stats", "worker"] {
        let gone = shell.fails(1, &cluster.on(command));
        assert_has(&gone, "is unreachable");
        assert!(!gone.contains(PASSWORD));
    }
}

#[test]
#[ignore = "needs redis-server"]
fn the_rights_that_the_manual_lists_are_enough() {
    let (cluster, manual) = (Cluster::start(), repository().join("docs/cluster.md"));
    let manual = std::fs::read_to_string(manual).unwrap();
    let rule = manual.lines().find(|line| line.starts_with("ACL SETUSER")).unwrap();
    let rule = rule.replace("NAME", "test").replace("PASSWORD", PASSWORD);
    (cluster.port..cluster.port + 6).for_each(|port| assert_eq!(cluster.ask(port, &rule), "OK"));
    let (shell, on) = (&cluster.shell, |line| cluster.on(line).replace("://:", "://pathloom:"));
    let _worker = Process::spawn(shell.command(&on("worker")));
    shell.write("small.nt", "<urn:a> <urn:b> <urn:c> .");
    for line in ["load small.nt", "edit add-node '<urn:d>'", "compact", "check"] {
        shell.ok(&on(line));
    }
    cluster.await_collection();
    let dangerous = cluster.ask(cluster.port, "acl cat dangerous");
    let allows = |command: &&str| {
        let mut tries = (0..6).map(|count| {
            format!(
                "acl dryrun pathloom {}{}",
                command.replace('|', " "),
                " pathloom:test:x".repeat(count)
            )
        });
        tries.any(|line| cluster.ask(cluster.port, &line) == "OK")
    };
    assert_eq!(Vec::from_iter(dangerous.lines().filter(allows)), ["info"]);
}

#[test]
#[ignore = "needs redis-server"]
fn eviction_is_warned_of_and_a_lost_head_is_damage() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(1));
    shell.write("small.nt", "<urn:a> <urn:b> <urn:c> .");
    let warnings = || shell.json(&cluster.on("load small.nt"))["warnings"].to_string();
    assert_eq!(warnings(), "[]");
    cluster.ask(cluster.primaries()[1], "config set maxmemory-policy allkeys-lru");
    assert_has(&warnings(), "maxmemory-policy allkeys-lru");
    cluster.await_collection();
    cluster.ask(cluster.home(), &format!("del {HEAD}"));
    let blocks = cluster.blocks("*");
    for line in ["stats", "load small.nt", "edit add-node urn:x"] {
        assert_has(&shell.fails(1, &cluster.on(line)), "its head is gone");
    }
    assert_eq!(cluster.blocks("*").len(), blocks.len());
}

#[test]
#[ignore = "needs redis-server"]
fn a_redis_that_is_no_cluster_is_called_that() {
    let (shell, free) = (Shell::new(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let port = free.local_addr().unwrap().port().to_string();
    drop(free);
    let mut server = shell.program("redis-server");
    server.args(["--bind", "127.0.0.1", "--save", "", "--port", &port]);
    let _server = Process::spawn(server);
    until("it listens", || std::net::TcpStream::connect(format!("127.0.0.1:{port}")).is_ok());
    assert_has(
        &shell.fails(1, &format!("-s redis+cluster://127.0.0.1:{port}/a stats")),
        "not a cluster",
    );
}

#[test]
#[ignore = "needs redis-server and openssl"]
fn tls_checks_the_server_and_shows_the_client() {
    let shell = Shell::new();
    shell.make_certificates();
    let cluster = Cluster::start_in(shell, true);
    let on = |authority, line| {
        let options = format!("ca={authority}.crt&cert=node.crt&key=node.key");
        cluster.on(line).replace("redis+", "rediss+").replace("lease=2", &options)
    };
    cluster.shell.ok(&on("ca", "edit add-edge '<urn:a>' '<urn:b>' '<urn:c>'"));
    assert_eq!(cluster.shell.ok(&on("ca", "export")), "<urn:a> <urn:b> <urn:c> .\n");
    assert_has(&cluster.shell.fails(1, &on("stranger", "export")), "certificate");
}
