//! Running the build jobs of a store in a cluster.

use crate::{Cancel, Error, Result, Store, job};

impl Store {
    /// Runs the jobs of this store's builds on the calling thread, one at a time, until `stop` is
    /// cancelled. Any number of threads and processes may do so at once.
    ///
    /// `log` gets a line for people about each job, and about each fault that the worker outlives.
    /// It fails only if the store is not in a cluster, or if that cannot be reached at the start.
    pub fn work(&self, stop: &Cancel, log: impl Fn(&str)) -> Result<()> {
        let Some(cluster) = &self.cluster else {
            return Err(Error::invalid(format!(
                "{} is a folder, which needs no worker; a store in a cluster is named \
                 redis+cluster://HOST:PORT/NAME",
                self.backend.place()
            )));
        };
        cluster.work(&job::perform, &log, &|| stop.is_cancelled())
    }
}
