//! `pathloom stats`

use crate::context::Context;
use crate::table::Table;
use indicatif::{HumanBytes, HumanCount};
use pathloom::Result;

pub(crate) fn run(context: &Context) -> Result<()> {
    let stats = context.snapshot()?.stats()?;
    let number = |number| HumanCount(number).to_string();
    let rows = [
        ("triples", number(stats.triples)),
        ("nodes", number(stats.nodes)),
        ("paths", number(stats.paths)),
        ("templates", number(stats.templates)),
        ("cells", number(stats.cells)),
        ("junctions", number(stats.junctions)),
        ("size", HumanBytes(stats.bytes).to_string()),
        ("version", stats.version.to_string()),
        ("pending edits", number(stats.pending)),
    ];
    context.print(&stats, |out| {
        let mut table = Table::new(out, &[]);
        rows.iter().try_for_each(|(name, value)| table.row(&[name, value.as_str()]))?;
        table.flush()
    })
}
