//! The stages of a build that make the matrix, as jobs like those of `pathloom_store::build`.
//!
//! 1. [`choose_junctions`], the one global job, also splits the starts of paths into ranges.
//! 2. [`walk`] enumerates the paths from one range of starts.
//! 3. [`write_by_path`] merges the walks by template, and splits the paths into ranges.
//! 4. [`transpose`] turns one range of paths into rows by node.
//! 5. [`write_by_node`] merges those rows.

mod bits;
mod junction;
mod template;
mod transpose;
mod walk;

pub use junction::{Junctions, choose_junctions};
pub use template::{Templates, write_by_path};
pub use transpose::{transpose, write_by_node};
pub use walk::walk;
