//! Tidying up after Ctrl-C. The store needs none: a write that is cut short never shows in it.

use std::sync::{Mutex, Once, PoisonError};

static CHORES: Mutex<Vec<Box<dyn FnOnce() + Send>>> = Mutex::new(Vec::new());

/// Runs `tidy` on SIGINT or SIGTERM. The process then dies of that signal, so that a calling
/// shell stops too.
pub(crate) fn on_interrupt(tidy: impl FnOnce() + Send + 'static) {
    static WATCH: Once = Once::new();
    CHORES.lock().unwrap_or_else(PoisonError::into_inner).push(Box::new(tidy));
    WATCH.call_once(watch);
}

#[cfg(unix)]
fn watch() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            CHORES.lock().unwrap_or_else(PoisonError::into_inner).drain(..).for_each(|tidy| tidy());
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
fn watch() {}
