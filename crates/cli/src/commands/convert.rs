//! `pathloom convert`

use crate::context::Context;
use crate::destination::{self, write_to};
use crate::quantity::count;
use crate::report::show_problems;
use crate::sources::{Tables, imdb_options};
use crate::table::Table;
use crate::text::{PLAIN, Span};
use crate::{argument, output};
use indicatif::HumanCount;
use pathloom::Result;
use pathloom::import::{self, ImdbReport, SqlReport};
use serde::Serialize;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Turn IMDb's files or a relational database into N-Triples
///
/// The triples go to standard output and the report to standard error, unless -o is given.
/// `pathloom load` takes the same sources directly.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom convert imdb lists/ -o films.nt
  pathloom convert sql postgresql://me@localhost/shop | gzip > shop.nt.gz
  pathloom convert sql shop.sqlite --query 'SELECT name FROM customer'")]
pub(crate) struct Convert {
    #[command(subcommand)]
    source: Source,
    /// Write to this file, which appears only once it is whole
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Source {
    /// Convert IMDb's plain-text lists or TSV files, gzipped or not
    #[command(after_help = "Example:\n  pathloom convert imdb lists/ --lenient -o films.nt")]
    Imdb {
        /// Files or folders
        #[arg(required = true, value_name = "DIR|FILE")]
        paths: Vec<PathBuf>,
        /// Skip and count bad lines, rather than stop at the first
        #[arg(long)]
        lenient: bool,
        /// Such as latin1 or windows-1252 [default: UTF-8 for each line that is valid as such]
        #[arg(long, value_name = "NAME")]
        encoding: Option<String>,
    },
    /// Convert an SQLite file or a PostgreSQL database
    #[command(
        after_help = "Example:\n  pathloom convert sql shop.sqlite --exclude 'log_*' -o shop.nt"
    )]
    Sql {
        /// An SQLite file or a postgresql:// URL
        source: String,
        /// The start of every IRI [default: http://example.org/db/]
        #[arg(long, value_name = "IRI")]
        base: Option<String>,
        /// Print the SPARQL that gives this SELECT's rows on the graph; @FILE reads it from a file
        #[arg(long, value_name = "SQL")]
        query: Option<String>,
        #[command(flatten)]
        tables: Tables,
    },
}

impl Convert {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let file = destination::file(self.output.as_deref());
        match self.source {
            Source::Imdb { paths, lenient, encoding } => {
                let options = imdb_options(lenient, encoding);
                let report =
                    write_to(file, &paths, |out| import::convert_imdb(&paths, &options, out))?;
                context.warn(&report.warnings);
                print_report(context, file, &report, show_imdb)
            }
            Source::Sql { source, base, query: None, tables } => {
                let options = tables.options(base);
                let report =
                    write_to(file, &[&source], |out| import::convert_sql(&source, &options, out))?;
                context.warn(&report.warnings);
                print_report(context, file, &report, show_sql)
            }
            Source::Sql { source, base, query: Some(query), tables } => {
                let sparql = import::translate_sql(
                    &source,
                    &tables.options(base),
                    &argument::text(&query)?,
                )?;
                if context.json && file.is_none() {
                    return output::json(&serde_json::json!({"sparql": sparql}));
                }
                write_to(file, &[&source], |out| Ok(writeln!(out, "{}", sparql.trim_end())?))
            }
        }
    }
}

/// The report is the result if the triples went to a file, and otherwise keeps out of their way.
fn print_report<R: Serialize>(
    context: &Context,
    file: Option<&Path>,
    report: &R,
    show: fn(&R, &mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if file.is_some() {
        return context.print(report, |out| show(report, out));
    }
    if context.json {
        output::tell_json(report);
        return Ok(());
    }
    Ok(show(report, &mut anstream::stderr())?)
}

fn show_imdb(report: &ImdbReport, out: &mut dyn Write) -> io::Result<()> {
    for file in &report.files {
        writeln!(out, "{:>18}  {}", count(file.records, "record"), Span(PLAIN, &file.file))?;
    }
    show_problems("Skipped", &report.skipped, out)?;
    writeln!(
        out,
        "Wrote {}: {}, {} {}, {} and {}.",
        count(report.triples, "triple"),
        count(report.titles, "title"),
        HumanCount(report.people),
        if report.people == 1 { "person" } else { "people" },
        count(report.credits, "credit"),
        count(report.places, "place"),
    )
}

fn show_sql(report: &SqlReport, out: &mut dyn Write) -> io::Result<()> {
    let mut table = Table::new(out, &["table", "rows", "nodes", "edges", "dangling"]);
    for read in &report.tables {
        let [rows, nodes, edges, dangling] =
            [read.rows, read.nodes, read.edges, read.dangling].map(|n| HumanCount(n).to_string());
        table.row(&[&read.name, &rows, &nodes, &edges, &dangling])?;
    }
    table.flush()?;
    let rows = report.tables.iter().map(|table| table.rows).sum();
    writeln!(out, "Wrote {} from {}.", count(report.triples, "triple"), count(rows, "row"))
}
