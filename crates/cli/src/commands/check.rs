//! `pathloom check`

use crate::context::Context;
use crate::progress::Bar;
use crate::report::summary;
use pathloom::{Result, Stats};
use serde::Serialize;
use std::io::Write;

#[derive(Serialize)]
struct Checked {
    ok: bool,
    #[serde(flatten)]
    stats: Stats,
}

pub(crate) fn run(context: &Context) -> Result<()> {
    let store = context.open()?;
    let snapshot = context.snapshot_of(&store)?;
    store.warnings().iter().for_each(crate::output::warn);
    Bar::during("checking", || snapshot.check())?;
    let checked = Checked { ok: true, stats: snapshot.stats()? };
    context.print(&checked, |out| writeln!(out, "The store is sound: {}.", summary(&checked.stats)))
}
