//! `pathloom edit`

use super::load::{Reading, input};
use crate::context::Context;
use crate::quantity::count;
use pathloom::{EditReport, Result};
use std::io::Write;
use std::path::PathBuf;

/// Add, delete or rename nodes and edges
///
/// A term is in N-Triples syntax, or is a bare IRI or a prefixed name. Each edit is one durable
/// transaction. An edge is added to the default graph, and deleted or renamed in every graph.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  pathloom edit add-edge http://example.org/wren rdfs:label '"Wren"@en'
  pathloom edit rename-edges foaf:name schema:name
  pathloom edit apply --remove old.nt --add new.nt"#)]
pub(crate) struct Edit {
    #[command(subcommand)]
    operation: Operation,
}

#[derive(clap::Subcommand)]
enum Operation {
    /// Add a node without edges
    AddNode { term: String },
    /// Delete a node with all its edges
    DeleteNode { term: String },
    /// Move a node's edges to another term, merging the two if that is a node
    RenameNode { old: String, new: String },
    /// Add an edge
    AddEdge { subject: String, predicate: String, object: String },
    /// Delete an edge
    DeleteEdge { subject: String, predicate: String, object: String },
    /// Delete all edges of a predicate
    DeleteEdges { predicate: String },
    /// Give all edges of a predicate another, merging the two if that is in use
    RenameEdges { old: String, new: String },
    /// Remove the statements of one file and add those of another
    #[command(group = clap::ArgGroup::new("files").required(true).multiple(true))]
    Apply {
        /// The statements to add, or - for standard input
        #[arg(long, value_name = "FILE", group = "files")]
        add: Option<PathBuf>,
        /// The statements to remove first, or - for standard input
        #[arg(long, value_name = "FILE", group = "files")]
        remove: Option<PathBuf>,
        #[command(flatten)]
        reading: Reading,
    },
}

impl Edit {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        use pathloom::Edit;
        let store = context.open()?;
        let edit = match self.operation {
            Operation::AddNode { term } => Edit::AddNode { node: term },
            Operation::DeleteNode { term } => Edit::DeleteNode { node: term },
            Operation::RenameNode { old, new } => Edit::RenameNode { old, new },
            Operation::AddEdge { subject, predicate, object } => {
                Edit::AddEdge { subject, predicate, object }
            }
            Operation::DeleteEdge { subject, predicate, object } => {
                Edit::DeleteEdge { subject, predicate, object }
            }
            Operation::DeleteEdges { predicate } => Edit::DeleteEdges { predicate },
            Operation::RenameEdges { old, new } => Edit::RenameEdges { old, new },
            Operation::Apply { add, remove, reading } => {
                let report = store.apply(remove.map(input), add.map(input), &reading.options())?;
                return print(context, &report);
            }
        };
        print(context, &store.edit(&[edit])?)
    }
}

pub(crate) fn print(context: &Context, report: &EditReport) -> Result<()> {
    let statements = |number| count(number, "statement");
    let done = match (report.added, report.removed) {
        _ if !report.changed => "Nothing changed".into(),
        (0, 0) => "Done".into(),
        (added, 0) => format!("Added {}", statements(added)),
        (0, removed) => format!("Removed {}", statements(removed)),
        (added, removed) => {
            format!("Added {} and removed {}", statements(added), statements(removed))
        }
    };
    context
        .print(report, |out| writeln!(out, "{done}. The store is at version {}.", report.version))
}
