//! Tests of reading dumps, through the crate's public interface.
#![allow(clippy::unwrap_used)]

mod archives;
mod blank_nodes;
mod corpora;
mod editors;
mod files;
mod lines;
mod model;
mod sink;
mod strangers;
mod trees;
mod turtle;
