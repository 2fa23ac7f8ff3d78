//! What `load`, `convert` and `edit apply` read, and their options for reading it.

use crate::destination::is_read_with;
use crate::format::Format;
use pathloom::import::{self, ImdbOptions, SqlOptions};
use pathloom::{Error, Input, LoadOptions, ReadOptions, Result};
use std::path::{Path, PathBuf};

// How RDF files are read, here and by `edit apply`.
#[derive(clap::Args)]
pub(crate) struct Reading {
    /// The syntax; by default each file's name and content decide
    #[arg(long, value_parser = Format::<pathloom_input::Format>::of(&["nt", "nq", "ttl", "trig", "rdfxml", "jsonld"]))]
    format: Option<pathloom_input::Format>,
    /// The IRI against which relative IRIs are resolved
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
    /// The named graph for statements that name none
    #[arg(long, value_name = "IRI")]
    graph: Option<String>,
    /// The encoding of files that are not UTF-8, such as latin1
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// A copy of the JSON-LD context at a URL; may be repeated
    #[arg(long, value_name = "URL=FILE", value_parser = context)]
    context: Vec<(String, PathBuf)>,
}

/// A URL may have `=` in it too.
fn context(text: &str) -> Result<(String, PathBuf), String> {
    let mut splits =
        text.match_indices('=').map(|(at, _)| (&text[..at], Path::new(&text[at + 1..])));
    let (url, file) = splits
        .clone()
        .find(|(_, file)| file.exists())
        .or(splits.next_back())
        .ok_or("write it as URL=FILE")?;
    if !file.exists() {
        return Err(format!("there is no file {}", file.display()));
    }
    Ok((url.into(), file.into()))
}

impl Reading {
    pub(crate) fn options(self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format.map(|format| format.flag().into());
        options.contexts = self.context.into_iter().collect();
        options.base = self.base;
        options.graph = self.graph;
        options.encoding = self.encoding;
        options
    }
}

pub(crate) fn input(file: PathBuf) -> Input {
    if file == Path::new("-") { Input::stdin() } else { Input::path(file) }
}

// What is read from a database, here and by `load`.
#[derive(clap::Args)]
#[command(next_help_heading = "Database options")]
pub(crate) struct Tables {
    /// Read only these tables: TABLE or SCHEMA.TABLE, with * for any text
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    tables: Vec<String>,
    /// Leave these tables out
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    exclude: Vec<String>,
    /// A key that the database does not declare: child.a,b=parent.x,y or child.a=parent
    #[arg(long, value_name = "KEY")]
    foreign_key: Vec<String>,
}

impl Tables {
    pub(crate) fn options(self, base: Option<String>) -> SqlOptions {
        let mut options = SqlOptions::default();
        options.base = base;
        options.tables = self.tables;
        options.exclude = self.exclude;
        options.foreign_keys = self.foreign_key;
        options
    }
}

pub(crate) fn imdb_options(lenient: bool, encoding: Option<String>) -> ImdbOptions {
    let mut options = ImdbOptions::default();
    (options.lenient, options.encoding) = (lenient, encoding);
    options
}

/// Tells databases and IMDb's files from RDF.
pub(crate) fn inputs(
    files: Vec<PathBuf>,
    options: &LoadOptions,
    sql: &SqlOptions,
) -> Result<Vec<Input>> {
    let (mut inputs, mut imdb) = (Vec::new(), Vec::new());
    for file in files {
        let name = file.to_string_lossy();
        if import::is_database(&name) {
            refuse_as_rejects(&file, options)?;
            inputs.push(Input::sql(&name, sql));
        } else if !file.exists() && (name.contains("://") || name.contains("password=")) {
            // It is not quoted, since it may hold a password.
            let message = "the only URL that can be loaded is postgresql://; download a dump \
                           first, or name a SPARQL endpoint with --endpoint";
            return Err(Error::invalid(message));
        } else if options.read.format.is_none() && import::is_imdb(&file) {
            refuse_as_rejects(&file, options)?;
            imdb.push(file);
        } else {
            inputs.push(input(file));
        }
    }
    if !imdb.is_empty() {
        inputs
            .push(Input::imdb(imdb, &imdb_options(options.lenient, options.read.encoding.clone())));
    }
    Ok(inputs)
}

/// The library guards the files that it reads as RDF, but knows the others only as streams.
fn refuse_as_rejects(source: &Path, options: &LoadOptions) -> Result<()> {
    let is_within = |rejects: &Path| {
        rejects
            .canonicalize()
            .ok()
            .zip(source.canonicalize().ok())
            .is_some_and(|(it, source)| it.starts_with(source))
    };
    match &options.rejects {
        Some(rejects) if is_within(rejects) || is_read_with(source, rejects) => {
            let message =
                format!("--rejects would overwrite {}, which is to be loaded", rejects.display());
            Err(Error::invalid(message))
        }
        _ => Ok(()),
    }
}
