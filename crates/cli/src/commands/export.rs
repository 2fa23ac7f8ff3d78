//! `pathloom export`

use crate::context::Context;
use crate::destination::{self, write_to};
use crate::format::Format;
use crate::output;
use crate::quantity::count;
use pathloom::{ExportFormat, Result};
use std::io::Write;
use std::path::PathBuf;

/// Write every statement to standard output, or to a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom export -o store.nq
  pathloom export --format ttl | gzip > store.ttl.gz")]
pub(crate) struct Export {
    /// The syntax; nt and ttl give the union of all graphs
    #[arg(long, default_value = "nq")]
    #[arg(value_parser = Format::<ExportFormat>::of(&["nq", "nt", "ttl", "trig", "jsonld"]))]
    format: ExportFormat,
    /// Write to this file, which appears only once it is whole
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Export {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let (snapshot, file) = (context.snapshot()?, destination::file(self.output.as_deref()));
        let report = write_to(file, &[] as &[PathBuf], |out| snapshot.export(self.format, out))?;
        if file.is_some() {
            let statements = count(report.statements, "statement");
            context.print(&report, |out| writeln!(out, "Wrote {statements}."))?;
        }
        let named = file.and_then(|file| file.extension()?.to_str()?.parse::<ExportFormat>().ok());
        let is_plain = named == Some(ExportFormat::NTriples) && self.format == ExportFormat::NQuads;
        if named.is_some_and(|named| named != self.format) && !is_plain {
            output::warn(
                "the file's name says another syntax than was written; --format chooses it",
            );
        }
        if report.nodes_left_out > 0 {
            let nodes = count(report.nodes_left_out, "node");
            output::warn(format_args!("left out {nodes} without edges, which RDF cannot express"));
        }
        Ok(())
    }
}
