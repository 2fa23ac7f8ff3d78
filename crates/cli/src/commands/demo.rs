//! `pathloom demo`

use super::serve::{BIND, serve};
use crate::context::Context;
use pathloom::{Input, LoadOptions, Result, Store};
use tracing_subscriber::filter::LevelFilter;

/// Load the built-in sample of films, and serve it
///
/// The sample goes into a temporary store, which is removed at the end. With --store it is added
/// to that store and kept. PATHLOOM_STORE is not read.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pathloom demo\n  pathloom demo --store films --bind 127.0.0.1:8000"
)]
pub(crate) struct Demo {
    /// The host and port to listen on; port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", default_value = BIND)]
    bind: String,
}

impl Demo {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let temporary;
        let store = match &context.store {
            Some(location) => Store::open(location)?,
            None => {
                temporary = tempfile::Builder::new().prefix("pathloom-demo-").tempdir()?;
                Store::open(temporary.path())?
            }
        };
        store.load([Input::sample()], &LoadOptions::default())?;
        let mut options = pathloom_server::Options::default();
        options.bind = self.bind;
        serve(context, store, options, LevelFilter::WARN)
    }
}
