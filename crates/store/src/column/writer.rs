//! Packs numbers into the frames of a column.

use super::{FRAME, WIDEST};
use crate::{Result, SectionSink, Volume};

/// Writes a [`Column`](super::Column) of values below 2⁵⁶.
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
