//! What all requests share.

use crate::Options;
use crate::failure::{Failure, Reply};
use crate::gate::Gate;
use crate::lane::Lane;
use crate::metrics::Metrics;
use crate::routes::OverviewCache;
use pathloom::{Cancel, Error, ErrorKind, Progress, RebuildOptions, Result, Store};
use std::net::SocketAddr;
use std::sync::Arc;
use tokio::sync::Notify;

/// The store, and all that guards it and counts for it.
pub(crate) struct Service {
    pub(crate) store: Store,
    pub(crate) options: Options,
    pub(crate) gate: Gate,
    /// Searches and the like, which are short, and which no slow SPARQL query should hold up.
    pub(crate) lookups: Lane,
    /// SPARQL queries, searches for routes, and downloads.
    pub(crate) queries: Lane,
    /// Writes and compactions, one at a time and in order of arrival.
    pub(crate) writes: Lane,
    /// Is told of each write.
    pub(crate) written: Notify,
    pub(crate) overviews: OverviewCache,
    pub(crate) metrics: Metrics,
}

/// The state of every route.
pub(crate) type Shared = Arc<Service>;

impl Service {
    pub(crate) fn new(store: Store, options: Options, address: SocketAddr) -> Result<Self> {
        let gate = Gate::new(&options, address)?;
        let mut rebuilds = RebuildOptions::default();
        rebuilds.memory = options.build_memory;
        rebuilds.progress = Some(Arc::new(|progress| match progress {
            Progress::Rebuilding => tracing::info!("building the store anew"),
            Progress::NoWorker => tracing::warn!("the build waits for a worker"),
            _ => {}
        }));
        let store = store.with_rebuilds(rebuilds);
        store.follow_workload();
        store.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
        if options.write_token.is_some() {
            store.create_if_missing()?;
        }
        // A store that cannot be read is refused now. One that is not there may yet be loaded.
        match store.snapshot() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                tracing::warn!("{error}, and it is served as soon as it is there");
            }
            opened => drop(opened?),
        }
        Ok(Self {
            store,
            gate,
            lookups: Lane::new("lookups", options.workers, options.queue),
            queries: Lane::new("queries", options.workers, options.queue),
            writes: Lane::new("writes", 1, options.queue),
            written: Notify::new(),
            overviews: OverviewCache::default(),
            metrics: Metrics::default(),
            options,
        })
    }

    /// Runs a write in its turn.
    pub(crate) async fn write<T: Send + 'static>(
        self: &Arc<Self>,
        write: impl FnOnce(&Store, Cancel) -> Result<T, Error> + Send + 'static,
    ) -> Reply<T> {
        let service = self.clone();
        let job = move |cancel| {
            let outcome = write(&service.store, cancel);
            service.written.notify_one();
            outcome.map_err(Failure::from)
        };
        self.writes.run(job).await
    }
}
