//! Routes, and copying an endpoint.
#![allow(clippy::unwrap_used, reason = "a test's helpers may panic")]

mod connections;
mod endpoint;
mod fixture;
mod model;
mod patterns;
