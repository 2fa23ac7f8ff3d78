//! zip and tar archives, which are read as folders are.
//!
//! The members that may be RDF are copied, end to end, into one temporary file without a name. So
//! no name in an archive is ever used as a path, and nothing is left however the process ends.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use crate::compression::Stream;
use crate::entry::{Entry, Place};
use crate::error::printable;
use crate::format::Extension;
use crate::source::{is_rdf, url_path};
use crate::{Error, Options};

/// How many bytes [`Kind::of`] needs.
pub(crate) const HEAD_BYTES: usize = 512;
const TAR_BLOCK: u64 = 512;

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Zip,
    Tar,
}

impl Kind {
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        // The oldest tars have no mark but their header's checksum.
        let is_tar = |block: &[u8]| {
            let sum = block
                .iter()
                .enumerate()
                .map(|(at, &byte)| u32::from(if (148..156).contains(&at) { b' ' } else { byte }));
            block.contains(&0)
                && tar::Header::from_byte_slice(block)
                    .cksum()
                    .is_ok_and(|own| own == sum.sum::<u32>())
        };
        match head {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ => head.get(..HEAD_BYTES).is_some_and(is_tar).then_some(Self::Tar),
        }
    }
}

pub(crate) struct Unpacked {
    file: Mutex<File>,
    members: BTreeMap<String, Range<u64>>,
}

struct Member(Arc<Unpacked>, Range<u64>);

impl Read for Member {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.0.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.1.start))?;
        let read = file.by_ref().take(self.1.end - self.1.start).read(buffer)?;
        self.1.start += read as u64;
        Ok(read)
    }
}

impl Unpacked {
    pub(crate) fn open(self: &Arc<Self>, name: &str) -> io::Result<Stream> {
        let range = self.members.get(name).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(Member(Arc::clone(self), range.clone())))
    }
}

struct Unpacker<'a> {
    options: &'a Options,
    file: File,
    members: BTreeMap<String, Range<u64>>,
    others: Vec<String>,
}

fn scratch(options: &Options) -> io::Result<File> {
    options.scratch.as_ref().map_or_else(tempfile::tempfile, tempfile::tempfile_in)
}

impl Unpacker<'_> {
    /// The name under which to keep a member, unless it is to be passed over.
    fn admit(&mut self, name: &str, is_file: bool) -> Option<String> {
        let parts =
            Vec::from_iter(name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")));
        let is_hidden =
            parts.iter().any(|part| part.starts_with('.') && *part != ".." || *part == "__MACOSX");
        let is_foreign = Extension::of(name) == Extension::Foreign && self.options.format.is_none();
        if is_hidden || is_foreign || !is_file {
            self.others.push(parts.join("/"));
            return None;
        }
        Some(parts.join("/"))
    }

    /// As in unpacking, of two members with one name the later counts.
    fn add(&mut self, name: String, content: &mut dyn Read) -> io::Result<()> {
        let start = self.file.stream_position()?;
        self.members.insert(name, start..start + io::copy(content, &mut self.file)?);
        Ok(())
    }

    /// A zip archive has its table of contents at its end.
    fn zip(&mut self, mut stream: Stream) -> io::Result<()> {
        let mut copy = scratch(self.options)?;
        io::copy(&mut stream, &mut copy)?;
        let mut archive = zip::ZipArchive::new(BufReader::new(copy))?;
        for index in 0..archive.len() {
            let listed = archive.by_index_raw(index)?;
            let name =
                if listed.is_dir() { None } else { self.admit(&listed.name()?, listed.is_file()) };
            drop(listed);
            if let Some(name) = name {
                self.add(name, &mut archive.by_index(index)?)?;
            }
        }
        Ok(())
    }

    fn tar(&mut self, stream: Stream) -> io::Result<()> {
        let (mut archive, mut end) = (tar::Archive::new(stream.take(u64::MAX)), 0);
        // Archives may be joined end to end.
        archive.set_ignore_zeros(true);
        for member in archive.entries()? {
            let mut member = member?;
            end = member.raw_file_position()
                + member.header().entry_size()?.next_multiple_of(TAR_BLOCK);
            let (name, kind) = (
                String::from_utf8_lossy(&member.path_bytes()).into_owned(),
                member.header().entry_type(),
            );
            if !kind.is_dir()
                && !kind.is_pax_global_extensions()
                && let Some(name) = self.admit(&name, kind.is_file() || kind.is_gnu_sparse())
            {
                self.add(name, &mut member)?;
            }
        }
        // Reading on checks the compression's checksum, and finds the empty block that ends a tar.
        let mut rest = archive.into_inner();
        io::copy(&mut rest, &mut io::sink())?;
        if u64::MAX - rest.limit() < end + TAR_BLOCK {
            return Err(io::Error::other("it has no end"));
        }
        Ok(())
    }
}

/// The RDF documents of an archive in the order of their names, and the names of its other files.
pub(crate) fn unpack(
    kind: Kind,
    archive: &Entry,
    stream: Stream,
    options: &Options,
) -> Result<(Vec<Entry>, Vec<String>), Error> {
    let failed = |cause: io::Error| {
        let is_own = cause.raw_os_error().is_none();
        let state =
            if is_own { "is truncated, damaged or not supported" } else { "cannot be unpacked" };
        Error::read(
            &archive.name,
            io::Error::other(format!("the archive {state} ({})", printable(&cause.to_string()))),
        )
    };
    let file = scratch(options).map_err(failed)?;
    let mut unpacker = Unpacker { options, file, members: BTreeMap::new(), others: Vec::new() };
    match kind {
        Kind::Zip => unpacker.zip(stream),
        Kind::Tar => unpacker.tar(stream),
    }
    .map_err(failed)?;
    let Unpacker { file, members, mut others, .. } = unpacker;
    let (unpacked, mut entries) =
        (Arc::new(Unpacked { file: Mutex::new(file), members }), Vec::new());
    let within = |name: &str| format!("{}/{name}", archive.name);
    for name in unpacked.members.keys() {
        let url = archive.url.as_ref().map(|url| format!("{url}/{}", url_path(name.as_bytes())));
        let entry =
            Entry::found(within(name), url, Place::Member(Arc::clone(&unpacked), name.clone()));
        if is_rdf(&entry, options) { entries.push(entry) } else { others.push(name.clone()) }
    }
    if entries.is_empty() {
        let problem =
            "is an archive with no RDF file in it; unpack IMDb's files or a database first"
                .to_owned();
        return Err(Error::Content { file: archive.name.clone(), problem });
    }
    others.sort();
    Ok((entries, others.iter().map(|name| printable(&within(name))).collect()))
}
