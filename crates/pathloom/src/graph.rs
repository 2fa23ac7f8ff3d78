//! Writing to one graph as a whole, as the Graph Store Protocol does.

use crate::build::Builder;
use crate::statements::{self, Statement};
use crate::transaction::Transaction;
use crate::{EditReport, Input, LoadOptions, Result, Store};
use pathloom_store::{Pattern, TermId, Triple};
use std::collections::BTreeSet;

/// A graph of more triples than this is dropped by building a new base without it.
const BULK: u64 = 50_000;

impl Store {
    /// Adds documents to `options.graph`, or to the default graph, as one transaction. With
    /// `options.replace` they take the place of what that graph holds; other graphs stay.
    ///
    /// It holds the documents in memory and builds no new base, so it suits small ones where
    /// [`Store::load`] suits large ones.
    pub fn write_graph(&self, inputs: Vec<Input>, options: &LoadOptions) -> Result<EditReport> {
        let name = options.graph.as_deref().map(|iri| iri.trim_matches(['<', '>']));
        let name = name.map_or_else(String::new, |iri| format!("<{iri}>"));
        if inputs.is_empty()
            && options.replace
            && let Some(report) = self.drop_in_bulk(&name)?
        {
            return Ok(report);
        }
        self.write(|transaction| {
            let mut add = Vec::new();
            for input in inputs {
                let documents = &mut transaction.graph_mut().manifest.documents;
                let (statements, count) =
                    statements::read(input, &options.for_reader(*documents)?)?;
                *documents += count;
                add.extend(statements);
            }
            if options.replace {
                transaction.clear_except(&name, &add)?;
            }
            transaction.apply(&[], &add)
        })
    }

    fn drop_in_bulk(&self, name: &str) -> Result<Option<EditReport>> {
        let (mut writer, before) = self.begin()?;
        let (id, graphs) = (before.graph.id(name)?, before.graph.graphs()?);
        let large = graphs.into_iter().find(|&(graph, size)| Some(graph) == id && size > BULK);
        let Some((dropped, removed)) = large else { return Ok(None) };
        let version = Builder::rebuild(&mut *writer, &before.graph, &mut |quad| {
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
