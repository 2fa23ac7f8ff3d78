//! Edits that are given as RDF documents. They hold the documents in memory and build no new base,
//! so they suit small ones where a load suits large ones.

use crate::build::Builder;
use crate::statements::Statement;
use crate::transaction::{BULK, Transaction, Turn};
use crate::{EditReport, Input, ReadOptions, Result, Store};
use pathloom_input::Options;
use pathloom_store::{Pattern, TermId, Triple};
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
        self.turn()?.transact(|transaction| {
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
        let name = options.graph.as_deref().map(|iri| iri.trim_matches(['<', '>']));
        let name = name.map_or_else(String::new, |iri| format!("<{iri}>"));
        let (mut inputs, mut turn) = (inputs.into_iter().peekable(), self.turn()?);
        if inputs.peek().is_none()
            && let Some(report) = turn.drop_in_bulk(&name)?
        {
            return Ok(report);
        }
        turn.transact(|transaction| {
            let add = transaction.read(inputs, options.for_reader()?)?;
            transaction.clear_except(&name, &add)?;
            transaction.apply(&[], &add)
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
        self.turn()?.transact(|transaction| {
            let remove = transaction.read(remove, options.clone())?;
            let add = transaction.read(add, options)?;
            transaction.apply(&remove, &add)
        })
    }
}

impl Turn<'_> {
    /// Drops a large graph by building a new base without it. It leaves a small one alone.
    fn drop_in_bulk(&mut self, name: &str) -> Result<Option<EditReport>> {
        let before = &self.before.graph;
        let (id, graphs) = (before.id(name)?, before.graphs()?);
        let large = graphs.into_iter().find(|&(graph, size)| Some(graph) == id && size > BULK);
        let Some((dropped, removed)) = large else { return Ok(None) };
        let version = Builder::rebuild(&mut *self.writer, before, &mut |quad| {
            Ok((quad.1 != dropped).then_some(quad))
        })?;
        Ok(Some(EditReport { changed: true, added: 0, removed, version }))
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
