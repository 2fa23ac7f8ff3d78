//! Internal to Pathloom: junctions, full-paths, templates and the matrix.
//!
//! Nothing here is a supported API; use the `pathloom` crate.
//!
//! A full-path runs from a source or junction to the next sink or junction. The matrix has a
//! cell for each node on each full-path. [`build`] writes it, [`Matrix`] reads it, and
//! [`Maintainer`] keeps it right under edits.

pub mod build;
mod by_node;
mod by_path;
mod check;
mod cursor;
mod maintain;
mod matrix;
mod overlay;
mod path;
mod trim;

pub use cursor::Ids;
pub use maintain::Maintainer;
pub use matrix::{BaseMatrix, Matrix};
pub use path::{Path, PathId, TemplateId};

/// The most nodes on a full-path.
pub const MAX_LENGTH: usize = 32;

/// The most cells for each triple after a build. Edits may double it.
pub const CELLS_PER_TRIPLE: u64 = 8;
