//! A base whose bytes are wrong though their checksums are right: the dictionary, the permutations,
//! the matrix and the text bundles. Each four bytes pick a section, a place and a new value.
#![no_main]

use std::sync::Arc;

use pathloom_fuzz::store::GRAPH;
use pathloom_fuzz::volume::Memory;
use pathloom_paths::{BaseMatrix, Matrix};
use pathloom_store::{Base, ErrorKind, Order, Result, Snapshot, TermId};
use pathloom_text::BaseText;

/// A damaged list may seem endless.
const MOST: usize = 64;

fn damaged(changes: &[[u8; 4]]) -> Memory {
    let (volume, sound) = (Memory::default(), GRAPH.base.sections());
    for (name, section) in sound {
        let bytes = section.read(0, section.size() as usize).unwrap();
        volume.sections().insert(name.clone(), bytes.into());
    }
    for &[which, low, high, value] in changes {
        let (name, section) = sound.iter().nth(usize::from(which) % sound.len()).unwrap();
        let size = section.size() as usize;
        // tantivy trusts its files, so only the table after them is ours to decode.
        let is_bundle = name.starts_with("text.") && !name.ends_with(".ids");
        let start = if is_bundle { section.number(size as u64 - 8).unwrap() as usize } else { 0 };
        let from_end = usize::from(u16::from_le_bytes([low, high])) % (size - start);
        volume.sections().get_mut(name).unwrap()[size - 1 - from_end] = value;
    }
    volume
}

fn read_term(graph: &Snapshot, matrix: Matrix<'_>, id: TermId) -> [Result<()>; 4] {
    let groups = |order| graph.groups(order, &[id]).map(drop);
    let paths =
        || matrix.through(id)?.take(MOST).try_for_each(|path| matrix.listed_path(path?).map(drop));
    [
        graph.term(id).and_then(|term| graph.id(&term)).map(drop),
        Order::all(false).into_iter().try_for_each(groups),
        graph
            .scan(Order::Spo, &[id])
            .and_then(|scan| scan.take(MOST).try_for_each(|triple| triple.map(drop))),
        paths(),
    ]
}

fn read(volume: &Memory) -> Result<()> {
    let base = Arc::new(Base::open(volume, GRAPH.base.info().clone())?);
    let graph = Snapshot { base, ..Snapshot::clone(&GRAPH) };
    let matrix = Matrix { base: &BaseMatrix::open(&graph.base)?, snapshot: &graph };
    let checks = [graph.check(), matrix.check(), BaseText::open(&graph.base)?.check()];
    let terms = (1..graph.term_count()).flat_map(|id| read_term(&graph, matrix, TermId(id)));
    let faults: Vec<_> = terms.filter_map(Result::err).collect();
    assert!(faults.iter().all(|fault| fault.kind() == ErrorKind::Damaged), "{faults:?}");
    checks.into_iter().collect::<Result<()>>()?;
    assert!(faults.is_empty(), "the check passes, but {faults:?}");
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let changes = bytes.as_chunks().0;
    if let Err(error) = read(&damaged(changes)) {
        assert!(error.kind() == ErrorKind::Damaged && !changes.is_empty(), "{error}");
    }
});
