//! The inner loops of loads and queries: `cargo bench -p pathloom-store`.

#![allow(
    missing_docs,
    clippy::unwrap_used,
    reason = "a benchmark has no API, and fails by panicking"
)]

use criterion::{Criterion, criterion_group, criterion_main};
use pathloom_store::build::{Batch, Site, number_terms, sort_run, write_permutation};
use pathloom_store::{Backend, Edits, Embedded, Manifest, Order, Snapshot, TermId};
use std::sync::Arc;
use std::time::Duration;

const TRIPLES: u64 = 500_000;

fn statements() -> Vec<[String; 3]> {
    let iri = |kind, number| format!("<http://example.org/{kind}/{number}>");
    (0..TRIPLES)
        .map(|at| [iri("film", at / 20), iri("p", at % 7), iri("person", at * at % 49_999)])
        .collect()
}

fn intern(site: &Site, statements: &[[String; 3]]) -> Batch {
    let mut batch = Batch::new(site.clone(), 1 << 30);
    for terms in statements {
        let ids = terms.each_ref().map(|term| batch.intern(term.as_bytes(), |_| true).unwrap());
        batch.push(ids, None);
    }
    batch
}

fn kernels(criterion: &mut Criterion) {
    let (folder, statements) = (tempfile::tempdir().unwrap(), statements());
    let store = Embedded::new(folder.path());
    let mut writer = store.writer(Duration::ZERO).unwrap();
    let site = writer.site(1, 1 << 30).unwrap();
    criterion.bench_function("intern", |bench| bench.iter(|| intern(&site, &statements)));

    let runs = intern(&site, &statements).finish().unwrap();
    let (numbering, mappings) = number_terms(&site, &runs).unwrap();
    let sort = || sort_run(&site, &numbering, &runs[0].parts[0], &mappings[0]).unwrap();
    criterion.bench_function("sort", |bench| {
        bench.iter(|| sort().iter().try_for_each(|spool| spool.release(&site)))
    });

    for (order, sorted) in Order::all(false).into_iter().zip(sort()) {
        write_permutation(&site, &numbering, order, &[sorted]).unwrap();
    }
    numbering.write_isolated(&site).unwrap();
    let base = Arc::new(site.open(1, &numbering).unwrap());
    let graph = Snapshot { manifest: Manifest::default(), base, edits: Edits::default() };
    let mut terms = (1..graph.term_count()).cycle().step_by(7919).map(TermId);
    criterion.bench_function("degree", |bench| bench.iter(|| graph.degree(terms.next().unwrap())));
    criterion.bench_function("spell", |bench| bench.iter(|| graph.term(terms.next().unwrap())));
    criterion.bench_function("look up", |bench| bench.iter(|| graph.id(&statements[1234][2])));
    criterion.bench_function("scan", |bench| {
        bench.iter(|| graph.scan(Order::Pso, &[]).unwrap().count())
    });
}

criterion_group!(benches, kernels);
criterion_main!(benches);
