//! Opening an SQLite file without leaving anything beside it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use tempfile::TempDir;

/// A file that must stay as it was for what is read from it to be true.
pub(super) struct Unlocked {
    path: PathBuf,
    state: (u64, Option<SystemTime>),
    /// The folder of a copy, if the file is one.
    _copy: Option<TempDir>,
}

impl Unlocked {
    pub(super) fn has_changed(&self) -> bool {
        Self::state(&self.path).ok() != Some(self.state)
    }

    fn state(path: &Path) -> io::Result<(u64, Option<SystemTime>)> {
        fs::metadata(path).map(|file| (file.len(), file.modified().ok()))
    }
}

/// The URI by which to open a file so that nothing is made beside it.
///
/// SQLite reads a file in WAL mode through its `-wal` and `-shm`, and makes those if they are not
/// there. They would be this user's, and would keep the owner from writing. Without a log the file
/// is whole, and is opened as one that cannot change. With a log but no `-shm`, a copy is read.
pub(super) fn location(path: &Path) -> io::Result<(String, Option<Unlocked>)> {
    let (path, mut header) = (fs::canonicalize(path)?, Vec::new());
    File::open(&path)?.take(20).read_to_end(&mut header)?;
    let beside = |path: &Path, suffix: &str| {
        let mut name = path.as_os_str().to_owned();
        name.push(suffix);
        PathBuf::from(name)
    };
    let uri = |path: &Path, parameters: &str| {
        let name = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
        format!("file:{name}{parameters}")
    };
    let (log, state) = (beside(&path, "-wal"), Unlocked::state(&path)?);
    if header.get(19) != Some(&2) || log.exists() && beside(&path, "-shm").exists() {
        return Ok((uri(&path, ""), None));
    }
    if !fs::metadata(&log).is_ok_and(|log| log.len() > 0) {
        return Ok((uri(&path, "?immutable=1"), Some(Unlocked { path, state, _copy: None })));
    }
    let folder = tempfile::tempdir()?;
    let copy = folder.path().join("copy");
    fs::copy(&path, &copy).and_then(|_| fs::copy(&log, beside(&copy, "-wal")))?;
    Ok((uri(&copy, ""), Some(Unlocked { path, state, _copy: Some(folder) })))
}
