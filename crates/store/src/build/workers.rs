//! Other processes that run a build's jobs.

use crate::Result;

/// The name of a job that was handed out.
#[derive(Clone, Copy, Debug)]
pub struct Ticket(pub u64);

/// Runs jobs elsewhere, at the [`Site`](super::Site) of one build. Jobs and outputs are JSON.
///
/// A job may run more than once, so it must not release its input. Only one run counts.
pub trait Workers: Send + Sync {
    /// How many jobs can run at once now.
    fn count(&self) -> Result<usize>;

    /// Queues a job, which may read all that was written at the site so far.
    fn submit(&self, stage: &str, job: String) -> Result<Ticket>;

    /// The job's output. Its sections can then be opened. Meanwhile `watch` is told the
    /// [`Workers::count`] again and again, and may give up.
    fn wait(&self, ticket: Ticket, watch: &dyn Fn(usize) -> Result<()>) -> Result<String>;
}
