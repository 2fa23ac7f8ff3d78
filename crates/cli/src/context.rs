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
    /// The store's folder, or redis+cluster://HOST:PORT/NAME [default: ./pathloom-store]
    // A cluster's URL may hold a password, so help does not show the variable's value.
    #[arg(short, long, global = true, value_name = "DIR")]
    #[arg(env = "PATHLOOM_STORE", hide_env_values = true)]
    pub(crate) store: Option<PathBuf>,
    /// Print results and errors as JSON
    #[arg(long, global = true, overrides_with = "json")]
    pub(crate) json: bool,
    /// Read this version of the store or a later one, waiting up to 5 seconds for it
    #[arg(long, global = true, value_name = "N")]
    min_version: Option<u64>,
}

impl Context {
    pub(crate) fn open(&self) -> Result<Store> {
        Store::open(self.store.as_deref().unwrap_or(Path::new(DEFAULT_STORE)))
    }

    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        self.snapshot_of(&self.open()?)
    }

    pub(crate) fn snapshot_of(&self, store: &Store) -> Result<Snapshot> {
        store.snapshot_at_least(self.min_version.unwrap_or(0), PATIENCE)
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
