//! The running value of one aggregate in every group.

use super::Row;
use crate::algebra::Aggregate;
use crate::budget::Lease;
use crate::context::Context;
use crate::expression::{Number, Operation, SortKey, Sum, Value};
use crate::rowset::RowSet;
use crate::slots::UNBOUND;
use oxrdf::{Literal, Term};
use pathloom_store::{Result, TermId};
use spargebra::algebra::AggregateFunction as Function;

pub(super) struct Accumulator<'a> {
    aggregate: &'a Aggregate,
    /// For `DISTINCT`: the values so far, each after its group unless there is only one.
    seen: Option<RowSet>,
    grouped: bool,
    key: Vec<TermId>,
    counts: Vec<u64>,
    /// Empty for `COUNT`.
    states: Vec<State>,
    lease: Lease,
}

enum State {
    Empty,
    /// A value was of the wrong type, so the aggregate has none.
    Failed,
    Sum(Box<Sum>),
    Best(Box<(SortKey, Value)>),
    Sample(TermId),
    Text(Vec<u8>),
}

impl<'a> Accumulator<'a> {
    pub(super) fn new(context: &Context<'_>, aggregate: &'a Aggregate, grouped: bool) -> Self {
        let values = if aggregate.argument.is_some() { 1 } else { aggregate.star.len() };
        Self {
            aggregate,
            seen: aggregate.distinct.then(|| context.row_set(usize::from(grouped) + values)),
            grouped,
            key: Vec::new(),
            counts: Vec::new(),
            states: Vec::new(),
            lease: context.budget.lease(),
        }
    }

    /// Adds a group.
    pub(super) fn open(&mut self) -> Result<()> {
        if !matches!(self.aggregate.function, Function::Count) {
            self.lease.push(&mut self.states, State::Empty)?;
        }
        self.lease.push(&mut self.counts, 0)
    }

    #[inline]
    pub(super) fn count(&mut self, group: usize, weight: u64) {
        self.counts[group] = self.counts[group].saturating_add(weight);
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        context: &Context<'_>,
        group: usize,
        row: &mut Row,
        weight: u64,
    ) -> Result<()> {
        // Most sums are of a variable's short numbers, which their codes hold.
        if let (None, Some(State::Sum(sum))) = (&self.seen, self.states.get_mut(group))
            && let Some(slot) = self.aggregate.argument.as_ref().and_then(|own| own.slot())
            && let Some(number) = context.code(&Value::Id(row[slot]))?.number()
        {
            sum.add(&number, weight);
            self.count(group, weight);
            return Ok(());
        }
        match &self.aggregate.argument {
            None if self.seen.is_none() => {
                self.count(group, weight);
                Ok(())
            }
            Some(formula) if formula.volatile => {
                (0..weight).try_for_each(|_| self.add_value(context, group, row, 1))
            }
            _ => self.add_value(context, group, row, weight),
        }
    }

    fn add_value(
        &mut self,
        context: &Context<'_>,
        group: usize,
        row: &mut Row,
        mut weight: u64,
    ) -> Result<()> {
        let mut value = None;
        if let Some(formula) = &self.aggregate.argument {
            value = context.value(formula, row)?;
            if value.is_none() {
                // `MAX` goes by the order of `ORDER BY`, in which no value is the lowest.
                if !matches!(
                    self.aggregate.function,
                    Function::Count | Function::Sample | Function::Max
                ) {
                    self.states[group] = State::Failed;
                }
                return Ok(());
            }
        }
        if let Some(seen) = &mut self.seen {
            self.key.clear();
            self.key.extend(self.grouped.then_some(TermId(group as u32)));
            self.key.extend(value.as_ref().map(|value| context.id(value)).transpose()?);
            self.key.extend(self.aggregate.star.iter().map(|&slot| row[slot]));
            if !seen.insert(&self.key)?.1 {
                return Ok(());
            }
            weight = 1;
        }
        if let (Some(value), Some(state)) = (value, self.states.get_mut(group)) {
            let before = std::mem::replace(state, State::Failed);
            self.states[group] = self.next(context, before, value, weight)?;
        }
        self.count(group, weight);
        Ok(())
    }

    fn next(
        &mut self,
        context: &Context<'_>,
        state: State,
        value: Value,
        weight: u64,
    ) -> Result<State> {
        Ok(match (&self.aggregate.function, state) {
            (_, State::Failed) => State::Failed,
            (Function::Sum | Function::Avg, state) => {
                let Some(number) = context.number(&value)? else { return Ok(State::Failed) };
                let mut sum = match state {
                    State::Sum(sum) => sum,
                    _ => self.lease.grow(size_of::<Sum>()).map(|()| Box::new(Sum::new()))?,
                };
                sum.add(&number, weight);
                State::Sum(sum)
            }
            (function @ (Function::Min | Function::Max), state) => {
                let key = context.sort_key(&value)?;
                let mut held = 0;
                if let State::Best(best) = state {
                    if best.0 == key || (best.0 < key) == matches!(function, Function::Min) {
                        return Ok(State::Best(best));
                    }
                    held = best.0.bytes();
                }
                self.lease.grow(2 * key.bytes().saturating_sub(held))?;
                State::Best(Box::new((key, value)))
            }
            (Function::GroupConcat { separator }, state) => self.concatenate(
                context,
                state,
                &value,
                separator.as_deref().unwrap_or(" "),
                weight,
            )?,
            (_, State::Empty) => State::Sample(context.id(&value)?),
            (_, state) => state,
        })
    }

    fn concatenate(
        &mut self,
        context: &Context<'_>,
        state: State,
        value: &Value,
        separator: &str,
        weight: u64,
    ) -> Result<State> {
        let value = context.decode(value)?;
        if matches!(value.term, Term::BlankNode(_)) {
            return Ok(State::Failed);
        }
        let (mut text, mut before) = match state {
            State::Text(text) => (text, separator),
            _ => (Vec::new(), ""),
        };
        for _ in 0..weight {
            context.budget.tick()?;
            self.lease.reserve(&mut text, before.len() + value.text().len())?;
            text.extend(before.bytes().chain(value.text().bytes()));
            before = separator;
        }
        Ok(State::Text(text))
    }

    /// The aggregate's value in a group, which may be none.
    pub(super) fn finish(&mut self, context: &Context<'_>, group: usize) -> Result<TermId> {
        let count = self.counts[group];
        let Some(state) = self.states.get_mut(group) else { return context.terms.count(count) };
        let number = |number: Option<Number>| {
            number.map_or(Ok(UNBOUND), |number| context.id(&Value::Number(number)))
        };
        let text =
            |text: &[u8]| context.terms.intern(&Literal::from(String::from_utf8_lossy(text)));
        match (&self.aggregate.function, std::mem::replace(state, State::Empty)) {
            (Function::Sum | Function::Avg, State::Empty) => number(Some(Number::ZERO)),
            (Function::GroupConcat { .. }, State::Empty) => text(&[]),
            (_, State::Empty | State::Failed) => Ok(UNBOUND),
            (Function::Avg, State::Sum(sum)) => {
                number(sum.total().apply(Operation::Divide, &Number::count(count)))
            }
            (_, State::Sum(sum)) => number(Some(sum.total())),
            (_, State::Best(best)) => context.id(&best.1),
            (_, State::Sample(id)) => Ok(id),
            (_, State::Text(bytes)) => text(&bytes),
        }
    }
}
