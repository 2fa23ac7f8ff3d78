//! The edits that concern every use of one term.

use crate::transaction::{BULK, Transaction, Turn};
use crate::{Edit, EditReport, Error, Prefixes, Result};
use pathloom_store::{Effect, Kind, Pattern, Snapshot, TermId, Triple};
use std::collections::BTreeSet;

/// Deletes or replaces one term wherever it is a node, or wherever it is a predicate.
pub(super) struct Replacement {
    as_node: bool,
    old: TermId,
    new: Option<TermId>,
}

impl Replacement {
    /// What `edit` asks to replace, if it is such an edit and its term is known.
    pub(super) fn of(
        edit: &Edit,
        prefixes: &Prefixes,
        graph: &mut Snapshot,
    ) -> Result<Option<Self>> {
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

impl Turn<'_> {
    /// Makes an edit of many triples by building a new base. It leaves any other alone.
    pub(super) fn replace_in_bulk(&mut self, edit: &Edit) -> Result<Option<EditReport>> {
        let before = &self.before;
        let mut graph = Snapshot::clone(&before.graph);
        let Some(replacement) = Replacement::of(edit, &before.prefixes(), &mut graph)? else {
            return Ok(None);
        };
        if replacement.size(&graph)? <= BULK {
            return Ok(None);
        }
        let (mut added, mut removed) = (0, 0);
        let version = self.rebuild(&graph, &mut |(triple, name)| {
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
        Ok(Some(EditReport { changed: true, added, removed, version, rebuilt: true }))
    }
}

impl Transaction<'_> {
    pub(super) fn replace(&mut self, replacement: &Replacement) -> Result<()> {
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
