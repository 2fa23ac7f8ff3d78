//! The embedded store: a folder with a database and a folder for the base.
//!
//! An edit is a commit in the database. A new base comes with a new database, and renaming that
//! publishes both. A base is made durable before then, and removed only after the next one is.

use crate::backend::another_writer;
use crate::database::{DATABASE, Database, locked};
use crate::folder::{Folder, base_path};
use crate::journal::{Entries, Journal, LOCK};
use crate::session::Session;
use crate::{Access, Backend, Error, Faults, Result, Snapshot, Writer};
use std::fs::{self, File, TryLockError};
use std::io::ErrorKind::{AlreadyExists, NotFound};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Every base has this section.
const FIRST_SECTION: &str = "dictionary.text";

/// A store in a folder.
pub struct Embedded {
    pub(crate) folder: PathBuf,
    pub(crate) file: PathBuf,
    database: Mutex<Option<Arc<Database>>>,
}

/// Whether `path` still names the open file.
pub(crate) fn is_at(file: &File, path: &Path) -> bool {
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

/// The generation that a folder's name gives.
fn generation(name: &std::ffi::OsStr) -> Option<u64> {
    name.to_str()?.strip_prefix("base-")?.parse().ok()
}

impl Embedded {
    /// Whether `folder` holds a store.
    pub fn is_in(folder: &Path) -> bool {
        folder.join(DATABASE).is_file()
    }

    /// Takes from the folder `copy` the rights that others lack to the store in `original`.
    pub fn restrict(copy: &Path, original: &Path) -> Result<()> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            let mode = |path: &Path| path.metadata().map_or(0o777, |it| it.permissions().mode());
            // Who may read the manifest may also enter the folder.
            let readers = mode(&original.join(DATABASE)) & 0o044;
            let allowed = 0o7700 | mode(original) & (readers | readers >> 1 | readers >> 2);
            if mode(copy) & 0o077 & !allowed != 0 {
                let limited = fs::Permissions::from_mode(mode(copy) & allowed);
                fs::set_permissions(copy, limited).map_err(|error| Error::io(copy, error))?;
            }
        }
        #[cfg(not(unix))]
        let _ = (copy, original);
        Ok(())
    }

    /// Fails if writing to `file` would harm a store.
    pub fn protect(file: &Path) -> Result<()> {
        let Ok(real) = file.canonicalize() else { return Ok(()) };
        let mut names = real.ancestors().filter_map(|path| path.parent().zip(path.file_name()));
        let is_own = names.next().is_some_and(|(folder, name)| {
            (name == DATABASE || name == LOCK) && Self::is_in(folder)
        }) || names
            .next()
            .is_some_and(|(_, name)| generation(name).is_some() && Folder::is_section(&real));
        if is_own {
            let message =
                format!("{} is part of a store, and would be overwritten", file.display());
            return Err(Error::invalid(message));
        }
        Ok(())
    }

    /// The store in `folder`, which need not exist yet.
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), file: folder.join(DATABASE), database: Mutex::default() }
    }

    /// The database that the folder has now. A build replaces it, and so does restoring a backup.
    pub(crate) fn database(&self) -> Result<Option<Arc<Database>>> {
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

    /// `journal` is the writer's own, which on Windows nobody else can read.
    fn read(&self, journal: Option<&Journal>) -> Result<Option<Arc<Snapshot>>> {
        let Some(database) = self.database()? else {
            return self.expect_no_base(journal).map(|()| None);
        };
        // Once a read has failed, redb refuses all others until the file is opened anew.
        database.snapshot().map(Some).inspect_err(|_| *locked(&self.database) = None)
    }

    /// The folders named as bases are, but for one that a first write has begun.
    fn strange_bases(&self, journal: Option<&Journal>) -> Result<Vec<u64>> {
        let text = journal.map_or_else(|| self.read_journal(), |own| own.text().map(Some))?;
        let Some(journal) = text.as_deref().map(Entries::parse) else { return Ok(Vec::new()) };
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let bases = entries.filter_map(|entry| generation(&entry.file_name()));
        Ok(bases.filter(|&base| !journal.is_unpublished(&self.folder, base)).collect())
    }

    /// A folder without a manifest is no store, unless it has a base that once had one.
    fn expect_no_base(&self, journal: Option<&Journal>) -> Result<()> {
        let has_sections = |&base: &u64| base_path(&self.folder, base).join(FIRST_SECTION).exists();
        let Some(base) = self.strange_bases(journal)?.into_iter().find(has_sections) else {
            return Ok(());
        };
        let cause = format!(
            "it has base-{base}, but {DATABASE} is missing. Nothing was changed: put that file \
             back, restore a backup, or move the folder away to start anew"
        );
        Err(Error::damaged(self.place(), cause))
    }

    /// `None` if a writer's lock keeps it from being read.
    fn read_journal(&self) -> Result<Option<Vec<u8>>> {
        let path = self.folder.join(LOCK);
        match fs::read(&path) {
            Ok(text) => Ok(Some(text)),
            Err(error) if error.kind() == NotFound => Ok(Some(Vec::new())),
            Err(_) if cfg!(windows) => Ok(None),
            Err(error) => Err(Error::io(&path, error)),
        }
    }

    /// The owner and mode for a new file of the store.
    pub(crate) fn access(&self) -> Access {
        Access::of(&self.file).unwrap_or_else(|| Access::within(&self.folder))
    }

    /// The locked file, and whether it was made for this.
    fn lock(&self, patience: Duration) -> Result<(File, bool)> {
        let (path, start, mut is_new) = (self.folder.join(LOCK), Instant::now(), false);
        loop {
            fs::create_dir_all(&self.folder).map_err(|error| Error::io(&self.folder, error))?;
            let opened = match File::options().read(true).write(true).open(&path) {
                Err(error) if error.kind() == NotFound => {
                    self.access().create_file(&path).inspect(|_| is_new = true)
                }
                other => other,
            };
            // Another writer may make the file first, or fail and take it and its folder away.
            match opened.map(|file| (file.try_lock(), file)) {
                Ok((Ok(()), file)) if is_at(&file, &path) => return Ok((file, is_new)),
                Ok((Err(TryLockError::Error(error)), _)) => return Err(Error::io(&path, error)),
                Err(error)
                    if !matches!(error.kind(), AlreadyExists | NotFound) || path.is_symlink() =>
                {
                    return Err(Error::io(&path, error));
                }
                _ if start.elapsed() >= patience => return Err(another_writer(&self.place())),
                _ => std::thread::sleep(Duration::from_millis(2)),
            }
        }
    }
}

impl Backend for Embedded {
    fn place(&self) -> String {
        self.folder.display().to_string()
    }

    fn folder(&self) -> Option<&Path> {
        Some(&self.folder)
    }

    fn snapshot(&self) -> Result<Option<Arc<Snapshot>>> {
        // A writer may remove the base between our reading its name and opening its files.
        self.read(None).or_else(|_| self.read(None)).or_else(|_| self.read(None))
    }

    fn writer(&self, patience: Duration) -> Result<Box<dyn Writer + '_>> {
        let missing = |folder: &&Path| *folder != Path::new("") && !folder.exists();
        let made_folders = self.folder.ancestors().take_while(missing).count();
        // A store that is damaged, or of a later format, is refused before anything is written.
        // Another's first write may be under way, so a folder is judged by a second look too.
        let is_strange =
            || Ok::<_, Error>(self.snapshot()?.is_none() && !self.strange_bases(None)?.is_empty());
        if is_strange()? && is_strange()? {
            return Err(Error::invalid(format!(
                "{} has folders named base-N but is not a store",
                self.place()
            )));
        }
        let (lock, has_new_lock) = self.lock(patience)?;
        let journal = Arc::new(Journal::new(&self.folder, lock));
        let base = self.read(Some(&journal))?.map(|snapshot| snapshot.manifest.base.clone());
        let text = journal.text()?;
        let is_text = text.iter().any(u8::is_ascii_graphic);
        if base.is_none() && is_text && Entries::parse(&text).is_empty() {
            let place = self.place();
            return Err(Error::invalid(format!(
                "{place} is not a store, and its {LOCK} is not Pathloom's"
            )));
        }
        let database = self.database()?;
        database.iter().try_for_each(|database| database.settle())?;
        journal.sweep(base.as_ref().map(|base| base.generation));
        Ok(Box::new(Session::new(self, journal, database.zip(base), has_new_lock, made_folders)))
    }

    fn bytes(&self, snapshot: &Snapshot) -> Result<u64> {
        let sections = snapshot.manifest.base.sections.values().copied().map(Folder::file_size);
        let database = fs::metadata(&self.file).map_err(|error| Error::io(&self.file, error))?;
        Ok(sections.sum::<u64>() + database.len())
    }
}
