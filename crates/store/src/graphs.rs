//! Named graphs. A store without any keeps no quads: its default graph is the union.

use crate::{Order, Pattern, Result, Scan, Snapshot, TermId, Triple};

/// A triple and its graph, which may be [`TermId::DEFAULT_GRAPH`].
pub type Quad = (Triple, TermId);

impl Snapshot {
    /// The triples of one graph that match.
    pub fn triples_in(
        &self,
        graph: TermId,
        pattern: Pattern,
    ) -> Result<impl Iterator<Item = Result<Triple>> + use<'_>> {
        // No order of quads has subject and object together, so the object is filtered for.
        let object =
            pattern.o.filter(|_| self.manifest.named_graphs && pattern.range().0 == Order::Sop);
        let scan = self.scan_graph(
            graph,
            if object.is_some() { Pattern { o: None, ..pattern } } else { pattern },
        )?;
        Ok(scan.filter(move |triple| {
            object.is_none_or(|o| triple.as_ref().map_or(true, |triple| triple.o == o))
        }))
    }

    fn scan_graph(&self, graph: TermId, pattern: Pattern) -> Result<Scan<'_>> {
        let (order, [a, b, c], bound) = pattern.range();
        let default = graph == TermId::DEFAULT_GRAPH;
        if !self.manifest.named_graphs {
            return if default { self.triples(pattern) } else { Scan::new(order, None, None) };
        }
        let prefix = &[graph, a, b, c][..=bound];
        let of_quads = match order {
            Order::Ops => Order::Gops,
            Order::Pso => Order::Gpso,
            _ => Order::Gspo,
        };
        let marks = self.marks(of_quads, prefix)?;
        if self.base.info().named_graphs {
            return Scan::new(of_quads, Some(self.base.permutation(of_quads).rows(prefix)?), marks);
        }
        // Only the edits know of named graphs, so all of the base is in the default graph.
        let base = default.then(|| self.base.permutation(order).rows(&prefix[1..])).transpose()?;
        let marks = marks.map(|marks| {
            let without_graph = |([_, a, b, c], present): ([TermId; 4], bool)| {
                ([a, b, c, TermId::default()], present)
            };
            Box::new(marks.map(move |mark| mark.map(without_graph))) as _
        });
        Scan::new(order, base, marks)
    }

    /// The graphs that hold a triple, rising, so the default graph comes first.
    pub fn graphs_of(&self, triple @ Triple { s, p, o }: Triple) -> Result<Vec<TermId>> {
        if !self.manifest.named_graphs {
            return Ok(self
                .contains(triple)?
                .then_some(TermId::DEFAULT_GRAPH)
                .into_iter()
                .collect());
        }
        let base = self.base_graphs(Order::Spog, &[s, p, o])?;
        Ok(self
            .regroup(base, Order::Spog, &[s, p, o])?
            .into_iter()
            .map(|(graph, _)| graph)
            .collect())
    }

    /// The graphs that are not empty, the default graph first, each with its number of triples.
    pub fn graphs(&self) -> Result<Vec<(TermId, u64)>> {
        if !self.manifest.named_graphs {
            let triples = self.size(Order::Spo, &[])?;
            return Ok((triples > 0)
                .then_some((TermId::DEFAULT_GRAPH, triples))
                .into_iter()
                .collect());
        }
        self.regroup(self.base_graphs(Order::Gspo, &[])?, Order::Gspo, &[])
    }

    /// The base's graphs after `prefix`, which is empty or a whole triple.
    fn base_graphs(&self, order: Order, prefix: &[TermId]) -> Result<Vec<(TermId, u64)>> {
        if self.base.info().named_graphs {
            return self.base.permutation(order).groups(prefix);
        }
        let rows = self.base.permutation(Order::Spo).range(prefix)?;
        Ok((!rows.is_empty())
            .then(|| (TermId::DEFAULT_GRAPH, rows.end - rows.start))
            .into_iter()
            .collect())
    }

    /// Calls `visit` with every statement, graph by graph.
    pub fn each_quad(&self, mut visit: impl FnMut(Quad) -> Result<()>) -> Result<()> {
        for (graph, _) in self.graphs()? {
            self.triples_in(graph, Pattern::default())?
                .try_for_each(|triple| visit((triple?, graph)))?;
        }
        Ok(())
    }
}
