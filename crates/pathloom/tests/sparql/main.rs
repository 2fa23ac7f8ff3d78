//! SPARQL queries and updates, through the public library.

#![allow(clippy::unwrap_used, reason = "helpers of tests may panic as tests do")]

mod corpora;
mod exact;
mod fixture;
mod generate;
mod limits;
mod model;
mod planner;
mod queries;
mod remote;
mod short_cuts;
mod syntax;
mod text;
mod updates;
mod values;
