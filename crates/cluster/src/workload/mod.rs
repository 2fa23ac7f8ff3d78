//! Lets servers follow their workload, after Sedge (Yang and others, SIGMOD 2012).
//!
//! A server notes which blocks a sample of its queries read (`record`), puts those that are read
//! together in `groups`, and stores them in the cluster. A new server starts with the hottest
//! groups in its cache, and any server fetches a whole group where it misses one block of it.
//! All of this is advice: nothing that fails here fails a query.

mod groups;
mod record;

pub(crate) use record::Record;

use crate::block::{Catalog, Extent, ExtentId, seal, unseal};
use crate::control::{Build, encode, unique_name};
use crate::link::{Link, locked};
use groups::Group;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

/// The stored groups have so many places, each for whichever server wrote to it last.
const PLACES: u32 = 8;
/// So many new queries make the groups worth finding anew.
const FRESH: usize = 32;

/// A block of a base's section: the number of the section's extent, and its own.
pub(crate) type Place = (u64, u64);

#[derive(Serialize, Deserialize)]
struct Stored {
    base: Build,
    groups: Vec<Group>,
}

/// What a server knows of the queries on one base.
pub(crate) struct Workload {
    base: Build,
    extents: HashMap<u64, Extent>,
    pub(crate) record: Arc<Record>,
    /// Its place among the stored groups.
    place: u32,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    /// The hottest first.
    groups: Vec<Group>,
    /// The hottest group of each block.
    group_of: HashMap<Place, usize>,
}

impl Workload {
    /// Starts a record, and reads what other servers have found.
    pub(crate) fn open(link: &Link, base: Build, catalog: &Catalog) -> Self {
        let extents = catalog.values().map(|extent| (extent.id.number, *extent)).collect();
        let place = crc32fast::hash(unique_name().as_bytes()) % PLACES;
        let workload =
            Self { base, extents, record: Arc::default(), place, known: Mutex::default() };
        workload.learn(link);
        workload
    }

    fn learn(&self, link: &Link) {
        let (key, mut known) = (link.control_key("groups"), Known::default());
        let values: Vec<Vec<u8>> =
            link.once(|own| own.query(redis::cmd("HVALS").arg(&key))).unwrap_or_default();
        let stored = values
            .into_iter()
            .filter_map(|value| link.decode::<Stored>(&unseal(&key, value)?).ok());
        known.groups.extend(stored.filter(|own| own.base == self.base).flat_map(|own| own.groups));
        groups::rank(&mut known.groups);
        for (at, group) in known.groups.iter().enumerate() {
            group.blocks.iter().for_each(|&block| _ = known.group_of.entry(block).or_insert(at));
        }
        *locked(&self.known) = known;
    }

    /// Stores this server's groups if it has seen enough new queries, and reads all again.
    pub(crate) fn publish(&self, link: &Link) {
        let Some(queries) = self.record.queries(FRESH) else { return };
        let key = link.control_key("groups");
        if let Ok(bytes) = encode(&Stored { base: self.base, groups: groups::of(&queries) })
            && link.attempt(redis::cmd("HSET").arg(&key).arg(self.place).arg(seal(&key, &bytes)))
        {
            self.learn(link);
        }
    }

    fn resolve(&self, &(number, block): &Place) -> Option<(Extent, u64)> {
        self.extents
            .get(&number)
            .filter(|own| own.blocks().contains(&block))
            .map(|own| (*own, block))
    }

    /// The blocks of the hottest groups, at most `most` of them.
    pub(crate) fn hottest(&self, most: usize) -> Vec<(Extent, u64)> {
        let known = locked(&self.known);
        let blocks = known.groups.iter().enumerate().flat_map(|(at, group)| {
            let group_of = &known.group_of;
            group.blocks.iter().filter(move |block| group_of.get(block) == Some(&at))
        });
        blocks.filter_map(|block| self.resolve(block)).take(most).collect()
    }

    /// The blocks that are read together with one.
    pub(crate) fn group_of(&self, extent: ExtentId, block: u64) -> Vec<(Extent, u64)> {
        let known = locked(&self.known);
        let group = known.group_of.get(&(extent.number, block)).map(|&at| &known.groups[at]);
        group.iter().flat_map(|group| &group.blocks).filter_map(|own| self.resolve(own)).collect()
    }
}
