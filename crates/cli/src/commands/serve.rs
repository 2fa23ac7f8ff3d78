//! `pathloom serve`

use crate::context::Context;
use crate::{output, quantity};
use pathloom::{Error, Result, Store};
use pathloom_server::Options;
use std::io::Write;
use std::num::NonZeroUsize;
use std::time::Duration;
use tracing_subscriber::filter::LevelFilter;

pub(crate) const BIND: &str = "127.0.0.1:7878";

/// Serve the search page, the JSON API and SPARQL over HTTP
///
/// Ctrl-C stops the server once the requests in progress are answered.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom serve
  pathloom serve --bind 0.0.0.0:7878 --cors https://app.example.org
  PATHLOOM_TOKEN=$(cat token.txt) pathloom serve --allow-writes")]
pub(crate) struct Serve {
    /// The host and port to listen on; port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", default_value = BIND)]
    bind: String,
    /// Accept writes that carry the bearer token in PATHLOOM_TOKEN
    #[arg(long)]
    allow_writes: bool,
    /// An origin whose pages may call the server, or *; may be repeated
    #[arg(long, value_name = "ORIGIN")]
    cors: Vec<String>,
    /// A name that the Host header may give, beside the loopback ones; may be repeated
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// An endpoint that SPARQL's SERVICE may call; may be repeated
    #[arg(long, value_name = "URL")]
    allow_service: Vec<String>,
    /// Let SPARQL's LOAD read URLs and this machine's files
    #[arg(long, requires = "allow_writes")]
    allow_load: bool,
    /// Make SPARQL's default graph the union of all graphs
    #[arg(long)]
    union_default_graph: bool,
    /// The time limit of a query [default: 30s]
    #[arg(long, value_name = "TIME", value_parser = quantity::time)]
    timeout: Option<Duration>,
    /// The memory limit of a query [default: 1G], and of a load or a rebuild [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = quantity::size)]
    memory: Option<u64>,
    /// The largest upload [default: 16G]
    #[arg(long, value_name = "SIZE", value_parser = quantity::size)]
    max_upload: Option<u64>,
    /// How many lookups run at once, and how many SPARQL queries [default: one for each core]
    #[arg(long, value_name = "N")]
    workers: Option<NonZeroUsize>,
    /// How many requests may wait before the next is refused [default: 256]
    #[arg(long, value_name = "N")]
    queue: Option<usize>,
    /// Compact once this many edits are pending; 0 is never [default: 100000]
    #[arg(long, value_name = "N")]
    compact_after: Option<u64>,
    /// Log only warnings and errors, not every request
    #[arg(short, long)]
    quiet: bool,
}

impl Serve {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let level = if self.quiet { LevelFilter::WARN } else { LevelFilter::INFO };
        serve(context, context.open()?, self.options()?, level)
    }

    fn options(self) -> Result<Options> {
        let mut options = Options::default();
        options.write_token = self.allow_writes.then(token).transpose()?;
        options.bind = self.bind;
        options.cors = self.cors;
        options.hosts = self.allow_host;
        options.services = self.allow_service;
        options.allow_load = self.allow_load;
        options.union_default_graph = self.union_default_graph;
        options.timeout = self.timeout.unwrap_or(options.timeout);
        options.query_memory = self.memory.unwrap_or(options.query_memory);
        options.build_memory = self.memory;
        options.max_upload = self.max_upload.unwrap_or(options.max_upload);
        options.workers = self.workers.map_or(options.workers, NonZeroUsize::get);
        options.queue = self.queue.unwrap_or(options.queue);
        options.compact_after = self.compact_after.unwrap_or(options.compact_after);
        Ok(options)
    }
}

fn token() -> Result<String> {
    let token = std::env::var("PATHLOOM_TOKEN").ok().filter(|token| !token.is_empty());
    token.ok_or_else(|| {
        let message = "--allow-writes needs a secret token in the variable PATHLOOM_TOKEN";
        Error::invalid(message)
    })
}

/// Prints the server's URL once it listens, and logs to standard error.
pub(crate) fn serve(
    context: &Context,
    store: Store,
    options: Options,
    level: LevelFilter,
) -> Result<()> {
    let log = tracing_subscriber::fmt().with_max_level(level).with_target(false);
    log.with_writer(|| output::guarded(std::io::stderr())).log_internal_errors(false).init();
    pathloom_server::serve(store, options, |address| {
        let url = format!("http://{address}/");
        let json = serde_json::json!({"url": url});
        // A server does not need anyone to be reading its output.
        let _ = context.print(&json, |out| writeln!(out, "Serving at {url} until Ctrl-C."));
    })
}
