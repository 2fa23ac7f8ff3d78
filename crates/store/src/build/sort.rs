//! Sorts the statements of each run, and merges the sorted runs into permutations.
//!
//! A row is sorted as one integer: 64 bits where its terms fit, else 128.

use super::{Numbering, Site, Spool, SpoolReader, SpoolWriter};
use crate::permutation::section_name;
use crate::{ColumnWriter, Order, Result};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

trait Packed: Copy + Ord + Default {
    fn append(self, bits: u32, value: u32) -> Self;
    /// Takes the last `bits` off.
    fn split(self, bits: u32) -> (Self, u64);
    fn write(self, spool: &mut SpoolWriter<'_>) -> Result<()>;
    fn read(spool: &mut SpoolReader<'_>) -> Result<Self>;
}

macro_rules! packed {
    ($integer:ty) => {
        impl Packed for $integer {
            fn append(self, bits: u32, value: u32) -> Self {
                self << bits | Self::from(value)
            }
            fn split(self, bits: u32) -> (Self, u64) {
                (self >> bits, (self & ((1 << bits) - 1)) as u64)
            }
            fn write(self, spool: &mut SpoolWriter<'_>) -> Result<()> {
                spool.array(self.to_le_bytes())
            }
            fn read(spool: &mut SpoolReader<'_>) -> Result<Self> {
                spool.array().map(Self::from_le_bytes)
            }
        }
    };
}
packed!(u64);
packed!(u128);

impl Numbering {
    /// How many values the column for a role can take.
    fn values(&self, role: usize) -> u32 {
        if role == 1 { self.predicates.len() as u32 } else { self.terms.all }
    }

    fn widths(&self, order: Order) -> Vec<u32> {
        order.roles().iter().map(|&role| u32::BITS - self.values(role).leading_zeros()).collect()
    }

    fn is_narrow(&self, order: Order) -> bool {
        self.widths(order).iter().sum::<u32>() <= 64
    }
}

/// Sorts one part of a run, whose terms have the ids in `mapping`. Gives a spool for each of
/// [`Order::all`].
pub fn sort_run(
    site: &Site,
    numbering: &Numbering,
    part: &Spool,
    mapping: &Spool,
) -> Result<Vec<Spool>> {
    let (mut ids, mut reader, mut id) = (Vec::new(), mapping.read(site), 0);
    while !reader.is_done() {
        id += reader.number()? as u32;
        ids.push(id);
    }
    let ranks: foldhash::HashMap<u32, u32> =
        numbering.predicates.iter().copied().zip(0..).collect();
    let (mut quads, mut reader) = (Vec::new(), part.read(site));
    while !reader.is_done() {
        let quad = u128::from_le_bytes(reader.array()?);
        quads.push([quad as u32, (quad >> 32) as u32, (quad >> 64) as u32, (quad >> 96) as u32]);
    }
    // In a loop of their own, the cache misses overlap.
    quads.as_flattened_mut().iter_mut().for_each(|term| *term = ids[*term as usize]);
    quads.iter_mut().for_each(|[_, predicate, ..]| *predicate = ranks[predicate]);
    drop(ids);
    let sorted = |order| match numbering.is_narrow(order) {
        true => sort::<u64>(site, &quads, order, &numbering.widths(order)),
        false => sort::<u128>(site, &quads, order, &numbering.widths(order)),
    };
    Order::all(numbering.named_graphs).into_iter().map(sorted).collect()
}

fn sort<P: Packed>(site: &Site, quads: &[[u32; 4]], order: Order, widths: &[u32]) -> Result<Spool> {
    let columns = order.roles().iter().zip(widths);
    let pack = |quad: &[u32; 4]| {
        columns.clone().fold(P::default(), |row, (&role, &bits)| row.append(bits, quad[role]))
    };
    let mut rows: Vec<P> = quads.iter().map(pack).collect();
    rows.sort_unstable();
    let mut spool = SpoolWriter::new(site);
    rows.into_iter().try_for_each(|row| row.write(&mut spool))?;
    spool.finish()
}

/// Merges what [`sort_run`] gave for one order into that order's sections.
pub fn write_permutation(
    site: &Site,
    numbering: &Numbering,
    order: Order,
    sorted: &[Spool],
) -> Result<()> {
    match numbering.is_narrow(order) {
        true => merge::<u64>(site, numbering, order, sorted),
        false => merge::<u128>(site, numbering, order, sorted),
    }
}

fn merge<P: Packed>(
    site: &Site,
    numbering: &Numbering,
    order: Order,
    sorted: &[Spool],
) -> Result<()> {
    let widths = numbering.widths(order);
    let create = |column| ColumnWriter::create(&*site.volume, &section_name(order, column));
    let mut offsets = create(0)?;
    let mut columns = (1..widths.len()).map(create).collect::<Result<Vec<_>>>()?;
    let mut readers: Vec<_> =
        sorted.iter().map(|spool| spool.read(site)).filter(|reader| !reader.is_done()).collect();
    let heads =
        readers.iter_mut().enumerate().map(|(run, reader)| Ok(Reverse((P::read(reader)?, run))));
    let mut heap = heads.collect::<Result<BinaryHeap<_>>>()?;
    let (mut last, mut rows) = (None, 0);
    while let Some(mut top) = heap.peek_mut() {
        let (mut row, run) = top.0;
        if readers[run].is_done() {
            PeekMut::pop(top);
        } else {
            top.0.0 = P::read(&mut readers[run])?;
        }
        if last.replace(row) == Some(row) {
            continue;
        }
        for (column, &bits) in columns.iter_mut().zip(&widths[1..]).rev() {
            let value;
            (row, value) = row.split(bits);
            column.push(value)?;
        }
        offsets.fill(row.split(widths[0]).1 + 1, rows)?;
        rows += 1;
    }
    offsets.fill(u64::from(numbering.values(order.roles()[0])) + 1, rows)?;
    offsets.finish()?;
    columns.into_iter().try_for_each(ColumnWriter::finish)
}
