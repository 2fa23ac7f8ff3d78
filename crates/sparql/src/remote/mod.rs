//! Asking other servers. `SERVICE`, `LOAD` and the copying of an endpoint all go through one
//! [`Client`], so they have one rule for partial replies, retries, certificates and secrets.

mod address;
mod client;
mod digits;
mod results;

pub use client::{Client, Document, Failure, Rows, Settings};
