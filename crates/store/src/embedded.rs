//! The embedded store: a folder with a redb file and a folder for the base.
//!
//! A commit in redb is the only thing that changes what readers see. A base is made durable
//! before the commit that names it, and removed only after a commit that names another.

use crate::build::{LocalScratch, Site};
use crate::folder::{Folder, sync_folder};
use crate::{Backend, Base, Changes, Edits, Error, ErrorKind, Manifest, Result, Snapshot, Writer};
use redb::{
    Builder, ConcurrencyMode, Database, DatabaseError, ReadableDatabase, ReadableTable,
    TableDefinition,
};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

const DATABASE: &str = "manifest.redb";
/// A store's first commit is made under this name, so that the real one is never half made.
const FIRST_DATABASE: &str = "manifest.redb.new";
const LOCK: &str = "write.lock";
const MANIFEST: TableDefinition<&str, &[u8]> = TableDefinition::new("manifest");
const EDITS: TableDefinition<&[u8], &[u8]> = TableDefinition::new("edits");
const CACHE: usize = 128 << 20;

/// A store in a folder.
pub struct Embedded {
    folder: PathBuf,
    file: PathBuf,
    reader: OnceLock<redb::ReadOnlyDatabase>,
    writer: Mutex<Option<Database>>,
    /// The last snapshot, and the manifest's bytes that it was made from.
    latest: Mutex<Option<(Vec<u8>, Arc<Snapshot>)>>,
}

pub(crate) fn redb_error(place: impl std::fmt::Display, cause: impl Into<redb::Error>) -> Error {
    use std::io::ErrorKind::{InvalidData, UnexpectedEof};
    match cause.into() {
        redb::Error::Io(cause) if !matches!(cause.kind(), InvalidData | UnexpectedEof) => {
            Error::new(ErrorKind::Io, format!("{place}: {cause}"))
        }
        cause @ redb::Error::PreviousIo => Error::new(ErrorKind::Io, format!("{place}: {cause}")),
        cause => Error::damaged(place, cause),
    }
}

/// Whether `path` still names the open file.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), fs::metadata(path)), (Ok(open), Ok(named)) if open.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> bool {
    true
}

fn builder() -> Builder {
    let mut builder = Builder::new();
    builder.set_concurrency_mode(ConcurrencyMode::MultiWriter).set_cache_size(CACHE);
    builder
}

impl Embedded {
    /// The store in `folder`, which need not exist yet.
    pub fn new(folder: &Path) -> Self {
        let (reader, writer, latest) = Default::default();
        Self { folder: folder.into(), file: folder.join(DATABASE), reader, writer, latest }
    }

    fn failed(&self, cause: impl Into<redb::Error>) -> Error {
        redb_error(self.file.display(), cause)
    }

    fn base_folder(&self, generation: u64) -> Folder {
        Folder(self.folder.join(format!("base-{generation}")))
    }

    fn reader(&self) -> Result<Option<&redb::ReadOnlyDatabase>> {
        if let Some(reader) = self.reader.get() {
            return Ok(Some(reader));
        }
        if !self.file.try_exists().map_err(|error| Error::io(&self.file, error))? {
            return Ok(None);
        }
        // Unless asked to check it, redb trusts its file, and may panic on a damaged one.
        let open = || builder().set_check_integrity_on_open(true).open_read_only(&self.file);
        let reader = match open() {
            // A writer was killed. Opening the file for writing recovers it.
            Err(DatabaseError::RepairAborted) => {
                builder().open(&self.file).and_then(|_recovered| open())
            }
            other => other,
        };
        let reader = reader.map_err(|error| self.failed(error))?;
        Ok(Some(self.reader.get_or_init(|| reader)))
    }

    fn read(&self, reader: &redb::ReadOnlyDatabase) -> Result<Arc<Snapshot>> {
        let transaction = reader.begin_read().map_err(|error| self.failed(error))?;
        let table = transaction.open_table(MANIFEST).map_err(|error| self.failed(error))?;
        let bytes = table.get("manifest").map_err(|error| self.failed(error))?;
        let bytes =
            bytes.ok_or_else(|| Error::damaged(self.file.display(), "it holds no manifest"))?;
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, snapshot)) = latest.as_ref().filter(|(known, _)| known == bytes.value()) {
            return Ok(snapshot.clone());
        }
        let manifest = Manifest::decode(bytes.value(), self.folder.display())?;
        let base = match latest.as_ref().filter(|(_, old)| old.manifest.base == manifest.base) {
            Some((_, old)) => old.base.clone(),
            None => Arc::new(Base::open(
                &self.base_folder(manifest.base.generation),
                manifest.base.clone(),
            )?),
        };
        let mut edits = Edits::default();
        if manifest.pending > 0 {
            let table = transaction.open_table(EDITS).map_err(|error| self.failed(error))?;
            edits = Edits::stored(table, manifest.base.terms.all, self.file.display().to_string());
        }
        let snapshot = Arc::new(Snapshot { manifest, base, edits });
        *latest = Some((bytes.value().to_vec(), snapshot.clone()));
        Ok(snapshot)
    }

    fn lock(&self, patience: Duration) -> Result<File> {
        let (path, start) = (self.folder.join(LOCK), Instant::now());
        if !path.exists() && !self.file.exists() && self.bases().next().is_some() {
            return Err(Error::invalid(format!(
                "{} has folders named base-N but is not a store",
                self.place()
            )));
        }
        loop {
            fs::create_dir_all(&self.folder).map_err(|error| Error::io(&self.folder, error))?;
            let file = File::options()
                .append(true)
                .create(true)
                .open(&path)
                .map_err(|error| Error::io(&path, error))?;
            match file.try_lock() {
                // A first write that fails takes its lock file away.
                Ok(()) if is_at(&file, &path) => return Ok(file),
                Err(TryLockError::Error(error)) => return Err(Error::io(&path, error)),
                _ if start.elapsed() >= patience => {
                    let message = format!(
                        "another load, edit or compaction is writing to {}; try again when it ends",
                        self.place()
                    );
                    return Err(Error::new(ErrorKind::Busy, message));
                }
                _ => std::thread::sleep(Duration::from_millis(2)),
            }
        }
    }

    /// The generations that have a folder.
    fn bases(&self) -> impl Iterator<Item = u64> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().to_str()?.strip_prefix("base-")?.parse().ok())
    }

    /// Removes every base but `keep`, and a first commit that was cut short. What cannot be
    /// removed now does no harm, and the next write tries again.
    fn sweep(&self, keep: Option<u64>) {
        for generation in self.bases().filter(|&generation| Some(generation) != keep) {
            let _ = fs::remove_dir_all(self.base_folder(generation).0);
        }
        let _ = fs::remove_file(self.folder.join(FIRST_DATABASE));
    }
}

impl Backend for Embedded {
    fn place(&self) -> String {
        self.folder.display().to_string()
    }

    fn snapshot(&self) -> Result<Option<Arc<Snapshot>>> {
        let Some(reader) = self.reader()? else { return Ok(None) };
        // A writer may remove the base between our reading its name and opening its files.
        self.read(reader).or_else(|_| self.read(reader)).or_else(|_| self.read(reader)).map(Some)
    }

    fn writer(&self, patience: Duration) -> Result<Box<dyn Writer + '_>> {
        let made_folder = !self.folder.exists();
        let lock = self.lock(patience)?;
        let generation = self.snapshot()?.map(|snapshot| snapshot.manifest.base.generation);
        self.sweep(generation);
        Ok(Box::new(Session { store: self, _lock: lock, generation, made_folder, in_doubt: false }))
    }

    fn bytes(&self, snapshot: &Snapshot) -> Result<u64> {
        let sections =
            snapshot.manifest.base.sections.values().map(|size| size + size.div_ceil(4096) * 4 + 8);
        let database = fs::metadata(&self.file).map_err(|error| Error::io(&self.file, error))?;
        Ok(sections.sum::<u64>() + database.len())
    }
}

struct Session<'a> {
    store: &'a Embedded,
    _lock: File,
    /// The published base.
    generation: Option<u64>,
    made_folder: bool,
    /// A commit failed, and may have taken effect all the same, so both bases have to stay.
    in_doubt: bool,
}

impl Writer for Session<'_> {
    fn site(&mut self, generation: u64, memory: usize) -> Result<Site> {
        let folder = self.store.base_folder(generation);
        fs::create_dir(&folder.0).map_err(|error| Error::io(&folder.0, error))?;
        let scratch = Arc::new(LocalScratch::new(&self.store.folder, memory / 4));
        Ok(Site { volume: Arc::new(folder), scratch })
    }

    fn commit(&mut self, manifest: &Manifest, changes: Changes) -> Result<()> {
        let store = self.store;
        let new_base = self.generation != Some(manifest.base.generation);
        if new_base {
            store.base_folder(manifest.base.generation).sync()?;
            sync_folder(&store.folder)?;
        }
        let encoded = manifest.encode()?;
        let mut slot = store.writer.lock().unwrap_or_else(PoisonError::into_inner);
        self.in_doubt = true;
        if self.generation.is_none() {
            let first = store.folder.join(FIRST_DATABASE);
            let database = builder().create(&first).map_err(|error| store.failed(error))?;
            write(&database, &encoded, changes, true).map_err(|error| store.failed(error))?;
            database.close().map_err(|error| store.failed(error))?;
            fs::rename(&first, &store.file).map_err(|error| Error::io(&store.file, error))?;
            sync_folder(&store.folder)?;
            sync_folder(&store.folder.join(".."))?;
        } else {
            // After a failed write redb refuses all further ones, so the handle is kept only on success.
            let database = slot
                .take()
                .map_or_else(|| builder().open(&store.file), Ok)
                .map_err(|error| store.failed(error))?;
            write(&database, &encoded, changes, new_base).map_err(|error| store.failed(error))?;
            *slot = Some(database);
        }
        (self.generation, self.in_doubt) = (Some(manifest.base.generation), false);
        Ok(())
    }
}

fn write(
    database: &Database,
    manifest: &[u8],
    changes: Changes,
    afresh: bool,
) -> Result<(), redb::Error> {
    let transaction = database.begin_write()?;
    if afresh {
        transaction.delete_table(EDITS)?;
    }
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

impl Drop for Session<'_> {
    fn drop(&mut self) {
        if !self.in_doubt {
            self.store.sweep(self.generation);
        }
        if cfg!(unix)
            && self.generation.is_none()
            && !self.in_doubt
            && self.store.bases().next().is_none()
        {
            let _ = fs::remove_file(self.store.folder.join(LOCK));
            let _ = self.made_folder.then(|| fs::remove_dir(&self.store.folder));
        }
    }
}
