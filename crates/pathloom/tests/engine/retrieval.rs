//! The path queries, on a small graph of films and against the model.

use crate::fixture::{Fixture, all, page, seeded, short};
use crate::model;
use pathloom::{ErrorKind, Keep, LoadOptions};
use proptest::prelude::*;
use std::collections::BTreeSet;

fn films() -> Fixture {
    Fixture::new(
        r#":dir1 :type :Director ; :directed :mov1 .
           :dir2 :type :Director ; :directed :mov2 .
           :dir3 :type :Director ; :name "Hitchcock" .
           :mov1 :type :Movie ; :year "2012" ; :name "The Avengers" ; :cast :act1 .
           :mov2 :type :Movie ; :year "2012" ; :name "Hitchcock" ; :cast :act1 .
           :act1 :type :Actor ; :name "Scarlett Johansson" ."#,
    )
}

#[test]
fn counts() {
    let films = films();
    let stats = films.now().stats().unwrap();
    assert_eq!(
        [stats.triples, stats.nodes, stats.paths, stats.templates, stats.cells, stats.junctions],
        [16, 13, 14, 7, 42, 0]
    );
}

#[test]
fn node_and_final() {
    let store = films().now();
    let through = |node| store.paths_through(node, &page(1, None)).unwrap().list.total;
    assert_eq!(
        [":mov1", "http://e/act1", "<http://e/dir3>", "avengers"].map(through),
        [5, 4, 2, 1]
    );
    let ending = store.paths_ending_at("hitchcok", &all()).unwrap();
    assert_eq!(ending.node, "\"Hitchcock\"");
    let paths: BTreeSet<_> = ending.list.paths.iter().map(|path| short(&path.nodes)).collect();
    assert_eq!(Vec::from_iter(paths), ["dir2 mov2 \"Hitchcock\"", "dir3 \"Hitchcock\""]);
    assert_eq!(store.paths_ending_at(":mov1", &all()).unwrap().list.total, 0);
}

#[test]
fn intersections_and_cuts() {
    let store = films().now();
    let paths = store.paths_ending_at("scarlett", &all()).unwrap().list.paths;
    let (first, second) = (&paths[0].id, &paths[1].id);
    assert_eq!(
        short(&store.intersect(first, second).unwrap().nodes),
        "act1 \"Scarlett Johansson\""
    );
    assert_eq!(store.intersecting(first, &all()).unwrap().total, 7);
    let cells = store.path(first).unwrap().cells;
    assert_eq!(
        cells.iter().map(|cell| (cell.position, cell.length)).collect::<Vec<_>>(),
        [(1, 4), (2, 4), (3, 4), (4, 4)]
    );
    let cut = |keep, exclusive| {
        store
            .cut(first, ":mov1", keep, exclusive)
            .map(|cut| (short(&cut.nodes), short(&cut.predicates)))
            .unwrap()
    };
    assert_eq!(cut(Keep::Before, false), ("dir1 mov1".into(), "directed".into()));
    assert_eq!(cut(Keep::Before, true), ("dir1".into(), String::new()));
    assert_eq!(cut(Keep::After, true), ("act1 \"Scarlett Johansson\"".into(), "name".into()));
    let error = store.cut(first, ":mov2", Keep::After, false).unwrap_err();
    assert!(error.to_string().contains("<http://e/mov2> is not on the path"), "{error}");
}

#[test]
fn templates_by_their_words() {
    let store = films().now();
    let templates = store.templates(Some("director casts"), &all()).unwrap().templates;
    let spelled: Vec<_> =
        templates.iter().map(|template| (short(&template.predicates), template.paths)).collect();
    assert_eq!(spelled, [("directed cast name".into(), 2), ("directed cast type".into(), 2)]);
    assert_eq!(store.paths(Some(&templates[0].id), &all()).unwrap().total, 2);
    assert_eq!(store.templates(Some("unheard"), &all()).unwrap().total, 0);
    assert_eq!(store.junctions(&all()).unwrap().total, 0);
}

#[test]
fn wrong_and_stale_ids_are_refused() {
    let films = films();
    let list = films.now().paths(None, &page(1, None)).unwrap();
    let id = &list.paths[0].id;
    assert_eq!(films.now().path("7").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(
        films.now().path(&id.replacen("p0", "p99", 1)).unwrap_err().kind(),
        ErrorKind::NotFound
    );
    assert_eq!(
        films.now().paths_through(":nobody", &all()).unwrap_err().kind(),
        ErrorKind::NotFound
    );
    films.store.load([], &LoadOptions::default()).unwrap();
    assert_eq!(films.now().path(id).unwrap_err().kind(), ErrorKind::Stale);
    assert_eq!(films.now().paths(None, &page(1, list.next)).unwrap_err().kind(), ErrorKind::Stale);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_graph_answers_as_the_model(mut triples in prop::collection::btree_set(model::triple(), 0..45), acyclic: bool) {
        triples.retain(|[s, _, o]| !acyclic || s > o);
        let fixture = Fixture::new(&String::from_iter(model::lines(&triples)));
let store = fixture.now();
        model::compare(&store, &triples, &BTreeSet::new());
        if acyclic && model::cells(&model::walks(&triples, &BTreeSet::new()).unwrap()) <= 8 * triples.len() as u64 {
            prop_assert_eq!(store.stats().unwrap().junctions, 0);
        }
    }
}
