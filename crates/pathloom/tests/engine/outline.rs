//! The outline, after loads and edits.

use crate::fixture::{Fixture, add_edge, delete_edge, seeded};
use pathloom::{Edit, Snapshot};
use proptest::prelude::*;
use std::collections::BTreeSet;

fn library(books: usize) -> String {
    let book = |n| {
        format!(
            r#":b{n} a :Book ; :title "Volume {n}" ; :author :p{} ; :license :free ; :language [ rdf:value "{}" ] .
            :p{} a :Poet ; :name "Poet {}" ; :wrote :b{n} . "#,
            n % 4,
            ["en", "fr"][n % 2],
            n % 4,
            n % 4
        )
    };
    (0..books).map(book).collect::<String>() + ":Poet rdfs:subClassOf :Person ."
}

fn relations(store: &Snapshot) -> BTreeSet<String> {
    let outline = store.outline().unwrap();
    let name = |id: &String| {
        outline
            .kinds
            .iter()
            .find(|kind| kind.id == *id)
            .map_or(id.clone(), |kind| kind.name.clone())
    };
    let line = |it: &pathloom::OutlineRelation| {
        format!(
            "{} {} {} {}{}",
            name(&it.from),
            it.name,
            name(&it.to),
            it.count,
            if it.bookkeeping { " bookkeeping" } else { "" }
        )
    };
    outline.relations.iter().map(line).collect()
}

#[test]
fn helpers_are_read_through_and_inverse_edges_are_one() {
    let store = Fixture::new(&library(12)).now();
    let of_books: Vec<_> = relations(&store)
        .into_iter()
        .filter(|line| line.starts_with("Book") || line.starts_with("Poet"))
        .collect();
    assert_eq!(
        of_books,
        [
            "Book author Poet 12",
            "Book language code 12",
            "Book license object of license 12 bookkeeping",
            "Book title name 12",
            "Poet name name 4"
        ]
    );
    let outline = store.outline().unwrap();
    assert!(outline.kinds.iter().any(|kind| (&*kind.name, kind.count) == ("Person", 4)));
    for relation in outline.relations.iter().filter(|relation| relation.from == "<http://e/Book>") {
        let query = format!(
            "SELECT DISTINCT ?book {{ ?book a {} ; {} ?end }}",
            relation.from, relation.path
        );
        assert_eq!(
            store.sparql(&query, &Default::default()).unwrap().rows().unwrap().len() as u64,
            relation.count
        );
    }
}

#[test]
fn nodes_without_a_class_are_of_the_kind_of_their_role() {
    let store = Fixture::new(":f1 :directedBy :d1 ; :year 1950 . :f2 :directedBy :d1 ; :year 1960 . :f3 :directedBy :d2 .").now();
    let kinds: Vec<_> =
        store.outline().unwrap().kinds.into_iter().map(|kind| (kind.name, kind.count)).collect();
    assert_eq!(kinds, [("subject of directed by".into(), 3), ("object of directed by".into(), 2)]);
}

#[test]
fn what_an_edit_brings_is_searchable_at_once_however_large_the_graph() {
    for books in [12, 4000] {
        let graph = Fixture::new(&library(books));
        let prize = [
            (":z", "rdf:type", ":Prize"),
            (":z", ":name", "\"Laurel\""),
            (":b1", ":awarded", ":z"),
            (":b2", ":pages", "\"88\""),
        ];
        graph.store.edit(&prize.map(|(s, p, o)| add_edge(s, p, o))).unwrap();
        assert!(graph.now().stats().unwrap().pending > 0);
        assert!(relations(&graph.now()).contains("Book awarded Prize 1"));
        assert_eq!(graph.column("prizes", 0), ["Laurel"]);
        assert_eq!(graph.column("author of the book awarded laurel", 0), ["Poet 1"]);
        assert_eq!(graph.column("volume 2 pages", 0), ["88"]);
        graph.store.edit(&prize.map(|(s, p, o)| delete_edge(s, p, o))).unwrap();
        let outline = graph.now().outline().unwrap();
        assert!(
            outline.kinds.iter().all(|kind| kind.name != "Prize")
                && outline.relations.iter().all(|it| it.name != "awarded")
        );
    }
}

fn triple() -> impl Strategy<Value = [String; 3]> {
    let node = || (0..6u8).prop_map(|n| format!(":n{n}"));
    let edge = (node(), 0..3u8, node()).prop_map(|(s, p, o)| [s, format!(":p{p}"), o]);
    let class =
        (node(), 0..2u8).prop_map(|(s, class)| [s, "rdf:type".into(), format!(":C{class}")]);
    prop_oneof![edge, class]
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The model lists each pair of a class and a predicate by looking at every triple.
    #[test]
    fn every_link_of_a_named_thing_is_a_relation_of_its_kinds(
        loaded in prop::collection::btree_set(triple(), 1..12),
        added in prop::collection::btree_set(triple(), 0..6),
        removed in prop::collection::btree_set(triple(), 0..12),
    ) {
        let names: String = (0..6).map(|n| format!(":n{n} :name 'Name {n}' . ")).collect();
        let graph = Fixture::new(&(names + &String::from_iter(loaded.iter().map(|triple| triple.join(" ") + " . "))));
        let edits = added.iter().map(|[s, p, o]| add_edge(s, p, o)).chain(removed.iter().map(|[s, p, o]| delete_edge(s, p, o)));
        graph.store.edit(&edits.collect::<Vec<Edit>>()).unwrap();
        let all: BTreeSet<_> = loaded.union(&added).filter(|triple| !removed.contains(*triple)).collect();
        let iri = |name: &str| format!("<http://e/{}>", &name[1..]);
        let outline = graph.now().outline().unwrap();
        for class in [":C0", ":C1"] {
            let members: BTreeSet<_> = all.iter().filter(|[_, _, o]| o == class).map(|[s, ..]| s).collect();
            let counted = outline.kinds.iter().find(|kind| kind.id == iri(class)).map_or(0, |kind| kind.count);
            prop_assert_eq!(counted, members.len() as u64);
            let pairs = |p: &str, is_turned: bool| BTreeSet::from_iter(all.iter().filter(|t| t[1] == p).map(|[s, _, o]| if is_turned { (o, s) } else { (s, o) }));
            for p in [":p0", ":p1", ":p2"] {
                let has_twin = [":p0", ":p1", ":p2"].iter().any(|&other| other != p && pairs(p, false) == pairs(other, true));
                let is_listed = outline.relations.iter().any(|it| it.from == iri(class) && it.path == iri(p));
                prop_assert!(has_twin || is_listed == pairs(p, false).iter().any(|pair| members.contains(pair.0)), "{} {}", class, p);
            }
        }
    }
}

#[test]
fn each_kind_and_relation_has_a_reading_that_lists_it() {
    let others = ":b0 :author :club . :club a :Society ; :name 'Club' . :b1 :shelf :upper . :x :knows :y, :z .";
    let store = Fixture::new(&(library(12) + others)).now();
    let (outline, mut options) = (store.outline().unwrap(), pathloom::SearchOptions::default());
    let mut total = |reading: &String| {
        options.reading = Some(reading.clone());
        let result = store.search("any words", &options).unwrap().result.unwrap();
        assert!(result.id == *reading && result.sure);
        result.total
    };
    for kind in &outline.kinds {
        assert_eq!(total(&kind.reading), kind.count, "{}", kind.name);
    }
    for relation in &outline.relations {
        assert!(total(&relation.reading) >= relation.count, "{}", relation.name);
    }
    let authors = outline.relations.iter().filter(|own| own.name == "author");
    assert_eq!(Vec::from_iter(authors.map(|own| total(&own.reading))), [12, 1]);
    options.reading = Some("k00000000".into());
    assert_eq!(store.search("", &options).unwrap_err().kind(), pathloom::ErrorKind::NotFound);
}
