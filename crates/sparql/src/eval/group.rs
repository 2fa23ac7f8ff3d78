//! `GROUP BY` and `DISTINCT`, and the merging of equal rows inside a join.

use super::aggregate::Accumulator;
use super::{Flow, Halt, Row, Sink, gather, pairs};
use crate::algebra::Aggregate;
use crate::context::Context;
use crate::plan::Node;
use crate::rowset::RowSet;
use crate::slots::{Slot, UNBOUND};
use pathloom_store::{Result, TermId};
use spargebra::algebra::AggregateFunction;

/// A generous figure for what one merged row takes.
const MERGED_ROW_BYTES: usize = 64;
const BATCH: usize = 512;

impl Context<'_> {
    /// Merging is only a saving, so it keeps to a small share of the memory.
    fn merged_rows(&self) -> usize {
        self.budget.room() / 8 / MERGED_ROW_BYTES
    }

    /// Unless `exact`, repeats may get through once many rows are held.
    pub(super) fn distinct(
        &self,
        inner: &Node,
        slots: &[Slot],
        exact: bool,
        row: &mut Row,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let (mut seen, mut key) = (self.row_set(slots.len()), vec![UNBOUND; slots.len()]);
        let most = if exact { usize::MAX } else { self.merged_rows() };
        self.run(inner, row, 1, &mut |row, _| {
            gather(&mut key, slots, row);
            let new =
                if seen.len() < most { seen.insert(&key)?.1 } else { seen.find(&key).is_none() };
            if new { sink(row, 1) } else { Ok(()) }
        })
    }

    /// Adds up the weights of equal rows.
    pub(super) fn merge(
        &self,
        inner: &Node,
        slots: &[Slot],
        row: &mut Row,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let (mut seen, mut key) = (self.row_set(slots.len()), vec![UNBOUND; slots.len()]);
        let (mut weights, mut lease) = (Vec::<u64>::new(), self.budget.lease());
        let most = self.merged_rows();
        self.run(inner, row, 1, &mut |row, weight| {
            gather(&mut key, slots, row);
            match seen.find(&key) {
                Some(number) => weights[number] = weights[number].saturating_add(weight),
                None if seen.len() >= most => sink(row, weight)?,
                None => {
                    seen.insert(&key)?;
                    lease.push(&mut weights, weight)?;
                }
            }
            Ok(())
        })?;
        weights.iter().enumerate().try_for_each(|(number, &weight)| {
            self.bind(pairs(slots, seen.row(number)), row, |row| sink(row, weight))
        })
    }

    pub(super) fn group(
        &self,
        inner: &Node,
        keys: &[Slot],
        aggregates: &[Aggregate],
        row: &mut Row,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let (mut groups, mut key) = (self.row_set(keys.len()), vec![UNBOUND; keys.len()]);
        let mut accumulators: Vec<_> =
            aggregates.iter().map(|each| Accumulator::new(self, each, !keys.is_empty())).collect();
        if keys.is_empty() {
            self.group_of(&key, &mut groups, &mut accumulators)?;
        }
        if let ([], [only]) = (keys, aggregates)
            && self.options.planner
            && only.distinct
            && only.function == AggregateFunction::Count
            && let Some(slot) = only.argument.as_ref().and_then(|argument| argument.slot())
        {
            let count = self.terms.count(self.count_distinct(inner, slot, row)?)?;
            return self.bind([(only.output, count)], row, |row| sink(row, 1));
        }
        let counts_rows = |each: &Aggregate| each.argument.is_none() && !each.distinct;
        if let [slot] = *keys
            && self.options.planner
            && aggregates.iter().all(counts_rows)
        {
            self.tally(inner, slot, &mut groups, &mut accumulators, row)?;
        } else {
            self.run(inner, row, 1, &mut |row, weight| {
                gather(&mut key, keys, row);
                let group = self.group_of(&key, &mut groups, &mut accumulators)?;
                Ok(accumulators
                    .iter_mut()
                    .try_for_each(|each| each.add(self, group, row, weight))?)
            })?;
        }
        let outputs: Vec<_> = aggregates.iter().map(|aggregate| aggregate.output).collect();
        let mut values = vec![UNBOUND; outputs.len()];
        (0..groups.len()).try_for_each(|group| {
            for (value, accumulator) in values.iter_mut().zip(&mut accumulators) {
                *value = accumulator.finish(self, group)?;
            }
            let solution = pairs(keys, groups.row(group)).chain(pairs(&outputs, &values));
            self.bind(solution, row, |row| sink(row, 1))
        })
    }

    /// Counts the rows for each value of a slot. With many groups the time goes into cache misses,
    /// which overlap when a batch of rows takes each step together.
    fn tally(
        &self,
        inner: &Node,
        slot: Slot,
        groups: &mut RowSet,
        accumulators: &mut [Accumulator<'_>],
        row: &mut Row,
    ) -> Flow {
        let (mut batch, mut numbers) = (Vec::new(), Vec::new());
        let mut flush = |batch: &mut Vec<(TermId, u64)>| {
            numbers.clear();
            numbers.extend(batch.iter().map(|&(term, _)| groups.find(&[term])));
            for (number, &(term, _)) in numbers.iter_mut().zip(&*batch) {
                if number.is_none() {
                    *number = Some(self.group_of(&[term], groups, accumulators)?);
                }
            }
            for accumulator in &mut *accumulators {
                for (&group, &(_, weight)) in numbers.iter().flatten().zip(&*batch) {
                    accumulator.count(group, weight);
                }
            }
            batch.clear();
            Ok(())
        };
        let mut take = |row: &mut Row, weight| {
            batch.push((row[slot], weight));
            if batch.len() == BATCH { flush(&mut batch) } else { Ok(()) }
        };
        match inner {
            Node::Scan(scan) => self.scan(scan, row, 1, take),
            _ => self.run(inner, row, 1, &mut take),
        }?;
        flush(&mut batch)
    }

    /// The number of values that a slot takes. Stored terms cost a bit each once there are many.
    fn count_distinct(&self, inner: &Node, slot: Slot, row: &mut Row) -> Result<u64, Halt> {
        let (mut few, mut many, mut lease) = (self.row_set(1), Vec::new(), self.budget.lease());
        let words = (self.terms.stored as usize).div_ceil(64);
        let mark = |bits: &mut [u64], term: TermId| {
            let word = bits.get_mut(term.index() / 64)?;
            *word |= 1 << (term.0 % 64);
            Some(())
        };
        self.run(inner, row, 1, &mut |row, _| {
            let term = row[slot];
            if term != UNBOUND && mark(&mut many, term).is_none() {
                few.insert(&[term])?;
                if many.is_empty() && few.len() > words / 64 && 8 * words < self.budget.room() / 8 {
                    lease.grow(8 * words)?;
                    many = vec![0; words];
                }
            }
            Ok(())
        })?;
        let others = (0..few.len()).filter(|&at| mark(&mut many, few.row(at)[0]).is_none()).count();
        Ok(others as u64 + many.iter().map(|word| u64::from(word.count_ones())).sum::<u64>())
    }

    #[inline]
    fn group_of(
        &self,
        key: &Row,
        groups: &mut RowSet,
        accumulators: &mut [Accumulator<'_>],
    ) -> Result<usize> {
        let (group, new) = groups.insert(key)?;
        if new {
            accumulators.iter_mut().try_for_each(Accumulator::open)?;
        }
        Ok(group)
    }
}
