//! The options that every command takes.

use crate::output::{self, People};
use pathloom::{Result, Snapshot, Store};
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::time::Duration;

const DEFAULT_STORE: &str = "./pathloom-store";

/// How long a read waits for `--min-version`.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Context {
    /// The store's folder, or redis+cluster://HOST:PORT/NAME [default: $PATHLOOM_STORE, or
    /// ./pathloom-store]
    #[arg(short, long, global = true, value_name = "DIR")]
    pub(crate) store: Option<PathBuf>,
    /// Print results and errors as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Read this version of the store or a later one, waiting up to 5 seconds for it
    #[arg(long, global = true, value_name = "N")]
    min_version: Option<u64>,
}

impl Context {
    pub(crate) fn open(&self) -> Result<Store> {
        let variable = std::env::var_os("PATHLOOM_STORE").filter(|value| !value.is_empty());
        let default = variable.unwrap_or_else(|| DEFAULT_STORE.into());
        Store::open(self.store.as_deref().unwrap_or(Path::new(&default)))
    }

    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        self.snapshot_of(&self.open()?)
    }

    pub(crate) fn snapshot_of(&self, store: &Store) -> Result<Snapshot> {
        store.snapshot_at_least(self.min_version.unwrap_or(0), PATIENCE)
    }

    /// Tells a person the warnings of a report. Its JSON has them already.
    pub(crate) fn warn(&self, warnings: &[String]) {
        warnings.iter().filter(|_| !self.json).for_each(output::warn);
    }

    /// Prints a result as JSON, or as `show` puts it for people.
    pub(crate) fn print(
        &self,
        result: &impl Serialize,
        show: impl FnOnce(&mut People) -> std::io::Result<()>,
    ) -> Result<()> {
        if self.json { output::json(result) } else { output::people(show) }
    }
}
