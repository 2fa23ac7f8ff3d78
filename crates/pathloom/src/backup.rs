//! Copying a store while it is in use.

use crate::{Error, Result, Snapshot, Stats, Store};
use pathloom_store::{Changes, Embedded};
use std::path::Path;

const PIECE: u64 = 1 << 20;

impl Snapshot {
    /// Writes this snapshot as a new store at `location`, pending edits included. Every block is
    /// verified as it is copied. To restore, open the copy. A new folder is no more open to other users
    /// than the store is.
    pub fn backup(&self, location: impl AsRef<Path>) -> Result<Stats> {
        let copy = Store::open(location)?;
        let made = copy.backend.folder().filter(|folder| !folder.exists());
        let mut writer = copy.writer()?;
        made.zip(self.backend.folder())
            .map(|(copy, own)| Embedded::restrict(copy, own))
            .transpose()?;
        if copy.current()?.is_some() {
            return Err(Error::invalid(format!(
                "{} already holds a store; back up to a new folder",
                copy.backend.place()
            )));
        }
        let manifest = &self.graph.manifest;
        let site = writer.site(manifest.base.generation, 0)?;
        for (name, section) in self.graph.base.sections() {
            let mut sink = site.volume.create(name)?;
            for offset in (0..section.size()).step_by(PIECE as usize) {
                sink.write(&section.read(offset, PIECE.min(section.size() - offset) as usize)?)?;
            }
            sink.finish()?;
        }
        let edits =
            self.graph.edits.entries()?.map(|entry| entry.map(|(key, value)| (key, Some(value))));
        writer.commit(manifest, edits.collect::<Result<Changes>>()?)?;
        copy.snapshot()?.stats()
    }
}
