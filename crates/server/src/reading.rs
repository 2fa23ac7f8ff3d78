//! A read: one snapshot, no older than the request asks, whose version the reply names.

use crate::failure::{Failure, Reply};
use crate::media::json;
use crate::request::Query;
use crate::service::Shared;
use axum::extract::FromRequestParts;
use axum::http::HeaderName;
use axum::http::request::Parts;
use axum::response::Response;
use pathloom::{Cancel, ErrorKind, Snapshot};
use serde::{Deserialize, Serialize};
use std::time::{Duration, Instant};
use utoipa::IntoParams;

/// The header with the version of the store that a read saw or a write left.
pub(crate) const VERSION: HeaderName = HeaderName::from_static("pathloom-store-version");
/// How long a read waits for the version that it asks for.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Freshness {
    /// Read the store at this version or a later one, waiting up to 2 s for it.
    pub(crate) min_version: Option<u64>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Language {
    /// The language tag preferred for labels.
    pub(crate) lang: Option<String>,
}

/// The right to read the store, once it has reached the request's `min_version`, and the language
/// to label it in.
pub(crate) struct Reader(pub(crate) Shared, pub(crate) Option<String>);

impl FromRequestParts<Shared> for Reader {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, service: &Shared) -> Reply<Self> {
        let Query(Freshness { min_version }) = Query::from_request_parts(parts, service).await?;
        let Query(Language { lang }) = Query::from_request_parts(parts, service).await?;
        Ok(Self(Self::new(service, min_version).await?.0, lang))
    }
}

impl Reader {
    /// Waits without holding a worker. Versions only rise, so any later snapshot will do.
    pub(crate) async fn new(service: &Shared, min_version: Option<u64>) -> Reply<Self> {
        let start = Instant::now();
        while let Some(version) = min_version {
            let store = service.store.clone();
            let look = move |_| Ok(store.snapshot_at_least(version, Duration::ZERO).map(drop));
            match service.lookups.run(look).await? {
                Ok(()) => break,
                Err(error) if error.kind() == ErrorKind::Busy && start.elapsed() < PATIENCE => {
                    tokio::time::sleep(Duration::from_millis(20)).await;
                }
                Err(error) => return Err(Failure::of_snapshot(error)),
            }
        }
        Ok(Self(service.clone(), None))
    }

    pub(crate) fn snapshot(&self) -> Reply<Snapshot> {
        let snapshot = self.0.store.snapshot().map_err(Failure::of_snapshot)?;
        Ok(self.1.as_ref().map(|tag| snapshot.with_language(tag)).unwrap_or(snapshot))
    }

    /// Runs a lookup that makes its own reply.
    pub(crate) async fn reply(
        self,
        read: impl FnOnce(&Snapshot, Cancel) -> Reply + Send + 'static,
    ) -> Reply {
        let service = self.0.clone();
        let job = move |cancel| {
            let snapshot = self.snapshot()?;
            Ok(versioned(read(&snapshot, cancel)?, snapshot.version()))
        };
        service.lookups.run(job).await
    }

    /// Runs a lookup, and replies with its result as JSON.
    pub(crate) async fn json<T: Serialize>(
        self,
        read: impl FnOnce(&Snapshot, Cancel) -> pathloom::Result<T> + Send + 'static,
    ) -> Reply {
        self.reply(|snapshot, cancel| Ok(json(&read(snapshot, cancel)?))).await
    }
}

pub(crate) fn versioned(mut response: Response, version: u64) -> Response {
    response.headers_mut().insert(VERSION, version.into());
    response
}
