//! Space for what one stage of a build leaves for the next.

use crate::{Error, Faults, Result};
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most bytes in a blob.
pub(crate) const BLOB: usize = 128 << 10;

/// The name of some bytes in a [`Scratch`].
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Blob(pub u64);

/// Holds blobs until they are released or the build ends.
pub trait Scratch: Send + Sync {
    /// Keeps at most 128 KiB.
    fn put(&self, bytes: Vec<u8>) -> Result<Blob>;

    /// The bytes that were put.
    fn get(&self, blob: Blob) -> Result<Arc<Vec<u8>>>;

    /// Frees the blobs.
    fn release(&self, blobs: &[Blob]) -> Result<()>;
}

/// Keeps blobs in memory up to a budget, and the rest in one nameless file, which the system
/// removes however the process ends.
pub struct LocalScratch {
    folder: PathBuf,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    room: usize,
    blobs: Vec<Option<Place>>,
    file: Option<File>,
    slots: u64,
    free_slots: Vec<u64>,
}

enum Place {
    Memory(Arc<Vec<u8>>),
    Disk { slot: u64, len: usize },
}

impl LocalScratch {
    /// Spills into `folder` beyond `memory` bytes.
    pub fn new(folder: &Path, memory: usize) -> Self {
        Self {
            folder: folder.into(),
            state: Mutex::new(State { room: memory, ..State::default() }),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn at<T>(
        &self,
        state: &mut State,
        slot: u64,
        act: impl FnOnce(&mut File) -> std::io::Result<T>,
    ) -> Result<T> {
        let seek_and_act = || {
            let file = match &mut state.file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile_in(&self.folder)?),
            };
            file.seek(SeekFrom::Start(slot * BLOB as u64))?;
            act(file)
        };
        seek_and_act().map_err(|error| {
            Error::io(&self.folder, format!("the build's temporary file: {error}"))
        })
    }
}

impl Scratch for LocalScratch {
    fn put(&self, mut bytes: Vec<u8>) -> Result<Blob> {
        let mut state = self.state();
        let place = if bytes.len() <= state.room {
            state.room -= bytes.len();
            bytes.shrink_to_fit();
            Place::Memory(Arc::new(bytes))
        } else {
            let slot = state.free_slots.pop().unwrap_or(state.slots);
            state.slots = state.slots.max(slot + 1);
            self.at(&mut state, slot, |file| file.write_all(&bytes))?;
            Place::Disk { slot, len: bytes.len() }
        };
        state.blobs.push(Some(place));
        Ok(Blob(state.blobs.len() as u64 - 1))
    }

    fn get(&self, Blob(blob): Blob) -> Result<Arc<Vec<u8>>> {
        let mut state = self.state();
        match state.blobs.get(blob as usize) {
            Some(Some(Place::Memory(bytes))) => Ok(bytes.clone()),
            Some(&Some(Place::Disk { slot, len })) => {
                let mut bytes = vec![0; len];
                self.at(&mut state, slot, |file| file.read_exact(&mut bytes))?;
                Ok(Arc::new(bytes))
            }
            _ => Err(Error::damaged("the build's scratch space", "a released blob was read")),
        }
    }

    fn release(&self, blobs: &[Blob]) -> Result<()> {
        let mut state = self.state();
        for blob in blobs {
            match state.blobs.get_mut(blob.0 as usize).and_then(Option::take) {
                Some(Place::Memory(bytes)) => state.room += bytes.len(),
                Some(Place::Disk { slot, .. }) => state.free_slots.push(slot),
                None => {}
            }
        }
        Ok(())
    }
}
