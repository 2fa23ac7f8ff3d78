//! `pathloom edit`

use crate::context::Context;
use crate::rebuild::{self, Budget};
use crate::sources::{Reading, input};
use pathloom::Result;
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
    #[command(flatten)]
    budget: Budget,
}

#[derive(clap::Subcommand)]
enum Operation {
    /// Add a node without edges
    #[command(after_help = "Example:\n  pathloom edit add-node http://example.org/wren")]
    AddNode {
        /// The node
        term: String,
    },
    /// Delete a node with all its edges
    #[command(after_help = "Example:\n  pathloom edit delete-node 'movie:Jaws_(1975)'")]
    DeleteNode {
        /// The node
        term: String,
    },
    /// Move a node's edges to another term, merging the two if that is a node
    #[command(
        after_help = "Example:\n  pathloom edit rename-node genre:Sci-Fi genre:Science_Fiction"
    )]
    RenameNode {
        /// The node
        old: String,
        /// Its new term
        new: String,
    },
    /// Add an edge
    #[command(
        after_help = "Example:\n  pathloom edit add-edge urn:bird:wren rdfs:label '\"Wren\"@en'"
    )]
    AddEdge {
        /// Where it starts: an IRI or a blank node
        subject: String,
        /// An IRI
        predicate: String,
        /// Where it ends; a literal needs its double quotes
        object: String,
    },
    /// Delete an edge
    #[command(
        after_help = "Example:\n  pathloom edit delete-edge 'movie:Jaws_(1975)' schema:genre genre:Thriller"
    )]
    DeleteEdge {
        /// Where it starts: an IRI or a blank node
        subject: String,
        /// An IRI
        predicate: String,
        /// Where it ends; a literal needs its double quotes
        object: String,
    },
    /// Delete all edges of a predicate
    #[command(after_help = "Example:\n  pathloom edit delete-edges schema:keywords")]
    DeleteEdges {
        /// An IRI
        predicate: String,
    },
    /// Give all edges of a predicate another, merging the two if that is in use
    #[command(after_help = "Example:\n  pathloom edit rename-edges schema:name rdfs:label")]
    RenameEdges {
        /// The predicate
        old: String,
        /// The one to take its place
        new: String,
    },
    /// Remove the statements of some files and add those of others
    #[command(after_help = "Example:\n  pathloom edit apply --remove old.nt --add new.nt")]
    #[command(group = clap::ArgGroup::new("files").required(true).multiple(true))]
    Apply {
        /// The statements to add, or - for standard input; may be repeated
        #[arg(long, value_name = "FILE", group = "files")]
        add: Vec<PathBuf>,
        /// The statements to remove first, or - for standard input; may be repeated
        #[arg(long, value_name = "FILE", group = "files")]
        remove: Vec<PathBuf>,
        #[command(flatten)]
        reading: Reading,
    },
}

impl Edit {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        use pathloom::Edit;
        let memory = self.budget.memory;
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
                let [remove, add] = [remove, add].map(|files| files.into_iter().map(input));
                let options = reading.options();
                return rebuild::edit(context, memory, |store| store.apply(remove, add, &options));
            }
        };
        rebuild::edit(context, memory, |store| store.edit(&[edit]))
    }
}
