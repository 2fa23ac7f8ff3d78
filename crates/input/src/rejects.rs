//! The rejects file, written in the order of the input.
//!
//! It may hold a user's mended statements, so it is replaced only once all the input is read.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::Error;

pub(crate) struct Rejects {
    path: PathBuf,
    file: File,
    running: Mutex<BTreeSet<u64>>,
    job_ended: Condvar,
}

impl Rejects {
    pub(crate) fn create(path: &Path) -> Result<Self, Error> {
        // Opening a pipe twice would end it for its reader.
        let is_special = path.exists() && !path.is_file();
        let writable = if is_special {
            Ok(())
        } else {
            File::options().append(true).create(true).open(path).map(drop)
        };
        let file =
            writable.and_then(|()| tempfile::tempfile()).map_err(|cause| failure(path, cause))?;
        let path = path.to_owned();
        Ok(Self { path, file, running: Mutex::default(), job_ended: Condvar::new() })
    }

    /// Holds back the writes of later jobs until the result is dropped. Jobs must begin in order.
    pub(crate) fn begin(&self, job: u64) -> Turn<'_> {
        self.running().insert(job);
        Turn { rejects: self, job }
    }

    /// Writes `text` once all earlier jobs have ended. They never wait for a later one.
    pub(crate) fn write(&self, job: u64, text: &[u8]) -> Result<(), Error> {
        drop(self.job_ended.wait_while(self.running(), |running| running.first() != Some(&job)));
        (&self.file).write_all(text).map_err(|cause| failure(&self.path, cause))
    }

    pub(crate) fn finish(&self) -> Result<(), Error> {
        let copy = |mut kept: &File| {
            kept.rewind().and_then(|()| io::copy(&mut kept, &mut File::create(&self.path)?))
        };
        copy(&self.file).map(drop).map_err(|cause| failure(&self.path, cause))
    }

    fn running(&self) -> MutexGuard<'_, BTreeSet<u64>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn failure(path: &Path, cause: std::io::Error) -> Error {
    Error::Rejects { file: path.display().to_string(), cause }
}

/// A job's place in the queue of writers.
pub(crate) struct Turn<'a> {
    rejects: &'a Rejects,
    job: u64,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.rejects.running().remove(&self.job);
        self.rejects.job_ended.notify_all();
    }
}
