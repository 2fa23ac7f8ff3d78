//! A set of terms, as one bit each.

use pathloom_store::Result;
use pathloom_store::build::{Site, Spool, SpoolWriter};

#[derive(Clone)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    pub(super) fn new(terms: u32) -> Self {
        Self(vec![0; terms.div_ceil(64) as usize])
    }

    #[inline]
    pub(super) fn has(&self, term: u32) -> bool {
        self.0[term as usize / 64] >> (term % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn set(&mut self, term: u32, value: bool) {
        let word = &mut self.0[term as usize / 64];
        *word = *word & !(1 << (term % 64)) | u64::from(value) << (term % 64);
    }

    pub(super) fn combine(&self, other: &Self, with: impl Fn(u64, u64) -> u64) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&own, &other)| with(own, other)).collect())
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    pub(super) fn write(&self, site: &Site) -> Result<Spool> {
        let mut spool = SpoolWriter::new(site);
        self.0.iter().try_for_each(|word| spool.array(word.to_le_bytes()))?;
        spool.finish()
    }

    pub(super) fn read(site: &Site, spool: &Spool) -> Result<Self> {
        let (mut reader, mut words) = (spool.read(site), Vec::new());
        while !reader.is_done() {
            words.push(u64::from_le_bytes(reader.array()?));
        }
        Ok(Self(words))
    }
}
