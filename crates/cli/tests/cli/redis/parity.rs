//! The same commands give the same results in a cluster as in a folder.

use super::cluster::Cluster;
use super::graph::{COUNT, LOAD, prepare};
use crate::shell::{assert_has, list, quote};
use pathloom::Store;
use std::path::PathBuf;
use std::time::Duration;

#[test]
#[ignore = "needs redis-server and PATHLOOM_CORPORA"]
fn every_corpus_graph_gives_the_same_base_and_answers() {
    let folder =
        PathBuf::from(std::env::var_os("PATHLOOM_CORPORA").expect("PATHLOOM_CORPORA is not set"));
    let graphs = folder.join("graphs").canonicalize().unwrap().read_dir().unwrap();
    let graphs: Vec<_> = graphs.map(|entry| quote(entry.unwrap().path())).collect();
    assert!(!graphs.is_empty());
    let cluster = Cluster::start();
    let _workers = cluster.workers(2);
    for graph in graphs {
        println!("{graph}");
        cluster.agrees(&format!("load {graph} --replace --memory 64M"));
        cluster.has_the_same_base();
        for line in ["paths list --limit 200", "paths templates", "paths junctions"] {
            cluster.agrees(line);
        }
        let labels =
            "SELECT ?o { ?s ?p ?o FILTER(isLiteral(?o) && REGEX(?o, '^[A-Za-z]{5,}$')) } LIMIT 2";
        let found = cluster.agrees(&format!("sparql {}", quote(labels)));
        let words = list(&found["results"]["bindings"])
            .iter()
            .map(|row| row["o"]["value"].as_str().unwrap());
        let words: Vec<_> = words.collect();
        for words in [words[0].to_owned(), words.join(" ")] {
            assert!(!list(&cluster.agrees(&format!("search {words}"))["answers"]).is_empty());
        }
        cluster.agrees(&format!("paths node '{}'", words[0]));
    }
    cluster.await_collection();
}

#[test]
#[ignore = "needs redis-server"]
fn edits_loads_compaction_and_restoring_agree() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(2));
    assert_eq!(shell.error_kind(&cluster.on("stats")), "not_found");
    prepare(shell);
    shell.ok(&cluster.on(LOAD));
    let tiny_cache = cluster.on("check").replace("lease=2", "cache=4M");
    shell.ok(&tiny_cache);
    // Too large for an entry of the log itself.
    shell.write(
        "more.nt",
        String::from_iter((0..400).map(|n| format!("<urn:new{n}> <urn:name> \"fresh {n}\" .\n"))),
    );
    shell.write("more.ttl", "@prefix : <urn:> . :item1 :part [ :name 'spare wheel' ] .");
    let queries =
        ["search fresh 7", "search zebra", "outline", "paths node '<urn:item1>'", "check"];
    for write in [
        "edit add-edge '<urn:item1>' '<urn:name>' '\"zebra\"'",
        "edit apply --add more.nt",
        "edit delete-node '<urn:item2>'",
        "compact",
        "load more.ttl graph.nq more.nt --graph urn:extra",
        "update 'DELETE WHERE { <urn:item3> ?p ?o }'",
    ] {
        cluster.agrees(write);
        queries.iter().for_each(|query| drop(cluster.agrees(query)));
    }
    cluster.has_the_same_base();
    let restored = cluster.url().replace("/test", "/restored");
    shell.ok(&format!("backup '{restored}'"));
    assert_eq!(shell.ok(&format!("--store '{restored}' export")), shell.ok("export"));
    assert_eq!(shell.ok(&cluster.on(COUNT)), shell.ok(COUNT));
}

#[test]
#[ignore = "needs redis-server"]
fn bad_lines_are_placed_and_set_aside_as_in_a_folder() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(2));
    let line = |n| match n % 9000 {
        8998 => "<urn:a> <urn:b> oops .\n".to_owned(),
        8999 => format!("<urn:a b{n}> <urn:b> \"c\" .\n"),
        _ => format!("_:node{} <urn:property> \"value number {n}\" .\r\n", n % 50),
    };
    shell.write("bad.nt", String::from_iter((0..30_000).map(line)));
    let load = "load bad.nt --memory 4M";
    assert_has(&shell.fails(1, load), "line 8999");
    assert_eq!(shell.fails(1, &cluster.on(load)), shell.fails(1, load));
    assert_has(&shell.fails(1, &cluster.on("stats")), "no store");
    shell.ok(&format!("{load} --lenient --rejects expected --store other"));
    cluster.agrees(&format!("{load} --lenient --rejects rejects"));
    assert_eq!(shell.read("rejects"), shell.read("expected"));
    // Jobs that were running when the first load failed may have written after its sweep.
    cluster.await_collection();
    cluster.has_the_same_base();
}

pub(super) fn add(store: &Store, subject: &str) -> u64 {
    let update = format!("INSERT DATA {{ {subject} <urn:added> <urn:today> }}");
    store.update(&update, &Default::default()).unwrap().version
}

#[test]
#[ignore = "needs redis-server"]
fn writers_take_turns_and_each_write_is_read_elsewhere_at_once() {
    let cluster = Cluster::start();
    let reader = Store::open(cluster.url()).unwrap();
    reader.create_if_missing().unwrap();
    std::thread::scope(|scope| {
        for writer in 0..3 {
            let (store, reader) = (Store::open(cluster.url()).unwrap(), &reader);
            scope.spawn(move || {
                for edit in 0..10 {
                    let version = add(&store, &format!("<urn:s{writer}-{edit}>"));
                    reader.snapshot_at_least(version, Duration::ZERO).unwrap();
                }
            });
        }
    });
    let snapshot = reader.snapshot().unwrap();
    assert_eq!((snapshot.stats().unwrap().triples, snapshot.version()), (30, 31));
    snapshot.check().unwrap();
}

#[test]
#[ignore = "needs redis-server"]
fn a_base_stays_while_it_is_read_and_no_longer() {
    let cluster = Cluster::start();
    let (shell, _workers) = (&cluster.shell, cluster.workers(1));
    prepare(shell);
    shell.ok(&cluster.on(LOAD));
    let store = Store::open(cluster.url()).unwrap();
    let old = store.snapshot().unwrap();
    shell.write("small.nt", "<urn:a> <urn:b> <urn:c> .");
    shell.ok(&cluster.on("load small.nt --replace"));
    assert_eq!(cluster.builds().len(), 2);
    old.check().unwrap();
    drop(old);
    // The store is still open and idle, as in a server that nobody asks.
    cluster.await_collection();
    assert_eq!(store.snapshot().unwrap().stats().unwrap().triples, 1);
}
