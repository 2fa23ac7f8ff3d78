//! Reads sections through a bounded cache of blocks.
//!
//! Queries make millions of reads of a few bytes, so a hit must cost no lock and no copy. Half of
//! the budget therefore goes to *pinned* blocks, which stay until their section is closed and can
//! be lent out like a mapped file. The other half evicts, and reads from it are copies.

use crate::block::{BATCH, BLOCK, Extent, ExtentId};
use crate::link::Link;
use crate::replicas::Replicas;
use crate::workload::Workload;
use pathloom_store::{Blocks, Result, Section};
use std::any::Any;
use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Pins are in pages of this many, made on first use, so that a huge section costs little.
const PAGE: usize = 256;
const MOST_READ_AHEAD: usize = 32;
/// The most blocks that a server fetches as it starts: 256 MiB.
const MOST_AT_START: usize = 8192;

type Block = Arc<[u8]>;
type Page = [OnceLock<Block>; PAGE];
/// What has to live as long as a section is open.
pub(crate) type Hold = Arc<dyn Any + Send + Sync>;

pub(crate) struct Cache {
    link: Arc<Link>,
    recent: quick_cache::sync::Cache<(ExtentId, u64), Block>,
    free_pins: AtomicUsize,
    replicas: Replicas,
}

impl Cache {
    pub(crate) fn new(link: Arc<Link>) -> Self {
        let half = link.address.options.cache / 2 / BLOCK;
        let (recent, replicas) = (quick_cache::sync::Cache::new(half), Replicas::default());
        Self { link, recent, free_pins: half.into(), replicas }
    }

    pub(crate) fn has_free_pins(&self) -> bool {
        self.free_pins.load(Relaxed) > 0
    }

    /// Fetches the hottest groups of a workload. A block that cannot be had is left to the query
    /// that needs it, which reports why.
    pub(crate) fn warm(&self, workload: &Workload) {
        let hottest = workload.hottest(MOST_AT_START.min(self.recent.capacity() as usize / 2));
        _ = hottest.chunks(BATCH).try_for_each(|blocks| self.fetch(blocks, true).map(drop));
    }

    /// Fetches and keeps one pipeline of blocks, and gives the last. Hot ones may come from replicas.
    fn fetch(&self, blocks: &[(Extent, u64)], are_hot: bool) -> Result<Block> {
        let (link, mut fetched) = (&self.link, Block::default());
        let keys: Vec<_> =
            blocks.iter().map(|&(extent, at)| link.block_key(extent.id, at)).collect();
        let values = are_hot.then(|| self.replicas.get_blocks(link, &keys)).flatten();
        for (&(extent, at), bytes) in
            blocks.iter().zip(values.map_or_else(|| link.get_blocks(&keys), Ok)?)
        {
            if bytes.len() as u64 != (extent.len - at * BLOCK as u64).min(BLOCK as u64) {
                return Err(link.damaged("a block has the wrong length"));
            }
            fetched = bytes.into();
            self.recent.insert((extent.id, at), fetched.clone());
        }
        Ok(fetched)
    }

    pub(crate) fn section(
        self: &Arc<Self>,
        name: &str,
        extent: Extent,
        hold: Option<Hold>,
        workload: Option<Arc<Workload>>,
    ) -> Section {
        let pages = extent.blocks().step_by(PAGE).map(|_| OnceLock::new()).collect();
        let blocks = Cached { cache: self.clone(), extent, pages, workload, _hold: hold };
        Section::new(
            &format!("{name} in {}", self.link.address.place),
            extent.len,
            Arc::new(blocks),
        )
    }
}

struct Cached {
    cache: Arc<Cache>,
    extent: Extent,
    pages: Box<[OnceLock<Box<Page>>]>,
    workload: Option<Arc<Workload>>,
    _hold: Option<Hold>,
}

impl Cached {
    #[inline]
    fn pinned(&self, block: u64) -> Option<&Block> {
        self.pages.get(block as usize / PAGE)?.get()?[block as usize % PAGE].get()
    }

    fn pin(&self, block: u64, bytes: &Block) {
        let free = &self.cache.free_pins;
        if free.fetch_update(Relaxed, Relaxed, |free| free.checked_sub(1)).is_ok() {
            let page = self.pages[block as usize / PAGE]
                .get_or_init(|| Box::new(std::array::from_fn(|_| OnceLock::new())));
            if page[block as usize % PAGE].set(bytes.clone()).is_err() {
                free.fetch_add(1, Relaxed);
            }
        }
    }

    fn is_here(&self, block: u64) -> bool {
        self.pinned(block).is_some() || self.cache.recent.contains_key(&(self.extent.id, block))
    }

    /// One block of a read that goes on until the block `last`.
    fn block(&self, block: u64, last: u64) -> Result<Block> {
        if let Some(bytes) = self.pinned(block) {
            return Ok(bytes.clone());
        }
        let recent = self.cache.recent.get(&(self.extent.id, block));
        let bytes = recent.map_or_else(|| self.fetch(block, last), Ok)?;
        self.pin(block, &bytes);
        Ok(bytes)
    }

    /// Fetches `block` and, in the same pipeline, its group and those likely to be next. The longer
    /// the run of cached blocks just before it, the more this looks like a scan, and the further it reads.
    fn fetch(&self, block: u64, last: u64) -> Result<Block> {
        let before = (0..block).rev().take(MOST_READ_AHEAD).take_while(|&at| self.is_here(at));
        let most = BATCH.min(self.cache.recent.capacity() as usize / 8) as u64;
        let ahead = (before.count() as u64).max(last - block).min(most);
        let later = block + 1..self.extent.blocks().end.min(block + 1 + ahead);
        let wanted =
            later.filter(|&at| !self.is_here(at)).chain([block]).map(|at| (self.extent, at));
        let mut group =
            self.workload.as_ref().map_or(Vec::new(), |own| own.group_of(self.extent.id, block));
        group.retain(|&(extent, at)| match extent.id == self.extent.id {
            true => !self.is_here(at) && !(block..=block + ahead).contains(&at),
            false => !self.cache.recent.contains_key(&(extent.id, at)),
        });
        group.truncate(most as usize);
        let own = Vec::from_iter(wanted);
        // The query does not need the rest of the group, so a fault there must not fail it.
        let together = (!group.is_empty())
            .then(|| self.cache.fetch(&[group, own.clone()].concat(), true).ok());
        together.flatten().map_or_else(|| self.cache.fetch(&own, false), Ok)
    }

    #[inline(never)]
    fn gather(&self, offset: u64, len: usize) -> Result<Vec<u8>> {
        let (size, end) = (BLOCK as u64, offset + len as u64);
        if len == 8 && end == self.extent.len {
            return Ok(self.extent.tail.to_vec());
        }
        let mut out = Vec::with_capacity(len);
        while out.len() < len {
            let at = offset + out.len() as u64;
            let bytes = self.block(at / size, (end - 1) / size)?;
            let rest = &bytes[(at % size) as usize..];
            out.extend_from_slice(&rest[..rest.len().min(len - out.len())]);
        }
        Ok(out)
    }
}

impl Blocks for Cached {
    fn read(&self, offset: u64, len: usize) -> Result<Cow<'_, [u8]>> {
        if let Some(workload) = &self.workload {
            workload.record.note((self.extent.id.number, offset / BLOCK as u64));
        }
        let within = (offset % BLOCK as u64) as usize;
        match self.pinned(offset / BLOCK as u64).and_then(|bytes| bytes.get(within..within + len)) {
            Some(bytes) => Ok(Cow::Borrowed(bytes)),
            None => self.gather(offset, len).map(Cow::Owned),
        }
    }

    fn verify(&self) -> Result<()> {
        let link = &self.cache.link;
        link.block_keys(&self.extent)
            .chunks(BATCH)
            .try_for_each(|keys| link.get_blocks(keys).map(drop))
    }
}

impl Drop for Cached {
    fn drop(&mut self) {
        let pins = self.pages.iter().filter_map(OnceLock::get).flat_map(|page| page.iter());
        self.cache.free_pins.fetch_add(pins.filter_map(OnceLock::get).count(), Relaxed);
    }
}
