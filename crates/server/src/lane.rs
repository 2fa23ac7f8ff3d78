//! Blocking work, off the threads that serve connections and behind a bounded queue.

use crate::failure::{Failure, Reply};
use axum::http::StatusCode;
use pathloom::Cancel;
use std::sync::Arc;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task::JoinHandle;

/// A number of workers, and a queue of those who wait for one.
pub(crate) struct Lane {
    pub(crate) name: &'static str,
    workers: Arc<Semaphore>,
    /// One for each job that runs or waits.
    places: Arc<Semaphore>,
    sizes: (usize, usize),
}

/// A running job. Dropping it cancels the job, and a request is dropped when its client hangs up.
pub(crate) struct Job<T> {
    task: JoinHandle<Reply<T>>,
    cancel: Cancel,
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

impl<T> Job<T> {
    /// What the job returned, or a 500 if it panicked.
    pub(crate) async fn outcome(&mut self) -> Reply<T> {
        (&mut self.task).await.map_err(Failure::internal)?
    }
}

impl Lane {
    pub(crate) fn new(name: &'static str, workers: usize, queue: usize) -> Self {
        let workers = workers.clamp(1, Semaphore::MAX_PERMITS);
        let places = workers.saturating_add(queue).min(Semaphore::MAX_PERMITS);
        let semaphore = |permits| Arc::new(Semaphore::new(permits));
        let sizes = (workers, places);
        Self { name, workers: semaphore(workers), places: semaphore(places), sizes }
    }

    /// The number of jobs that run, and the number that run or wait.
    pub(crate) fn load(&self) -> (usize, usize) {
        let (workers, places) = self.sizes;
        (workers - self.workers.available_permits(), places - self.places.available_permits())
    }

    /// Starts `work` once a worker is free, or fails at once if the queue is full.
    pub(crate) async fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(Cancel) -> Reply<T> + Send + 'static,
    ) -> Reply<Job<T>> {
        let place = self.places.clone().try_acquire_owned().map_err(|_| {
            let message = format!("too many {} are waiting; try again shortly", self.name);
            Failure::new(StatusCode::SERVICE_UNAVAILABLE, "busy", message)
        })?;
        self.spawn(Some(place), work).await
    }

    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(Cancel) -> Reply<T> + Send + 'static,
    ) -> Reply<T> {
        self.start(work).await?.outcome().await
    }

    /// For the server's own work, which waits its turn but takes no place in the queue.
    pub(crate) async fn run_unqueued(
        &self,
        work: impl FnOnce(Cancel) -> Reply<()> + Send + 'static,
    ) -> Reply<()> {
        self.spawn(None, work).await?.outcome().await
    }

    async fn spawn<T: Send + 'static>(
        &self,
        place: Option<OwnedSemaphorePermit>,
        work: impl FnOnce(Cancel) -> Reply<T> + Send + 'static,
    ) -> Reply<Job<T>> {
        let worker = self.workers.clone().acquire_owned().await.map_err(Failure::internal)?;
        let cancel = Cancel::default();
        let switch = cancel.clone();
        let task = tokio::task::spawn_blocking(move || {
            // The work holds them, not the request, which may be gone before the work stops.
            let _held = (worker, place);
            work(switch)
        });
        Ok(Job { task, cancel })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use axum::response::IntoResponse;

    #[tokio::test]
    async fn a_panic_is_a_500_and_frees_its_worker() {
        let lane = Lane::new("queries", 1, 0);
        let failure = lane.run::<()>(|_| panic!("a bug")).await.unwrap_err();
        assert_eq!(failure.into_response().status(), StatusCode::INTERNAL_SERVER_ERROR);
        assert_eq!(lane.run(|_| Ok(7)).await.unwrap(), 7);
    }
}
