//! A base in a folder: a mapped file for each section.
//!
//! A file is the section's bytes, a CRC-32 for each 4 KiB block of them, and their length. A
//! block is verified when it is first read, so opening reads almost nothing.

use crate::database::locked;
use crate::section::word;
use crate::{Blocks, Error, Faults, Result, Section, SectionSink, Volume};
use memmap2::Mmap;
use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

const BLOCK: usize = 4096;
const BUFFER: usize = 64 * BLOCK;

pub(crate) fn base_path(store: &Path, generation: u64) -> PathBuf {
    store.join(format!("base-{generation}"))
}

/// Makes a file, given its name.
type Maker = Box<dyn Fn(&str) -> Result<File> + Send + Sync>;

pub(crate) struct Folder {
    path: PathBuf,
    /// Only a base that is being built has one.
    maker: Option<Maker>,
    made: Mutex<Vec<String>>,
}

impl Folder {
    pub(crate) fn published(path: PathBuf) -> Self {
        Self { path, maker: None, made: Mutex::default() }
    }

    pub(crate) fn building(path: PathBuf, maker: Maker) -> Self {
        Self { path, maker: Some(maker), made: Mutex::default() }
    }

    /// A new file in the folder, which is not a section.
    pub(crate) fn make(&self, name: &str) -> Result<File> {
        let published = || Error::invalid(format!("cannot add {name} to a published base"));
        self.maker.as_ref().ok_or_else(published)?(name)
    }

    /// The size of the file for a section of `len` bytes.
    pub(crate) fn file_size(len: u64) -> u64 {
        len.saturating_add(4 * len.div_ceil(BLOCK as u64) + 8)
    }

    /// Whether the file ends in a length that fits its size, as a section does.
    pub(crate) fn is_section(path: &Path) -> bool {
        let fits = |mut file: File| {
            let (size, mut len) = (file.seek(SeekFrom::End(-8))? + 8, [0; 8]);
            file.read_exact(&mut len).map(|()| Self::file_size(u64::from_le_bytes(len)) == size)
        };
        path.is_file() && File::open(path).and_then(fits).unwrap_or(false)
    }

    /// Makes the sections and their names durable.
    pub(crate) fn sync(&self) -> Result<()> {
        self.names()?.iter().try_for_each(|name| sync(&self.path.join(name)))?;
        sync_folder(&self.path)
    }
}

fn sync(path: &Path) -> Result<()> {
    // Windows syncs only what is open for writing, and on Unix the mode may not allow that.
    File::options()
        .read(true)
        .write(cfg!(windows))
        .open(path)
        .and_then(|file| file.sync_all())
        .map_err(|error| Error::io(path, error))
}

/// Makes a folder's list of names durable, where that can be done: not on Windows, on some file
/// systems, or in a parent that may not be read.
pub fn sync_folder(path: &Path) -> Result<()> {
    use std::io::ErrorKind::{InvalidInput, PermissionDenied, ReadOnlyFilesystem, Unsupported};
    let impossible = [InvalidInput, PermissionDenied, ReadOnlyFilesystem, Unsupported];
    match File::open(path).and_then(|folder| folder.sync_all()) {
        Err(error) if !impossible.contains(&error.kind()) => Err(Error::io(path, error)),
        _ => Ok(()),
    }
}

impl Volume for Folder {
    fn create(&self, name: &str) -> Result<Box<dyn SectionSink>> {
        let (path, file) = (self.path.join(name), self.make(name)?);
        locked(&self.made).push(name.into());
        Ok(Box::new(Sink {
            path,
            file,
            seed: seed(name),
            buffer: Vec::new(),
            checksums: Vec::new(),
            len: 0,
        }))
    }

    fn open(&self, name: &str) -> Result<Section> {
        let path = self.path.join(name);
        let place = path.display().to_string();
        let file = File::open(&path).map_err(|error| match error.kind() {
            std::io::ErrorKind::NotFound => Error::damaged(&place, "the file is missing"),
            _ => Error::io(&path, error),
        })?;
        #[allow(unsafe_code)]
        // SAFETY: a finished section is never written again; it is only ever unlinked, which
        // leaves a mapping intact.
        let map = unsafe { Mmap::map(&file) }.map_err(|error| Error::io(&path, error))?;
        let len = word(&map, map.len().saturating_sub(8));
        let blocks = len.div_ceil(BLOCK as u64);
        if Self::file_size(len) != map.len() as u64 {
            return Err(Error::damaged(&place, "the file is truncated or has the wrong length"));
        }
        let verified = (0..blocks.div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        let mapped =
            Mapped { place: place.clone(), map, len: len as usize, seed: seed(name), verified };
        Ok(Section::mapped(&place, len, Arc::new(mapped)))
    }

    fn names(&self) -> Result<Vec<String>> {
        Ok(locked(&self.made).clone())
    }
}

fn seed(name: &str) -> u32 {
    crc32fast::hash(name.as_bytes())
}

/// The section's name and the block's number go into the checksum, so a block in the wrong place fails it.
pub(crate) fn checksum(seed: u32, block: usize, bytes: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial(seed ^ block as u32);
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

struct Sink {
    path: PathBuf,
    file: File,
    seed: u32,
    buffer: Vec<u8>,
    checksums: Vec<u8>,
    len: u64,
}

impl Sink {
    fn drain(&mut self, count: usize) -> Result<()> {
        for block in self.buffer[..count].chunks(BLOCK) {
            self.checksums.extend(checksum(self.seed, self.checksums.len() / 4, block));
        }
        self.file.write_all(&self.buffer[..count]).map_err(|error| Error::io(&self.path, error))?;
        self.buffer.drain(..count);
        self.len += count as u64;
        if self.len.is_multiple_of(32 * BUFFER as u64) {
            start_writing_out(&self.file);
        }
        Ok(())
    }
}

impl SectionSink for Sink {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        for part in bytes.chunks(BUFFER) {
            self.buffer.extend_from_slice(part);
            if self.buffer.len() >= BUFFER {
                self.drain(BUFFER)?;
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.drain(self.buffer.len())?;
        self.checksums.extend(self.len.to_le_bytes());
        self.file.write_all(&self.checksums).map_err(|error| Error::io(&self.path, error))?;
        start_writing_out(&self.file);
        Ok(())
    }
}

/// Has the disk work while the build goes on. The sync at its end reports any failure.
#[allow(unsafe_code, unused_variables)]
fn start_writing_out(file: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes an open descriptor and some numbers, and touches no memory of ours.
    unsafe {
        use std::os::fd::AsRawFd;
        libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE);
    }
}

pub(crate) struct Mapped {
    place: String,
    map: Mmap,
    len: usize,
    seed: u32,
    verified: Box<[AtomicU64]>,
}

impl Mapped {
    #[inline(always)]
    fn is_verified(&self, block: usize) -> bool {
        self.verified
            .get(block / 64)
            .is_some_and(|bits| bits.load(Relaxed) >> (block % 64) & 1 == 1)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, offset: u64) {
        crate::prefetch(&self.map, offset as usize);
    }

    /// A few bytes, if they need no further check.
    #[inline(always)]
    pub(crate) fn already_verified(&self, offset: u64, len: usize) -> Option<&[u8]> {
        let start = usize::try_from(offset).ok()?;
        let end = start.checked_add(len).filter(|&end| end <= self.len && len <= BLOCK)?;
        (self.is_verified(start / BLOCK) && self.is_verified(end.saturating_sub(1) / BLOCK))
            .then(|| &self.map[start..end])
    }

    #[cold]
    fn verify_block(&self, block: usize) -> Result<()> {
        let bytes = &self.map[block * BLOCK..self.len.min((block + 1) * BLOCK)];
        if self.map[self.len + 4 * block..][..4] != checksum(self.seed, block, bytes) {
            return Err(Error::damaged(
                &self.place,
                format!("the block at byte {} fails its checksum", block * BLOCK),
            ));
        }
        self.verified[block / 64].fetch_or(1 << (block % 64), Relaxed);
        Ok(())
    }
}

impl Blocks for Mapped {
    fn read(&self, offset: u64, len: usize) -> Result<Cow<'_, [u8]>> {
        let (start, end) = (offset as usize, offset as usize + len);
        let mut block = start / BLOCK;
        while block * BLOCK < end {
            if !self.is_verified(block) {
                self.verify_block(block)?;
            }
            block += 1;
        }
        Ok(Cow::Borrowed(&self.map[start..end]))
    }

    fn verify(&self) -> Result<()> {
        (0..self.len.div_ceil(BLOCK)).try_for_each(|block| self.verify_block(block))
    }
}
