//! Changing the terms and statements of a snapshot, in memory until it is committed.

use crate::snapshot::{count_key, counted_depths, statement_key};
use crate::{Error, ErrorKind, Key, Order, Quad, Result, Snapshot, Space, TermId, Triple};

/// What adding or removing a statement did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The store was already as asked.
    None,
    /// A graph changed, but another holds the triple too, so the union did not.
    Graph,
    /// The union of all graphs changed.
    Union,
}

impl Snapshot {
    /// The id of a canonical spelling, which is added if it is new.
    pub fn intern(&mut self, spelling: &str) -> Result<TermId> {
        if let Some(id) = self.id(spelling)? {
            return Ok(id);
        }
        let id = TermId(self.term_count());
        if id.0 == u32::MAX {
            return Err(too_many_terms());
        }
        self.manifest.added_terms += 1;
        self.edits.put(Key::new(Space::Term).bytes(spelling.as_bytes()), id.0.to_be_bytes().into());
        self.edits.put(Key::new(Space::Spelling).terms(&[id]), spelling.into());
        self.edits.touch(id);
        Ok(id)
    }

    /// What [`Snapshot::set`] would do.
    pub fn effect(&self, (triple, graph): Quad, present: bool) -> Result<Effect> {
        let graphs = self.graphs_of(triple)?;
        Ok(match graphs.contains(&graph) {
            held if held == present => Effect::None,
            held if graphs.len() == usize::from(held) => Effect::Union,
            _ => Effect::Graph,
        })
    }

    /// Adds or removes a statement, and keeps the counts of triples and nodes.
    pub fn set(&mut self, quad @ (triple, graph): Quad, present: bool) -> Result<Effect> {
        let effect = self.effect(quad, present)?;
        if effect == Effect::None {
            return Ok(effect);
        }
        if graph != TermId::DEFAULT_GRAPH && !self.manifest.named_graphs {
            self.start_keeping_quads()?;
        }
        if self.manifest.named_graphs {
            self.mark(Order::QUADS, quad, present)?;
        }
        if effect == Effect::Union {
            let before = self.nodes_among(triple)?;
            self.mark(Order::TRIPLES, quad, present)?;
            for node in [triple.s, triple.o] {
                if self.is_isolated(node)? {
                    self.edits.mark(Key::new(Space::Isolated).terms(&[node]), false)?;
                }
            }
            let after = self.nodes_among(triple)?;
            let counts = &mut self.manifest.counts;
            counts.nodes = counts.nodes + after - before;
            counts.triples = counts.triples.saturating_add_signed(if present { 1 } else { -1 });
        }
        self.manifest.pending += 1;
        Ok(effect)
    }

    /// Adds a node without edges, or removes such a node. Returns whether anything changed.
    pub fn set_isolated(&mut self, node: TermId, present: bool) -> Result<bool> {
        if self.degree(node)? > 0 || self.is_isolated(node)? == present {
            return Ok(false);
        }
        self.edits.mark(Key::new(Space::Isolated).terms(&[node]), present)?;
        self.edits.touch(node);
        self.manifest.counts.nodes =
            self.manifest.counts.nodes.saturating_add_signed(if present { 1 } else { -1 });
        self.manifest.pending += 1;
        Ok(true)
    }

    fn nodes_among(&self, Triple { s, o, .. }: Triple) -> Result<u64> {
        Ok(u64::from(self.is_node(s)?) + u64::from(s != o && self.is_node(o)?))
    }

    fn mark(&mut self, orders: [Order; 4], (triple, graph): Quad, present: bool) -> Result<()> {
        for order in orders {
            let row = order.row(triple, graph);
            self.edits.mark(statement_key(order, &row[..order.roles().len()]), present)?;
            for depth in counted_depths(order) {
                self.edits.add(count_key(order, &row[..depth]), if present { 1 } else { -1 })?;
            }
        }
        [triple.s, triple.p, triple.o, graph].into_iter().for_each(|term| self.edits.touch(term));
        Ok(())
    }

    /// Until now every edit was to the default graph; records them as such.
    fn start_keeping_quads(&mut self) -> Result<()> {
        let marks: Vec<_> =
            self.marks(Order::Spo, &[])?.into_iter().flatten().collect::<Result<_>>()?;
        for (row, present) in marks {
            self.mark(Order::QUADS, (Order::Spo.triple(row), TermId::DEFAULT_GRAPH), present)?;
        }
        self.manifest.named_graphs = true;
        Ok(())
    }
}

pub(crate) fn too_many_terms() -> Error {
    Error::new(ErrorKind::Limit, "a store holds at most 4,294,967,294 distinct terms")
}
