//! Stores in a real Redis Cluster. Each test starts its own on loopback; `.ci/redis` runs them.

mod cluster;
mod faults;
mod graph;
mod limits;
mod parity;
mod process;
mod workers;
mod workload;
