//! The maintenance procedures. They act on the union of all graphs, as paths and search see it:
//! an edge is added to the default graph, and deleted or renamed in every graph that has it.

use crate::build::Builder;
use crate::{Error, Input, LoadOptions, Prefixes, Result, Store, statements};
use pathloom_store::{Effect, Kind, Pattern, Snapshot, TermId, Triple};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// An edit of more triples than this is made while building a new base, which takes less time
/// and memory than recording each change.
const BULK: u64 = 50_000;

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
}

/// Deletes or replaces one term wherever it is a node, or wherever it is a predicate.
struct Replacement {
    as_node: bool,
    old: TermId,
    new: Option<TermId>,
}

impl Replacement {
    /// What `edit` asks to replace, if it is such an edit and its term is known.
    fn of(edit: &Edit, prefixes: &Prefixes, graph: &mut Snapshot) -> Result<Option<Self>> {
        let (as_node, old, new) = match edit {
            Edit::DeleteNode { node } => (true, prefixes.term(node)?, None),
            Edit::RenameNode { old, new } => (true, prefixes.term(old)?, Some(prefixes.term(new)?)),
            Edit::DeleteEdges { predicate } => (false, prefixes.iri(predicate)?, None),
            Edit::RenameEdges { old, new } => (false, prefixes.iri(old)?, Some(prefixes.iri(new)?)),
            _ => return Ok(None),
        };
        let Some(id) = graph.id(&old)?.filter(|_| new.as_ref() != Some(&old)) else {
            return Ok(None);
        };
        if let Some(new) = new.as_ref().filter(|new| Kind::of(new.as_bytes()) == Kind::Literal)
            && graph.out_degree(id)? > 0
        {
            return Err(Error::invalid(format!(
                "{old} has outgoing edges, so it cannot become the literal {new}"
            )));
        }
        Ok(Some(Self { as_node, old: id, new: new.map(|new| graph.intern(&new)).transpose()? }))
    }

    fn patterns(&self) -> Vec<Pattern> {
        let (old, any) = (Some(self.old), Pattern::default());
        if self.as_node {
            vec![Pattern { s: old, ..any }, Pattern { o: old, ..any }]
        } else {
            vec![Pattern { p: old, ..any }]
        }
    }

    fn size(&self, graph: &Snapshot) -> Result<u64> {
        self.patterns().into_iter().map(|pattern| graph.count(pattern)).sum()
    }

    /// What becomes of a triple.
    fn apply(&self, Triple { s, p, o }: Triple) -> Option<Triple> {
        let swap = |term, as_node| {
            if term == self.old && as_node == self.as_node { self.new } else { Some(term) }
        };
        Some(Triple { s: swap(s, true)?, p: swap(p, false)?, o: swap(o, true)? })
    }
}

impl Store {
    /// Makes the edits in order, as one durable transaction.
    pub fn edit(&self, edits: &[Edit]) -> Result<EditReport> {
        if let [edit] = edits
            && let Some(report) = self.edit_in_bulk(edit)?
        {
            return Ok(report);
        }
        self.write(|transaction| {
            let prefixes = Prefixes::new(&transaction.graph().manifest.prefixes);
            edits.iter().try_for_each(|edit| transaction.edit(edit, &prefixes))
        })
    }

    /// Removes the statements of one document and adds those of another, as one transaction.
    /// Blank node labels name the store's blank nodes, as an export spells them.
    pub fn apply(
        &self,
        remove: Option<Input>,
        add: Option<Input>,
        options: &LoadOptions,
    ) -> Result<EditReport> {
        let options = pathloom_input::Options { keep_blank_labels: true, ..options.for_reader(0)? };
        self.write(|transaction| {
            let mut read = |input: Option<Input>| -> Result<_> {
                let documents = &mut transaction.graph_mut().manifest.documents;
                let options =
                    pathloom_input::Options { first_document: *documents, ..options.clone() };
                let (statements, count) = input
                    .map(|input| statements::read(input, &options))
                    .transpose()?
                    .unwrap_or_default();
                *documents += count;
                Ok(statements)
            };
            let (remove, add) = (read(remove)?, read(add)?);
            transaction.apply(&remove, &add)
        })
    }

    fn edit_in_bulk(&self, edit: &Edit) -> Result<Option<EditReport>> {
        let (mut writer, before) = self.begin()?;
        let mut graph = Snapshot::clone(&before.graph);
        let Some(replacement) = Replacement::of(edit, &before.prefixes(), &mut graph)? else {
            return Ok(None);
        };
        if replacement.size(&graph)? <= BULK {
            return Ok(None);
        }
        let (mut added, mut removed) = (0, 0);
        let version = Builder::rebuild(&mut *writer, &graph, &mut |(triple, name)| {
            let rewritten = replacement.apply(triple).map(|triple| (triple, name));
            if rewritten != Some((triple, name)) {
                removed += 1;
                added += u64::from(
                    rewritten.map_or(Ok(Effect::None), |quad| graph.effect(quad, true))?
                        != Effect::None,
                );
            }
            Ok(rewritten)
        })?;
        Ok(Some(EditReport { changed: true, added, removed, version }))
    }
}

impl crate::transaction::Transaction<'_> {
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

    fn replace(&mut self, replacement: &Replacement) -> Result<()> {
        let mut triples = BTreeSet::new();
        for pattern in replacement.patterns() {
            triples.extend(self.graph().triples(pattern)?.collect::<Result<Vec<_>>>()?);
        }
        let mut quads = Vec::new();
        for triple in triples {
            quads.extend(self.graph().graphs_of(triple)?.into_iter().map(|graph| (triple, graph)));
        }
        // Adding first keeps the other ends from turning into sources or sinks and back.
        for &(triple, graph) in &quads {
            replacement.apply(triple).map_or(Ok(()), |triple| self.set((triple, graph), true))?;
        }
        quads.into_iter().try_for_each(|quad| self.set(quad, false))?;
        if replacement.as_node && self.graph_mut().set_isolated(replacement.old, false)? {
            replacement.new.map(|new| self.graph_mut().set_isolated(new, true)).transpose()?;
        }
        Ok(())
    }
}
