//! `pathloom load`

use crate::context::Context;
use crate::progress::Bar;
use crate::quantity::{self, count};
use crate::report::{show_problems, summary};
use crate::sources::{Reading, Tables, inputs};
use indicatif::HumanCount;
use pathloom::{EndpointOptions, Input, LoadOptions, LoadReport, Result};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

/// Add RDF files, IMDb's files or a database to the store
///
/// RDF is N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD, plain or compressed with gzip,
/// bzip2, xz or zstd, alone or in zip or tar archives. A load that fails or is interrupted leaves the store as it was.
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
    /// Copy the default graph of this SPARQL endpoint; may be repeated
    #[arg(long, value_name = "URL")]
    endpoint: Vec<String>,
    /// The User-Agent for --endpoint, such as one with your address [default: $PATHLOOM_USER_AGENT]
    #[arg(long, value_name = "TEXT")]
    user_agent: Option<String>,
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
        let mut asking = EndpointOptions::default();
        asking.user_agent = self.user_agent;
        for url in &self.endpoint {
            inputs.push(Input::endpoint_with(url, &asking)?);
        }
        inputs.extend(self.sample.then(Input::sample));
        let report = context.open()?.load(inputs, &options)?;
        drop(bar);
        context.warn(&report.warnings);
        context.print(&report, |out| show(&report, start.elapsed().as_secs_f64(), out))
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
