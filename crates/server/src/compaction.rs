//! Compacting the store once edits have piled up.

use crate::service::Shared;
use std::time::Duration;

/// How often to look for edits that other processes made.
const LOOK: Duration = Duration::from_secs(10);
/// How long to wait after a failure. A disk that is full does not empty at once.
const RETRY: Duration = Duration::from_secs(300);

/// Runs for as long as the server does. A read-only server leaves the store alone.
pub(crate) async fn watch(service: Shared) {
    let threshold = service.options.compact_after;
    if threshold == 0 || service.options.write_token.is_none() {
        return;
    }
    loop {
        let shared = service.clone();
        let compact = move |_| {
            if shared.store.snapshot()?.stats()?.pending >= threshold {
                let version = shared.store.compact()?.version;
                shared.metrics.count_compaction();
                tracing::info!(version, "compacted the store");
            }
            Ok(())
        };
        if let Err(failure) = service.writes.run_unqueued(compact).await {
            tracing::error!("cannot compact the store: {failure}");
            tokio::time::sleep(RETRY).await;
        }
        let _ = tokio::time::timeout(LOOK, service.written.notified()).await;
    }
}
