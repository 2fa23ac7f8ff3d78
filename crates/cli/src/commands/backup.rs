//! `pathloom backup`

use crate::context::Context;
use crate::progress::Bar;
use crate::report::summary;
use pathloom::Result;
use std::io::Write;
use std::path::PathBuf;

/// Copy the store, even while it is in use
///
/// The copy is itself a store: to restore it, name it with --store.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pathloom backup backups/monday")]
pub(crate) struct Backup {
    /// A new folder for the copy
    #[arg(value_name = "DIR")]
    copy: PathBuf,
}

impl Backup {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let snapshot = context.snapshot()?;
        let stats = Bar::during("copying", || snapshot.backup(&self.copy))?;
        context.print(&stats, |out| writeln!(out, "The copy holds {}.", summary(&stats)))
    }
}
