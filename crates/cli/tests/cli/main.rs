//! The `pathloom` binary, run as a user runs it.
#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

mod calls;
mod corpora;
mod databases;
#[cfg(unix)]
mod docs;
mod edits;
#[cfg(unix)]
mod files;
mod imdb;
#[cfg(unix)]
mod interrupts;
#[cfg(target_os = "linux")]
mod limits;
mod loading;
mod paths;
#[cfg(unix)]
mod peers;
#[cfg(unix)]
mod redis;
mod search;
#[cfg(unix)]
mod serving;
mod shell;
mod sparql;
#[cfg(unix)]
mod terminal;
