//! Where one attempt at a job, or the process that leads a build, writes.
//!
//! Its keys carry a number that no other attempt has. A section counts only once the leader has
//! taken it into its catalog, and a blob only if the outcome that names it came first.

use crate::block::{self, BATCH, BLOCK, Catalog, Extent, ExtentId, Life};
use crate::cache::Cache;
use crate::control::{Build, encode};
use crate::link::{Link, locked};
use pathloom_store::build::{Blob, Scratch, Site};
use pathloom_store::{Result, Section, SectionSink, Volume};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

#[derive(Clone)]
pub(crate) struct Workspace(Arc<Shared>);

struct Shared {
    link: Arc<Link>,
    cache: Arc<Cache>,
    build: Build,
    next: AtomicU64,
    catalog: Mutex<Catalog>,
    outbox: Mutex<Outbox>,
}

/// Blocks that wait for a pipeline to fill.
#[derive(Default)]
struct Outbox {
    blocks: Vec<(String, Vec<u8>)>,
    bytes: usize,
}

impl Outbox {
    fn send(&mut self, link: &Link) -> Result<()> {
        if !self.blocks.is_empty() {
            link.put_blocks(&self.blocks)?;
            *self = Self::default();
        }
        Ok(())
    }
}

impl Workspace {
    /// A workspace in which the sections of `catalog` can be opened.
    pub(crate) fn new(
        link: &Arc<Link>,
        cache: &Arc<Cache>,
        build: Build,
        catalog: Catalog,
    ) -> Result<Self> {
        // Replicated, so that a failover cannot give the number out again.
        let attempt: u64 = link.replicated(&link.control("attempt"))?;
        Ok(Self(Arc::new(Shared {
            link: link.clone(),
            cache: cache.clone(),
            build,
            next: AtomicU64::new(attempt << 32),
            catalog: Mutex::new(catalog),
            outbox: Mutex::default(),
        })))
    }

    pub(crate) fn site(&self) -> Site {
        Site { volume: Arc::new(self.clone()), scratch: Arc::new(self.clone()) }
    }

    pub(crate) fn build(&self) -> Build {
        self.0.build
    }

    pub(crate) fn catalog(&self) -> Catalog {
        locked(&self.0.catalog).clone()
    }

    pub(crate) fn adopt(&self, sections: Catalog) {
        locked(&self.0.catalog).extend(sections);
    }

    /// Returns once everything written so far is on the replicas.
    pub(crate) fn flush(&self) -> Result<()> {
        locked(&self.0.outbox).send(&self.0.link)
    }

    /// Makes any number of bytes small enough for a control key, and flushes.
    pub(crate) fn pack(&self, bytes: &[u8], life: Life) -> Result<Vec<u8>> {
        let parcel = block::inline(bytes).map(Ok).unwrap_or_else(|| {
            let mut sink = self.sink("", life);
            sink.write(bytes)?;
            encode(&sink.close()?)
        })?;
        self.flush().map(|()| parcel)
    }

    fn new_id(&self, life: Life) -> ExtentId {
        ExtentId { build: self.0.build, life, number: self.0.next.fetch_add(1, Relaxed) }
    }

    fn sink(&self, name: &str, life: Life) -> Sink {
        let extent = Extent { id: self.new_id(life), len: 0, tail: [0; 8] };
        Sink { workspace: self.clone(), name: name.into(), extent, block: Vec::new() }
    }

    fn post(&self, id: ExtentId, block: u64, bytes: Vec<u8>) -> Result<()> {
        let mut outbox = locked(&self.0.outbox);
        outbox.bytes += bytes.len();
        outbox.blocks.push((self.0.link.block_key(id, block), bytes));
        if outbox.bytes >= BATCH * BLOCK { outbox.send(&self.0.link) } else { Ok(()) }
    }

    fn blob_key(&self, Blob(number): Blob) -> String {
        self.0.link.block_key(ExtentId { build: self.0.build, life: Life::Scratch, number }, 0)
    }
}

impl Scratch for Workspace {
    fn put(&self, bytes: Vec<u8>) -> Result<Blob> {
        let id = self.new_id(Life::Scratch);
        self.post(id, 0, bytes).map(|()| Blob(id.number))
    }

    fn get(&self, blob: Blob) -> Result<Arc<Vec<u8>>> {
        let key = self.blob_key(blob);
        if let Some((_, bytes)) = locked(&self.0.outbox).blocks.iter().find(|(own, _)| *own == key)
        {
            return Ok(Arc::new(bytes.clone()));
        }
        Ok(Arc::new(self.0.link.get_blocks(&[key])?.pop().unwrap_or_default()))
    }

    fn release(&self, blobs: &[Blob]) -> Result<()> {
        self.0.link.delete_blocks(&Vec::from_iter(blobs.iter().map(|&blob| self.blob_key(blob))))
    }
}

impl Volume for Workspace {
    fn create(&self, name: &str) -> Result<Box<dyn SectionSink>> {
        Ok(Box::new(self.sink(name, Life::Section)))
    }

    fn open(&self, name: &str) -> Result<Section> {
        self.flush()?;
        let extent = locked(&self.0.catalog).get(name).copied();
        let extent =
            extent.ok_or_else(|| self.0.link.damaged(format!("it has no section {name}")))?;
        Ok(self.0.cache.section(name, extent, None, None))
    }

    fn names(&self) -> Result<Vec<String>> {
        Ok(locked(&self.0.catalog).keys().cloned().collect())
    }
}

struct Sink {
    workspace: Workspace,
    name: String,
    extent: Extent,
    block: Vec<u8>,
}

impl Sink {
    fn post(&mut self) -> Result<()> {
        let (block, bytes) = (self.extent.blocks().end, std::mem::take(&mut self.block));
        let recent = [&self.extent.tail, &bytes[bytes.len().saturating_sub(8)..]].concat();
        self.extent.tail.copy_from_slice(&recent[recent.len() - 8..]);
        self.extent.len += bytes.len() as u64;
        self.workspace.post(self.extent.id, block, bytes)
    }

    fn close(&mut self) -> Result<Extent> {
        if !self.block.is_empty() {
            self.post()?;
        }
        Ok(self.extent)
    }
}

impl SectionSink for Sink {
    fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(BLOCK - self.block.len()));
            self.block.extend_from_slice(now);
            bytes = later;
            if self.block.len() == BLOCK {
                self.post()?;
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let extent = self.close()?;
        self.workspace.adopt(Catalog::from([(self.name, extent)]));
        Ok(())
    }
}
