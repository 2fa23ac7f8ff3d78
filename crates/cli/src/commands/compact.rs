//! `pathloom compact`

use crate::context::Context;
use crate::progress::Bar;
use crate::report::summary;
use pathloom::Result;
use std::io::Write;

pub(crate) fn run(context: &Context) -> Result<()> {
    let store = context.open()?;
    let before = store.snapshot()?.version();
    let stats = Bar::during("compacting", || store.compact())?;
    let done = if stats.version == before { "No edit was pending" } else { "Compacted" };
    context.print(&stats, |out| writeln!(out, "{done}. The store holds {}.", summary(&stats)))
}
