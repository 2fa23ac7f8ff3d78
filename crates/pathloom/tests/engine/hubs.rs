//! Edits at nodes that many paths run through.

use crate::fixture::{Fixture, add_edge, all, delete_edge, seeded};
use crate::model::{self, Triple};
use proptest::prelude::*;
use std::collections::BTreeSet;

fn triple(s: impl ToString, p: &str, o: impl ToString) -> Triple {
    [s.to_string(), p.into(), o.to_string()].map(|name| format!("<http://e/{name}>"))
}

/// Edges that lie on one short path each, and so leave the rest of the graph room for long ones.
fn padding(edges: usize) -> impl Iterator<Item = Triple> {
    (0..edges).map(|at| triple("pad", "pad", format!("pad{at}")))
}

fn load(triples: &BTreeSet<Triple>) -> Fixture {
    Fixture::new(&String::from_iter(model::lines(triples)))
}

/// Adds the triple if it is missing, and otherwise deletes it.
fn toggle(fixture: &Fixture, triples: &mut BTreeSet<Triple>, triple: Triple) {
    let [s, p, o] = &triple;
    let edit = if triples.remove(&triple) { delete_edge(s, p, o) } else { add_edge(s, p, o) };
    let report = fixture.store.edit(&[edit]).unwrap();
    assert!(report.changed && !report.rebuilt);
    triples.extend((report.added > 0).then_some(triple));
}

#[test]
fn paths_through_a_hub_are_cut_as_the_model_cuts_them() {
    for flipped in [false, true] {
        let edge = |s: &str, p, o: &str| if flipped { triple(o, p, s) } else { triple(s, p, o) };
        let mut triples: BTreeSet<_> =
            (0..90).map(|at| edge(&format!("n{at}"), "left", "hub")).collect();
        triples.extend([
            edge("hub", "down", "x"),
            edge("hub", "down", "y"),
            edge("hub", "right", "x"),
        ]);
        let fixture = load(&triples);
        let edits = [
            edge("new", "left", "hub"),
            edge("n3", "left", "hub"),
            edge("hub", "down", "x"),
            edge("n4", "left", "hub"),
            edge("above", "right", "n5"),
            edge("hub", "left", "z"),
        ];
        for edit in edits {
            toggle(&fixture, &mut triples, edit);
            model::compare(&fixture.now(), &triples, &BTreeSet::new());
        }
        assert_eq!(fixture.now().junctions(&all()).unwrap().nodes, ["<http://e/hub>"]);
    }
}

#[test]
fn an_edit_at_a_hub_builds_no_new_base_and_stores_little() {
    let mut triples: BTreeSet<_> = (0..50_000).map(|at| triple(at, "in", "hub")).collect();
    triples.extend((0..9).map(|at| triple("hub", "out", format!("end{at}"))));
    triples.extend(padding(170_000));
    let fixture = load(&triples);
    assert_eq!(
        fixture.now().paths_through(":hub", &Default::default()).unwrap().list.total,
        450_000
    );
    let size = || fixture.folder.path().join("manifest.redb").metadata().unwrap().len();
    let before = size();
    toggle(&fixture, &mut triples, triple("hub", "out", "more"));
    toggle(&fixture, &mut triples, triple("hub", "out", "end0"));
    assert!(size() < before + (1 << 20));
    assert_eq!(
        fixture.now().paths_through(":hub", &Default::default()).unwrap().list.total,
        50_009
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    /// `check` walks the graph anew, and compares every list and count of the matrix with that.
    #[test]
    fn any_edits_among_hubs_leave_the_paths_that_the_graph_defines(
        core in prop::collection::btree_set(model::triple(), 14..24),
        fans in prop::collection::vec((model::resource(), model::predicate(), any::<bool>(), 20..150), 2..4),
        back in prop::option::of(model::triple()),
        edits in prop::collection::vec((model::triple(), any::<prop::sample::Index>(), 0..4), 8..16),
    ) {
        let mut triples: BTreeSet<_> = core.into_iter().filter(|[s, _, o]| s > o).chain(back).collect();
        for (hub, p, inward, leaves) in fans {
            let leaves = (0..leaves).map(|at| format!("<http://e/{inward}{at}>"));
            let edge = |leaf| if inward { [leaf, p.clone(), hub.clone()] } else { [hub.clone(), p.clone(), leaf] };
            triples.extend(leaves.map(edge));
        }
        let fixture = load(&triples.iter().cloned().chain(padding(2500)).collect());
        for (new, index, kind) in edits {
            let in_core = |[s, _, o]: &&Triple| kind == 0 || s.contains("/n") && o.contains("/n");
            let old = Vec::from_iter(triples.iter().filter(in_core).cloned());
            toggle(&fixture, &mut triples, if kind < 2 && !old.is_empty() { index.get(&old).clone() } else { new });
            fixture.now().check().unwrap();
            let list = fixture.now().paths(None, &all()).unwrap();
            assert!(list.next.is_some() || list.paths.len() as u64 == list.total);
        }
    }
}
