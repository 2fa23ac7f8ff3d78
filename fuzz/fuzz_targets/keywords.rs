//! Any text is a query, whose answers are triples of the store and the same each time.
#![no_main]

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::LazyLock;

use pathloom_fuzz::store::GRAPH;
use pathloom_outline::{BaseCensus, Outline};
use pathloom_paths::{BaseMatrix, Matrix};
use pathloom_search::steer::Steering;
use pathloom_search::{Context, Glossary, Request, find_literals, find_nodes, search, suggest};
use pathloom_store::{Cancel, Deadline};
use pathloom_text::{BaseText, Text};

const LIMIT: usize = 3;

static INDEXES: LazyLock<(BaseMatrix, BaseText)> = LazyLock::new(|| {
    (BaseMatrix::open(&GRAPH.base).unwrap(), BaseText::open(&GRAPH.base).unwrap())
});

static OUTLINE: LazyLock<Outline> =
    LazyLock::new(|| Outline::of(&GRAPH, &BaseCensus::default()).unwrap());
static GLOSSARY: LazyLock<Glossary> = LazyLock::new(|| Glossary::of(&GRAPH, &OUTLINE).unwrap());

fn context() -> Context<'static> {
    let matrix = Matrix { base: &INDEXES.0, snapshot: &GRAPH };
    let text = Text { base: &INDEXES.1, snapshot: &GRAPH };
    Context::new(matrix, text, (&OUTLINE, &GLOSSARY), None, Deadline::new(None, Cancel::default()))
        .unwrap()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (query, complete) = (String::from_utf8_lossy(bytes), bytes.len() % 2 == 1);
    let answers = |query: &str| {
        let steering = Steering { view: true, ..Steering::default() };
        let request =
            Request { text: query, limit: LIMIT, complete, reading: None, explain: true, steering };
        let answers = search(&context(), request).unwrap().answers;
        answers.into_iter().map(|answer| (answer.score, answer.triples)).collect::<Vec<_>>()
    };
    let found = answers(&query);
    assert!(found.len() <= LIMIT);
    for (score, triples) in &found {
        assert!((0.0..=1.0).contains(score), "{score}");
        assert!(triples.iter().all(|&triple| GRAPH.contains(triple).unwrap()));
    }
    assert_eq!(found, answers(&query));
    assert!(suggest(&context(), &query, LIMIT).unwrap().len() <= LIMIT);
    assert!(find_nodes(&context(), &query, complete, LIMIT).unwrap().len() <= LIMIT);
    // A text query has a syntax, so it may be refused.
    let mut seen = HashSet::new();
    let ended = find_literals(&context(), &query, LIMIT, &mut |literal, _| {
        assert!(seen.insert(literal));
        Ok(ControlFlow::Continue(()))
    });
    assert!(ended.is_ok() || seen.is_empty());
});
