//! What the retrieval queries give.

use crate::Labels;
use serde::Serialize;

/// A full-path: from a source or junction to the next sink or junction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct FullPath {
    /// Its id, which holds until the next load or compaction.
    pub id: String,
    /// Its nodes, in order.
    pub nodes: Vec<String>,
    /// The predicates between them.
    pub predicates: Vec<String>,
    /// The id of its template.
    pub template: String,
    /// Whether it ends at a junction from which other paths go on.
    pub continues: bool,
}

/// A page of full-paths.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PathList {
    /// The number on all pages.
    pub total: u64,
    /// This page.
    pub paths: Vec<FullPath>,
    /// The cursor of the next page.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub next: Option<String>,
    /// The text to show for each term.
    pub labels: Labels,
}

/// A page of a node's full-paths.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct NodePaths {
    /// The node that was chosen.
    pub node: String,
    /// The other nodes that the keywords may mean.
    pub alternatives: Vec<String>,
    /// The paths.
    #[serde(flatten)]
    pub list: PathList,
}

/// A full-path with its column of the matrix.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PathCells {
    /// The path.
    #[serde(flatten)]
    pub path: FullPath,
    /// A cell for each distinct node.
    pub cells: Vec<Cell>,
    /// The text to show for each term.
    pub labels: Labels,
}

/// A cell of the matrix.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Cell {
    /// The node.
    pub node: String,
    /// Its place on the path, from 1.
    pub position: usize,
    /// The path's length in nodes.
    pub length: usize,
    /// The id of the path's template.
    pub template: String,
}

/// The nodes that two paths share.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Intersection {
    /// In the order of the first path.
    pub nodes: Vec<String>,
    /// The text to show for each term.
    pub labels: Labels,
}

/// A part of a full-path.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Cut {
    /// The node at which the path was cut.
    pub node: String,
    /// The part's nodes.
    pub nodes: Vec<String>,
    /// The predicates between them.
    pub predicates: Vec<String>,
    /// The text to show for each term.
    pub labels: Labels,
}

/// A page of junctions.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct JunctionList {
    /// The number on all pages.
    pub total: u64,
    /// This page.
    pub nodes: Vec<String>,
    /// The cursor of the next page.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub next: Option<String>,
    /// The text to show for each term.
    pub labels: Labels,
}

/// A sequence of predicates that some full-paths have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Template {
    /// Its id, which holds until the next load or compaction.
    pub id: String,
    /// The predicates.
    pub predicates: Vec<String>,
    /// The number of its paths.
    pub paths: u64,
}

/// A page of templates, the commonest first.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TemplateList {
    /// The number on all pages.
    pub total: u64,
    /// This page.
    pub templates: Vec<Template>,
    /// The cursor of the next page.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub next: Option<String>,
    /// The text to show for each term.
    pub labels: Labels,
}
