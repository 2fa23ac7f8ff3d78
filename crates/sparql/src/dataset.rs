//! The graphs that a query sees.

use crate::Options;
use crate::terms::Terms;
use oxrdf::NamedNode;
use pathloom_store::{Error, Pattern, Result, Snapshot, TermId, Triple};
use spargebra::algebra::QueryDataset;
use std::cell::OnceCell;
use std::slice;

/// Where a pattern is matched.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// The union of all graphs, for which the store has exact counts.
    Union,
    /// The merge of these graphs.
    Graphs(&'a [TermId]),
}

pub(crate) struct Dataset<'a> {
    snapshot: &'a Snapshot,
    /// `None` is the union of all graphs.
    default: Option<Vec<TermId>>,
    /// The named graphs that the query lists, rising; `None` is all.
    listed: Option<Vec<TermId>>,
    stored: OnceCell<Vec<TermId>>,
    /// Whether the query or the request chose the graphs.
    is_chosen: bool,
}

impl<'a> Dataset<'a> {
    pub(crate) fn new(
        snapshot: &'a Snapshot,
        terms: &Terms<'_>,
        options: &Options<'_>,
        written: Option<&QueryDataset>,
    ) -> Result<Self> {
        let ids = |names: &[NamedNode]| {
            let mut ids =
                names.iter().map(|name| terms.intern(name)).collect::<Result<Vec<_>>>()?;
            ids.sort_unstable();
            ids.dedup();
            Ok::<_, Error>(ids)
        };
        let requested = requested(options)?;
        let chosen = requested.as_ref().or(written);
        let (default, listed) = match chosen {
            Some(dataset) => {
                (Some(ids(&dataset.default)?), dataset.named.as_deref().map(ids).transpose()?)
            }
            None if options.union_default_graph || !snapshot.manifest.named_graphs => (None, None),
            None => (Some(vec![TermId::DEFAULT_GRAPH]), None),
        };
        Ok(Self { snapshot, default, listed, stored: OnceCell::new(), is_chosen: chosen.is_some() })
    }

    /// The named graph `graph`, or without one the default graph.
    #[inline]
    pub(crate) fn source<'s>(&'s self, graph: Option<&'s TermId>) -> Source<'s> {
        match graph {
            None => self.default.as_deref().map_or(Source::Union, Source::Graphs),
            Some(graph) if self.admits(*graph) => Source::Graphs(slice::from_ref(graph)),
            Some(_) => Source::Graphs(&[]),
        }
    }

    /// Whether `GRAPH` may look into this graph.
    pub(crate) fn admits(&self, graph: TermId) -> bool {
        graph != TermId::DEFAULT_GRAPH
            && self.listed.as_ref().is_none_or(|listed| listed.binary_search(&graph).is_ok())
    }

    /// Whether a text search outside `GRAPH` looks into this graph: any, unless some were chosen.
    pub(crate) fn is_searched(&self, graph: TermId) -> bool {
        !self.is_chosen || self.default.as_ref().is_none_or(|graphs| graphs.contains(&graph))
    }

    /// The named graphs, rising.
    pub(crate) fn named(&self) -> Result<&[TermId]> {
        if let Some(graphs) = self.listed.as_ref().or(self.stored.get()) {
            return Ok(graphs);
        }
        let graphs = self.snapshot.graphs()?.into_iter().map(|(graph, _)| graph);
        Ok(self.stored.get_or_init(|| graphs.filter(|&graph| self.admits(graph)).collect()))
    }

    /// Whether the store has every term of the pattern.
    #[inline]
    pub(crate) fn knows(&self, Pattern { s, p, o }: Pattern) -> bool {
        s.max(p).max(o).is_none_or(|term| term.0 < self.snapshot.term_count())
    }

    /// Calls `visit` once with each distinct triple that matches.
    #[inline]
    pub(crate) fn each<E: From<Error>>(
        &self,
        source: Source<'_>,
        pattern: Pattern,
        mut visit: impl FnMut(Triple) -> Result<(), E>,
    ) -> Result<(), E> {
        if !self.knows(pattern) {
            return Ok(());
        }
        let Source::Graphs(graphs) = source else {
            return self.snapshot.each(pattern, visit);
        };
        let stored = graphs.partition_point(|graph| graph.0 < self.snapshot.term_count());
        for (at, &graph) in graphs[..stored].iter().enumerate() {
            for triple in self.snapshot.triples_in(graph, pattern)? {
                let triple = triple?;
                let earlier = |graph: &TermId| graphs[..at].binary_search(graph).is_ok();
                if at == 0 || !self.snapshot.graphs_of(triple)?.iter().any(earlier) {
                    visit(triple)?;
                }
            }
        }
        Ok(())
    }
}

/// The dataset that the protocol's parameters name, if they do.
pub(crate) fn requested(options: &Options<'_>) -> Result<Option<QueryDataset>> {
    let names = |iris: &[String]| {
        let name = |iri: &String| {
            NamedNode::new(iri)
                .map_err(|cause| Error::invalid(format!("the graph {iri:?} is no IRI: {cause}")))
        };
        iris.iter().map(name).collect::<Result<Vec<_>>>()
    };
    let (default, named) = (names(&options.default_graphs)?, names(&options.named_graphs)?);
    Ok((default.len() + named.len() > 0).then_some(QueryDataset { default, named: Some(named) }))
}
