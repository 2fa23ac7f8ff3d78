//! The embedded store: a folder with a database and a folder for the base.
//!
//! An edit is a commit in the database. A new base comes with a new database, and renaming that
//! publishes both. A base is made durable before then, and removed only after the next one is.

use crate::backend::another_writer;
use crate::build::{LocalScratch, Site};
use crate::database::{DATABASE, Database, locked};
use crate::folder::{Folder, sync_folder};
use crate::{Backend, Changes, Error, Faults, Manifest, Result, Snapshot, Writer};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const NEXT_DATABASE: &str = "manifest.redb.new";
const LOCK: &str = "write.lock";

/// A store in a folder.
pub struct Embedded {
    folder: PathBuf,
    file: PathBuf,
    database: Mutex<Option<Arc<Database>>>,
}

/// Whether `path` still names the open file.
fn is_at(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    let identity = |file: fs::Metadata| {
        use std::os::unix::fs::MetadataExt;
        (file.dev(), file.ino())
    };
    #[cfg(not(unix))]
    let identity = |file: fs::Metadata| (file.len(), file.modified().ok());
    let both = file.metadata().ok().zip(fs::metadata(path).ok());
    both.is_some_and(|(open, named)| identity(open) == identity(named))
}

impl Embedded {
    /// The store in `folder`, which need not exist yet.
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), file: folder.join(DATABASE), database: Mutex::default() }
    }

    /// The database that the folder has now. A build replaces it, and so does restoring a backup.
    fn database(&self) -> Result<Option<Arc<Database>>> {
        let known = locked(&self.database).clone();
        if let Some(known) = known.filter(|known| is_at(&known.file, &self.file)) {
            return Ok(Some(known));
        }
        let mut kept = locked(&self.database);
        kept.take_if(|known| !is_at(&known.file, &self.file));
        if kept.is_none() && self.file.try_exists().map_err(|error| Error::io(&self.file, error))? {
            *kept = Some(Arc::new(Database::open(&self.folder)?));
        }
        Ok(kept.clone())
    }

    fn read(&self) -> Result<Option<Arc<Snapshot>>> {
        let snapshot = self.database()?.map(|database| database.snapshot()).transpose();
        // Once a read has failed, redb refuses all others until the file is opened anew.
        snapshot.inspect_err(|_| *locked(&self.database) = None)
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
                _ if start.elapsed() >= patience => return Err(another_writer(&self.place())),
                _ => std::thread::sleep(Duration::from_millis(2)),
            }
        }
    }

    /// The generations that have a folder.
    fn bases(&self) -> impl Iterator<Item = u64> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().to_str()?.strip_prefix("base-")?.parse().ok())
    }

    /// Removes every base but `keep`, and a database that was not published. What cannot be
    /// removed now does no harm, and the next write tries again.
    fn sweep(&self, keep: Option<u64>) {
        for generation in self.bases().filter(|&generation| Some(generation) != keep) {
            let _ = fs::remove_dir_all(Folder::of_base(&self.folder, generation).0);
        }
        let _ = fs::remove_file(self.folder.join(NEXT_DATABASE));
    }
}

impl Backend for Embedded {
    fn place(&self) -> String {
        self.folder.display().to_string()
    }

    fn snapshot(&self) -> Result<Option<Arc<Snapshot>>> {
        // A writer may remove the base between our reading its name and opening its files.
        self.read().or_else(|_| self.read()).or_else(|_| self.read())
    }

    fn writer(&self, patience: Duration) -> Result<Box<dyn Writer + '_>> {
        let missing = |folder: &&Path| *folder != Path::new("") && !folder.exists();
        let made_folders = self.folder.ancestors().take_while(missing).count();
        let lock = self.lock(patience)?;
        // This refuses a store of a later format before anything is written to it.
        let generation = self.snapshot()?.map(|snapshot| snapshot.manifest.base.generation);
        let database = self.database()?;
        database.iter().try_for_each(|database| database.settle())?;
        self.sweep(generation);
        let published = database.zip(generation);
        Ok(Box::new(Session { store: self, published, made_folders, in_doubt: false, lock }))
    }

    fn bytes(&self, snapshot: &Snapshot) -> Result<u64> {
        let sections = snapshot.manifest.base.sections.values().copied().map(Folder::file_size);
        let database = fs::metadata(&self.file).map_err(|error| Error::io(&self.file, error))?;
        Ok(sections.sum::<u64>() + database.len())
    }
}

struct Session<'a> {
    store: &'a Embedded,
    /// The database, and the generation of its base.
    published: Option<(Arc<Database>, u64)>,
    /// How many folders were made for the store, its own included.
    made_folders: usize,
    /// A new base may or may not be published, so both bases have to stay.
    in_doubt: bool,
    lock: File,
}

impl Session<'_> {
    /// False if another folder has taken the place of the one that was locked.
    fn holds_the_store(&self) -> bool {
        is_at(&self.lock, &self.store.folder.join(LOCK))
    }

    fn publish(&mut self, manifest: &Manifest, changes: Changes) -> Result<()> {
        let (Embedded { folder, file, .. }, generation) = (self.store, manifest.base.generation);
        let next = folder.join(NEXT_DATABASE);
        Folder::of_base(folder, generation).sync()?;
        Database::create(&next, manifest, changes)?;
        sync_folder(folder)?;
        let mut parent = folder.clone();
        for _ in 0..self.made_folders.max(self.published.is_none().into()) {
            parent.push("..");
            sync_folder(&parent)?;
        }
        self.in_doubt = true;
        fs::rename(&next, file).map_err(|error| Error::io(file, error))?;
        sync_folder(folder)?;
        let database = self.store.database()?;
        let database = database.ok_or_else(|| Error::io(file, "it was removed"))?;
        (self.published, self.in_doubt) = (Some((database, generation)), false);
        Ok(())
    }
}

impl Writer for Session<'_> {
    fn site(&mut self, generation: u64, memory: usize) -> Result<Site> {
        // A build is long, and often interrupted, and a reader may lack the right to recover.
        self.published.iter().for_each(|(database, _)| database.close_writer());
        let folder = Folder::of_base(&self.store.folder, generation);
        fs::create_dir(&folder.0).map_err(|error| Error::io(&folder.0, error))?;
        let scratch = Arc::new(LocalScratch::new(&self.store.folder, memory / 4));
        Ok(Site { volume: Arc::new(folder), scratch })
    }

    fn commit(&mut self, manifest: &Manifest, changes: Changes) -> Result<()> {
        let folder = &self.store.folder;
        if !self.holds_the_store() {
            return Err(Error::io(folder, "the store was moved or replaced during the write"));
        }
        match &self.published {
            Some((database, generation)) if *generation == manifest.base.generation => {
                database.commit(manifest, changes)
            }
            _ => self.publish(manifest, changes),
        }
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        if self.in_doubt || !self.holds_the_store() {
            return;
        }
        let (store, generation) =
            (self.store, self.published.as_ref().map(|published| published.1));
        store.sweep(generation);
        if cfg!(unix) && generation.is_none() && store.bases().next().is_none() {
            let _ = fs::remove_file(store.folder.join(LOCK));
            let _ = store.folder.ancestors().take(self.made_folders).try_for_each(fs::remove_dir);
        }
    }
}
