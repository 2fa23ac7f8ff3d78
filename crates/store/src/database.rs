//! The redb file of one base: the manifest, and the edits since that base.

use crate::folder::{Folder, base_path, sync_folder};
use crate::pages::Pages;
use crate::{Base, Changes, Edits, Error, ErrorKind, Faults, Manifest, Result, Snapshot};
use redb::{
    Builder, ConcurrencyMode, DatabaseError, ReadOnlyDatabase, ReadableDatabase, ReadableTable,
    TableDefinition,
};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) const DATABASE: &str = "manifest.redb";
/// The database of a new base, in its folder until it is published.
pub(crate) const NEXT_DATABASE: &str = "manifest.redb.new";
const MANIFEST: TableDefinition<&str, &[u8]> = TableDefinition::new("manifest");
const EDITS: TableDefinition<&[u8], &[u8]> = TableDefinition::new("edits");
const CACHE: usize = 128 << 20;

pub(crate) struct Database {
    folder: PathBuf,
    path: PathBuf,
    /// The last snapshot, and the manifest's bytes that it was made from.
    latest: Mutex<Option<(Vec<u8>, Arc<Snapshot>)>>,
    reader: ReadOnlyDatabase,
    writer: Mutex<Option<redb::Database>>,
    /// What `reader` reads, whatever `path` has come to name.
    pub(crate) file: File,
}

pub(crate) fn redb_error(place: impl std::fmt::Display, cause: impl Into<redb::Error>) -> Error {
    use std::io::ErrorKind::{InvalidData, UnexpectedEof};
    match cause.into() {
        redb::Error::Io(cause) if matches!(cause.kind(), InvalidData | UnexpectedEof) => {
            Error::damaged(place, cause)
        }
        redb::Error::Io(cause) => Error::new(ErrorKind::Io, format!("{place}: {cause}")),
        cause @ redb::Error::PreviousIo => Error::new(ErrorKind::Io, format!("{place}: {cause}")),
        cause => Error::damaged(place, cause),
    }
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn builder() -> Builder {
    let mut builder = Builder::new();
    builder.set_concurrency_mode(ConcurrencyMode::MultiWriter).set_cache_size(CACHE);
    builder
}

fn open_to_read(path: &Path) -> Result<(ReadOnlyDatabase, File), DatabaseError> {
    let file = File::open(path)?;
    Ok((builder().open_read_only_with_backend(Pages::new(file.try_clone()?))?, file))
}

fn open_to_write(path: &Path) -> Result<redb::Database, DatabaseError> {
    builder().create_with_backend(Pages::new(File::options().read(true).write(true).open(path)?))
}

/// Opening the file for writing recovers it from a writer that was killed.
fn recover(folder: &Path, path: &Path) -> Result<(ReadOnlyDatabase, File)> {
    use std::io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem};
    let opened = open_to_write(path).and_then(|_recovered| open_to_read(path));
    opened.map_err(|error| match error.into() {
        redb::Error::Io(cause) if matches!(cause.kind(), PermissionDenied | ReadOnlyFilesystem) => {
            let message = format!(
                "a writer of {} was killed, and this user may only read it. Nothing is lost, but a \
                 user who may write must open it once, as `pathloom stats` does",
                folder.display()
            );
            Error::new(ErrorKind::Forbidden, message)
        }
        cause => redb_error(path.display(), cause),
    })
}

fn write(database: &redb::Database, manifest: &[u8], changes: Changes) -> Result<(), redb::Error> {
    let transaction = database.begin_write()?;
    transaction.open_table(MANIFEST)?.insert("manifest", manifest)?;
    let mut edits = transaction.open_table(EDITS)?;
    for (key, value) in changes {
        match value {
            Some(value) => edits.insert(key.as_slice(), value.as_slice())?,
            None => edits.remove(key.as_slice())?,
        };
    }
    drop(edits);
    Ok(transaction.commit()?)
}

impl Database {
    /// Fills the new file at `path`, durably.
    pub(crate) fn create(
        path: &Path,
        file: File,
        manifest: &Manifest,
        changes: Changes,
    ) -> Result<()> {
        let manifest = manifest.encode()?;
        let create = || -> Result<(), redb::Error> {
            let database = builder().create_with_backend(Pages::new(file))?;
            write(&database, &manifest, changes)?;
            Ok(database.close()?)
        };
        create().map_err(|error| redb_error(path.display(), error))
    }

    /// The database of the store in `folder`.
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(DATABASE);
        let (reader, file) = match open_to_read(&path) {
            Err(DatabaseError::RepairAborted) => recover(folder, &path)?,
            other => other.map_err(|error| redb_error(path.display(), error))?,
        };
        let (latest, writer) = Default::default();
        Ok(Self { folder: folder.into(), path, latest, reader, writer, file })
    }

    fn failed(&self, cause: impl Into<redb::Error>) -> Error {
        redb_error(self.path.display(), cause)
    }

    pub(crate) fn snapshot(&self) -> Result<Arc<Snapshot>> {
        let transaction = self.reader.begin_read().map_err(|error| self.failed(error))?;
        let table = transaction.open_table(MANIFEST).map_err(|error| self.failed(error))?;
        let bytes = table.get("manifest").map_err(|error| self.failed(error))?;
        let bytes =
            bytes.ok_or_else(|| Error::damaged(self.path.display(), "it holds no manifest"))?;
        let mut latest = locked(&self.latest);
        if let Some((_, snapshot)) = latest.as_ref().filter(|(known, _)| known == bytes.value()) {
            return Ok(snapshot.clone());
        }
        let manifest = Manifest::decode(bytes.value(), self.folder.display())?;
        let base = match latest.as_ref().filter(|(_, old)| old.manifest.base == manifest.base) {
            Some((_, old)) => old.base.clone(),
            None => {
                let sections = Folder::published(base_path(&self.folder, manifest.base.generation));
                Arc::new(Base::open(&sections, manifest.base.clone())?)
            }
        };
        let mut edits = Edits::default();
        if manifest.pending > 0 {
            let table = transaction.open_table(EDITS).map_err(|error| self.failed(error))?;
            edits = Edits::stored(table, manifest.base.terms.all, self.path.display().to_string());
        }
        let snapshot = Arc::new(Snapshot { manifest, base, edits });
        *latest = Some((bytes.value().to_vec(), snapshot.clone()));
        Ok(snapshot)
    }

    /// Finishes what a writer left that died in its commit. redb hides such a commit from readers,
    /// but its next write builds on it, so a writer must call this before it reads.
    pub(crate) fn settle(&self) -> Result<()> {
        self.with_writer(|database| Ok(database.begin_write()?.abort()?))
    }

    pub(crate) fn commit(&self, manifest: &Manifest, changes: Changes) -> Result<()> {
        let manifest = manifest.encode()?;
        self.with_writer(|database| write(database, &manifest, changes))
    }

    /// Leaves the file such that it needs no recovery if this process is killed.
    pub(crate) fn close_writer(&self) {
        locked(&self.writer).take();
    }

    /// After a failure redb refuses all further writes, so the handle is kept only on success.
    fn with_writer(
        &self,
        write: impl FnOnce(&redb::Database) -> Result<(), redb::Error>,
    ) -> Result<()> {
        let mut kept = locked(&self.writer);
        let database = match kept.take() {
            Some(database) => database,
            None => {
                // Whoever gave the file its name may have died before that was durable.
                sync_folder(&self.folder)?;
                open_to_write(&self.path).map_err(|error| self.failed(error))?
            }
        };
        write(&database).map_err(|error| self.failed(error))?;
        *kept = Some(database);
        Ok(())
    }
}
