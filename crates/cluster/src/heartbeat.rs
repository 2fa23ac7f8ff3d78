//! Keeps a lease alive.

use crate::link::Link;
use pathloom_store::Result;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};

/// A thread that beats four times in a lease, until this is dropped.
pub(crate) struct Heartbeat {
    _stop: Sender<()>,
}

impl Heartbeat {
    pub(crate) fn start(link: &Arc<Link>, beat: impl Fn(&Link) + Send + 'static) -> Result<Self> {
        let (link, (stop, stopped)) = (link.clone(), channel());
        std::thread::Builder::new().name("heartbeat".into()).spawn(move || {
            let interval = link.address.options.lease / 4;
            while stopped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                beat(&link);
            }
        })?;
        Ok(Self { _stop: stop })
    }

    /// Repeats a command. One that fails is made up for by the next.
    pub(crate) fn repeat(link: &Arc<Link>, command: redis::Cmd) -> Result<Self> {
        Self::start(link, move |link| _ = link.attempt(&command))
    }
}
