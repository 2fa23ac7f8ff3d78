//! Any text is a query, whose answers are triples of the store and do not depend on case.
#![no_main]

use std::sync::LazyLock;

use pathloom_fuzz::store::GRAPH;
use pathloom_paths::{BaseMatrix, Matrix};
use pathloom_search::{Context, find_nodes, find_statements, search, suggest};
use pathloom_store::{Cancel, Deadline};
use pathloom_text::{BaseText, Text};

const LIMIT: usize = 3;

static INDEXES: LazyLock<(BaseMatrix, BaseText)> = LazyLock::new(|| {
    (BaseMatrix::open(&GRAPH.base).unwrap(), BaseText::open(&GRAPH.base).unwrap())
});

fn context() -> Context<'static> {
    let matrix = Matrix { base: &INDEXES.0, snapshot: &GRAPH };
    let text = Text { base: &INDEXES.1, snapshot: &GRAPH };
    Context::new(matrix, text, None, Deadline::new(None, Cancel::default())).unwrap()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (query, complete) = (String::from_utf8_lossy(bytes), bytes.len() % 2 == 1);
    let answers = |query: &str| {
        let answers = search(&context(), query, LIMIT, complete).unwrap();
        answers.into_iter().map(|answer| (answer.score, answer.triples)).collect::<Vec<_>>()
    };
    let found = answers(&query);
    assert!(found.len() <= LIMIT);
    for (score, triples) in &found {
        assert!((0.0..=1.0).contains(score), "{score}");
        assert!(triples.iter().all(|&triple| GRAPH.contains(triple).unwrap()));
    }
    assert_eq!(found, answers(&query.to_ascii_uppercase()));
    assert!(suggest(&context(), &query, LIMIT).unwrap().len() <= LIMIT);
    assert!(find_nodes(&context(), &query, complete, LIMIT).unwrap().len() <= LIMIT);
    assert!(find_statements(&context(), &query, None, LIMIT).unwrap().len() <= LIMIT);
});
