//! Internal to Pathloom: a store and a job queue on Redis Cluster.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! The bulk of a store is immutable, checksummed blocks whose keys spread over the slots (`block`).
//! Every attempt at a job writes under keys of its own, so a job that runs twice cannot disturb
//! the run that counted (`workspace`). All that ever changes is a few small keys in one slot, and
//! `control.lua` changes them atomically: the head, the leases, the log of edits and the queue.

mod address;
mod block;
mod cache;
mod collect;
mod connection;
mod control;
mod eviction;
mod heartbeat;
mod link;
mod log;
mod queue;
mod reader;
mod replicas;
mod worker;
mod workload;
mod workspace;
mod writer;

pub use address::is_cluster_url;
pub use block::{seal, unseal};
pub use log::{decode as decode_changes, encode as encode_changes};
pub use reader::Cluster;
pub use worker::Perform;
