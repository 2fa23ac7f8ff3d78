//! One write: statements, matrix and text index change together, or not at all.

use crate::build::Builder;
use crate::statements::Statement;
use crate::{EditReport, Result, Store};
use pathloom_paths::Maintainer;
use pathloom_store::build::Rewrite;
use pathloom_store::{Changes, Effect, Quad, Snapshot, TermId, Triple, Writer};
use pathloom_text::Indexer;

/// An edit of more triples than this is made while building a new base, which takes less time
/// and memory than recording each change.
pub(crate) const BULK: u64 = 50_000;

/// The changes of a write so far.
pub(crate) struct Transaction<'a> {
    maintainer: Maintainer<'a>,
    indexer: Indexer,
    added: u64,
    removed: u64,
}

/// The right to write, and the state to start from.
pub(crate) struct Turn<'a> {
    pub(crate) store: &'a Store,
    pub(crate) writer: Box<dyn Writer + 'a>,
    pub(crate) before: crate::Snapshot,
    /// There is no store yet, and `before` is empty.
    pub(crate) is_new: bool,
}

/// Whether a write that changes nothing makes a store where there is none.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IfMissing {
    /// It was meant to add something, if only an empty file.
    Create,
    /// The store's name is likely to be a slip.
    Fail,
}

impl Turn<'_> {
    /// Publishes the empty store, if it is a new one.
    pub(crate) fn create(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_new) {
            self.writer.commit(&self.before.graph.manifest, Changes::new())?;
        }
        Ok(())
    }

    /// Publishes a new base with the statements of `graph`, as `rewrite` changes them.
    pub(crate) fn rebuild(&mut self, graph: &Snapshot, rewrite: Rewrite<'_>) -> Result<u64> {
        self.create()?;
        Builder::rebuild(&mut *self.writer, graph, rewrite, &self.store.rebuilds)
    }

    /// Runs `change`, and commits what it did unless it fails.
    pub(crate) fn transact(
        mut self,
        if_missing: IfMissing,
        change: impl FnOnce(&mut Transaction<'_>) -> Result<()>,
    ) -> Result<EditReport> {
        let before = self.before.clone();
        let (matrix, text, _) = &*before.indexes;
        let maintainer = Maintainer::new(matrix, Snapshot::clone(&before.graph));
        let mut transaction = Transaction {
            maintainer,
            indexer: Indexer::new(before.matrix())?,
            added: 0,
            removed: 0,
        };
        change(&mut transaction)?;
        let Transaction { maintainer, indexer, added, removed } = transaction;
        let (rebuild, mut graph) = (maintainer.needs_rebuild(), maintainer.snapshot);
        let changed = graph.manifest.pending > before.graph.manifest.pending;
        let rebuilt = changed && rebuild;
        if rebuilt {
            self.rebuild(&graph, &mut |quad| Ok(Some(quad)))?;
        } else if changed {
            indexer.finish(text, matrix, &mut graph)?;
            graph.manifest.version += 1;
            self.writer.commit(&graph.manifest, graph.edits.into_changes()?)?;
        } else if self.is_new && if_missing == IfMissing::Fail {
            return Err(self.store.not_found());
        } else {
            self.create()?;
        }
        let version = before.version() + u64::from(changed);
        Ok(EditReport { changed, added, removed, version, rebuilt })
    }
}

impl Transaction<'_> {
    /// The store with the changes so far.
    pub(crate) fn graph(&self) -> &Snapshot {
        &self.maintainer.snapshot
    }

    /// For changes that do not concern the matrix: new terms, and nodes without edges.
    pub(crate) fn graph_mut(&mut self) -> &mut Snapshot {
        &mut self.maintainer.snapshot
    }

    /// Adds or removes a statement.
    pub(crate) fn set(&mut self, quad: Quad, present: bool) -> Result<()> {
        let effect = self.maintainer.set(quad, present)?;
        *(if present { &mut self.added } else { &mut self.removed }) +=
            u64::from(effect != Effect::None);
        Ok(())
    }

    /// Removes some statements, and then adds some.
    pub(crate) fn apply(&mut self, remove: &[Statement], add: &[Statement]) -> Result<()> {
        for statement in remove {
            let ids = statement
                .iter()
                .map(|term| self.graph().id(term))
                .collect::<Result<Option<Vec<_>>>>()?;
            ids.map_or(Ok(()), |ids| self.set(quad(&ids), false))?;
        }
        for statement in add {
            let ids = statement
                .iter()
                .map(|term| self.graph_mut().intern(term))
                .collect::<Result<Vec<_>>>()?;
            self.set(quad(&ids), true)?;
        }
        Ok(())
    }
}

fn quad(ids: &[TermId]) -> Quad {
    (Triple { s: ids[0], p: ids[1], o: ids[2] }, ids[3])
}
