//! The store, the matrix, search and edits, through the library's public API.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod browsing;
mod building;
mod corpora;
mod damage;
mod edits;
mod exhaustive;
mod fixture;
mod format;
mod hubs;
mod idioms;
mod model;
mod operators;
mod outline;
mod ranking;
mod readings;
mod retrieval;
mod sentences;
mod steering;
mod words;
