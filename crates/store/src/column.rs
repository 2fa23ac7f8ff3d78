//! A packed array of numbers with constant-time access: what most of a base is made of.
//!
//! Values are cut into frames of 128. A frame keeps its least value in a directory and packs the
//! differences from it into as few bits as the largest needs. The section is the frames, the
//! directory (16 bytes a frame: the least value, then offset × 256 + bit width) and the count.

use crate::section::word;
use crate::{Result, Section, SectionSink, TermId, Volume};
use std::ops::Range;

const FRAME: usize = 128;
/// A value must fit one unaligned 64-bit load, which may begin at the eighth bit of a byte.
const WIDEST: u64 = 56;

/// Writes a [`Column`] of values below 2⁵⁶.
pub struct ColumnWriter {
    sink: Box<dyn SectionSink>,
    frame: [u64; FRAME],
    len: u64,
    offset: u64,
    packed: Vec<u8>,
    directory: Vec<u8>,
}

impl ColumnWriter {
    /// Starts the section `name`.
    pub fn create(volume: &dyn Volume, name: &str) -> Result<Self> {
        let sink = volume.create(name)?;
        Ok(Self {
            sink,
            frame: [0; FRAME],
            len: 0,
            offset: 0,
            packed: Vec::new(),
            directory: Vec::new(),
        })
    }

    /// Writes a whole column.
    pub fn write(
        volume: &dyn Volume,
        name: &str,
        values: impl IntoIterator<Item = u64>,
    ) -> Result<()> {
        let mut column = Self::create(volume, name)?;
        values.into_iter().try_for_each(|value| column.push(value))?;
        column.finish()
    }

    /// The number of values so far.
    pub fn count(&self) -> u64 {
        self.len
    }

    /// Appends a value.
    #[inline]
    pub fn push(&mut self, value: u64) -> Result<()> {
        self.frame[self.len as usize % FRAME] = value;
        self.len += 1;
        if self.len.is_multiple_of(FRAME as u64) { self.pack() } else { Ok(()) }
    }

    /// Appends `value` until the column holds `count` values.
    #[inline]
    pub fn fill(&mut self, count: u64, value: u64) -> Result<()> {
        (self.len..count).try_for_each(|_| self.push(value))
    }

    fn pack(&mut self) -> Result<()> {
        let (least, most) =
            self.frame.iter().fold((u64::MAX, 0), |(least, most), &v| (least.min(v), most.max(v)));
        let width = u64::from(u64::BITS - (most - least).leading_zeros());
        debug_assert!(width <= WIDEST);
        self.directory.extend(least.to_le_bytes());
        self.directory.extend((self.offset << 8 | width).to_le_bytes());
        self.packed.clear();
        let (mut bits, mut filled) = (0, 0);
        for value in self.frame.iter().map(|value| value - least) {
            bits |= value << filled;
            filled += width;
            if filled >= 64 {
                self.packed.extend_from_slice(&bits.to_le_bytes());
                filled -= 64;
                bits = value >> (width - filled);
            }
        }
        self.offset += self.packed.len() as u64;
        self.sink.write(&self.packed)
    }

    /// Completes the section.
    pub fn finish(mut self) -> Result<()> {
        let len = self.len;
        self.fill(len.next_multiple_of(FRAME as u64), self.frame[0])?;
        self.directory.extend(len.to_le_bytes());
        self.sink.write(&self.directory)?;
        self.sink.finish()
    }
}

/// A packed array of numbers.
#[derive(Clone)]
pub struct Column {
    section: Section,
    len: u64,
    directory: u64,
}

impl Column {
    /// Reads the count at the end of the section.
    pub fn open(section: Section) -> Result<Self> {
        let end = section.size().saturating_sub(8);
        let len = section.number(end)?;
        let directory = end
            .checked_sub(len.div_ceil(FRAME as u64) * 16)
            .ok_or_else(|| section.damaged("too short"))?;
        Ok(Self { section, len, directory })
    }

    /// The number of values.
    pub fn count(&self) -> u64 {
        self.len
    }

    /// The least value, offset and bit width of the frame that holds `index`.
    #[inline(always)]
    fn frame(&self, index: u64) -> Result<(u64, u64, u64)> {
        if index >= self.len {
            return Err(self.section.damaged("it holds fewer values than the store refers to"));
        }
        let entry = self.section.read(self.directory + index / FRAME as u64 * 16, 16)?;
        let place = word(&entry, 8);
        // Even in a wrong section, no value may be so large that a sum overflows.
        Ok((word(&entry, 0) & ((1 << WIDEST) - 1), place >> 8, (place & 0xff).min(WIDEST)))
    }

    /// The value at `index`.
    #[inline]
    pub fn get(&self, index: u64) -> Result<u64> {
        let (least, offset, width) = self.frame(index)?;
        if width == 0 {
            return Ok(least);
        }
        let bit = index % FRAME as u64 * width;
        Ok(least
            .wrapping_add(self.section.number(offset + bit / 8)? >> (bit % 8) & ((1 << width) - 1)))
    }

    /// Asks the processor to fetch the value at `index`, which will be read soon.
    #[inline]
    pub fn prefetch(&self, index: u64) {
        if self.section.is_mapped()
            && let Ok((_, offset, width)) = self.frame(index)
        {
            self.section.prefetch(offset + index % FRAME as u64 * width / 8);
        }
    }

    /// The term at `index`.
    #[inline]
    pub fn term(&self, index: u64) -> Result<TermId> {
        self.get(index).map(|id| TermId(id as u32))
    }

    /// In a column of offsets, the range from the value at `index` to the next.
    #[inline]
    pub fn span(&self, index: u64) -> Result<Range<u64>> {
        let mut ends = [0; 2];
        self.read(index, &mut ends, |value| value)?;
        Ok(ends[0]..ends[1].max(ends[0]))
    }

    /// Fills `out` with the values from `start` on.
    #[inline]
    pub fn read<T>(
        &self,
        mut start: u64,
        mut out: &mut [T],
        convert: impl Fn(u64) -> T,
    ) -> Result<()> {
        while !out.is_empty() {
            let (least, offset, width) = self.frame(start)?;
            let within = start as usize % FRAME;
            let (now, later) = out.split_at_mut(out.len().min(FRAME - within));
            let (first, width) = (within * width as usize, width as usize);
            let bytes = self
                .section
                .read(offset + first as u64 / 8, (first % 8 + (now.len() - 1) * width) / 8 + 8)?;
            let (mask, mut bit) = ((1 << width) - 1, first % 8);
            for slot in now.iter_mut() {
                *slot = convert(least.wrapping_add(word(&bytes, bit / 8) >> (bit % 8) & mask));
                bit += width;
            }
            start += now.len() as u64;
            out = later;
        }
        Ok(())
    }

    /// The values in `range`.
    pub fn slice<T: Clone + Default>(
        &self,
        range: Range<u64>,
        convert: impl Fn(u64) -> T,
    ) -> Result<Vec<T>> {
        if range.end > self.len {
            return Err(self.section.damaged("it holds fewer values than the store refers to"));
        }
        let mut values = vec![T::default(); range.end.saturating_sub(range.start) as usize];
        self.read(range.start, &mut values, convert)?;
        Ok(values)
    }

    /// Calls `visit` with each value in `range`.
    #[inline]
    pub fn each(&self, range: Range<u64>, mut visit: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let mut values = [0; FRAME];
        for start in range.clone().step_by(FRAME) {
            let values = &mut values[..(range.end - start).min(FRAME as u64) as usize];
            self.read(start, values, |value| value)?;
            values.iter().try_for_each(|&value| visit(value))?;
        }
        Ok(())
    }

    /// The first index in the sorted `range` whose value is at least `value`, or the range's end.
    #[inline]
    pub fn lower_bound(&self, range: Range<u64>, value: u64) -> Result<u64> {
        let Range { mut start, mut end } = range;
        while start + 32 < end {
            let middle = start + (end - start) / 2;
            if self.get(middle)? < value { start = middle + 1 } else { end = middle }
        }
        let mut values = [0; 32];
        let values = &mut values[..end.saturating_sub(start) as usize];
        self.read(start, values, |value| value)?;
        Ok(start + values.partition_point(|&other| other < value) as u64)
    }

    /// Like [`Column::lower_bound`], but quicker where the answer is near the range's start.
    #[inline]
    pub fn gallop(&self, range: Range<u64>, value: u64) -> Result<u64> {
        let (mut start, mut step) = (range.start, 8);
        while start + step < range.end && self.get(start + step)? < value {
            start += step;
            step *= 4;
        }
        self.lower_bound(start..range.end.min(start + step), value)
    }

    /// The index of `value` in a column that is sorted throughout.
    pub fn find(&self, value: u64) -> Result<Option<u64>> {
        let index = self.lower_bound(0..self.len, value)?;
        Ok((index < self.len && self.get(index)? == value).then_some(index))
    }
}
