//! What the server does for the store unasked, for as long as it runs.

use crate::service::Shared;
use std::time::Duration;

/// How often to let go of a snapshot that is no longer the latest.
const FOLLOW: Duration = Duration::from_secs(1);
/// How often to look for edits that other processes made.
const LOOK: Duration = Duration::from_secs(10);
/// How long to wait after a failure. A disk that is full does not empty at once.
const RETRY: Duration = Duration::from_secs(300);

/// The store keeps its last snapshot. In an idle server that would keep a replaced base on the
/// disk, and keep other processes' edits from reusing any space.
pub(crate) async fn follow(service: Shared) {
    loop {
        tokio::time::sleep(FOLLOW).await;
        let store = service.store.clone();
        // Whatever fails here is reported to the next request.
        let _ = tokio::task::spawn_blocking(move || store.snapshot().map(drop)).await;
    }
}

/// Compacts the store once edits have piled up. A read-only server leaves it alone.
pub(crate) async fn compact(service: Shared) {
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
