//! What ends a search early. Work is counted, not timed, so that a search repeats exactly.

use pathloom_store::{Deadline, Error};

/// The most steps to take without finding a route.
const PATIENCE: u64 = 30_000_000;
/// The most edges to hold in memory.
pub(crate) const ROOM: usize = 4_000_000;

pub(crate) enum Halt {
    /// The caller wants no more routes.
    Enough,
    /// The search ran out of patience or room.
    Spent,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) struct Budget<'a> {
    deadline: &'a Deadline,
    idle: u64,
    unchecked: u64,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(deadline: &'a Deadline) -> Self {
        Self { deadline, idle: 0, unchecked: 0 }
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.idle += steps as u64;
        self.unchecked += steps as u64;
        if self.unchecked > 1024 {
            self.unchecked = 0;
            self.deadline.check()?;
        }
        if self.idle > PATIENCE { Err(Halt::Spent) } else { Ok(()) }
    }

    /// Takes back steps that turned out not to be idle.
    pub(crate) fn refund(&mut self, steps: usize) {
        self.idle = self.idle.saturating_sub(steps as u64);
    }

    pub(crate) fn renew(&mut self) {
        self.idle = 0;
    }
}
