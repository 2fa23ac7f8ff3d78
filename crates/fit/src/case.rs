//! Judged queries, and which of them are kept out of the fit.

use crate::Result;
use serde::Deserialize;
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The published graphs that are set aside: the three whose names have the least SHA-256.
const ASIDE: [&str; 3] = ["treaties", "data-catalogue", "museum"];

/// A query on a graph, and what is right for it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Case {
    /// The file that it is from, without its endings.
    #[serde(skip)]
    pub file: String,
    /// A file or a folder, or `sample`. It is written relative to the file of cases, or to the corpora.
    pub graph: PathBuf,
    /// A small graph itself, in the first of its cases. `graph` is then only a name.
    pub(crate) turtle: String,
    /// What was typed.
    pub query: String,
    /// The sort of query.
    pub kind: String,
    /// `all` if the rows have to be the gold ones, `first` if the first has to be one of them, and
    /// `none` if there must be no row.
    pub(crate) judge: String,
    pub(crate) gold: Vec<Vec<Value>>,
    /// Gives the gold rows, where the case does not list them.
    pub(crate) sparql: String,
    /// Instead of gold rows: the first has to show one of these.
    pub(crate) any_of: Vec<Value>,
    /// Instead of gold rows: the first has to lie within one of these sets of terms.
    pub(crate) relevant: Vec<Vec<String>>,
}

fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split('.').next().unwrap_or_default().into()
}

impl Case {
    /// The name of its graph.
    pub fn graph_name(&self) -> String {
        stem(&self.graph)
    }

    /// Whether it is of a kind that every graph has to get right. For databases those include
    /// counts, filters, superlatives and aggregates.
    pub fn is_plain(&self) -> bool {
        match self.is_of_database() {
            true => !["group", "other"].contains(&self.kind.as_str()),
            false => ["name", "fact", "connection", "list"].contains(&self.kind.as_str()),
        }
    }

    fn is_of_database(&self) -> bool {
        self.graph.parent().is_some_and(|folder| folder.ends_with("databases"))
    }

    /// Whether its graph is kept out of the fit: three published graphs are, and a quarter of the
    /// databases in a folder of that name.
    pub fn is_aside(&self) -> bool {
        let name = self.graph_name();
        if self.is_of_database() {
            Sha256::digest(name)[0] % 4 == 0
        } else {
            ASIDE.contains(&name.as_str())
        }
    }
}

/// The cases of a file of JSON lines, which may be gzipped. A case without a graph is about the
/// one in `corpora/graphs` that its file is named after.
pub fn read_cases(path: &Path, corpora: &Path) -> Result<Vec<Case>> {
    let (mut file, mut text) = (
        std::fs::File::open(path).map_err(|error| format!("{}: {error}", path.display()))?,
        String::new(),
    );
    match path.extension().is_some_and(|ending| ending == "gz") {
        true => flate2::read::MultiGzDecoder::new(file).read_to_string(&mut text)?,
        false => file.read_to_string(&mut text)?,
    };
    let case = |(at, line): (usize, &str)| {
        let mut case: Case = serde_json::from_str(line)
            .map_err(|error| format!("{}, line {}: {error}", path.display(), at + 1))?;
        case.file = stem(path);
        let beside = path.with_file_name(&case.graph);
        case.graph = match case.graph.to_str() {
            Some("") => corpora
                .join(format!("graphs/{}.nt.gz", case.file.split('-').next().unwrap_or_default())),
            Some("sample") => case.graph,
            _ if beside.exists() => beside,
            _ => corpora.join(case.graph),
        };
        Ok(case)
    };
    text.lines().enumerate().map(case).collect()
}
