//! The narrow interface between queries and wherever a base's bytes live.

use crate::folder::Mapped;
use crate::{Error, Faults, Result};
use std::borrow::Cow;
use std::sync::Arc;

/// The checksummed blocks of one section.
pub trait Blocks: Send + Sync {
    /// The `len` bytes at `offset`, which lie inside the section, verified against their checksums.
    fn read(&self, offset: u64, len: usize) -> Result<Cow<'_, [u8]>>;

    /// Verifies every block anew.
    fn verify(&self) -> Result<()>;
}

/// Takes the bytes of a new section, in order.
pub trait SectionSink: Send {
    /// Appends bytes.
    fn write(&mut self, bytes: &[u8]) -> Result<()>;

    /// Completes the section, which can then be opened.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// The place that holds the sections of one base.
pub trait Volume: Send + Sync {
    /// Starts a section, replacing any of that name.
    fn create(&self, name: &str) -> Result<Box<dyn SectionSink>>;

    /// Opens a finished section.
    fn open(&self, name: &str) -> Result<Section>;

    /// The names of the finished sections.
    fn names(&self) -> Result<Vec<String>>;
}

/// An immutable, named run of bytes in a base.
#[derive(Clone)]
pub struct Section {
    place: Arc<str>,
    len: u64,
    blocks: Arc<dyn Blocks>,
    /// The same blocks, if they are a file: reading one value is too small a job for a virtual call.
    mapped: Option<Arc<Mapped>>,
}

impl Section {
    /// `place` is how errors name the section.
    pub fn new(place: &str, len: u64, blocks: Arc<dyn Blocks>) -> Self {
        Self { place: place.into(), len, blocks, mapped: None }
    }

    pub(crate) fn mapped(place: &str, len: u64, mapped: Arc<Mapped>) -> Self {
        Self { mapped: Some(mapped.clone()), ..Self::new(place, len, mapped) }
    }

    /// The size in bytes.
    pub fn size(&self) -> u64 {
        self.len
    }

    /// The `len` bytes at `offset`.
    #[inline(always)]
    pub fn read(&self, offset: u64, len: usize) -> Result<Cow<'_, [u8]>> {
        match self.mapped.as_ref().and_then(|mapped| mapped.already_verified(offset, len)) {
            Some(bytes) => Ok(Cow::Borrowed(bytes)),
            None => self.fetch(offset, len),
        }
    }

    #[inline(never)]
    fn fetch(&self, offset: u64, len: usize) -> Result<Cow<'_, [u8]>> {
        if offset.saturating_add(len as u64) > self.len {
            return Err(self.damaged("a read goes past its end"));
        }
        self.blocks.read(offset, len)
    }

    #[inline]
    pub(crate) fn is_mapped(&self) -> bool {
        self.mapped.is_some()
    }

    #[inline]
    pub(crate) fn prefetch(&self, offset: u64) {
        self.mapped.iter().for_each(|mapped| mapped.prefetch(offset));
    }

    /// The little-endian number at `offset`.
    #[inline]
    pub fn number(&self, offset: u64) -> Result<u64> {
        Ok(word(&self.read(offset, 8)?, 0))
    }

    /// Verifies all checksums.
    pub fn verify(&self) -> Result<()> {
        self.blocks.verify()
    }

    /// An error that names this section.
    #[cold]
    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::damaged(&self.place, cause)
    }
}

/// The little-endian number at `at`, or zero past the end.
#[inline]
pub(crate) fn word(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u64::from_le_bytes(*bytes))
}
