//! Turns the matrix by path into the matrix by node.
//!
//! A job cuts its range of paths into blocks of rows, each a `sprs` matrix in compressed sparse
//! columns with indices local to the block, and has `sprs` convert each to compressed sparse
//! rows. A block is small enough for that to happen in the processor's cache.

use crate::by_path::ByPath;
use crate::{by_node, path};
use pathloom_store::build::{Site, Spool, SpoolReader, SpoolWriter};
use pathloom_store::{Column, ColumnWriter, Error, Faults, Result};
use sprs::CsMatI;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

/// The rows of a block are those that agree in all but this many low bits.
const BLOCK_BITS: u32 = 16;
/// A position is at most 32, and shares a number with the step to its path.
const POSITION_BITS: u32 = 6;
/// What a row, of 33 bits, leaves of a number.
const PART_BITS: u32 = 31;

/// The columns of one block that have a cell.
#[derive(Clone, Default)]
struct Block {
    paths: Vec<u32>,
    starts: Vec<u32>,
    rows: Vec<u32>,
    positions: Vec<u8>,
}

impl Block {
    /// Writes each row that has cells: its number, its size, and its cells.
    fn write(mut self, first_row: u64, first_path: u64, spool: &mut SpoolWriter<'_>) -> Result<()> {
        let Some(&last_row) = self.rows.iter().max() else { return Ok(()) };
        self.starts.push(self.rows.len() as u32);
        let shape = (last_row as usize + 1, self.paths.len());
        let by_path = CsMatI::<u8, u32>::try_new_csc(shape, self.starts, self.rows, self.positions);
        let by_node = by_path.map_err(|(.., error)| Error::damaged("the matrix", error))?.to_csr();
        let (starts, columns, positions) = by_node.into_raw_storage();
        for (row, ends) in
            (first_row..).zip(starts.windows(2)).filter(|(_, ends)| ends[0] < ends[1])
        {
            spool.number(row)?;
            spool.number((ends[1] - ends[0]).into())?;
            let mut previous = 0;
            for cell in ends[0] as usize..ends[1] as usize {
                let path = first_path + u64::from(self.paths[columns[cell] as usize]);
                spool.number((path - previous) << POSITION_BITS | u64::from(positions[cell]))?;
                previous = path;
            }
        }
        Ok(())
    }
}

/// The cells of the paths in `range`, by node.
pub fn transpose(site: &Site, terms: u32, range: Range<u64>) -> Result<Spool> {
    let by_path = ByPath::open(|name| Column::open(site.volume.open(name)?))?;
    let mut blocks = vec![Block::default(); ((terms as usize * 2) >> BLOCK_BITS) + 1];
    by_path.each(range.clone(), |id, nodes| {
        let id = (id - range.start) as u32;
        for (node, position, is_final) in path::cells(nodes) {
            let row = by_node::row(node, is_final);
            let block = &mut blocks[(row >> BLOCK_BITS) as usize];
            let mut at = block.rows.len();
            block.rows.push(row as u32 & ((1 << BLOCK_BITS) - 1));
            block.positions.push(position);
            if block.paths.last() != Some(&id) {
                block.paths.push(id);
                block.starts.push(at as u32);
                continue;
            }
            // The rows of a column have to rise.
            while at > block.starts[block.starts.len() - 1] as usize
                && block.rows[at - 1] > block.rows[at]
            {
                block.rows.swap(at - 1, at);
                block.positions.swap(at - 1, at);
                at -= 1;
            }
        }
        Ok(())
    })?;
    let mut spool = SpoolWriter::new(site);
    (0..)
        .zip(blocks)
        .try_for_each(|(at, block)| block.write(at << BLOCK_BITS, range.start, &mut spool))?;
    spool.finish()
}

/// Merges the transposed ranges, given in order, and returns the number of cells.
pub fn write_by_node(site: &Site, terms: u32, transposed: &[Spool]) -> Result<u64> {
    let [offsets, paths, positions] =
        by_node::SECTIONS.map(|name| ColumnWriter::create(&*site.volume, name));
    let (mut offsets, mut paths, mut positions) = (offsets?, paths?, positions?);
    // The heap compares one number: a row, and then the part that has it next.
    let head = |part: usize, reader: &mut SpoolReader<'_>| {
        let key = |row| Reverse(row << PART_BITS | part as u64);
        (!reader.is_done()).then(|| reader.number().map(key)).transpose()
    };
    let mut readers: Vec<_> = transposed.iter().map(|spool| spool.read(site)).collect();
    let mut heap = BinaryHeap::new();
    for (part, reader) in readers.iter_mut().enumerate() {
        heap.extend(head(part, reader)?);
    }
    while let Some(mut top) = heap.peek_mut() {
        let (row, part) = (top.0 >> PART_BITS, (top.0 % (1 << PART_BITS)) as usize);
        offsets.fill(row + 1, paths.count())?;
        let (reader, mut path) = (&mut readers[part], 0);
        for _ in 0..reader.number()? {
            let cell = reader.number()?;
            path += cell >> POSITION_BITS;
            paths.push(path)?;
            positions.push(cell & ((1 << POSITION_BITS) - 1))?;
        }
        match head(part, reader)? {
            Some(next) => *top = next,
            None => drop(PeekMut::pop(top)),
        }
    }
    let cells = paths.count();
    offsets.fill(u64::from(terms) * 2 + 1, cells)?;
    [offsets, paths, positions].into_iter().try_for_each(ColumnWriter::finish)?;
    Ok(cells)
}
