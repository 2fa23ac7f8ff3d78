//! A stream of numbers and bytes in scratch space, written once and read in order.

use super::scratch::BLOB;
use super::{Blob, Scratch, Site};
use crate::{Error, Faults, Result, varint};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A finished stream.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Spool(Vec<Blob>);

impl Spool {
    /// Reads from the start.
    pub fn read<'a>(&'a self, site: &'a Site) -> SpoolReader<'a> {
        SpoolReader { scratch: &*site.scratch, blobs: self.0.iter(), bytes: Arc::default(), at: 0 }
    }

    /// Frees the space.
    pub fn release(&self, site: &Site) -> Result<()> {
        site.scratch.release(&self.0)
    }
}

/// Writes a [`Spool`]. A number never straddles two blobs.
pub struct SpoolWriter<'a> {
    scratch: &'a dyn Scratch,
    bytes: Vec<u8>,
    blobs: Vec<Blob>,
}

impl<'a> SpoolWriter<'a> {
    /// An empty stream.
    pub fn new(site: &'a Site) -> Self {
        Self { scratch: &*site.scratch, bytes: Vec::new(), blobs: Vec::new() }
    }

    #[inline]
    fn make_room(&mut self, room: usize) -> Result<()> {
        if self.bytes.len() + room > BLOB { self.next_blob() } else { Ok(()) }
    }

    #[cold]
    fn next_blob(&mut self) -> Result<()> {
        let full = std::mem::replace(&mut self.bytes, Vec::with_capacity(BLOB));
        self.blobs.push(self.scratch.put(full)?);
        Ok(())
    }

    /// Appends a number, in fewer bytes the smaller it is.
    #[inline]
    pub fn number(&mut self, number: u64) -> Result<()> {
        self.make_room(10)?;
        varint::write(&mut self.bytes, number);
        Ok(())
    }

    /// Appends a few bytes.
    #[inline]
    pub fn array<const N: usize>(&mut self, bytes: [u8; N]) -> Result<()> {
        self.make_room(N)?;
        self.bytes.extend_from_slice(&bytes);
        Ok(())
    }

    /// Appends any number of bytes, with their length.
    pub fn text(&mut self, mut text: &[u8]) -> Result<()> {
        self.number(text.len() as u64)?;
        while !text.is_empty() {
            self.make_room(1)?;
            let (now, later) = text.split_at(text.len().min(BLOB - self.bytes.len()));
            self.bytes.extend_from_slice(now);
            text = later;
        }
        Ok(())
    }

    /// Completes the stream.
    pub fn finish(mut self) -> Result<Spool> {
        if !self.bytes.is_empty() {
            self.blobs.push(self.scratch.put(self.bytes)?);
        }
        Ok(Spool(self.blobs))
    }
}

/// Reads a [`Spool`] with the calls that match those that wrote it.
pub struct SpoolReader<'a> {
    scratch: &'a dyn Scratch,
    blobs: std::slice::Iter<'a, Blob>,
    bytes: Arc<Vec<u8>>,
    at: usize,
}

fn cut_short() -> Error {
    Error::damaged("the build's scratch space", "a stream ends too soon")
}

impl SpoolReader<'_> {
    /// Whether everything has been read.
    #[inline]
    pub fn is_done(&self) -> bool {
        self.at == self.bytes.len() && self.blobs.len() == 0
    }

    #[inline]
    fn fill(&mut self) -> Result<()> {
        if self.at == self.bytes.len() { self.next_blob() } else { Ok(()) }
    }

    #[cold]
    fn next_blob(&mut self) -> Result<()> {
        self.bytes = self.scratch.get(*self.blobs.next().ok_or_else(cut_short)?)?;
        self.at = 0;
        Ok(())
    }

    /// Reads a number.
    #[inline]
    pub fn number(&mut self) -> Result<u64> {
        self.fill()?;
        varint::read(&self.bytes, &mut self.at).ok_or_else(cut_short)
    }

    /// Reads a few bytes.
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.fill()?;
        let bytes = *self.bytes[self.at..].first_chunk().ok_or_else(cut_short)?;
        self.at += N;
        Ok(bytes)
    }

    /// Reads bytes onto the end of `out`.
    pub fn text(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let mut left = self.number()? as usize;
        while left > 0 {
            self.fill()?;
            let now = left.min(self.bytes.len() - self.at);
            out.extend_from_slice(&self.bytes[self.at..self.at + now]);
            self.at += now;
            left -= now;
        }
        Ok(())
    }
}
