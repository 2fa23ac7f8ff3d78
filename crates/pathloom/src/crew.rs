//! Who runs a build's jobs: this process's threads, or a cluster's workers.

use crate::job::{Job, Shop, from_json, to_json};
use crate::{Error, ErrorKind, Progress, Result};
use pathloom_store::build::{Site, Spool, Ticket, Workers};
use rayon::prelude::*;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Workers that start together with a load get this long before it says that there are none.
const GRACE: Duration = Duration::from_secs(2);
/// How long a build waits for a worker if it has nobody to tell.
const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) type Listener = Arc<dyn Fn(Progress) + Send + Sync>;

pub(crate) struct Crew {
    pub(crate) shop: Shop,
    pub(crate) workers: Option<Arc<dyn Workers>>,
    pub(crate) listener: Option<Listener>,
    /// Whether to wait for a worker without end, which only a load with a listener does.
    pub(crate) is_patient: bool,
    /// Since when there has been no worker, and whether the listener knows.
    deserted: Mutex<Option<(Instant, bool)>>,
}

impl Crew {
    pub(crate) fn new(site: Site, workers: Option<Arc<dyn Workers>>) -> Self {
        Self {
            shop: Shop::new(site),
            workers,
            listener: None,
            is_patient: false,
            deserted: Mutex::default(),
        }
    }

    pub(crate) fn tell(&self, progress: Progress) {
        self.listener.iter().for_each(|listener| listener(progress));
    }

    pub(crate) fn release(&self, spools: &[Spool]) -> Result<()> {
        spools.iter().try_for_each(|spool| spool.release(&self.shop.site))
    }

    pub(crate) fn one<J: Job>(&self, job: J) -> Result<J::Output> {
        let output = match self.workers.as_deref() {
            Some(workers) => self.wait::<J>(workers, submit(workers, &job)?),
            None => job.run(&self.shop),
        }?;
        self.release(job.spent()).map(|()| output)
    }

    /// Runs the jobs side by side, and gives their outputs in order.
    pub(crate) fn all<J: Job>(&self, jobs: impl IntoIterator<Item = J>) -> Result<Vec<J::Output>> {
        let jobs = Vec::from_iter(jobs);
        let Some(workers) = self.workers.as_deref() else {
            return jobs.into_par_iter().with_max_len(1).map(|job| self.one(job)).collect();
        };
        let tickets = jobs.iter().map(|job| submit(workers, job)).collect::<Result<Vec<_>>>()?;
        let total = jobs.len() as u64;
        let finish = |(done, (job, ticket)): (u64, (&J, Ticket))| {
            let output = self.wait::<J>(workers, ticket)?;
            self.tell(Progress::Jobs { stage: J::STAGE, done, total });
            self.release(job.spent()).map(|()| output)
        };
        (1..).zip(jobs.iter().zip(tickets)).map(finish).collect()
    }

    pub(crate) fn wait<J: Job>(&self, workers: &dyn Workers, ticket: Ticket) -> Result<J::Output> {
        from_json(workers.wait(ticket, &|count| self.watch(count))?.as_bytes())
    }

    /// Fails soon if jobs would wait for a worker, so as not to hold up other writers.
    pub(crate) fn expect_worker(&self) -> Result<()> {
        let (Some(workers), start) = (&self.workers, Instant::now()) else { return Ok(()) };
        while workers.count()? == 0 {
            if start.elapsed() > GRACE {
                return Err(no_worker());
            }
            std::thread::sleep(GRACE / 20);
        }
        Ok(())
    }

    fn watch(&self, workers: usize) -> Result<()> {
        let mut deserted = self.deserted.lock().unwrap_or_else(PoisonError::into_inner);
        if workers > 0 {
            *deserted = None;
            return Ok(());
        }
        let (since, told) = deserted.get_or_insert_with(|| (Instant::now(), false));
        if !self.is_patient && since.elapsed() > PATIENCE {
            return Err(no_worker());
        }
        if since.elapsed() > GRACE && !std::mem::replace(told, true) {
            self.tell(Progress::NoWorker);
        }
        Ok(())
    }
}

fn no_worker() -> Error {
    let message = "no worker is there to build the store; start `pathloom worker` and try again";
    Error::new(ErrorKind::Busy, message)
}

pub(crate) fn submit<J: Job>(workers: &dyn Workers, job: &J) -> Result<Ticket> {
    workers.submit(J::STAGE, to_json(job)?)
}
