//! The one writer of an embedded store.

use crate::build::{LocalScratch, Site};
use crate::database::{Database, NEXT_DATABASE, locked};
use crate::embedded::is_at;
use crate::folder::{Folder, base_path, sync_folder};
use crate::journal::{Journal, LOCK};
use crate::{Access, BaseInfo, Changes, Embedded, Error, Faults, Manifest, Result, Writer};
use std::fs;
use std::sync::Arc;

pub(crate) struct Session<'a> {
    store: &'a Embedded,
    journal: Arc<Journal>,
    /// The database, and its base.
    published: Option<(Arc<Database>, BaseInfo)>,
    building: Option<Arc<Folder>>,
    has_new_lock: bool,
    /// How many folders were made for the store, its own included.
    made_folders: usize,
    /// A new base may or may not be published, so both bases have to stay.
    in_doubt: bool,
}

impl<'a> Session<'a> {
    pub(crate) fn new(
        store: &'a Embedded,
        journal: Arc<Journal>,
        published: Option<(Arc<Database>, BaseInfo)>,
        has_new_lock: bool,
        made_folders: usize,
    ) -> Self {
        let (building, in_doubt) = (None, false);
        Self { store, journal, published, building, has_new_lock, made_folders, in_doubt }
    }

    /// False if another folder has taken the place of the one that was locked.
    fn holds_the_store(&self) -> bool {
        is_at(&locked(&self.journal.file), &self.store.folder.join(LOCK))
    }

    fn base(&self) -> Option<&BaseInfo> {
        self.published.as_ref().map(|(_, base)| base)
    }

    fn is_taken(&self, generation: u64) -> bool {
        base_path(&self.store.folder, generation).symlink_metadata().is_ok()
    }

    fn publish(&mut self, manifest: &Manifest, changes: Changes) -> Result<()> {
        let (Embedded { folder, file, .. }, generation) = (self.store, manifest.base.generation);
        let built = self.building.take().ok_or_else(|| Error::io(folder, "no base was built"))?;
        let next = base_path(folder, generation).join(NEXT_DATABASE);
        Database::create(&next, built.make(NEXT_DATABASE)?, manifest, changes)?;
        built.sync()?;
        sync_folder(folder)?;
        let mut parent = folder.clone();
        for _ in 0..self.made_folders.max(self.published.is_none().into()) {
            parent.push("..");
            sync_folder(&parent)?;
        }
        self.journal.ready(generation, self.base())?;
        self.in_doubt = true;
        fs::rename(&next, file).map_err(|error| Error::io(file, error))?;
        sync_folder(folder)?;
        let database = self.store.database()?;
        let database = database.ok_or_else(|| Error::io(file, "it was removed"))?;
        (self.published, self.in_doubt) = (Some((database, manifest.base.clone())), false);
        Ok(())
    }
}

impl Writer for Session<'_> {
    fn free_generation(&self, least: u64) -> u64 {
        (least..u64::MAX).find(|&generation| !self.is_taken(generation)).unwrap_or(least)
    }

    fn site(&mut self, generation: u64, memory: usize) -> Result<Site> {
        // A build is long, and often interrupted, and a reader may lack the right to recover.
        self.published.iter().for_each(|(database, _)| database.close_writer());
        let (store, path) = (&self.store.folder, base_path(&self.store.folder, generation));
        if self.is_taken(generation) {
            return Err(Error::invalid(format!("{} is in the way", path.display())));
        }
        let old = self.base().and_then(|base| Access::of(&base_path(store, base.generation)));
        self.journal.begin(generation)?;
        let made = old.unwrap_or_else(|| Access::within(store)).create_folder(&path);
        made.map_err(|error| Error::io(&path, error))?;
        let (journal, access, base) = (self.journal.clone(), self.store.access(), path.clone());
        let maker = move |name: &str| {
            journal.file(generation, name)?;
            let path = base.join(name);
            access.create_file(&path).map_err(|error| Error::io(&path, error))
        };
        let volume = self.building.insert(Arc::new(Folder::building(path, Box::new(maker))));
        Ok(Site { volume: volume.clone(), scratch: Arc::new(LocalScratch::new(store, memory / 4)) })
    }

    fn commit(&mut self, manifest: &Manifest, changes: Changes) -> Result<()> {
        let folder = &self.store.folder;
        if !self.holds_the_store() {
            return Err(Error::io(folder, "the store was moved or replaced during the write"));
        }
        match &self.published {
            Some((database, base)) if base.generation == manifest.base.generation => {
                database.commit(manifest, changes)
            }
            _ => self.publish(manifest, changes),
        }
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        if !self.in_doubt && self.holds_the_store() {
            let is_clean = self.journal.sweep(self.base().map(|base| base.generation));
            // A first write that fails leaves nothing.
            if cfg!(unix) && is_clean && self.published.is_none() && self.has_new_lock {
                let folder = &self.store.folder;
                let _ = fs::remove_file(folder.join(LOCK));
                let _ = folder.ancestors().take(self.made_folders).try_for_each(fs::remove_dir);
            }
        }
        // A site that outlives the session must not hold up the next writer.
        let _ = locked(&self.journal.file).unlock();
    }
}
