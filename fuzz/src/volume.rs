//! Sections in memory, with no checksums to keep wrong bytes from the decoders.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use pathloom_store::{Blocks, Result, Section, SectionSink, Volume};

/// The bytes of each section, by name.
#[derive(Clone, Default)]
pub struct Memory(Arc<Mutex<BTreeMap<String, Vec<u8>>>>);

impl Memory {
    /// The sections, to read or change.
    pub fn sections(&self) -> MutexGuard<'_, BTreeMap<String, Vec<u8>>> {
        self.0.lock().expect("a panic ends the run")
    }
}

impl Volume for Memory {
    fn create(&self, name: &str) -> Result<Box<dyn SectionSink>> {
        self.sections().insert(name.into(), Vec::new());
        Ok(Box::new(Sink(self.clone(), name.into())))
    }

    fn open(&self, name: &str) -> Result<Section> {
        let bytes = self.sections()[name].clone();
        Ok(Section::new(name, bytes.len() as u64, Arc::new(Bytes(bytes))))
    }

    fn names(&self) -> Result<Vec<String>> {
        Ok(self.sections().keys().cloned().collect())
    }
}

struct Sink(Memory, String);

impl SectionSink for Sink {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.sections().entry(self.1.clone()).or_default().extend_from_slice(bytes);
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

struct Bytes(Vec<u8>);

impl Blocks for Bytes {
    fn read(&self, offset: u64, len: usize) -> Result<Cow<'_, [u8]>> {
        Ok(self.0[offset as usize..][..len].into())
    }

    fn verify(&self) -> Result<()> {
        Ok(())
    }
}
