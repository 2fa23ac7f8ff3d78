//! The file under redb, with a checksum for each page that is verified when the page is read.
//!
//! redb trusts what it reads, and may panic or answer wrongly on a damaged page. Its own check
//! reads the whole file, which would make opening a store slower with each edit.
//!
//! After redb's header page, the file is groups of one page of checksums and the pages that they
//! cover. redb never writes to a page that a commit refers to, and syncs before it commits, so a
//! crash can part only unused pages from their checksums.

use crate::folder::checksum;
use redb::backends::FileBackend;
use redb::{BackendError, StorageBackend};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::{Bound, Range};

const PAGE: u64 = 4096;
/// The pages whose checksums fill one.
const GROUP: u64 = PAGE / 4;
/// The header changes in place, and has its own checksums for all but these bytes: the size of a
/// page, and the header pages and data pages of a region.
const GEOMETRY: (Range<usize>, [u8; 12]) = (12..24, [0, 0x10, 0, 0, 0, 0, 0, 0, 0, 0, 0x10, 0]);

type Outcome<T> = Result<T, BackendError>;

#[derive(Debug)]
pub(crate) struct Pages(FileBackend);

/// Pages that follow each other in the file.
struct Run {
    /// redb's number for the first.
    first: usize,
    at: u64,
    checksums_at: u64,
    /// Their part of the request.
    bytes: Range<usize>,
}

/// Where the `len` bytes lie that redb has at `offset`, which is past the header.
fn runs(offset: u64, len: usize) -> Outcome<impl Iterator<Item = Run>> {
    if !(offset | len as u64).is_multiple_of(PAGE) {
        return Err(damaged(format!("it refers to a part of a page at byte {offset}")));
    }
    let mut done = 0;
    Ok(std::iter::from_fn(move || {
        let page = (offset + done as u64) / PAGE;
        let (group, place) = ((page - 1) / GROUP, (page - 1) % GROUP);
        let start = (1 + group * (GROUP + 1)) * PAGE;
        let bytes = done..len.min(done + ((GROUP - place) * PAGE) as usize);
        done = bytes.end;
        let (at, checksums_at) = (start + (1 + place) * PAGE, start + 4 * place);
        (!bytes.is_empty()).then_some(Run { first: page as usize, at, checksums_at, bytes })
    }))
}

impl Run {
    fn checksums(&self, request: &[u8]) -> Vec<[u8; 4]> {
        let pages = request[self.bytes.clone()].chunks(PAGE as usize);
        (self.first..).zip(pages).map(|(number, page)| checksum(0, number, page)).collect()
    }
}

fn damaged(cause: String) -> BackendError {
    io::Error::new(ErrorKind::InvalidData, cause).into()
}

impl Pages {
    pub(crate) fn new(file: File) -> Self {
        Self(FileBackend::new(file))
    }

    fn read_header(&self, out: &mut [u8]) -> Outcome<()> {
        self.0.read(0, out)?;
        match out.get(GEOMETRY.0) {
            Some(found) if *found != GEOMETRY.1 => Err(damaged("its header is wrong".into())),
            _ => Ok(()),
        }
    }
}

impl StorageBackend for Pages {
    fn len(&self) -> Outcome<u64> {
        let len = self.0.len()?;
        Ok(len - (len / PAGE).saturating_sub(1).div_ceil(GROUP + 1) * PAGE)
    }

    fn set_len(&self, len: u64) -> Outcome<()> {
        self.0.set_len(len + (len / PAGE).saturating_sub(1).div_ceil(GROUP) * PAGE)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Outcome<()> {
        if offset == 0 {
            return self.read_header(out);
        }
        for run in runs(offset, out.len())? {
            self.0.read(run.at, &mut out[run.bytes.clone()])?;
            let found = run.checksums(out);
            let mut stored = vec![[0; 4]; found.len()];
            self.0.read(run.checksums_at, stored.as_flattened_mut())?;
            if let Some(wrong) = (0..found.len()).find(|&page| found[page] != stored[page]) {
                let at = run.at + wrong as u64 * PAGE;
                return Err(damaged(format!("the page at byte {at} fails its checksum")));
            }
        }
        Ok(())
    }

    fn write(&self, offset: u64, data: &[u8]) -> Outcome<()> {
        if offset == 0 {
            return self.0.write(0, data);
        }
        runs(offset, data.len())?.try_for_each(|run| {
            self.0.write(run.at, &data[run.bytes.clone()])?;
            self.0.write(run.checksums_at, run.checksums(data).as_flattened())
        })
    }

    fn sync_data(&self) -> Outcome<()> {
        self.0.sync_data()
    }

    fn close(&self) -> Outcome<()> {
        self.0.close()
    }

    fn try_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<bool> {
        self.0.try_lock_range(start, end)
    }

    fn try_lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<bool> {
        self.0.try_lock_shared_range(start, end)
    }

    fn lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<()> {
        self.0.lock_range(start, end)
    }

    fn lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<()> {
        self.0.lock_shared_range(start, end)
    }

    fn unlock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<()> {
        self.0.unlock_range(start, end)
    }

    fn query_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<bool> {
        self.0.query_lock_range(start, end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_comes_back() {
        let pages = Pages::new(tempfile::tempfile().unwrap());
        for count in [0, 1, 2, GROUP, GROUP + 1, GROUP + 2, 2 * GROUP + 1, 2 * GROUP + 2, 3] {
            pages.set_len(count * PAGE).unwrap();
            assert_eq!(pages.len().unwrap(), count * PAGE);
        }
    }

    #[test]
    fn a_write_across_groups_comes_back_and_damage_is_found_only_where_it_is() {
        let pages = Pages::new(tempfile::tempfile().unwrap());
        pages.set_len((GROUP + 3) * PAGE).unwrap();
        let (offset, data) =
            ((GROUP - 1) * PAGE, Vec::from_iter((0..4 * PAGE).map(|n| (n / 77) as u8)));
        pages.write(offset, &data).unwrap();
        let mut out = vec![0; data.len()];
        pages.read(offset, &mut out).unwrap();
        assert_eq!(out, data);
        assert_eq!(pages.len().unwrap(), (GROUP + 3) * PAGE);

        pages.0.write(pages.0.len().unwrap() - 1, &[!data[data.len() - 1]]).unwrap();
        assert!(pages.read(offset, &mut out).is_err());
        pages.read(offset, &mut out[..3 * PAGE as usize]).unwrap();
    }
}
