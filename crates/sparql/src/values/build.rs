//! Writes the value index of a new base.

use super::{CODES, Code, Codes, OBJECTS, OFFSETS, PREDICATES, Rank, TAGS};
use pathloom_store::{Column, ColumnWriter, Order, Result, Snapshot, TermId, Volume};
use std::ops::Range;

/// So many of a predicate's objects tell whether most are numbers or dates.
const SAMPLE: u64 = 64;
/// Stands for IRIs and blank nodes among the bits of tags.
const NODE_BIT: u64 = 1 << 8;
/// The fewest objects that are sorted at a time, however small the budget.
const FEWEST: usize = 1 << 12;

/// Writes the sections of the value index, holding about `memory` bytes.
pub fn write_value_index(volume: &dyn Volume, graph: &Snapshot, memory: usize) -> Result<()> {
    let (mut codes, mut terms) = (ColumnWriter::create(volume, CODES)?, graph.base.terms());
    for literal in (0..graph.base.info().terms.literals).map(TermId) {
        codes.push(Code::of(terms.term(literal)?).pack())?;
    }
    codes.finish()?;
    let codes = Codes(Column::open(volume.open(CODES)?)?);
    let (by_predicate, most) = (graph.base.permutation(Order::Pso), (memory / 48).max(FEWEST));
    let (mut predicates, mut offsets, mut tags) = (Vec::new(), vec![0], Vec::new());
    let mut objects = ColumnWriter::create(volume, OBJECTS)?;
    for (predicate, _) in graph.groups(Order::Pso, &[])? {
        let list = List {
            codes: &codes,
            objects: by_predicate.column(2),
            rows: by_predicate.range(&[predicate])?,
        };
        if list.has_values()? {
            tags.push(list.write(most, &mut objects)?);
            predicates.push(predicate.into());
            offsets.push(objects.count());
        }
    }
    ColumnWriter::write(volume, PREDICATES, predicates)?;
    ColumnWriter::write(volume, OFFSETS, offsets)?;
    ColumnWriter::write(volume, TAGS, tags)?;
    objects.finish()
}

/// The objects of one predicate, with repeats.
struct List<'a> {
    codes: &'a Codes,
    objects: &'a Column,
    rows: Range<u64>,
}

impl List<'_> {
    fn has_values(&self) -> Result<bool> {
        let (length, mut values) = (self.rows.end - self.rows.start, 0);
        let tries = SAMPLE.min(length);
        for row in (0..tries).map(|at| self.rows.start + at * length / tries) {
            let rank = self.codes.rank(self.objects.term(row)?)?;
            values += u64::from(rank != Rank::NODE && rank != Rank::OTHER);
        }
        Ok(2 * values >= tries)
    }

    /// Each pass over the rows finds the next `most` objects. Returns the bits of their tags.
    fn write(&self, most: usize, out: &mut ColumnWriter) -> Result<u64> {
        let (mut written, mut held, mut tags) = (None, Vec::new(), 0);
        loop {
            let mut last = None;
            let mut settle = |held: &mut Vec<(Rank, TermId)>| {
                held.sort_unstable();
                held.dedup();
                if held.len() > most {
                    held.truncate(most);
                    last = held.last().copied();
                }
                last
            };
            let mut bar = None;
            self.objects.each(self.rows.clone(), |object| {
                let object = TermId(object as u32);
                let code = self.codes.of_any(object)?;
                let entry = (code.map_or(Rank::NODE, Code::rank), object);
                tags |= code.map_or(NODE_BIT, Code::tag_bit);
                if Some(entry) > written && bar.is_none_or(|bar| entry < bar) {
                    held.push(entry);
                    if held.len() == 2 * most {
                        bar = settle(&mut held);
                    }
                }
                Ok(())
            })?;
            written = settle(&mut held);
            held.drain(..).try_for_each(|(_, object)| out.push(object.into()))?;
            if written.is_none() {
                return Ok(tags);
            }
        }
    }
}
