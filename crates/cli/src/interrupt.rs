//! Tidying up after Ctrl-C. The store needs none: a write that is cut short never shows in it.

/// Runs `tidy` on SIGINT or SIGTERM, and then dies of that signal, so that a calling shell stops too.
#[cfg(unix)]
pub(crate) fn on_interrupt(tidy: impl FnOnce() + Send + 'static) {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            tidy();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
pub(crate) fn on_interrupt(_tidy: impl FnOnce() + Send + 'static) {}
