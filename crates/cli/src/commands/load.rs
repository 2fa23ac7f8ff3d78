//! `pathloom load`

use super::stats::summary;
use crate::context::Context;
use crate::output;
use crate::progress::Bar;
use crate::quantity::{self, count};
use crate::text::{PLAIN, Span};
use indicatif::HumanCount;
use pathloom::{Input, LoadOptions, LoadReport, Problem, Result};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// Add RDF files to the store
///
/// Files are N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD, plain or compressed with gzip,
/// bzip2, xz or zstd. A load that fails or is interrupted leaves the store as it was.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom load dump.ttl.gz
  pathloom load crawl/ --lenient --rejects skipped.nt
  zcat big.nt.gz | pathloom load - --replace --memory 512M")]
pub(crate) struct Load {
    /// Files or folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Drop what the store holds, rather than add to it
    #[arg(long)]
    replace: bool,
    /// The memory budget [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = quantity::size)]
    memory: Option<u64>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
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
    /// Repair or skip bad statements, rather than stop at the first
    #[arg(long)]
    lenient: bool,
    /// Write the statements that --lenient skips to this file
    #[arg(long, value_name = "FILE", requires = "lenient")]
    rejects: Option<PathBuf>,
}

impl Reading {
    pub(crate) fn options(self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.format = self.format;
        options.base = self.base;
        options.graph = self.graph;
        options.encoding = self.encoding;
        options.lenient = self.lenient;
        options.rejects = self.rejects;
        options
    }
}

pub(crate) fn input(file: PathBuf) -> Input {
    if file == Path::new("-") { Input::stdin() } else { Input::path(file) }
}

impl Load {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let start = Instant::now();
        let bar = Bar::new("reading");
        let mut options = self.reading.options();
        options.replace = self.replace;
        options.memory = self.memory;
        options.threads = self.threads.map(NonZeroUsize::get);
        options.progress = bar.listener();
        let report = context.open()?.load(self.files.into_iter().map(input), &options)?;
        drop(bar);
        if !context.json {
            report.warnings.iter().for_each(output::warn);
        }
        context.print(&report, |out| show(&report, start.elapsed().as_secs_f64(), out))
    }
}

fn show(report: &LoadReport, seconds: f64, out: &mut impl Write) -> io::Result<()> {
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
    out: &mut impl Write,
) -> io::Result<()> {
    for problem in problems {
        writeln!(out, "{verb} {}: {}", HumanCount(problem.count), Span(PLAIN, &problem.kind))?;
        problem.samples.iter().try_for_each(|sample| writeln!(out, "  {}", Span(PLAIN, sample)))?;
    }
    Ok(())
}
