//! Stopping work that takes too long or is no longer wanted.

use crate::{Error, ErrorKind, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A switch that stops a running query from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Stops every query that was given this switch.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// When a query has to stop. The default is never.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    limit: Option<(Instant, Duration)>,
    cancel: Cancel,
}

impl Deadline {
    /// Starts the clock.
    pub fn new(timeout: Option<Duration>, cancel: Cancel) -> Self {
        Self { limit: timeout.map(|timeout| (Instant::now(), timeout)), cancel }
    }

    /// The time that is left, if there is a limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.limit.map(|(start, timeout)| timeout.saturating_sub(start.elapsed()))
    }

    /// Fails once the time is up or the query is cancelled. Reads the clock, so tight loops call
    /// it every thousand rounds or so.
    pub fn check(&self) -> Result<()> {
        if self.cancel.is_cancelled() {
            return Err(Error::new(ErrorKind::Cancelled, "the query was cancelled"));
        }
        match self.limit {
            Some((start, timeout)) if start.elapsed() > timeout => Err(Error::new(
                ErrorKind::Timeout,
                format!("the query ran past its time limit of {timeout:?}"),
            )),
            _ => Ok(()),
        }
    }
}
