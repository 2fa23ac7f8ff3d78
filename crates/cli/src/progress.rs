//! The progress bar, which only a terminal gets.

use crate::interrupt::on_interrupt;
use crate::output;
use crate::quantity::count;
use indicatif::{ProgressBar, ProgressStyle};
use pathloom::Progress;
use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

const SIZED: &str = "{wide_bar} {percent:>3}%  {binary_bytes_per_sec}  {eta} left  {msg}";
const STREAM: &str = "{spinner} {binary_bytes}  {binary_bytes_per_sec}  {msg}";
const STAGE: &str = "{spinner} {msg}  {elapsed}";
const NO_WORKER: &str = "no worker is there; waiting for `pathloom worker` on the same store";

/// Shows work on standard error until it is dropped.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    pub(crate) fn new(stage: &'static str) -> Self {
        let bar = ProgressBar::no_length().with_style(style(STAGE)).with_message(stage);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
            let bar = bar.clone();
            on_interrupt(move || bar.finish_and_clear());
        }
        Self(bar)
    }

    pub(crate) fn during<T>(stage: &'static str, work: impl FnOnce() -> T) -> T {
        let _bar = Self::new(stage);
        work()
    }

    /// Shows how much goes through `out`.
    pub(crate) fn counting<W: Write + Send>(&self, out: W) -> impl Write + Send {
        self.0.set_style(style(STREAM));
        self.0.wrap_write(out)
    }

    /// What follows a load.
    pub(crate) fn listener(&self) -> Option<Arc<dyn Fn(Progress) + Send + Sync>> {
        let bar = self.0.clone();
        Some(Arc::new(move |progress| match progress {
            Progress::NoWorker => bar.suspend(|| output::warn(NO_WORKER)),
            _ if bar.is_hidden() => {}
            Progress::Jobs { stage, done, total, .. } => {
                bar.set_message(format!("{stage}: {done} of {}", count(total, "job")));
            }
            // Threads report out of order.
            Progress::Reading { bytes, total_bytes, statements, .. } if bytes > bar.position() => {
                if bar.position() == 0 {
                    bar.set_length(total_bytes.unwrap_or(u64::MAX));
                    bar.set_style(style(if total_bytes.is_some() { SIZED } else { STREAM }));
                }
                bar.set_position(bytes);
                bar.set_message(count(statements, "statement"));
            }
            Progress::Building(stage) => {
                bar.set_style(style(STAGE));
                bar.set_message(stage);
            }
            _ => {}
        }))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates above are well formed")
}
