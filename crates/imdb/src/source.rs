//! Finds the input files and tells what each is.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::lines::Text;
use crate::list::{List, frame};
use crate::tsv::Table;
use crate::{Error, PassedOver};

/// What a file holds. Files are read in this order, so that titles and people precede references.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    List(List),
    Table(Table),
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::List(list) => list.name(),
            Self::Table(table) => table.name(),
        }
    }
}

/// An open file of a kind that is converted.
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) kind: Kind,
    pub(crate) text: Text,
}

enum Identity {
    Converted(Kind),
    OtherList,
    Foreign,
}

pub(crate) fn unreadable(path: &Path, cause: io::Error) -> Error {
    Error::Read { file: path.display().to_string(), cause }
}

pub(crate) fn is_imdb(path: &Path) -> bool {
    if path.is_file() {
        return File::open(path).is_ok_and(|file| {
            let text = Text::new(file);
            matches!(identify(path, &text), Identity::Converted(_))
                || frame::stamp(&text.first_line().0).is_some()
        });
    }
    // A folder with files of its own is judged by those: it may be RDF that has some lists below.
    let (folders, files): (Vec<_>, Vec<_>) =
        entries(path).unwrap_or_default().into_iter().partition(|entry| entry.is_dir());
    if files.is_empty() {
        folders.iter().any(|folder| !folder.is_symlink() && is_imdb(folder))
    } else {
        files.iter().any(|file| is_imdb(file))
    }
}

/// Opens the files to convert, in the order to read them, and names the rest.
pub(crate) fn gather(inputs: &[PathBuf]) -> Result<(Vec<Source>, Vec<PassedOver>), Error> {
    let mut found = Found::default();
    for input in inputs {
        if input.is_dir() {
            found.folder(input)?;
        } else if !found.file(input)? {
            return Err(Error::Unrecognised { file: input.display().to_string() });
        }
    }
    let Found { mut sources, passed_over } = found;
    if sources.is_empty() {
        return Err(Error::NothingToConvert { passed_over });
    }
    sources.sort_by(|a, b| (a.kind, &a.path).cmp(&(b.kind, &b.path)));
    sources.dedup_by(|a, b| a.path == b.path);
    Ok((sources, passed_over))
}

#[derive(Default)]
struct Found {
    sources: Vec<Source>,
    passed_over: Vec<PassedOver>,
}

impl Found {
    fn folder(&mut self, folder: &Path) -> Result<(), Error> {
        for entry in entries(folder).map_err(|cause| unreadable(folder, cause))? {
            if entry.is_dir() && !entry.is_symlink() {
                self.folder(&entry)?;
            } else if !entry.is_file() {
                self.pass_over(&entry, "not a regular file");
            } else if !self.file(&entry)? {
                self.pass_over(&entry, "not one of IMDb's files");
            }
        }
        Ok(())
    }

    /// Returns whether the file is IMDb's.
    fn file(&mut self, path: &Path) -> Result<bool, Error> {
        let mut text = Text::new(File::open(path).map_err(|cause| unreadable(path, cause))?);
        match identify(path, &text) {
            Identity::Converted(kind) => {
                if let Some(cause) = text.take_early_failure() {
                    return Err(unreadable(path, cause));
                }
                self.sources.push(Source { path: path.to_owned(), kind, text });
            }
            Identity::OtherList => self.pass_over(path, "a list of a kind that is not converted"),
            Identity::Foreign => return Ok(false),
        }
        Ok(true)
    }

    fn pass_over(&mut self, path: &Path, reason: &'static str) {
        self.passed_over.push(PassedOver { file: path.display().to_string(), reason });
    }
}

/// A folder's entries in order, but for hidden ones such as the `._movies.list` of macOS.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// The contents decide where they can, and the file's name otherwise.
fn identify(path: &Path, text: &Text) -> Identity {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let has_extension = |wanted| name.split('.').skip(1).any(|extension| extension == wanted);
    let (first, _) = text.first_line();
    let list = |list: Option<List>| list.map(|list| Identity::Converted(Kind::List(list)));
    if let Some(stamp) = frame::stamp(&first) {
        return list(List::of_file(stamp.file)).unwrap_or(Identity::OtherList);
    }
    let table =
        Table::of_header(text).or_else(|| Table::of_file(&name).filter(|_| has_extension("tsv")));
    if let Some(table) = table {
        return Identity::Converted(Kind::Table(table));
    }
    // A comment in movies.ttl can look like a record, so other extensions rule an excerpt out.
    let is_plain =
        name.split('.').skip(1).all(|extension| matches!(extension, "txt" | "tsv" | "gz"));
    let named = List::of_file(&name)
        .filter(|list| has_extension("list") || (is_plain && list.starts_with_record(text)));
    list(frame::announced(text).or(named)).unwrap_or(if has_extension("list") {
        Identity::OtherList
    } else {
        Identity::Foreign
    })
}
