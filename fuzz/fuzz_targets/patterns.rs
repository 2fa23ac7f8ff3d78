//! Path patterns. Routes are walks through the store, and the inverse pattern gives them backward.
#![no_main]

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use pathloom_fuzz::store::GRAPH;
use pathloom_routes::{Ending, Query, Route};
use pathloom_store::{Cancel, Deadline, Error, ErrorKind, Result, TermId};

const LONGEST: u32 = 3;

fn spell(name: &str) -> Result<String> {
    let iri = name.strip_prefix(':').map_or(name.into(), |local| format!("<http://h/{local}>"));
    pathloom_input::parse_term(&iri).map_err(Error::invalid)
}

/// The nodes of the routes, if the pattern is valid.
fn routes(pattern: &str, ends: [Option<TermId>; 2]) -> Option<BTreeSet<Vec<TermId>>> {
    let naming = pathloom_routes::Naming { spell: &spell, label: &|term| GRAPH.term(term) };
    let query = Query::matching(&GRAPH, pattern, naming).inspect_err(|error| {
        assert_eq!(error.kind(), ErrorKind::Invalid);
        pathloom_fuzz::assert_printable(error);
    });
    let (mut found, mut shortest) = (BTreeSet::new(), 0);
    let mut visit = |Route { nodes, triples }: &Route| {
        assert!(std::mem::replace(&mut shortest, nodes.len()) <= nodes.len());
        assert_eq!(nodes.iter().collect::<BTreeSet<_>>().len(), triples.len() + 1);
        for (pair, &triple) in nodes.windows(2).zip(triples) {
            assert!(
                pair.contains(&triple.s) && pair.contains(&triple.o) && GRAPH.contains(triple)?
            );
        }
        found.insert(nodes.clone());
        Ok(ControlFlow::Continue(()))
    };
    let deadline = Deadline::new(None, Cancel::default());
    let ending = query.ok()?.run(&GRAPH, ends, LONGEST, &deadline, &mut visit).unwrap();
    assert_eq!(ending, Ending::Complete);
    Some(found)
}

libfuzzer_sys::fuzz_target!(|pattern: &str| {
    let node = Some(GRAPH.id("<http://h/ouse>").unwrap().expect("the store holds graph.trig"));
    // The brackets may take the inverse over the limit of nesting.
    if let Some(forward) = routes(pattern, [node, None])
        && let Some(backward) = routes(&format!("^({pattern})"), [None, node])
    {
        let turned = backward.into_iter().map(|nodes| nodes.into_iter().rev().collect());
        assert_eq!(forward, turned.collect());
    }
});
