//! Edits against a plain set of triples.

use crate::fixture::{Fixture, add_edge, all, delete_edge, export, seeded};
use crate::model::{self, Triple};
use pathloom::{Edit, ErrorKind, ExportFormat, Input, LoadOptions, ReadOptions, Store};
use proptest::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
enum Step {
    Edits(Vec<Edit>),
    /// Deletes the edge at this index among those that exist.
    Cut(prop::sample::Index),
    /// Adds a triple to a named graph, or removes it from there.
    InGraph(Triple, bool),
    Compact,
    Reopen,
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        16 => model::triple().prop_map(|[s, p, o]| add_edge(&s, &p, &o)),
        2 => model::triple().prop_map(|[s, p, o]| delete_edge(&s, &p, &o)),
        2 => model::node().prop_map(|node| Edit::AddNode { node }),
        2 => model::node().prop_map(|node| Edit::DeleteNode { node }),
        2 => (model::node(), model::resource()).prop_map(|(old, new)| Edit::RenameNode { old, new }),
        1 => model::predicate().prop_map(|predicate| Edit::DeleteEdges { predicate }),
        1 => (model::predicate(), model::predicate()).prop_map(|(old, new)| Edit::RenameEdges { old, new }),
    ]
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        10 => prop::collection::vec(edit(), 1..4).prop_map(Step::Edits),
        5 => any::<prop::sample::Index>().prop_map(Step::Cut),
        1 => (model::triple(), prop::bool::weighted(0.8)).prop_map(|(triple, add)| Step::InGraph(triple, add)),
        1 => Just(Step::Compact),
        1 => Just(Step::Reopen),
    ]
}

#[derive(Clone, Default, PartialEq)]
struct Model {
    /// Each triple, and whether it is in the named graph.
    quads: BTreeSet<(Triple, bool)>,
    isolated: BTreeSet<String>,
}

impl Model {
    fn triples(&self) -> BTreeSet<Triple> {
        self.quads.iter().map(|(triple, _)| triple.clone()).collect()
    }

    fn replace(&mut self, places: &[usize], old: &String, new: Option<&String>) {
        let replace = |(mut triple, named): (Triple, bool)| {
            for &place in places {
                triple[place] =
                    if triple[place] == *old { new?.clone() } else { triple[place].clone() };
            }
            Some((triple, named))
        };
        self.quads = std::mem::take(&mut self.quads).into_iter().filter_map(replace).collect();
        if self.isolated.remove(old) {
            self.isolated.extend(new.cloned());
        }
    }

    fn apply(&mut self, edit: &Edit) {
        match edit.clone() {
            Edit::AddNode { node } => drop(self.isolated.insert(node)),
            Edit::DeleteNode { node } => self.replace(&[0, 2], &node, None),
            Edit::RenameNode { old, new } => self.replace(&[0, 2], &old, Some(&new)),
            Edit::DeleteEdges { predicate } => self.replace(&[1], &predicate, None),
            Edit::RenameEdges { old, new } => self.replace(&[1], &old, Some(&new)),
            Edit::DeleteEdge { subject, predicate, object } => self
                .quads
                .retain(|(triple, _)| triple.each_ref() != [&subject, &predicate, &object]),
            Edit::AddEdge { subject, predicate, object } => {
                let triple = [subject, predicate, object];
                self.quads.extend((!self.triples().contains(&triple)).then_some((triple, false)));
            }
            other => panic!("{other:?}"),
        }
        self.settle();
    }

    fn settle(&mut self) {
        self.isolated.retain(|node| self.quads.iter().all(|([s, _, o], _)| s != node && o != node));
    }

    fn compare(&self, fixture: &Fixture) {
        let triples = self.triples();
        model::compare(&fixture.now(), &triples, &self.isolated);
        let line = |(triple, named): &(Triple, bool)| {
            triple.join(" ") + if *named { " <http://e/g> ." } else { " ." }
        };
        assert_eq!(
            export(&fixture.now(), ExportFormat::NQuads),
            self.quads.iter().map(line).collect()
        );
        for word in model::WORDS {
            let literal = format!("\"{word}\"");
            let expected: BTreeSet<_> =
                triples.iter().filter(|[.., o]| *o == literal).map(|[s, ..]| s.clone()).collect();
            for typed in [word, &word[1..]] {
                let answers = fixture.search(typed);
                assert_eq!(
                    answers.is_empty(),
                    expected.is_empty() && !self.isolated.contains(&literal),
                    "{typed}"
                );
                let evidence = answers.into_iter().flat_map(|answer| answer.triples);
                let holders = evidence.filter(|[.., o]| *o == literal).map(|[s, ..]| s);
                assert_eq!(holders.collect::<BTreeSet<_>>(), expected);
            }
        }
    }
}

fn take(step: Step, fixture: &mut Fixture, model: &mut Model) {
    match step {
        Step::Edits(edits) => {
            let (before, version) = (model.clone(), fixture.now().version());
            edits.iter().for_each(|edit| model.apply(edit));
            let report = fixture.store.edit(&edits).unwrap();
            assert!(edits.len() > 1 || report.changed == (*model != before));
            assert_eq!(
                (report.version, fixture.now().version()),
                (version + u64::from(report.changed), report.version)
            );
        }
        Step::Cut(_) if model.quads.is_empty() => {}
        Step::Cut(index) => {
            let [s, p, o] = index.get(&Vec::from_iter(model.triples())).clone();
            take(Step::Edits(vec![delete_edge(&s, &p, &o)]), fixture, model);
        }
        Step::InGraph(triple, add) => {
            let input = Some(Input::text("edit.nq", triple.join(" ") + " <http://e/g> ."));
            let (remove, added) = if add { (None, input) } else { (input, None) };
            fixture.store.apply(remove, added, &ReadOptions::default()).unwrap();
            let _ = if add {
                model.quads.insert((triple, true))
            } else {
                model.quads.remove(&(triple, true))
            };
            model.settle();
        }
        Step::Compact => assert_eq!(fixture.store.compact().unwrap().pending, 0),
        Step::Reopen => fixture.reopen(),
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_edits_leave_what_the_model_holds(
        mut triples in prop::collection::btree_set(model::triple(), 0..16),
        acyclic: bool,
        steps in prop::collection::vec(step(), 1..20),
    ) {
        triples.retain(|[s, _, o]| !acyclic || s > o);
        let mut fixture = Fixture::new(&String::from_iter(model::lines(&triples)));
        let mut model = Model { quads: triples.into_iter().map(|triple| (triple, false)).collect(), ..Model::default() };
        for step in steps {
            take(step, &mut fixture, &mut model);
            model.compare(&fixture);
        }
    }
}

#[test]
fn edges_that_break_a_budget_make_junctions_without_a_rebuild() {
    let fixture = Fixture::new(":n0 :p :n1 .");
    let chain = (1..40).map(|at| add_edge(&format!(":n{at}"), ":p", &format!(":n{}", at + 1)));
    let ladder = (0..12).flat_map(|at| {
        [":p", ":q", ":r"].map(|p| add_edge(&format!(":m{at}"), p, &format!(":m{}", at + 1)))
    });
    for edit in chain.chain(ladder) {
        fixture.store.edit(&[edit]).unwrap();
        fixture.now().check().unwrap();
    }
    let stats = fixture.now().stats().unwrap();
    assert!(stats.junctions >= 2 && stats.pending > 0, "{stats:?}");
}

#[test]
fn a_busy_sink_that_gains_an_edge_keeps_its_paths() {
    let fixture =
        Fixture::new(&(0..1000).map(|at| format!(":n{at} a :Thing .")).collect::<String>());
    let path = fixture.now().paths(None, &all()).unwrap().paths.remove(0);
    fixture.store.edit(&[add_edge(":Thing", "rdfs:label", "\"gadget\"")]).unwrap();
    assert!(fixture.now().path(&path.id).unwrap().path.continues);
    assert_eq!(fixture.first("gadget n7"), "n7");
    fixture.now().check().unwrap();
}

#[test]
fn a_bulk_rename_merges_labels() {
    let lines = (0..60_000).map(|at| format!("<a:{at}> <a:old> <a:x> .\n")).collect::<String>()
        + "<a:0> <a:new> <a:x> .";
    let fixture = Fixture::load(Input::text("data.nt", lines), &LoadOptions::default());
    let report = fixture
        .store
        .edit(&[Edit::RenameEdges { old: "<a:old>".into(), new: "<a:new>".into() }])
        .unwrap();
    let stats = fixture.now().stats().unwrap();
    assert_eq!(
        (report.removed, report.added, stats.triples, stats.templates),
        (60_000, 59_999, 60_000, 1)
    );
}

#[test]
fn a_request_that_fails_changes_nothing() {
    let fixture = Fixture::new(":a :p :b .");
    for bad in [
        add_edge("\"text\"", ":p", ":b"),
        add_edge(":a", "_:p", ":b"),
        add_edge(":a", ":p", "two words"),
        Edit::RenameNode { old: ":a".into(), new: "\"a\"".into() },
    ] {
        assert_eq!(
            fixture.store.edit(&[add_edge(":b", ":p", ":c"), bad]).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
    assert_eq!((fixture.now().version(), fixture.now().stats().unwrap().triples), (1, 1));
}

#[test]
fn writers_take_turns_and_readers_see_whole_requests() {
    let fixture = Fixture::new(":a :p :b .");
    std::thread::scope(|scope| {
        let write = |writer| {
            let store = Store::open(fixture.folder.path()).unwrap();
            for round in 0..15 {
                let node = format!(":w{writer}r{round}");
                store.edit(&[add_edge(":a", ":q", &node), add_edge(&node, ":q", ":b")]).unwrap();
                if round % 5 == writer {
                    store.compact().unwrap();
                }
            }
        };
        let writers = [0, 1].map(|writer| scope.spawn(move || write(writer)));
        while !writers.iter().all(|writer| writer.is_finished()) {
            assert_eq!(export(&fixture.now(), ExportFormat::NTriples).len() % 2, 1);
        }
    });
    assert_eq!(fixture.now().stats().unwrap().triples, 61);
}

#[test]
fn a_backup_holds_pending_edits_and_lone_nodes() {
    let fixture = Fixture::new(":a :p :b . :g { :b :p :c }");
    fixture
        .store
        .edit(&[add_edge(":c", ":name", "\"Cedar\""), Edit::AddNode { node: ":lone".into() }])
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    fixture.now().backup(folder.path()).unwrap();
    assert_eq!(fixture.now().backup(folder.path()).unwrap_err().kind(), ErrorKind::Invalid);
    let copy = Fixture { store: Store::open(folder.path()).unwrap(), folder };
    assert_eq!(
        export(&copy.now(), ExportFormat::NQuads),
        export(&fixture.now(), ExportFormat::NQuads)
    );
    copy.now().check().unwrap();
    copy.store.compact().unwrap();
    assert_eq!((copy.first("cedar"), copy.first("lone")), ("c".into(), "lone".into()));
    assert_eq!(copy.now().export(ExportFormat::NQuads, Vec::new()).unwrap().nodes_left_out, 1);
}
