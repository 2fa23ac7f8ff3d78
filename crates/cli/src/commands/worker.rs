//! `pathloom worker`

use crate::context::Context;
use crate::output;
use crate::text::{PLAIN, Span};
use pathloom::{Cancel, Result};

/// Run the build jobs of a store in a Redis Cluster
///
/// Start any number of workers, on any machines, before or during a load. A worker may be stopped
/// at any time: another takes over its job. It logs each job on standard error.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  pathloom worker --store redis+cluster://127.0.0.1:7000/films --threads 4")]
pub(crate) struct Worker {
    /// Jobs to run at once
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
}

impl Worker {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let (store, stop) = (context.open()?, Cancel::default());
        let log = |line: &str| output::tell(Span(PLAIN, line));
        let work = || store.work(&stop, log).inspect_err(|_| stop.cancel());
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..self.threads).map(|_| scope.spawn(work)).collect();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }
}
