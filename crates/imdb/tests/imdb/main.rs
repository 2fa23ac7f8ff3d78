//! Tests of the converter through its public API.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking too")]

mod converted;
mod corpora;
mod editors;
mod files;
mod generated;
mod lists;
mod sample;
mod traps;
mod tsv;
