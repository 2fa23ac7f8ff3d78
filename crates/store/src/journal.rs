//! The record of what a writer makes and replaces, which is the only licence to remove anything.
//!
//! It is the text of the lock file, and is empty between builds. A line is written before the
//! thing that it names is made, so whatever a killed writer leaves is listed:
//!
//! ```text
//! begin 8          base-8 is being built
//! file 8 spo.1     and has this file
//! ready 8          its manifest is written, and is about to be renamed
//! file 7 spo.1     base-7 is being replaced, and has this file
//! ```
//!
//! Everything listed may go, but for the base that the manifest names.

use crate::database::NEXT_DATABASE;
use crate::folder::base_path;
use crate::{Error, Faults, Result};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind::NotFound, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub(crate) const LOCK: &str = "write.lock";

/// The journal, open in the hands of the one writer.
pub(crate) struct Journal {
    folder: PathBuf,
    pub(crate) file: Mutex<File>,
}

/// What a journal says, by generation.
#[derive(Default)]
pub(crate) struct Entries(BTreeMap<u64, Entry>);

#[derive(Default)]
struct Entry {
    is_begun: bool,
    is_ready: bool,
    files: Vec<String>,
}

impl Entries {
    /// Passes over what it does not understand, such as a line that a crash has cut short.
    pub(crate) fn parse(text: &[u8]) -> Self {
        let mut entries = BTreeMap::<u64, Entry>::new();
        let is_name = |name: &str| !name.starts_with('.') && !name.contains(['/', '\\', ':']);
        for line in String::from_utf8_lossy(text).split_inclusive('\n') {
            let words = Vec::from_iter(line.strip_suffix('\n').unwrap_or_default().split(' '));
            let Some(Ok(generation)) = words.get(1).map(|number| number.parse()) else { continue };
            match words[..] {
                ["begin", _] => {
                    entries.insert(generation, Entry { is_begun: true, ..Entry::default() });
                }
                ["ready", _] => entries.entry(generation).or_default().is_ready = true,
                ["file", _, name] if is_name(name) => {
                    entries.entry(generation).or_default().files.push(name.into());
                }
                _ => {}
            }
        }
        Self(entries)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this base was begun, and has never been the store's.
    pub(crate) fn is_unpublished(&self, folder: &Path, generation: u64) -> bool {
        let keeps_manifest = || base_path(folder, generation).join(NEXT_DATABASE).exists();
        let entry = self.0.get(&generation);
        entry.is_some_and(|entry| entry.is_begun && (!entry.is_ready || keeps_manifest()))
    }
}

impl Journal {
    /// `file` is the locked file of the store in `folder`.
    pub(crate) fn new(folder: &Path, file: File) -> Self {
        Self { folder: folder.into(), file: Mutex::new(file) }
    }

    fn with_file<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        work(&mut crate::database::locked(&self.file))
            .map_err(|error| Error::io(&self.folder.join(LOCK), error))
    }

    pub(crate) fn text(&self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        self.with_file(|file| file.rewind().and_then(|()| file.read_to_end(&mut text)))?;
        Ok(text)
    }

    fn append(&self, lines: &str, is_durable: bool) -> Result<()> {
        self.with_file(|file| {
            file.seek(SeekFrom::End(0))?;
            file.write_all(lines.as_bytes())?;
            if is_durable { file.sync_data() } else { Ok(()) }
        })
    }

    pub(crate) fn begin(&self, generation: u64) -> Result<()> {
        self.append(&format!("\nbegin {generation}\n"), true)
    }

    /// Not synced: if the power fails first, the file is left behind, which does no harm.
    pub(crate) fn file(&self, generation: u64, name: &str) -> Result<()> {
        self.append(&format!("file {generation} {name}\n"), false)
    }

    /// Says that `generation` is about to take the place of the base that has the files `old`.
    pub(crate) fn ready(&self, generation: u64, old: Option<&crate::BaseInfo>) -> Result<()> {
        let mut lines = format!("ready {generation}\n");
        for (base, name) in old.iter().flat_map(|old| old.sections.keys().map(move |n| (old, n))) {
            lines += &format!("file {} {name}\n", base.generation);
        }
        self.append(&lines, true)
    }

    /// Removes the listed files of every base but `keep`, and each folder that this empties. What
    /// cannot be removed now stays listed for the next write. Says whether nothing is left listed.
    pub(crate) fn sweep(&self, keep: Option<u64>) -> bool {
        let Ok(text) = self.text() else { return false };
        let mut is_clean = true;
        for (generation, entry) in Entries::parse(&text).0 {
            let base = base_path(&self.folder, generation);
            // A link was put there by someone else, and may lead to what others use too.
            if Some(generation) == keep || !base.symlink_metadata().is_ok_and(|it| it.is_dir()) {
                continue;
            }
            // In order, so that a manifest that was never published outlasts its sections.
            let removed = entry.files.iter().all(|name| {
                fs::remove_file(base.join(name)).err().is_none_or(|error| error.kind() == NotFound)
            });
            let has_others = |error: io::Error| error.kind() == io::ErrorKind::DirectoryNotEmpty;
            is_clean &= removed && fs::remove_dir(&base).err().is_none_or(has_others);
        }
        is_clean && (text.is_empty() || self.with_file(|file| file.set_len(0)).is_ok())
    }
}
