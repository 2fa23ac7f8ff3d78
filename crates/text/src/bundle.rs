//! The files of a tantivy index of one segment, kept as one section of a base.
//!
//! The section is the files, a JSON table of their places by extension, and the table's offset.

use pathloom_store::{Error, Faults, Result, Section, Volume};
use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use tantivy::directory::error::{DeleteError, OpenReadError, OpenWriteError};
use tantivy::directory::{
    FileHandle, FileSlice, OwnedBytes, RamDirectory, WatchCallback, WatchHandle, WritePtr,
};
use tantivy::{Directory, HasLen, Index};

const META: &str = "meta.json";
/// Stands in for the segment's random id, so that the same input gives the same bytes.
const SEGMENT_ID: &str = "00000000-0000-0000-0000-000000000000";

type Places = BTreeMap<String, Range<u64>>;

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().into_owned()
}

pub(crate) fn write(
    volume: &dyn Volume,
    name: &str,
    index: &Index,
    files: &RamDirectory,
) -> Result<()> {
    let failed = |error: &dyn std::fmt::Display| Error::damaged(name, error);
    let meta = files.atomic_read(Path::new(META)).map_err(|error| failed(&error))?;
    let mut meta: serde_json::Value =
        serde_json::from_slice(&meta).map_err(|error| failed(&error))?;
    meta["segments"][0]["segment_id"] = SEGMENT_ID.into();
    let mut contents =
        BTreeMap::from([(extension(Path::new(META)), meta.to_string().into_bytes())]);
    for path in
        index.directory().list_managed_files().iter().filter(|path| *path != Path::new(META))
    {
        contents.insert(extension(path), files.atomic_read(path).map_err(|error| failed(&error))?);
    }
    let (mut sink, mut places, mut end) = (volume.create(name)?, Places::new(), 0);
    for (extension, bytes) in contents {
        sink.write(&bytes)?;
        places.insert(extension, end..end + bytes.len() as u64);
        end += bytes.len() as u64;
    }
    sink.write(&serde_json::to_vec(&places).map_err(|error| failed(&error))?)?;
    sink.write(&end.to_le_bytes())?;
    sink.finish()
}

/// A read-only tantivy directory over a section.
#[derive(Clone)]
pub(crate) struct Bundle {
    section: Section,
    places: Places,
}

impl Bundle {
    pub(crate) fn open(section: Section) -> Result<Self> {
        let end = section.size().saturating_sub(8);
        let start = section.number(end)?.min(end);
        let places = serde_json::from_slice(&section.read(start, (end - start) as usize)?);
        let places: Places = places.map_err(|error| section.damaged(error))?;
        // tantivy may panic on a part of a file.
        let follows =
            |end, place: &Range<u64>| (end == place.start && end <= place.end).then_some(place.end);
        if places.values().try_fold(0, follows) != Some(start) {
            return Err(section.damaged("its table does not fit its files"));
        }
        Ok(Self { places, section })
    }

    fn file(&self, path: &Path) -> Result<File, OpenReadError> {
        let hidden = path.to_string_lossy().starts_with('.');
        let place = self.places.get(&extension(path)).filter(|_| !hidden);
        let place = place.ok_or_else(|| OpenReadError::FileDoesNotExist(path.into()))?;
        Ok(File { section: self.section.clone(), place: place.clone() })
    }
}

/// A whole section as one of tantivy's files.
pub(crate) fn whole(section: &Section) -> FileSlice {
    FileSlice::new(Arc::new(File { section: section.clone(), place: 0..section.size() }))
}

struct File {
    section: Section,
    place: Range<u64>,
}

impl std::fmt::Debug for Bundle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.places.fmt(f)
    }
}

impl std::fmt::Debug for File {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.place.fmt(f)
    }
}

impl HasLen for File {
    fn len(&self) -> usize {
        (self.place.end - self.place.start) as usize
    }
}

impl FileHandle for File {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        Ok(OwnedBytes::new(
            self.section.read(self.place.start + range.start as u64, range.len())?.into_owned(),
        ))
    }
}

fn read_only() -> io::Error {
    io::ErrorKind::ReadOnlyFilesystem.into()
}

impl Directory for Bundle {
    fn get_file_handle(&self, path: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        Ok(Arc::new(self.file(path)?))
    }

    fn exists(&self, path: &Path) -> Result<bool, OpenReadError> {
        Ok(self.file(path).is_ok())
    }

    fn atomic_read(&self, path: &Path) -> Result<Vec<u8>, OpenReadError> {
        let file = self.file(path)?;
        let bytes = file
            .read_bytes(0..file.len())
            .map_err(|error| OpenReadError::wrap_io_error(error, path.into()))?;
        Ok(bytes.to_vec())
    }

    fn delete(&self, path: &Path) -> Result<(), DeleteError> {
        Err(DeleteError::IoError { io_error: Arc::new(read_only()), filepath: path.into() })
    }

    fn open_write(&self, path: &Path) -> Result<WritePtr, OpenWriteError> {
        Err(OpenWriteError::wrap_io_error(read_only(), path.into()))
    }

    fn atomic_write(&self, _: &Path, _: &[u8]) -> io::Result<()> {
        Err(read_only())
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    fn watch(&self, _: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}
