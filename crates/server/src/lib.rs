//! Internal to Pathloom: the HTTP server and the search page.
//!
//! Nothing here is a supported API; use the `pathloom` crate, or the routes in `docs/http.md`.
//!
//! A request comes in through the `listener`, passes the `gate`, and reaches one of the `routes`,
//! which hands its work to a `lane` so that no query runs on a thread that serves connections.

mod failure;
mod gate;
mod lane;
mod listener;
mod media;
mod metrics;
mod options;
mod reading;
mod request;
mod routes;
mod service;
mod streaming;
mod upkeep;
mod upload;

pub use listener::{Stop, serve};
pub use options::Options;
