//! Conversions and translations, against real databases and a SPARQL engine.
#![allow(clippy::unwrap_used, reason = "a test's helpers may panic as the test itself may")]

mod corpora;
mod files;
mod fixture;
mod generated;
mod mapping;
mod postgres;
mod queries;
mod rows;
