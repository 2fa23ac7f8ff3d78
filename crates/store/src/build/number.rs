//! Merges the runs' terms into the dictionary. A term's id is its place in byte order, so ids do
//! not depend on how the input was split.

use super::batch::{ISOLATED, PREDICATE};
use super::{Run, Site, Spool, SpoolReader, SpoolWriter};
use crate::change::too_many_terms;
use crate::dictionary::DictionaryWriter;
use crate::{ColumnWriter, Kind, Result, TermCounts};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// What later stages need to know of the dictionary.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Numbering {
    /// Where each kind of term ends.
    pub terms: TermCounts,
    /// Whether any statement is in a named graph.
    pub named_graphs: bool,
    /// The ids of the predicates, rising.
    pub(super) predicates: Vec<u32>,
    /// The nodes that were added without edges; some may have got one since.
    isolated: Vec<u32>,
    pub(super) checksum: u32,
}

/// The next term of a run, the run's number, and the term's flags.
type Head = (Vec<u8>, usize, u8);

fn advance(reader: &mut SpoolReader<'_>, (term, _, flags): &mut Head) -> Result<()> {
    [*flags] = reader.array()?;
    term.truncate(reader.number()? as usize);
    reader.text(term)
}

/// Writes the dictionary. Also returns, for each run, the ids of its terms, as differences.
pub fn number_terms(site: &Site, runs: &[Run]) -> Result<(Numbering, Vec<Spool>)> {
    let mut readers: Vec<_> = runs.iter().map(|run| run.terms.read(site)).collect();
    let mut mappings: Vec<_> = runs.iter().map(|_| (SpoolWriter::new(site), 0)).collect();
    let mut heap = BinaryHeap::new();
    for (run, reader) in readers.iter_mut().enumerate() {
        let mut head = (Vec::new(), run, 0);
        advance(reader, &mut head)?;
        heap.push(Reverse(head));
    }
    let mut dictionary = DictionaryWriter::create(&*site.volume)?;
    dictionary.push(b"")?;
    let (mut terms, mut last) = (TermCounts { literals: 1, iris: 1, all: 1 }, Vec::new());
    let (mut predicates, mut isolated, mut checksum) =
        (Vec::new(), Vec::new(), crc32fast::Hasher::new());
    while let Some(mut top) = heap.peek_mut() {
        let (ref term, run, flags) = top.0;
        if flags != 0 && *term != last {
            dictionary.push(term)?;
            checksum.update(term);
            term.clone_into(&mut last);
            terms.all = terms
                .all
                .checked_add(1)
                .filter(|&all| all < u32::MAX)
                .ok_or_else(too_many_terms)?;
            terms.literals += u32::from(Kind::of(term) == Kind::Literal);
            terms.iris += u32::from(Kind::of(term) != Kind::Blank);
        }
        let id = terms.all - 1;
        for (flag, ids) in [(PREDICATE, &mut predicates), (ISOLATED, &mut isolated)] {
            if flags & flag != 0 && ids.last() != Some(&id) {
                ids.push(id);
            }
        }
        let (mapping, previous) = &mut mappings[run];
        mapping.number((id - std::mem::replace(previous, id)).into())?;
        if readers[run].is_done() {
            PeekMut::pop(top);
        } else {
            advance(&mut readers[run], &mut top.0)?;
        }
    }
    dictionary.finish()?;
    ColumnWriter::write(
        &*site.volume,
        crate::permutation::PREDICATES,
        predicates.iter().map(|&id| id.into()),
    )?;
    let named_graphs = runs.iter().any(|run| run.named_graphs);
    let numbering =
        Numbering { terms, named_graphs, predicates, isolated, checksum: checksum.finalize() };
    Ok((
        numbering,
        mappings.into_iter().map(|(mapping, _)| mapping.finish()).collect::<Result<_>>()?,
    ))
}

impl Run {
    /// Frees the run's terms, once they are numbered.
    pub fn release_terms(&self, site: &Site) -> Result<()> {
        self.terms.release(site)
    }
}

impl Numbering {
    /// Writes the list of nodes without edges, once the permutations are written.
    pub fn write_isolated(&self, site: &Site) -> Result<()> {
        let offsets = |order| {
            crate::Column::open(site.volume.open(&crate::permutation::section_name(order, 0))?)
        };
        let (outgoing, incoming) = (offsets(crate::Order::Spo)?, offsets(crate::Order::Ops)?);
        let mut column = ColumnWriter::create(&*site.volume, crate::base::ISOLATED)?;
        for node in self.isolated.iter().map(|&node| u64::from(node)) {
            if outgoing.span(node)?.is_empty() && incoming.span(node)?.is_empty() {
                column.push(node)?;
            }
        }
        column.finish()
    }
}
