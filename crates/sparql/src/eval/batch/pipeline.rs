//! The steps of a batch, as they work on columns of ids.

use super::MORSEL;
use super::adjacency::Adjacency;
use crate::budget::Lease;
use crate::expression::TextTest;
use crate::slots::{Place, Slot};
use pathloom_store::{Deadline, Error, Order, Pattern, Result, Snapshot, TermId, Triple};
use rayon::ThreadPool;
use rayon::iter::{IntoParallelIterator, ParallelIterator};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A morsel with more solutions than this is run one row at a time instead.
const ROWS: usize = 16 * MORSEL;
/// An [`Adjacency`] is made if it promises one look-up for so many of its triples.
const TRIPLES_A_LOOKUP: u64 = 12;
/// So many texts are fetched at once.
const AHEAD: usize = 16;
/// So much work goes between two looks at the clock.
const STRIDE: usize = 1 << 14;

pub(crate) struct Pipeline {
    /// What the scan matches.
    pub(super) pattern: Pattern,
    /// The slot of each column. The scan gives the first one or two.
    pub(super) slots: Vec<Slot>,
    stages: Vec<Stage>,
}

enum Stage {
    /// From the terms of the column `near` along a predicate, or against it.
    Follow {
        predicate: TermId,
        near: usize,
        forward: bool,
        far: Far,
    },
    Test(usize, Arc<TextTest>),
}

/// What the other end of an edge has to be.
#[derive(Clone, Copy)]
enum Far {
    /// Anything: it makes a new column.
    New,
    Column(usize),
    Term(TermId),
}

/// The solutions of a morsel, and the work that they took.
pub(super) struct Columns {
    pub(super) columns: Vec<Vec<TermId>>,
    pub(super) work: usize,
}

impl Pipeline {
    /// One that only scans, unless the pattern lacks a predicate or repeats a variable.
    pub(crate) fn scanning([s, p, o]: [Place; 3]) -> Option<Self> {
        let pattern = Pattern { s: s.term(), p: Some(p.term()?), o: o.term() };
        let slots = Vec::from_iter([s, o].into_iter().filter_map(Place::slot));
        (!slots.is_empty() && s != o).then_some(Self { pattern, slots, stages: Vec::new() })
    }

    fn column(&self, place: Place) -> Option<usize> {
        self.slots.iter().position(|&slot| Place::Slot(slot) == place)
    }

    /// Adds a triple pattern, if it has a predicate and an end that is bound. The other end must be
    /// bound too, or `wanted`; the matches of a pattern that is only counted are not listed.
    pub(crate) fn follow(&mut self, [s, p, o]: [Place; 3], wanted: [bool; 3]) -> Option<()> {
        let (predicate, forward) = (p.term()?, self.column(s).is_some());
        let (near, end, at) = if forward { (s, o, 2) } else { (o, s, 0) };
        let near = self.column(near)?;
        let far = match (self.column(end), end) {
            (Some(column), _) => Far::Column(column),
            (None, Place::Term(term)) => Far::Term(term),
            (None, Place::Slot(slot)) => {
                wanted[at].then(|| self.slots.push(slot)).map(|()| Far::New)?
            }
        };
        self.stages.push(Stage::Follow { predicate, near, forward, far });
        Some(())
    }

    /// Adds a test, if its variable is bound.
    pub(crate) fn test(&mut self, test: &Arc<TextTest>) -> Option<()> {
        self.stages.push(Stage::Test(self.column(Place::Slot(test.slot))?, Arc::clone(test)));
        Some(())
    }

    /// The most that a morsel holds.
    pub(super) fn morsel_bytes(&self) -> usize {
        MORSEL * size_of::<Triple>() + ROWS * self.slots.len() * size_of::<TermId>()
    }

    /// What a triple of the scan gives for the first columns.
    pub(super) fn first_values(&self, Triple { s, o, .. }: Triple) -> impl Iterator<Item = TermId> {
        let ends = [self.pattern.s.is_none().then_some(s), self.pattern.o.is_none().then_some(o)];
        ends.into_iter().flatten()
    }
}

/// One run of a pipeline.
pub(super) struct Run<'a> {
    pipeline: &'a Pipeline,
    graph: &'a Snapshot,
    deadline: Deadline,
    /// The triples of the scan, and how many of them are solved.
    total: u64,
    solved: AtomicU64,
    /// For each stage, the look-ups so far, and the arrays that answer them once that pays.
    lookups: Vec<(AtomicU64, Option<Adjacency>)>,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        pipeline: &'a Pipeline,
        graph: &'a Snapshot,
        deadline: Deadline,
    ) -> Result<Self> {
        let lookups = pipeline.stages.iter().map(|_| Default::default()).collect();
        Ok(Self {
            pipeline,
            graph,
            deadline,
            total: graph.count(pipeline.pattern)?,
            solved: 0.into(),
            lookups,
        })
    }

    /// Makes the arrays that will pay for the rest of the scan, as far as memory allows. It waits
    /// until the look-ups have cost a part of what they would, in case the query stops early.
    pub(super) fn tabulate(&mut self, pool: &ThreadPool, lease: &mut Lease) -> Result<()> {
        let (graph, solved, mut wanted) =
            (self.graph, self.solved.load(Relaxed).max(1), Vec::new());
        for (stage, (lookups, adjacency)) in self.pipeline.stages.iter().zip(&mut self.lookups) {
            let (&Stage::Follow { predicate, forward: true, .. }, None) = (stage, &adjacency)
            else {
                continue;
            };
            let (made, count) = (lookups.load(Relaxed), graph.size(Order::Pso, &[predicate])?);
            let subjects = Adjacency::subjects(graph, predicate)?.size_hint().0 as u64;
            let (size, bytes) = (count + subjects / 4, 4 * (count + subjects) as usize);
            let to_come = made.saturating_mul(self.total.saturating_sub(solved)) / solved;
            if made * 16 * TRIPLES_A_LOOKUP > size
                && to_come.saturating_mul(TRIPLES_A_LOOKUP) > size
                && bytes < (lease.budget.room() / 4).min(u32::MAX as usize)
            {
                lease.grow(bytes)?;
                lease.budget.spend((size / TRIPLES_A_LOOKUP) as usize)?;
                wanted.push((predicate, count, adjacency));
            }
        }
        let make = |(predicate, count, place): (_, _, &mut Option<_>)| {
            Adjacency::of(graph, predicate, count).map(|made| *place = Some(made))
        };
        if wanted.is_empty() {
            Ok(())
        } else {
            pool.install(|| wanted.into_par_iter().try_for_each(make))
        }
    }

    /// The solutions for some triples of the scan, unless they have to be found one by one.
    pub(super) fn solve(&self, triples: &[Triple]) -> Result<Option<Columns>> {
        let Pattern { s, o, .. } = self.pipeline.pattern;
        let subjects = s.is_none().then(|| triples.iter().map(|triple| triple.s).collect());
        let objects = o.is_none().then(|| triples.iter().map(|triple| triple.o).collect());
        let mut own =
            Columns { columns: subjects.into_iter().chain(objects).collect(), work: triples.len() };
        self.solved.fetch_add(triples.len() as u64, Relaxed);
        for (stage, (lookups, adjacency)) in self.pipeline.stages.iter().zip(&self.lookups) {
            self.deadline.check()?;
            let (mut kept, mut new) = (Vec::with_capacity(own.columns[0].len()), Vec::new());
            lookups.fetch_add(own.columns[0].len() as u64, Relaxed);
            let is_whole = match stage {
                Stage::Test(column, test) => {
                    self.test(&own.columns[*column], test, &mut kept, &mut own.work)?
                }
                &Stage::Follow { predicate, near, forward, far } => {
                    own.work += 2 * own.columns[0].len();
                    let edges = Edges {
                        predicate,
                        forward,
                        far,
                        nears: &own.columns[near],
                        columns: &own.columns,
                    };
                    match adjacency {
                        Some(adjacency) => edges.in_arrays(adjacency, &mut kept, &mut new),
                        None => edges.in_store(self.graph, &mut kept, &mut new)?,
                    }
                }
            };
            if !is_whole {
                return Ok(None);
            }
            for column in &mut own.columns {
                *column = kept.iter().map(|&row: &u32| column[row as usize]).collect();
            }
            own.columns.extend(matches!(stage, Stage::Follow { far: Far::New, .. }).then_some(new));
        }
        Ok(Some(own))
    }

    /// Keeps the rows that pass. Returns whether each could be decided.
    fn test(
        &self,
        column: &[TermId],
        test: &TextTest,
        kept: &mut Vec<u32>,
        work: &mut usize,
    ) -> Result<bool> {
        let (mut terms, mut scratch, mut checked) = (self.graph.base.terms(), String::new(), *work);
        for (row, &term) in (0..).zip(column) {
            if (row as usize).is_multiple_of(AHEAD) {
                terms.prefetch(column[row as usize..].iter().copied().take(AHEAD));
            }
            let added = (term.0 >= self.graph.base.info().terms.all)
                .then(|| self.graph.term(term))
                .transpose()?;
            let spelling = added.as_deref().map_or_else(|| terms.term(term), Ok)?;
            let Some(passes) = test.passes(spelling, &mut scratch) else { return Ok(false) };
            kept.extend(passes.then_some(row));
            *work += test.work(spelling);
            if *work > checked + STRIDE {
                checked = *work;
                self.deadline.check()?;
            }
        }
        Ok(true)
    }
}

/// The edges to follow from one column. Each way to find them notes the row of each match in
/// `kept` and a new term in `new`, and returns whether there were few enough.
struct Edges<'a> {
    predicate: TermId,
    forward: bool,
    far: Far,
    nears: &'a [TermId],
    columns: &'a [Vec<TermId>],
}

impl Edges<'_> {
    #[inline]
    fn demanded(&self, row: u32) -> Option<TermId> {
        match self.far {
            Far::New => None,
            Far::Column(column) => Some(self.columns[column][row as usize]),
            Far::Term(term) => Some(term),
        }
    }

    fn in_arrays(&self, adjacency: &Adjacency, kept: &mut Vec<u32>, new: &mut Vec<TermId>) -> bool {
        let spans: Vec<_> = self.nears.iter().map(|&near| adjacency.span(near)).collect();
        new.reserve(spans.len());
        for (row, span) in (0..).zip(spans) {
            let objects = adjacency.objects(span);
            match self.demanded(row) {
                Some(term) => kept.extend(objects.binary_search(&term).map(|_| row)),
                None if kept.len() + objects.len() > ROWS => return false,
                None => objects.iter().for_each(|&object| {
                    kept.push(row);
                    new.push(object);
                }),
            }
        }
        true
    }

    fn in_store(
        &self,
        graph: &Snapshot,
        kept: &mut Vec<u32>,
        new: &mut Vec<TermId>,
    ) -> Result<bool> {
        for (row, &near) in (0..).zip(self.nears) {
            let (far, p) = (self.demanded(row), Some(self.predicate));
            let [s, o] = if self.forward { [Some(near), far] } else { [far, Some(near)] };
            let flow = graph.each(Pattern { s, p, o }, |triple| {
                kept.push(row);
                new.push(if self.forward { triple.o } else { triple.s });
                if kept.len() > ROWS { Err(None) } else { Ok(()) }
            });
            if let Err(failure) = flow {
                return failure.map_or(Ok(false), |error: Error| Err(error));
            }
        }
        Ok(true)
    }
}
