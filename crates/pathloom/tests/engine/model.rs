//! The slow, obvious model of paths, and its comparison with a store.

use crate::fixture::{all, export, page};
use pathloom::{ExportFormat, FullPath, Keep, Snapshot};
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) type Triple = [String; 3];
/// Nodes and predicates.
type Walk = (Vec<String>, Vec<String>);

pub(crate) const WORDS: [&str; 4] = ["quartz", "maple", "violin", "harbour"];

pub(crate) fn resource() -> impl Strategy<Value = String> {
    (0..9).prop_map(|node| format!("<http://e/n{node}>"))
}

pub(crate) fn node() -> impl Strategy<Value = String> {
    prop_oneof![4 => resource(), 1 => prop::sample::select(&WORDS[..]).prop_map(|word| format!("\"{word}\""))]
}

pub(crate) fn predicate() -> impl Strategy<Value = String> {
    prop::sample::select(&["left", "right", "down"][..])
        .prop_map(|name| format!("<http://e/{name}>"))
}

/// Few nodes, so that cycles, loops and parallel edges are common.
pub(crate) fn triple() -> impl Strategy<Value = Triple> {
    (resource(), predicate(), node()).prop_map(<[_; 3]>::from)
}

pub(crate) fn lines<'a>(triples: impl IntoIterator<Item = &'a Triple>) -> BTreeSet<String> {
    triples.into_iter().map(|triple| triple.join(" ") + " .").collect()
}

/// The full-paths that the triples and junctions define, unless there is a cycle without a junction.
pub(crate) fn walks(triples: &BTreeSet<Triple>, junctions: &BTreeSet<String>) -> Option<Vec<Walk>> {
    let is_start =
        |node: &&String| junctions.contains(*node) || triples.iter().all(|[_, _, o]| o != *node);
    let starts: BTreeSet<_> = triples.iter().map(|[s, ..]| s).filter(is_start).collect();
    let mut open: Vec<Walk> =
        starts.into_iter().map(|start| (vec![start.clone()], Vec::new())).collect();
    let mut done = Vec::new();
    while let Some((nodes, predicates)) = open.pop() {
        if nodes.len() >= 32 {
            return None;
        }
        for [_, p, o] in triples.iter().filter(|[s, ..]| Some(s) == nodes.last()) {
            let longer = (
                [&nodes[..], std::slice::from_ref(o)].concat(),
                [&predicates[..], std::slice::from_ref(p)].concat(),
            );
            let ends = junctions.contains(o) || triples.iter().all(|[s, ..]| s != o);
            if ends { done.push(longer) } else { open.push(longer) }
        }
    }
    done.sort();
    let edges = |(nodes, predicates): &Walk| {
        (0..predicates.len())
            .map(|at| [&nodes[at], &predicates[at], &nodes[at + 1]].map(String::clone))
            .collect::<Vec<_>>()
    };
    (done.iter().flat_map(edges).collect::<BTreeSet<_>>() == *triples).then_some(done)
}

pub(crate) fn cells(walks: &[Walk]) -> u64 {
    walks.iter().map(|(nodes, _)| BTreeSet::from_iter(nodes).len() as u64).sum()
}

fn sorted<'a>(paths: impl IntoIterator<Item = &'a FullPath>) -> Vec<Walk> {
    let mut walks: Vec<_> =
        paths.into_iter().map(|path| (path.nodes.clone(), path.predicates.clone())).collect();
    walks.sort();
    walks
}

/// Asserts that the store holds these triples and nodes, and answers each query as the model does.
pub(crate) fn compare(store: &Snapshot, triples: &BTreeSet<Triple>, isolated: &BTreeSet<String>) {
    assert_eq!(export(store, ExportFormat::NTriples), lines(triples));
    let junctions = BTreeSet::from_iter(store.junctions(&all()).unwrap().nodes);
    let expected = walks(triples, &junctions).expect("every triple lies on a path");
    let paths = store.paths(None, &all()).unwrap().paths;
    assert_eq!(sorted(&paths), expected);
    let nodes: BTreeSet<_> = triples.iter().flat_map(|[s, _, o]| [s, o]).chain(isolated).collect();
    let mut templates = BTreeMap::<_, u64>::new();
    expected
        .iter()
        .for_each(|(_, predicates)| *templates.entry(predicates.clone()).or_default() += 1);
    let stats = store.stats().unwrap();
    let counts = [triples.len(), nodes.len(), expected.len(), templates.len(), junctions.len()]
        .map(|count| count as u64);
    assert_eq!([stats.triples, stats.nodes, stats.paths, stats.templates, stats.junctions], counts);
    assert_eq!(stats.cells, cells(&expected));
    assert!(stats.cells <= stats.triples * if stats.pending > 0 { 16 } else { 8 });
    compare_templates(store, &paths, templates);
    nodes.into_iter().for_each(|node| compare_node(store, &paths, node));
    for (path, other) in paths.iter().zip(paths.iter().rev()).step_by(paths.len() / 3 + 1) {
        assert_eq!(path.continues, triples.iter().any(|[s, ..]| Some(s) == path.nodes.last()));
        compare_path(store, &paths, path, other);
    }
    store.check().unwrap();
}

fn compare_templates(
    store: &Snapshot,
    paths: &[FullPath],
    mut expected: BTreeMap<Vec<String>, u64>,
) {
    let listed = |words| store.templates(words, &all()).unwrap().templates.into_iter();
    assert_eq!(
        listed(None)
            .map(|template| (template.predicates, template.paths))
            .collect::<BTreeMap<_, _>>(),
        expected
    );
    for template in listed(None).take(4) {
        let own = paths.iter().filter(|path| path.predicates == template.predicates);
        assert_eq!(sorted(&store.paths(Some(&template.id), &all()).unwrap().paths), sorted(own));
    }
    expected.retain(|predicates, _| {
        ["<http://e/left>", "<http://e/down>"]
            .iter()
            .all(|wanted| predicates.iter().any(|p| p == wanted))
    });
    assert_eq!(
        listed(Some("left down"))
            .map(|template| (template.predicates, template.paths))
            .collect::<BTreeMap<_, _>>(),
        expected
    );
}

fn compare_node(store: &Snapshot, paths: &[FullPath], node: &String) {
    let (mut through, mut after) = (Vec::new(), None);
    let total = loop {
        let list = store.paths_through(node, &page(25, after)).unwrap().list;
        through.extend(list.paths);
        after = list.next;
        if after.is_none() {
            break list.total;
        }
    };
    assert_eq!(sorted(&through), sorted(paths.iter().filter(|path| path.nodes.contains(node))));
    let ending = store.paths_ending_at(node, &all()).unwrap().list;
    assert_eq!(
        sorted(&ending.paths),
        sorted(paths.iter().filter(|path| path.nodes.last() == Some(node)))
    );
    assert_eq!((total, ending.total), (through.len() as u64, ending.paths.len() as u64));
}

fn compare_path(store: &Snapshot, paths: &[FullPath], path: &FullPath, other: &FullPath) {
    let crossing = store.intersecting(&path.id, &all()).unwrap();
    let crosses = |other: &&FullPath| {
        other.id != path.id && other.nodes.iter().any(|node| path.nodes.contains(node))
    };
    assert_eq!(sorted(&crossing.paths), sorted(paths.iter().filter(crosses)));
    assert_eq!(crossing.total, crossing.paths.len() as u64);
    let cells = store.path(&path.id).unwrap().cells;
    assert_eq!(cells.len(), BTreeSet::from_iter(&path.nodes).len());
    let shared: Vec<_> = cells
        .iter()
        .map(|cell| cell.node.clone())
        .filter(|node| other.nodes.contains(node))
        .collect();
    assert_eq!(store.intersect(&path.id, &other.id).unwrap().nodes, shared);
    for cell in cells {
        let (first, last) = (
            path.nodes.iter().position(|node| *node == cell.node),
            path.nodes.iter().rposition(|node| *node == cell.node),
        );
        assert_eq!((Some(cell.position - 1), cell.length), (first, path.nodes.len()));
        let cut = |keep, exclusive| store.cut(&path.id, &cell.node, keep, exclusive).unwrap().nodes;
        assert_eq!(cut(Keep::Before, false), path.nodes[..=last.unwrap()]);
        assert_eq!(cut(Keep::After, true), path.nodes[cell.position..]);
    }
}
