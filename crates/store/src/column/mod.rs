//! A packed array of numbers with constant-time access: what most of a base is made of.
//!
//! Values are cut into frames of 128. A frame keeps its least value in a directory and packs the
//! differences from it into as few bits as the largest needs. The section is the frames, the
//! directory (16 bytes a frame: the least value, then offset × 256 + bit width) and the count.

mod writer;

pub use writer::ColumnWriter;

use crate::section::word;
use crate::{Result, Section, TermId};
use std::borrow::Cow;
use std::hint::select_unpredictable;
use std::ops::Range;

const FRAME: usize = 128;
/// A value must fit one unaligned 64-bit load, which may begin at the eighth bit of a byte.
const WIDEST: u64 = 56;

/// A packed array of numbers.
#[derive(Clone)]
pub struct Column {
    section: Section,
    len: u64,
    directory: u64,
}

/// Some neighbouring values of one frame, still packed.
struct Window<'a> {
    bytes: Cow<'a, [u8]>,
    least: u64,
    first_bit: usize,
    width: usize,
    len: usize,
}

impl Window<'_> {
    #[inline(always)]
    fn get(&self, at: usize) -> u64 {
        let bit = self.first_bit + at * self.width;
        self.least.wrapping_add(word(&self.bytes, bit / 8) >> (bit % 8) & ((1 << self.width) - 1))
    }

    /// How many of the sorted values are less than `value`. No branch depends on the values.
    #[inline(always)]
    fn rank(&self, value: u64) -> u64 {
        let (mut start, mut len) = (0, self.len);
        while len > 1 {
            let half = len / 2;
            start = select_unpredictable(self.get(start + half) < value, start + half, start);
            len -= half;
        }
        start as u64 + u64::from(self.get(start) < value)
    }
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

    /// From one to `most` values from `start` on: as many as lie in its frame.
    #[inline(always)]
    fn window(&self, start: u64, most: u64) -> Result<Window<'_>> {
        let (least, offset, width) = self.frame(start)?;
        let (within, width) = (start as usize % FRAME, width as usize);
        let (first, len) = (within * width, most.clamp(1, (FRAME - within) as u64) as usize);
        let size = (first % 8 + (len - 1) * width) / 8 + 8;
        let bytes = self.section.read(offset + first as u64 / 8, size)?;
        Ok(Window { bytes, least, first_bit: first % 8, width, len })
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
        let window = self.window(index, 2)?;
        let start = window.get(0);
        let end = if window.len == 2 { window.get(1) } else { self.get(index + 1)? };
        Ok(start..end.max(start))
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
            let window = self.window(start, out.len() as u64)?;
            let (now, later) = out.split_at_mut(window.len);
            now.iter_mut().enumerate().for_each(|(at, slot)| *slot = convert(window.get(at)));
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
        let Range { mut start, end } = range;
        while start < end {
            let window = self.window(start, end - start)?;
            (0..window.len).try_for_each(|at| visit(window.get(at)))?;
            start += window.len as u64;
        }
        Ok(())
    }

    /// The first index in the sorted `range` whose value is at least `value`, or the range's end.
    #[inline]
    pub fn lower_bound(&self, range: Range<u64>, value: u64) -> Result<u64> {
        let Range { mut start, mut end } = range;
        // Only the first values of frames are tried, until one frame is left.
        loop {
            if start >= end {
                return Ok(start);
            }
            let (first, last) = (start / FRAME as u64, (end - 1) / FRAME as u64);
            if first == last {
                return Ok(start + self.window(start, end - start)?.rank(value));
            }
            let middle = (first + last).div_ceil(2) * FRAME as u64;
            // A frame that lies inside the range begins with its least value, so the directory will do.
            let found = if middle + FRAME as u64 <= end {
                self.frame(middle)?.0
            } else {
                self.get(middle)?
            };
            if found < value { start = middle } else { end = middle }
        }
    }

    /// The part of the sorted `range` that holds `value`.
    #[inline]
    pub(crate) fn equal_range(&self, range: Range<u64>, value: u64) -> Result<Range<u64>> {
        let Range { start, end } = range;
        if start < end && start / FRAME as u64 == (end - 1) / FRAME as u64 {
            let window = self.window(start, end - start)?;
            return Ok(start + window.rank(value)..start + window.rank(value + 1));
        }
        let start = self.lower_bound(start..end, value)?;
        Ok(start..self.gallop(start..end, value + 1)?)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Volume;
    use crate::folder::Folder;

    #[test]
    fn searches_agree_with_a_slice_across_frames() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("test");
        let maker = move |_: &str| Ok(std::fs::File::create(&file)?);
        let volume = Folder::building(folder.path().into(), Box::new(maker));
        // Sorted runs that end inside frames and on their borders, with repeats and without.
        let (mut values, mut runs) = (Vec::new(), Vec::new());
        for (len, repeat, step) in
            [(1, 1, 1), (127, 3, 9), (700, 200, 1), (68, 1, 1 << 40), (640, 7, 2)]
        {
            runs.push(values.len()..values.len() + len as usize);
            values.extend((0..len).map(|at| 5 + at / repeat * step));
        }
        ColumnWriter::write(&volume, "test", values.iter().copied()).unwrap();
        let column = Column::open(volume.open("test").unwrap()).unwrap();
        assert_eq!(column.slice(0..column.count(), |value| value).unwrap(), values);
        for run in runs {
            for start in run.clone().step_by(61).chain([run.end]) {
                let (range, part) = (start as u64..run.end as u64, &values[start..run.end]);
                let rank =
                    |value| range.start + part.partition_point(|&other| other < value) as u64;
                for value in
                    values[run.clone()].iter().flat_map(|&value| [value - 1, value, value + 1])
                {
                    let found = column.equal_range(range.clone(), value).unwrap();
                    assert_eq!(found, rank(value)..rank(value + 1));
                }
            }
        }
    }
}
