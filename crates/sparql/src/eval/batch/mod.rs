//! A long scan with the look-ups and text tests that follow it, run a batch at a time on all cores.
//!
//! The scan is cut into morsels. A `pipeline` turns each into columns of ids, which needs nothing
//! but the snapshot, so any thread can do it. While the pool works on one wave of morsels, the
//! query's own thread hands the rows of the last wave on, in their order. Waves start small and
//! double, so a query that stops early has not done much more than it needed.

mod adjacency;
mod pipeline;

pub(crate) use pipeline::Pipeline;

use super::{Flow, Row, Sink};
use crate::context::Context;
use crate::plan::Node;
use crate::slots::UNBOUND;
use crate::values::Code;
use pathloom_store::{Result, Triple};
use pipeline::{Columns, Run};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::LazyLock;

/// The triples in a morsel, and the morsels in a full wave.
const MORSEL: usize = 2048;
const WAVE: usize = 16;
/// So many triples go one by one at first.
const FIRST: usize = 256;
/// The codes of numbers and dates are fetched so many rows before they may be read.
const AHEAD: usize = 12;

/// There is none where threads cannot be started.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().build().ok());

/// The first steps of a join.
pub(crate) struct Batch {
    /// What they do, on columns.
    pub(crate) pipeline: Pipeline,
    /// The same one row at a time. The first is the scan.
    pub(crate) steps: Vec<Node>,
}

/// Some triples of the scan, and their solutions unless those have to be found one by one.
struct Morsel {
    triples: Vec<Triple>,
    solutions: Result<Option<Columns>>,
}

impl Context<'_> {
    pub(super) fn batch(
        &self,
        batch: &Batch,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let (pipeline, mut lease) = (&batch.pipeline, self.budget.lease());
        let bytes = 2 * WAVE * pipeline.morsel_bytes();
        let Some(pool) = POOL.as_ref().filter(|_| bytes < self.budget.room() / 4) else {
            return self.join(&batch.steps, row, weight, sink);
        };
        lease.grow(bytes)?;
        let mut run = Run::new(pipeline, self.snapshot, self.budget.deadline.clone())?;
        let mut scan = self.snapshot.triples(pipeline.pattern)?;
        let mut cut = |size: usize, count: usize| {
            let mut wave = Vec::new();
            for _ in 0..count {
                let mut triples = Vec::with_capacity(size);
                scan.by_ref()
                    .take(size)
                    .try_for_each(|triple| triple.map(|own| triples.push(own)))?;
                wave.extend(
                    (!triples.is_empty()).then_some(Morsel { triples, solutions: Ok(None) }),
                );
            }
            Ok::<_, pathloom_store::Error>(wave)
        };
        let mut hand_on = |wave: Vec<Morsel>| {
            wave.into_iter().try_for_each(|morsel| self.hand_on(batch, morsel, row, weight, sink))
        };
        hand_on(cut(FIRST, 1)?)?;
        let (mut done, mut size) = (Vec::new(), 2);
        loop {
            let mut wave = cut(MORSEL, size)?;
            if wave.is_empty() {
                return hand_on(done);
            }
            run.tabulate(pool, &mut lease)?;
            pool.in_place_scope(|scope| {
                for Morsel { triples, solutions } in &mut wave {
                    scope.spawn(|_| *solutions = run.solve(triples));
                }
                hand_on(done)
            })?;
            (done, size) = (wave, (2 * size).min(WAVE));
        }
    }

    fn hand_on(
        &self,
        batch: &Batch,
        morsel: Morsel,
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let pipeline = &batch.pipeline;
        let Some(Columns { columns, work }) = morsel.solutions? else {
            return morsel.triples.iter().try_for_each(|&triple| {
                let values = pipeline.slots.iter().copied().zip(pipeline.first_values(triple));
                self.bind(values, row, |row| self.join(&batch.steps[1..], row, weight, sink))
            });
        };
        self.budget.spend(work)?;
        let mut numbers = Vec::new();
        for column in &columns {
            let code = column.first().map(|&term| self.terms.code(term)).transpose()?;
            numbers.extend(
                code.filter(|&code| code != Code::Other)
                    .and(self.terms.index.as_ref())
                    .zip(Some(column)),
            );
        }
        let flow = (0..columns[0].len()).try_for_each(|at| {
            for (index, column) in &numbers {
                column.get(at + AHEAD).into_iter().for_each(|&term| index.prefetch(term));
            }
            pipeline.slots.iter().zip(&columns).for_each(|(&slot, column)| row[slot] = column[at]);
            self.budget.tick()?;
            sink(row, weight)
        });
        pipeline.slots.iter().for_each(|&slot| row[slot] = UNBOUND);
        flow
    }
}
