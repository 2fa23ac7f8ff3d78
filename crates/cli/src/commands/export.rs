//! `pathloom export`

use crate::context::Context;
use crate::output;
use crate::quantity::count;
use pathloom::{ExportFormat, Result};

/// Write every statement to standard output
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom export > store.nq
  pathloom export --format ttl | gzip > store.ttl.gz")]
pub(crate) struct Export {
    /// nq, nt, ttl or trig; nt and ttl give the union of all graphs
    #[arg(long, default_value = "nq")]
    format: ExportFormat,
}

impl Export {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let report = context.snapshot()?.export(self.format, output::data())?;
        if report.nodes_left_out > 0 {
            let nodes = count(report.nodes_left_out, "node");
            output::warn(format_args!("left out {nodes} without edges, which RDF cannot express"));
        }
        Ok(())
    }
}
