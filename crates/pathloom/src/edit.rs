//! The maintenance procedures. They act on the union of all graphs, as paths and search see it.

mod replacement;

use crate::transaction::{IfMissing, Transaction};
use crate::{Error, Prefixes, Result, Store};
use pathloom_store::{Kind, TermId, Triple};
use replacement::Replacement;
use serde::{Deserialize, Serialize};

/// A change to the graph. Terms are in N-Triples syntax, or are bare IRIs or prefixed names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(tag = "op", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Edit {
    /// Adds a node without edges.
    AddNode {
        /// The node.
        node: String,
    },
    /// Deletes a node with all its edges.
    DeleteNode {
        /// The node.
        node: String,
    },
    /// Moves a node's edges to another term, merging the two if that is a node already.
    RenameNode {
        /// The node.
        old: String,
        /// Its new term.
        new: String,
    },
    /// Adds an edge.
    AddEdge {
        /// Where it starts.
        subject: String,
        /// Its label.
        predicate: String,
        /// Where it ends.
        object: String,
    },
    /// Deletes an edge.
    DeleteEdge {
        /// Where it starts.
        subject: String,
        /// Its label.
        predicate: String,
        /// Where it ends.
        object: String,
    },
    /// Deletes all edges with a label.
    DeleteEdges {
        /// The label.
        predicate: String,
    },
    /// Gives all edges with a label another, merging the two if that is in use.
    RenameEdges {
        /// The label.
        old: String,
        /// The new label.
        new: String,
    },
}

/// What a write did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct EditReport {
    /// False if the store was already as asked.
    pub changed: bool,
    /// Statements added.
    pub added: u64,
    /// Statements removed.
    pub removed: u64,
    /// The store's version after the write.
    pub version: u64,
    /// The write was too large to be made in place, and built the store anew.
    pub rebuilt: bool,
}

impl Store {
    /// Makes the edits in order, as one durable transaction. An edge is added to the default
    /// graph, and deleted or renamed in every graph that has it.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// use pathloom::{Edit, Term};
    ///
    /// let before = store.snapshot()?;
    /// store.edit(&[Edit::AddEdge {
    ///     subject: "http://example.org/wren".into(),
    ///     predicate: "schema:name".into(),
    ///     object: Term::quote("Eurasian wren"),
    /// }])?;
    ///
    /// let options = Default::default();
    /// assert_eq!(store.snapshot()?.search("eurasian", &options)?.answers.len(), 1);
    /// assert!(before.search("eurasian", &options)?.answers.is_empty());
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn edit(&self, edits: &[Edit]) -> Result<EditReport> {
        let mut turn = self.turn()?;
        if let [edit] = edits
            && let Some(report) = turn.replace_in_bulk(edit)?
        {
            return Ok(report);
        }
        let prefixes = turn.before.prefixes();
        turn.transact(IfMissing::Fail, |transaction| {
            edits.iter().try_for_each(|edit| transaction.edit(edit, &prefixes))
        })
    }
}

impl Transaction<'_> {
    fn edit(&mut self, edit: &Edit, prefixes: &Prefixes) -> Result<()> {
        match edit {
            Edit::AddNode { node } => {
                let node = self.graph_mut().intern(&prefixes.term(node)?)?;
                self.graph_mut().set_isolated(node, true).map(drop)
            }
            Edit::AddEdge { subject, predicate, object }
            | Edit::DeleteEdge { subject, predicate, object } => {
                let terms =
                    [prefixes.term(subject)?, prefixes.iri(predicate)?, prefixes.term(object)?];
                if Kind::of(terms[0].as_bytes()) == Kind::Literal {
                    return Err(Error::invalid(format!(
                        "{} is a literal, so no edge can start at it",
                        terms[0]
                    )));
                }
                let [s, p, o] = terms.map(|term| self.graph_mut().intern(&term));
                let triple = Triple { s: s?, p: p?, o: o? };
                match (edit, self.graph().graphs_of(triple)?) {
                    (Edit::DeleteEdge { .. }, graphs) => {
                        graphs.into_iter().try_for_each(|graph| self.set((triple, graph), false))
                    }
                    (_, graphs) if graphs.is_empty() => {
                        self.set((triple, TermId::DEFAULT_GRAPH), true)
                    }
                    _ => Ok(()),
                }
            }
            _ => Replacement::of(edit, prefixes, self.graph_mut())?
                .map_or(Ok(()), |replacement| self.replace(&replacement)),
        }
    }
}
