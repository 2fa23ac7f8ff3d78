//! `pathloom load`

use super::convert::{Tables, imdb_options};
use super::stats::summary;
use crate::context::Context;
use crate::progress::Bar;
use crate::quantity::{self, count};
use crate::text::{PLAIN, Span};
use indicatif::HumanCount;
use pathloom::import::{self, SqlOptions};
use pathloom::{Error, Input, LoadOptions, LoadReport, Problem, ReadOptions, Result};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// Add RDF files, IMDb's files or a database to the store
///
/// RDF is N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD, plain or compressed with gzip,
/// bzip2, xz or zstd. A load that fails or is interrupted leaves the store as it was.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom load dump.ttl.gz
  pathloom load crawl/ --lenient --rejects skipped.nt
  zcat big.nt.gz | pathloom load - --replace --memory 512M
  pathloom load shop.sqlite
  pathloom load --endpoint https://example.org/sparql
  pathloom load --sample")]
pub(crate) struct Load {
    /// Files, folders, a postgresql:// URL, or - for standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["sample", "endpoint"])]
    files: Vec<PathBuf>,
    /// Copy the default graph of this SPARQL endpoint
    #[arg(long, value_name = "URL")]
    endpoint: Option<String>,
    /// Load the built-in sample of films
    #[arg(long)]
    sample: bool,
    #[command(flatten)]
    reading: Reading,
    /// Repair or skip bad statements, rather than stop at the first
    #[arg(long)]
    lenient: bool,
    /// Write the statements and lines that --lenient skips to this file
    #[arg(long, value_name = "FILE", requires = "lenient")]
    rejects: Option<PathBuf>,
    /// Drop what the store holds, rather than add to it
    #[arg(long)]
    replace: bool,
    /// The memory budget [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = quantity::size)]
    memory: Option<u64>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    tables: Tables,
}

// How RDF files are read, here and by `edit apply`.
#[derive(clap::Args)]
pub(crate) struct Reading {
    /// nt, nq, ttl, trig, rdfxml or jsonld [default: by each file's name and content]
    #[arg(long)]
    format: Option<String>,
    /// The IRI against which relative IRIs are resolved
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
    /// The named graph for statements that name none
    #[arg(long, value_name = "IRI")]
    graph: Option<String>,
    /// The encoding of files that are not UTF-8, such as latin1
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl Reading {
    pub(crate) fn options(self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.base = self.base;
        options.graph = self.graph;
        options.encoding = self.encoding;
        options
    }
}

pub(crate) fn input(file: PathBuf) -> Input {
    if file == Path::new("-") { Input::stdin() } else { Input::path(file) }
}

impl Load {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let (start, bar) = (Instant::now(), Bar::new("reading"));
        let mut options = LoadOptions::default();
        options.read = self.reading.options();
        options.lenient = self.lenient;
        options.rejects = self.rejects;
        options.replace = self.replace;
        options.memory = self.memory;
        options.threads = self.threads.map(NonZeroUsize::get);
        options.progress = bar.listener();
        let mut inputs =
            inputs(self.files, &options, &self.tables.options(options.read.base.clone()))?;
        inputs.extend(self.endpoint.as_deref().map(Input::endpoint).transpose()?);
        inputs.extend(self.sample.then(Input::sample));
        let report = context.open()?.load(inputs, &options)?;
        drop(bar);
        context.warn(&report.warnings);
        context.print(&report, |out| show(&report, start.elapsed().as_secs_f64(), out))
    }
}

/// Tells databases and IMDb's files from RDF.
fn inputs(files: Vec<PathBuf>, options: &LoadOptions, sql: &SqlOptions) -> Result<Vec<Input>> {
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
    let rejects = options.rejects.as_ref().and_then(|rejects| rejects.canonicalize().ok());
    match (rejects, source.canonicalize()) {
        (Some(rejects), Ok(source)) if rejects.starts_with(&source) => {
            let message =
                format!("--rejects would overwrite {}, which is to be loaded", rejects.display());
            Err(Error::invalid(message))
        }
        _ => Ok(()),
    }
}

fn show(report: &LoadReport, seconds: f64, out: &mut dyn Write) -> io::Result<()> {
    show_problems("Repaired", &report.repaired, out)?;
    show_problems("Skipped", &report.skipped, out)?;
    writeln!(
        out,
        "Loaded {} from {} in {seconds:.1} s ({} a second).",
        count(report.statements, "statement"),
        count(report.documents, "source"),
        HumanCount((report.statements as f64 / seconds) as u64),
    )?;
    writeln!(out, "The store holds {}.", summary(&report.stats))
}

pub(crate) fn show_problems(
    verb: &str,
    problems: &[Problem],
    out: &mut dyn Write,
) -> io::Result<()> {
    for problem in problems {
        writeln!(out, "{verb} {}: {}", HumanCount(problem.count), Span(PLAIN, &problem.kind))?;
        problem.samples.iter().try_for_each(|sample| writeln!(out, "  {}", Span(PLAIN, sample)))?;
    }
    Ok(())
}
