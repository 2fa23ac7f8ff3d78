//! Takes jobs from the stream, and runs them.

use crate::block::{self, Life};
use crate::control::{Build, encode, unique_name};
use crate::heartbeat::Heartbeat;
use crate::log::{Entry, field};
use crate::queue::{Order, Outcome, RELEASE};
use crate::workspace::Workspace;
use crate::{Cluster, collect};
use pathloom_store::build::Site;
use pathloom_store::{Error, ErrorKind, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// A job that was handed out this often without an outcome fails its build.
const TRIES: u64 = 5;
/// How long a worker sleeps when there is no job: during a build, and between builds.
const BUSY_PAUSE: Duration = Duration::from_millis(10);
const IDLE_PAUSE: Duration = Duration::from_millis(200);

/// Runs a job of some stage at a site, and gives its output.
pub type Perform<'a> = &'a dyn Fn(&Site, &str, &str) -> Result<String>;

struct Job {
    entry: Entry,
    tries: u64,
}

impl Job {
    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(field(&self.entry, name)).escape_debug().to_string()
    }
}

struct Worker<'a> {
    cluster: &'a Cluster,
    name: String,
    perform: Perform<'a>,
    tell: &'a dyn Fn(&str),
}

impl Cluster {
    /// Runs jobs, one at a time, until `stop` says so. It fails only if the cluster cannot be
    /// reached at the start; `tell` hears of later faults, and of each job.
    pub fn work(
        &self,
        perform: Perform<'_>,
        tell: &dyn Fn(&str),
        stop: &dyn Fn() -> bool,
    ) -> Result<()> {
        let worker = Worker { cluster: self, name: unique_name(), perform, tell };
        self.link.query::<()>(&worker.beat(""))?;
        let mut collected = Instant::now();
        while !stop() {
            let pause = worker.step().unwrap_or_else(|error| {
                tell(&error.to_string());
                Duration::from_secs(1)
            });
            if pause == IDLE_PAUSE && collected.elapsed() > self.link.address.options.lease {
                collect::garbage(&self.link).unwrap_or_else(|error| tell(&error.to_string()));
                collected = Instant::now();
            }
            std::thread::sleep(pause);
        }
        Ok(())
    }
}

impl Worker<'_> {
    fn beat(&self, entry: &str) -> redis::Cmd {
        let link = &self.cluster.link;
        link.control("beat").arg(&self.name).arg(link.lease()).arg(entry).clone()
    }

    /// Runs a job if there is one, and says how long to wait before asking again.
    fn step(&self) -> Result<Duration> {
        let link = &self.cluster.link;
        match link.query(link.control("take").arg(&self.name).arg(link.lease()))? {
            Some((Some(entry), tries)) => self.run(&Job { entry, tries }).map(|()| Duration::ZERO),
            Some((None, _)) => Ok(BUSY_PAUSE),
            None => Ok(IDLE_PAUSE),
        }
    }

    fn run(&self, job: &Job) -> Result<()> {
        let (link, start) = (&self.cluster.link, Instant::now());
        let title =
            format!("{} (job {}, try {})", job.text("stage"), job.text("ticket"), job.tries);
        let _heartbeat = Heartbeat::repeat(link, self.beat(&job.entry.0))?;
        let (verb, parcel) = match self.attempt(job, &title) {
            Ok(parcel) => ("finished", parcel),
            // The fault may be this worker's alone, so the job is left to be taken again.
            Err(error) if error.kind() == ErrorKind::Io && job.tries < TRIES => return Err(error),
            Err(error) => ("failed", failure(&error)?),
        };
        let mut finish = link.control("finish");
        finish.arg(job.text("build")).arg(&job.entry.0).arg(job.text("ticket")).arg(parcel);
        let verb = if link.query(&finish)? { verb } else { "discarded" };
        (self.tell)(&format!("{verb} {title} after {:.2} s", start.elapsed().as_secs_f64()));
        Ok(())
    }

    /// The outcome as a parcel, once all that the job wrote is on the replicas.
    fn attempt(&self, job: &Job, title: &str) -> Result<Vec<u8>> {
        let Cluster { link, cache, .. } = self.cluster;
        let stage = job.text("stage");
        if job.tries > TRIES {
            let message = format!(
                "a job of the stage {stage} was tried {TRIES} times, and each time its worker died \
                 or fell silent. If workers run out of memory, load with a lower --memory"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        (self.tell)(&format!("started {title}"));
        let order: Order = link.decode(&link.unpack(field(&job.entry, "order"))?)?;
        if order.release != RELEASE {
            let message =
                format!("a worker runs Pathloom {RELEASE}, and the build {}", order.release);
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let build: Build = link.decode(field(&job.entry, "build"))?;
        let workspace = Workspace::new(link, cache, build, order.catalog.clone())?;
        let perform = AssertUnwindSafe(|| (self.perform)(&workspace.site(), &stage, &order.job));
        let panicked =
            |_| Error::new(ErrorKind::Io, format!("a worker panicked in the stage {stage}"));
        let output = catch_unwind(perform).map_err(panicked)??;
        let mut sections = workspace.catalog();
        sections.retain(|name, _| !order.catalog.contains_key(name));
        workspace.pack(&encode(&Outcome::Done { output, sections })?, Life::Scratch)
    }
}

/// A failure travels in the control keys alone, since the cluster may have no room for a block.
fn failure(error: &Error) -> Result<Vec<u8>> {
    let brief = Error::new(error.kind(), String::from_iter(error.to_string().chars().take(4000)));
    block::inline(&encode(&Outcome::failed(&brief))?).ok_or(brief)
}
