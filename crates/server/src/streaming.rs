//! Replies of any length, which a worker writes as fast as the client reads them.
//!
//! The start of a reply is held back, so that most errors get their own status. After that, an
//! error breaks the connection off, so that no client takes a part for the whole.

use crate::failure::{Failure, Reply};
use crate::lane::Job;
use crate::reading::{Reader, versioned};
use crate::request::STALL;
use axum::body::{Body, Bytes};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt, stream};
use pathloom::{Cancel, Snapshot};
use serde::Serialize;
use std::io::{self, Write};
use tokio::runtime::Handle;
use tokio::sync::mpsc;

const HELD_BACK: usize = 4 << 20;
const CHUNK: usize = 128 << 10;

/// A piece of a reply.
struct Chunk {
    version: u64,
    content_type: &'static str,
    bytes: Bytes,
}

impl Chunk {
    fn head(&self, body: Body) -> Response {
        let headers = [(header::CONTENT_TYPE, self.content_type), (header::VARY, "accept")];
        versioned((headers, body).into_response(), self.version)
    }
}

/// Where a worker writes a reply.
pub(crate) struct Output {
    /// To be set before the first write.
    pub(crate) content_type: &'static str,
    version: u64,
    buffer: Vec<u8>,
    threshold: usize,
    chunks: mpsc::Sender<Chunk>,
}

impl Output {
    fn take(&mut self) -> Chunk {
        let bytes = std::mem::take(&mut self.buffer).into();
        Chunk { version: self.version, content_type: self.content_type, bytes }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= self.threshold {
            self.threshold = CHUNK;
            let chunk = self.take();
            let sent = Handle::current().block_on(self.chunks.send_timeout(chunk, STALL));
            sent.map_err(|_| {
                // A buffered writer tries again when it is dropped, which must not wait again.
                self.chunks = mpsc::channel(1).0;
                io::Error::new(io::ErrorKind::BrokenPipe, "the client stopped reading")
            })?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Reader {
    /// Like [`Reader::json`], for work that may take as long as a SPARQL query.
    pub(crate) async fn slow_json<T: Serialize>(
        self,
        read: impl FnOnce(&Snapshot, Cancel) -> pathloom::Result<T> + Send + 'static,
    ) -> Reply {
        let reply = self.stream(|snapshot, cancel, out| {
            out.content_type = "application/json";
            let result = read(snapshot, cancel)?;
            Ok(serde_json::to_writer(out, &result).map_err(io::Error::from)?)
        });
        reply.await
    }

    /// Runs a query, and replies with what it writes.
    pub(crate) async fn stream(
        self,
        write: impl FnOnce(&Snapshot, Cancel, &mut Output) -> Reply<()> + Send + 'static,
    ) -> Reply {
        let (service, (chunks, mut receiver)) = (self.0.clone(), mpsc::channel(2));
        let work = move |cancel| {
            let snapshot = self.snapshot()?;
            let (version, buffer, threshold) = (snapshot.version(), Vec::new(), HELD_BACK);
            let mut output = Output { content_type: "", version, buffer, threshold, chunks };
            write(&snapshot, cancel, &mut output).map(|()| output.take())
        };
        let mut job = service.queries.start(work).await?;
        Ok(match receiver.recv().await {
            None => job.outcome().await.map(|whole| whole.head(whole.bytes.clone().into()))?,
            Some(first) => {
                let start = stream::iter([Ok(first.bytes.clone())]);
                first.head(Body::from_stream(start.chain(rest(receiver, job))))
            }
        })
    }
}

/// The stream owns the job, so a client that hangs up halfway cancels it too.
fn rest(
    receiver: mpsc::Receiver<Chunk>,
    job: Job<Chunk>,
) -> impl Stream<Item = Result<Bytes, Failure>> {
    stream::unfold(Some((receiver, job)), async |state| {
        let (mut receiver, mut job) = state?;
        if let Some(chunk) = receiver.recv().await {
            return Some((Ok(chunk.bytes), Some((receiver, job))));
        }
        let last = job.outcome().await.inspect_err(|failure| {
            tracing::warn!("a reply was broken off: {failure}");
        });
        Some((last.map(|chunk| chunk.bytes), None))
    })
    .fuse()
}
