//! Immutable values, each with a checksum, under keys that spread over the slots.

use crate::control::Build;
use crate::link::Link;
use pathloom_store::Result;
use redis::cluster::{ClusterPipeline, cluster_pipe};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

/// With its checksum and Redis's header, a block just fits an allocation of 32 KiB.
pub(crate) const BLOCK: usize = (32 << 10) - 32;
/// The most blocks in one pipeline.
pub(crate) const BATCH: usize = 128;
/// The most commands in a pipeline that moves no blocks.
const KEYS_AT_ONCE: usize = 4096;

/// How long a block lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Life {
    /// Until its build ends.
    Scratch,
    /// As long as its base, if the base's catalog lists it.
    Section,
    /// As long as its base.
    Record,
}

impl Life {
    const ALL: [Self; 3] = [Self::Scratch, Self::Section, Self::Record];

    fn letter(self) -> &'static str {
        ["t", "s", "r"][self as usize]
    }
}

/// Names a run of blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct ExtentId {
    pub(crate) build: Build,
    pub(crate) life: Life,
    pub(crate) number: u64,
}

/// A finished run of blocks.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub(crate) id: ExtentId,
    pub(crate) len: u64,
    /// The last eight bytes, which are all that opening a section reads.
    pub(crate) tail: [u8; 8],
}

impl Extent {
    pub(crate) fn blocks(&self) -> Range<u64> {
        0..self.len.div_ceil(BLOCK as u64)
    }
}

/// The sections of a base, by name.
pub(crate) type Catalog = BTreeMap<String, Extent>;

/// The key goes into the checksum, so a block in the wrong place fails it.
fn checksum(key: &str, bytes: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial(crc32fast::hash(key.as_bytes()));
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

/// The value to store under `key`: the bytes and their checksum.
pub fn seal(key: &str, bytes: &[u8]) -> Vec<u8> {
    [bytes, &checksum(key, bytes)].concat()
}

/// The bytes of a value that [`seal`] made for `key`, unless it is damaged.
pub fn unseal(key: &str, mut value: Vec<u8>) -> Option<Vec<u8>> {
    let stored = value.split_off(value.len().checked_sub(4)?);
    (stored == checksum(key, &value)).then_some(value)
}

pub(crate) fn pipeline(command: &str, keys: &[String]) -> ClusterPipeline {
    let mut pipeline = cluster_pipe();
    keys.iter().for_each(|key| _ = pipeline.cmd(command).arg(key));
    pipeline
}

impl Link {
    pub(crate) fn block_prefix(&self) -> String {
        format!("pathloom:{}:", self.address.name)
    }

    pub(crate) fn block_key(&self, id: ExtentId, block: u64) -> String {
        let ExtentId { build, life, number } = id;
        format!("{}{build}:{}:{number:x}:{block}", self.block_prefix(), life.letter())
    }

    pub(crate) fn block_keys(&self, extent: &Extent) -> Vec<String> {
        extent.blocks().map(|block| self.block_key(extent.id, block)).collect()
    }

    /// The extent that a key belongs to.
    pub(crate) fn extent_of(&self, key: &str) -> Option<ExtentId> {
        let mut parts = key.strip_prefix(&self.block_prefix())?.split(':');
        let (build, letter) = (parts.next()?.parse().ok()?, parts.next()?);
        let life = Life::ALL.into_iter().find(|life| life.letter() == letter)?;
        Some(ExtentId { build, life, number: u64::from_str_radix(parts.next()?, 16).ok()? })
    }

    /// Stores blocks, and returns once the replicas have them.
    pub(crate) fn put_blocks(&self, blocks: &[(String, Vec<u8>)]) -> Result<()> {
        let mut pipeline = cluster_pipe();
        for (key, bytes) in blocks {
            pipeline.cmd("SET").arg(key).arg(seal(key, bytes));
        }
        self.run(|connection| {
            connection.pipeline::<()>(&pipeline)?;
            connection.wait_for_replicas(None)
        })
    }

    /// Fetches and verifies blocks.
    pub(crate) fn get_blocks(&self, keys: &[String]) -> Result<Vec<Vec<u8>>> {
        let mut blocks = Vec::with_capacity(keys.len());
        for keys in keys.chunks(BATCH) {
            let pipeline = pipeline("GET", keys);
            let values: Vec<Option<Vec<u8>>> =
                self.run(|connection| connection.pipeline(&pipeline))?;
            for (key, value) in keys.iter().zip(values) {
                let bytes = unseal(key, value.ok_or_else(|| self.missing(key))?);
                let damaged = || self.damaged(format!("the block {key} fails its checksum"));
                blocks.push(bytes.ok_or_else(damaged)?);
            }
        }
        Ok(blocks)
    }

    /// Fails unless all the blocks are there.
    pub(crate) fn expect_blocks(&self, keys: &[String]) -> Result<()> {
        keys.chunks(KEYS_AT_ONCE).try_for_each(|keys| {
            let pipeline = pipeline("EXISTS", keys);
            let found: Vec<bool> = self.run(|connection| connection.pipeline(&pipeline))?;
            let absent = keys.iter().zip(found).find(|(_, found)| !found);
            absent.map_or(Ok(()), |(key, _)| Err(self.missing(key)))
        })
    }

    pub(crate) fn delete_blocks(&self, keys: &[String]) -> Result<()> {
        keys.chunks(KEYS_AT_ONCE).try_for_each(|keys| {
            let pipeline = pipeline("DEL", keys);
            self.run(|connection| connection.pipeline::<()>(&pipeline).map(drop))
        })
    }

    fn missing(&self, key: &str) -> pathloom_store::Error {
        self.damaged(format!(
            "the block {key} is missing. It was evicted (maxmemory-policy must be noeviction), \
             lost with a shard, or collected while this process was cut off from the cluster"
        ))
    }

    /// The bytes of a parcel that [`crate::workspace::Workspace::pack`] made.
    pub(crate) fn unpack(&self, parcel: &[u8]) -> Result<Vec<u8>> {
        match parcel.split_first() {
            Some((&INLINE, rest)) => {
                unseal("", rest.to_vec()).ok_or_else(|| self.damaged("a record fails its checksum"))
            }
            _ => Ok(self.get_blocks(&self.block_keys(&self.decode(parcel)?))?.concat()),
        }
    }
}

/// Begins a parcel that holds its bytes. Any other is an [`Extent`] in JSON.
const INLINE: u8 = 0;

/// The bytes as a parcel, if they are few enough to lie in a control key.
pub(crate) fn inline(bytes: &[u8]) -> Option<Vec<u8>> {
    (bytes.len() <= BLOCK).then(|| [vec![INLINE], seal("", bytes)].concat())
}
