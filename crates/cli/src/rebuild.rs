//! The writes that may build the store anew.

use crate::context::Context;
use crate::progress::Bar;
use crate::{output, quantity};
use pathloom::{EditReport, RebuildOptions, Result, Store};
use std::sync::{Arc, OnceLock};

const REBUILDING: &str = "this is too large to be made in place, so the store is being built anew";

#[derive(clap::Args)]
pub(crate) struct Budget {
    /// The memory budget for building the store anew [default: 2G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = quantity::size)]
    pub(crate) memory: Option<u64>,
}

/// Makes an edit, and says so at once if it turns out to need a rebuild.
pub(crate) fn edit(
    context: &Context,
    memory: Option<u64>,
    write: impl FnOnce(&Store) -> Result<EditReport>,
) -> Result<()> {
    let (bar, is_for_people) = (OnceLock::new(), !context.json);
    let mut options = RebuildOptions::default();
    options.memory = memory;
    options.progress = Some(Arc::new(move |progress| {
        let (_bar, listener) = bar.get_or_init(|| {
            if is_for_people {
                output::tell(format_args!("note: {REBUILDING}"));
            }
            let bar = Bar::new("rebuilding");
            let listener = bar.listener();
            (bar, listener)
        });
        listener.iter().for_each(|listener| listener(progress));
    }));
    let report = write(&context.open()?.with_rebuilds(options))?;
    crate::report::print_edit(context, &report)
}
