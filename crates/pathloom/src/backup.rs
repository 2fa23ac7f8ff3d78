//! Copying a store while it is in use.

use crate::{Error, Result, Snapshot, Stats, Store};
use pathloom_store::Changes;
use std::path::Path;

const PIECE: u64 = 1 << 20;

impl Snapshot {
    /// Writes this snapshot as a new store at `location`, pending edits included. Every block is
    /// verified as it is copied. To restore, open the copy.
    pub fn backup(&self, location: impl AsRef<Path>) -> Result<Stats> {
        let copy = Store::open(location)?;
        let mut writer = copy.writer()?;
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
