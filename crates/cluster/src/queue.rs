//! Hands a build's jobs to the workers through a stream, and takes in their outcomes.

use crate::block::{Catalog, Life};
use crate::control::encode;
use crate::link::Link;
use crate::workspace::Workspace;
use crate::writer::fenced;
use pathloom_store::build::{Ticket, Workers};
use pathloom_store::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Jobs are no stable format, so a worker must be of the leader's release.
pub(crate) const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A job, and the sections that it may read.
#[derive(Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) release: String,
    pub(crate) catalog: Catalog,
    pub(crate) job: String,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Outcome {
    Done { output: String, sections: Catalog },
    Failed { kind: String, message: String },
}

impl Outcome {
    pub(crate) fn failed(error: &Error) -> Self {
        Self::Failed { kind: error.kind().name().into(), message: error.to_string() }
    }
}

fn kind_named(name: &str) -> ErrorKind {
    use ErrorKind::{Damaged, Forbidden, Invalid, Io, Limit, Unsupported};
    let kinds = [Damaged, Forbidden, Invalid, Limit, Unsupported];
    kinds.into_iter().find(|kind| kind.name() == name).unwrap_or(Io)
}

pub(crate) struct Queue {
    link: Arc<Link>,
    workspace: Workspace,
    tickets: AtomicU64,
}

impl Queue {
    pub(crate) fn new(link: Arc<Link>, workspace: Workspace) -> Self {
        Self { link, workspace, tickets: AtomicU64::new(1) }
    }

    fn accept(&self, ticket: u64, parcel: &[u8]) -> Result<String> {
        let outcome = self.link.decode(&self.link.unpack(parcel)?)?;
        self.link.query::<()>(self.link.control("forget").arg(ticket))?;
        match outcome {
            Outcome::Done { output, sections } => {
                self.workspace.adopt(sections);
                Ok(output)
            }
            Outcome::Failed { kind, message } => Err(Error::new(kind_named(&kind), message)),
        }
    }
}

impl Workers for Queue {
    fn count(&self) -> Result<usize> {
        self.link.query(&self.link.control("workers"))
    }

    fn submit(&self, stage: &str, job: String) -> Result<Ticket> {
        let order = Order { release: RELEASE.into(), catalog: self.workspace.catalog(), job };
        let parcel = self.workspace.pack(&encode(&order)?, Life::Scratch)?;
        let (ticket, mut call) = (self.tickets.fetch_add(1, Relaxed), self.link.control("submit"));
        call.arg(self.workspace.build()).arg(ticket).arg(stage).arg(parcel);
        let accepted: bool = self.link.replicated(&call)?;
        if accepted { Ok(Ticket(ticket)) } else { Err(fenced(&self.link)) }
    }

    fn wait(&self, Ticket(ticket): Ticket, watch: &dyn Fn(usize) -> Result<()>) -> Result<String> {
        let (start, mut poll) = (Instant::now(), self.link.control("poll"));
        poll.arg(self.workspace.build()).arg(ticket);
        loop {
            let (building, queued, workers, parcel): (bool, bool, usize, Vec<u8>) =
                self.link.query(&poll)?;
            if !building {
                return Err(fenced(&self.link));
            }
            if !parcel.is_empty() {
                return self.accept(ticket, &parcel);
            }
            if !queued {
                return Err(self.link.damaged("its queue has lost a job; was it evicted?"));
            }
            watch(workers)?;
            let pause = start.elapsed() / 8;
            std::thread::sleep(pause.clamp(Duration::from_millis(2), Duration::from_millis(100)));
        }
    }
}
