//! The server, as a client on loopback sees it.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod api;
mod client;
mod corpora;
mod fixture;
mod graph_store;
mod guards;
mod lifecycle;
mod patience;
mod sparql;
mod writes;
