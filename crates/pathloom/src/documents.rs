//! Edits that are given as RDF documents. All but `load_graph` hold the documents in memory, so
//! they suit small ones where a load suits large ones.

use crate::statements::Statement;
use crate::transaction::{BULK, IfMissing, Transaction, Turn};
use crate::{EditReport, Input, LoadOptions, Progress, ReadOptions, RebuildOptions, Result, Store};
use pathloom_input::Options;
use pathloom_store::{Embedded, Pattern, TermId, Triple};
use std::collections::BTreeSet;

impl Store {
    /// Adds small documents as one transaction. Their blank nodes are new ones, as in a load.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// use pathloom::{Input, ReadOptions};
    ///
    /// let data = r#"<http://example.org/wren> <http://schema.org/name> "Wren" ."#;
    /// let report = store.insert([Input::text("birds.nt", data)], &ReadOptions::default())?;
    /// assert_eq!(report.added, 1);
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn insert(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: &ReadOptions,
    ) -> Result<EditReport> {
        self.turn()?.transact(IfMissing::Create, |transaction| {
            let add = transaction.read(inputs, options.for_reader()?)?;
            transaction.apply(&[], &add)
        })
    }

    /// Like [`Store::insert`], but the documents take the place of what `options.graph` holds, or
    /// the default graph. Other graphs stay. Without any input, it drops the graph.
    pub fn replace_graph(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: &ReadOptions,
    ) -> Result<EditReport> {
        let (inputs, name, turn) = (Vec::from_iter(inputs), graph_name(options), self.turn()?);
        if turn.size_of(&name)? > BULK {
            let RebuildOptions { memory, threads, ref progress } = self.rebuilds;
            progress.iter().for_each(|listener| listener(Progress::Rebuilding));
            let (read, rest) = (options.clone(), LoadOptions::default());
            let options = LoadOptions { read, replace: true, memory, threads, ..rest };
            return self.load_graph_in(turn, inputs, &options);
        }
        turn.transact(if_missing(&inputs), |transaction| {
            let add = transaction.read(inputs, options.for_reader()?)?;
            transaction.clear_except(&name, &add)?;
            transaction.apply(&[], &add)
        })
    }

    /// Like [`Store::insert`], or with `options.replace` like [`Store::replace_graph`], for
    /// documents of any size. It builds a new base, as a load does. All that a replaced graph held
    /// counts as removed.
    pub fn load_graph(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: &LoadOptions,
    ) -> Result<EditReport> {
        options.rejects.as_deref().map(Embedded::protect).transpose()?;
        self.load_graph_in(self.turn()?, inputs.into_iter().collect(), options)
    }

    fn load_graph_in(
        &self,
        mut turn: Turn<'_>,
        inputs: Vec<Input>,
        options: &LoadOptions,
    ) -> Result<EditReport> {
        turn.create()?;
        let Turn { writer, before, .. } = &mut turn;
        let dropped = before.graph.id(&graph_name(&options.read))?.filter(|_| options.replace);
        let (options, mut kept, mut removed) =
            (LoadOptions { replace: false, ..options.clone() }, 0, 0);
        self.load_all(&mut **writer, inputs, &options, &mut |quad| {
            let stays = Some(quad.1) != dropped;
            *(if stays { &mut kept } else { &mut removed }) += 1;
            Ok(stays.then_some(quad))
        })?;
        let after = self.snapshot()?;
        let statements: u64 = after.graph.graphs()?.into_iter().map(|(_, size)| size).sum();
        let added = statements.saturating_sub(kept);
        Ok(EditReport {
            changed: added + removed > 0,
            added,
            removed,
            version: after.version(),
            rebuilt: true,
        })
    }

    /// Removes the statements of some small documents and adds those of others, as one
    /// transaction. Blank node labels name the store's blank nodes, as an export spells them.
    pub fn apply(
        &self,
        remove: impl IntoIterator<Item = Input>,
        add: impl IntoIterator<Item = Input>,
        options: &ReadOptions,
    ) -> Result<EditReport> {
        let options = Options { keep_blank_labels: true, ..options.for_reader()? };
        let add = Vec::from_iter(add);
        self.turn()?.transact(if_missing(&add), |transaction| {
            let remove = transaction.read(remove, options.clone())?;
            let add = transaction.read(add, options)?;
            transaction.apply(&remove, &add)
        })
    }
}

fn if_missing(added: &[Input]) -> IfMissing {
    if added.is_empty() { IfMissing::Fail } else { IfMissing::Create }
}

/// The spelling of the graph that the options name, which is empty for the default graph.
fn graph_name(options: &ReadOptions) -> String {
    let iri = options.graph.as_deref().map(|iri| iri.trim_matches(['<', '>']));
    iri.map_or_else(String::new, |iri| format!("<{iri}>"))
}

impl Turn<'_> {
    /// The number of triples in a graph.
    fn size_of(&self, name: &str) -> Result<u64> {
        let (id, graphs) = (self.before.graph.id(name)?, self.before.graph.graphs()?);
        Ok(graphs.into_iter().find(|&(graph, _)| Some(graph) == id).map_or(0, |(_, size)| size))
    }
}

impl Transaction<'_> {
    /// Empties a graph of all but `kept`, so that writing it again as it was changes nothing.
    fn clear_except(&mut self, name: &str, kept: &[Statement]) -> Result<()> {
        let graph = self.graph();
        let Some(id) = graph.id(name)? else { return Ok(()) };
        let mut gone: BTreeSet<_> =
            graph.triples_in(id, Pattern::default())?.collect::<Result<_>>()?;
        for [s, p, o, _] in kept.iter().filter(|statement| statement[3] == name) {
            let ids: [Option<TermId>; 3] = [graph.id(s)?, graph.id(p)?, graph.id(o)?];
            if let [Some(s), Some(p), Some(o)] = ids {
                gone.remove(&Triple { s, p, o });
            }
        }
        gone.into_iter().try_for_each(|triple| self.set((triple, id), false))
    }
}
