//! Matching one triple pattern, or only counting its matches.

use super::{Flow, Row, Sink};
use crate::algebra::TriplePattern;
use crate::context::Context;
use crate::dataset::Source;
use crate::slots::{Place, Slot, UNBOUND};
use pathloom_store::{Order, Pattern, TermId, Triple};

/// Up to so many named graphs are each searched in turn; more are found from the triples.
const FEW_GRAPHS: usize = 4;

pub(crate) struct Scan {
    pub(crate) triple: TriplePattern,
    /// The matches that the planner expects for each row.
    pub(crate) estimate: f64,
    /// Whether anything later reads each position.
    pub(crate) wanted: [bool; 3],
    /// Whether a variable stands at two positions.
    repeats: bool,
}

impl Scan {
    pub(crate) fn new(triple: TriplePattern, wanted: impl Fn(Slot) -> bool, estimate: f64) -> Self {
        let [s, p, o] = triple.places.map(Place::slot);
        let repeats = s.is_some() && (s == p || s == o) || p.is_some() && p == o;
        let wanted = [s, p, o].map(|slot| slot.is_some_and(|slot| repeats || wanted(slot)));
        Self { triple, estimate, wanted, repeats }
    }
}

impl Context<'_> {
    /// Generic in its sink, so that a caller with little to do for a row pays for no call.
    pub(super) fn scan(
        &self,
        scan: &Scan,
        row: &mut Row,
        weight: u64,
        mut sink: impl FnMut(&mut Row, u64) -> Flow,
    ) -> Flow {
        let [s, p, o] = &scan.triple.places;
        let pattern = Pattern { s: s.value(row), p: p.value(row), o: o.value(row) };
        let graph = scan.triple.graph.and_then(|graph| graph.value(row));
        match scan.triple.graph {
            Some(Place::Slot(slot)) if graph.is_none() => {
                self.scan_named(scan, slot, pattern, row, &mut |row, own| {
                    sink(row, own.saturating_mul(weight))
                })
            }
            _ => {
                self.scan_in(scan, self.dataset.source(graph.as_ref()), pattern, row, weight, sink)
            }
        }
    }

    fn scan_in(
        &self,
        scan: &Scan,
        source: Source<'_>,
        pattern: Pattern,
        row: &mut Row,
        weight: u64,
        mut sink: impl FnMut(&mut Row, u64) -> Flow,
    ) -> Flow {
        let given = [pattern.s, pattern.p, pattern.o];
        let free = |at: usize| scan.triple.places[at].slot().filter(|_| given[at].is_none());
        let outputs = [0, 1, 2].map(|at| free(at).filter(|_| scan.wanted[at]));
        if matches!(source, Source::Union) && self.dataset.knows(pattern) && !scan.repeats {
            match (outputs, given) {
                ([None, None, None], _) => {
                    let count = self.snapshot.count(pattern)?;
                    return if count > 0 {
                        sink(row, weight.saturating_mul(count))
                    } else {
                        Ok(())
                    };
                }
                ([None, Some(slot), None], [None, _, _] | [_, _, None]) => {
                    return self.predicates(slot, pattern, row, weight, &mut sink);
                }
                _ => {}
            }
        }
        let flow = self.dataset.each(source, pattern, |triple| {
            if scan.repeats {
                return self.bind(bindings(scan, triple), row, |row| sink(row, weight));
            }
            self.budget.tick()?;
            for (slot, term) in outputs.iter().zip([triple.s, triple.p, triple.o]) {
                if let Some(slot) = slot {
                    row[*slot] = term;
                }
            }
            sink(row, weight)
        });
        outputs.into_iter().flatten().for_each(|slot| row[slot] = UNBOUND);
        flow
    }

    /// Each predicate once, weighted by its triples.
    fn predicates(
        &self,
        slot: Slot,
        pattern: Pattern,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let groups = match (pattern.s, pattern.o) {
            (Some(s), _) => self.snapshot.groups(Order::Spo, &[s]),
            (_, Some(o)) => self.snapshot.groups(Order::Ops, &[o]),
            _ => self.snapshot.groups(Order::Pso, &[]),
        };
        groups?.into_iter().try_for_each(|(predicate, count)| {
            self.bind([(slot, predicate)], row, |row| sink(row, weight.saturating_mul(count)))
        })
    }

    /// Matches in every named graph, and binds `slot` to it.
    fn scan_named(
        &self,
        scan: &Scan,
        slot: Slot,
        pattern: Pattern,
        row: &mut Row,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let graphs = self.dataset.named()?;
        if graphs.len() <= FEW_GRAPHS || pattern.s.or(pattern.o).is_none() {
            return graphs.iter().try_for_each(|graph| {
                self.bind([(slot, *graph)], row, |row| {
                    self.scan_in(
                        scan,
                        self.dataset.source(Some(graph)),
                        pattern,
                        row,
                        1,
                        &mut *sink,
                    )
                })
            });
        }
        self.dataset.each(Source::Union, pattern, |triple| {
            self.budget.tick()?;
            let graphs = self.snapshot.graphs_of(triple)?.into_iter();
            graphs.filter(|&graph| self.dataset.admits(graph)).try_for_each(|graph| {
                self.bind(bindings(scan, triple).chain([(slot, graph)]), row, |row| sink(row, 1))
            })
        })
    }
}

fn bindings(scan: &Scan, Triple { s, p, o }: Triple) -> impl Iterator<Item = (Slot, TermId)> {
    scan.triple.places.into_iter().zip([s, p, o]).filter_map(|(at, term)| Some((at.slot()?, term)))
}
