//! Failed system calls, kills and a full disk, against the real binary. Each has to leave the old
//! state or the new one.

#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod faults;
mod state;
mod users;
