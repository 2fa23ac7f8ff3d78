//! Servers that learn from each other which blocks to fetch.

use super::cluster::Cluster;
use super::graph::{essence, prepare};
use super::process::until;
use crate::serving::Server;
use serde_json::Value;

const GROUPS: &str = "{pathloom:test}:groups";

fn search(server: &Server, item: u32) -> Value {
    let reply = server.ask("GET", &format!("/api/search?q=item+{item}+shade{}", item % 17), "", "");
    essence(serde_json::from_str(reply.split_once("\r\n\r\n").unwrap().1).unwrap())
}

/// The blocks that the primaries, or else the replicas, have given.
fn gets(cluster: &Cluster, of_primaries: bool) -> u64 {
    let primaries = cluster.primaries();
    let ports =
        (cluster.port..cluster.port + 6).filter(|port| primaries.contains(port) == of_primaries);
    let calls = |port| {
        let stats = cluster.ask(port, "info commandstats");
        stats
            .split_once("cmdstat_get:calls=")
            .map_or(0, |own| own.1.split(',').next().unwrap().parse().unwrap())
    };
    ports.map(calls).sum()
}

#[test]
#[ignore = "needs redis-server"]
fn a_new_server_starts_with_the_blocks_that_another_read() {
    let cluster = Cluster::start();
    prepare(&cluster.shell);
    cluster.shell.ok(&format!("backup '{}'", cluster.url()));
    let serve = || Server::start(&mut cluster.shell.command(&cluster.on("serve")));
    // What three searches give, and the blocks that they fetch.
    let first_searches = |server: &Server| {
        let before = gets(&cluster, true) + gets(&cluster, false);
        let found = [101, 202, 303].map(|item| search(server, item));
        (found, gets(&cluster, true) + gets(&cluster, false) - before)
    };
    let teacher = serve();
    let (expected, untaught) = first_searches(&teacher);
    (400..440).for_each(|item| drop(search(&teacher, item)));
    until("the groups are stored", || cluster.ask(cluster.port, &format!("hlen {GROUPS}")) == "1");
    drop(teacher);
    let stored = cluster.ask(cluster.port, &format!("--no-raw hvals {GROUPS}"));
    assert!(stored.contains("blocks") && !stored.contains("shade"), "{stored}");
    assert_eq!(gets(&cluster, false), 0);

    let (found, taught) = first_searches(&serve());
    assert_eq!(found, expected);
    assert!(3 * taught <= untaught && untaught > 9, "{taught} blocks against {untaught}");
    assert!(gets(&cluster, false) > 0);

    (0..8).for_each(|place| {
        drop(cluster.ask(cluster.port, &format!("hset {GROUPS} {place} rubbish")))
    });
    assert_eq!(first_searches(&serve()), (expected, untaught));
}
