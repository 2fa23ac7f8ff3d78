//! Paths with `*`, `+` and `?`: a breadth-first search over pairs of a node and a state.
//!
//! Each end is handed on as soon as it is found, so a search stops when its consumer does.

use super::{Flow, Halt, Row, Sink, finished};
use crate::algebra::{Automaton, Closure, Label};
use crate::context::Context;
use crate::dataset::Source;
use crate::rowset::RowSet;
use pathloom_store::{Pattern, Result, TermId, Triple};

type Visit<'a> = dyn FnMut(TermId) -> Flow + 'a;

/// The pairs of node and state that a search has reached, in that order.
struct Search<'a> {
    automaton: &'a Automaton,
    seen: RowSet,
    pending: Vec<u32>,
}

impl Search<'_> {
    /// Records a pair, and those that follow from it without an edge.
    fn reach(&mut self, node: TermId, state: u32, found: &mut Visit<'_>) -> Flow {
        self.pending.push(state);
        while let Some(state) = self.pending.pop() {
            if !self.seen.insert(&[node, TermId(state)])?.1 {
                continue;
            }
            if state == Automaton::ACCEPT {
                found(node)?;
            }
            let moves = self.automaton.0[state as usize].iter();
            self.pending.extend(moves.filter(|each| matches!(each.0, Label::Stay)).map(|m| m.1));
        }
        Ok(())
    }
}

impl Context<'_> {
    pub(super) fn closure(
        &self,
        closure: &Closure,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let graph = closure.graph.and_then(|graph| graph.value(row));
        let source = self.dataset.source(graph.as_ref());
        let given = closure.ends.map(|end| end.value(row));
        let slots = closure.ends.map(|end| end.slot());
        // Between two variables, the path of no edges joins only the nodes of the graph.
        if let (Some(node), [Some(_), Some(_)]) = (given[0].or(given[1]), slots)
            && closure.nullable
            && !self.is_node(source, node)?
        {
            return Ok(());
        }
        let mut emit = |ends: [TermId; 2]| {
            let values = slots.into_iter().zip(ends).filter_map(|(slot, end)| Some((slot?, end)));
            self.bind(values, row, |row| sink(row, weight))
        };
        let [forward, backward] = &closure.from;
        match given {
            [Some(start), Some(end)] if self.joins(closure, source, [start, end])? => {
                emit([start, end])
            }
            [Some(_), Some(_)] => Ok(()),
            [Some(start), None] => {
                self.search(forward, source, start, &mut |end| emit([start, end]))
            }
            [None, Some(end)] => {
                self.search(backward, source, end, &mut |start| emit([start, end]))
            }
            [None, None] => self.starts(closure, source, &mut |start| {
                self.search(forward, source, start, &mut |end| emit([start, end]))
            }),
        }
    }

    fn search(
        &self,
        automaton: &Automaton,
        source: Source<'_>,
        start: TermId,
        found: &mut Visit<'_>,
    ) -> Flow {
        let mut search = Search { automaton, seen: self.row_set(2), pending: Vec::new() };
        search.reach(start, Automaton::START, found)?;
        let mut next = 0;
        while next < search.seen.len() {
            let (node, state) = (search.seen.row(next)[0], search.seen.row(next)[1]);
            for (label, to) in &automaton.0[state.index()] {
                self.edges(label, source, Some(node), |[_, far]| search.reach(far, *to, found))?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Visits the near and the far end of each edge with this label, from `near` or from anywhere.
    fn edges(
        &self,
        label: &Label,
        source: Source<'_>,
        near: Option<TermId>,
        mut visit: impl FnMut([TermId; 2]) -> Flow,
    ) -> Flow {
        self.budget.tick()?;
        let Some((pattern, forward)) = probe(label, near) else { return Ok(()) };
        self.dataset.each(source, pattern, |Triple { s, p, o }| {
            self.budget.tick()?;
            match label {
                Label::OtherEdge { excluded, .. } if excluded.contains(&p) => Ok(()),
                _ => visit(if forward { [s, o] } else { [o, s] }),
            }
        })
    }

    /// Whether a path leads from one end to the other. It sets out from the one with fewer edges.
    fn joins(&self, closure: &Closure, source: Source<'_>, ends: [TermId; 2]) -> Result<bool> {
        let degree = |end: usize| {
            let labels = closure.from[end].first_edges().into_iter();
            let patterns = labels.filter_map(|label| Some(probe(label, Some(ends[end]))?.0));
            let known = patterns.filter(|&pattern| self.dataset.knows(pattern));
            known.map(|pattern| self.snapshot.count(pattern)).sum::<Result<u64>>()
        };
        let from = usize::from(self.options.planner && degree(1)? < degree(0)?);
        let flow = self.search(&closure.from[from], source, ends[from], &mut |node| {
            if node == ends[1 - from] { Err(Halt::Enough) } else { Ok(()) }
        });
        let found = flow.is_err();
        finished(flow).map(|()| found)
    }

    /// Visits once each node at which a path can begin.
    fn starts(&self, closure: &Closure, source: Source<'_>, visit: &mut Visit<'_>) -> Flow {
        let mut seen = self.row_set(1);
        let mut once = |node| if seen.insert(&[node])?.1 { visit(node) } else { Ok(()) };
        if closure.nullable {
            let any = Label::OtherEdge { excluded: Vec::new(), forward: true };
            return self.edges(&any, source, None, |ends| ends.into_iter().try_for_each(&mut once));
        }
        let mut labels = closure.from[0].first_edges().into_iter();
        labels.try_for_each(|label| self.edges(label, source, None, |[near, _]| once(near)))
    }

    fn is_node(&self, source: Source<'_>, node: TermId) -> Result<bool> {
        let flow = [true, false].into_iter().try_for_each(|forward| {
            let any = Label::OtherEdge { excluded: Vec::new(), forward };
            self.edges(&any, source, Some(node), |_| Err(Halt::Enough))
        });
        let found = flow.is_err();
        finished(flow).map(|()| found)
    }
}

/// The pattern that finds a label's edges, and whether they are followed forward.
fn probe(label: &Label, near: Option<TermId>) -> Option<(Pattern, bool)> {
    let (p, forward) = match label {
        Label::Stay => return None,
        Label::Edge { predicate, forward } => (Some(*predicate), *forward),
        Label::OtherEdge { forward, .. } => (None, *forward),
    };
    Some((Pattern { s: near.filter(|_| forward), p, o: near.filter(|_| !forward) }, forward))
}
