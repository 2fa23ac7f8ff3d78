//! `pathloom compact`

use crate::context::Context;
use crate::progress::Bar;
use crate::rebuild::Budget;
use crate::report::summary;
use pathloom::{RebuildOptions, Result};
use std::io::Write;
use std::num::NonZeroUsize;

/// Fold pending edits into a new base, and upgrade an older store
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  pathloom compact\n  pathloom compact --memory 512M")]
pub(crate) struct Compact {
    #[command(flatten)]
    budget: Budget,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Compact {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let store = context.open()?;
        let (before, bar) = (store.snapshot()?.version(), Bar::new("compacting"));
        let mut options = RebuildOptions::default();
        options.memory = self.budget.memory;
        options.threads = self.threads.map(NonZeroUsize::get);
        options.progress = bar.listener();
        let stats = store.with_rebuilds(options).compact()?;
        drop(bar);
        let done = if stats.version == before { "No edit was pending" } else { "Compacted" };
        context.print(&stats, |out| writeln!(out, "{done}. The store holds {}.", summary(&stats)))
    }
}
