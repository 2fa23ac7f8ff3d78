//! Solutions held in memory, and joining a row with them.

use super::{Flow, Halt, Row, Sink, finished, gather, pairs};
use crate::budget::Lease;
use crate::context::Context;
use crate::plan::Stored;
use crate::rowset::RowSet;
use crate::slots::{Slot, Slots, UNBOUND};
use pathloom_store::{Result, TermId};
use std::cell::OnceCell;
use std::rc::Rc;

/// Shorter tables are searched from end to end.
const INDEXED_ROWS: usize = 8;

pub(crate) struct Table {
    pub(crate) slots: Vec<Slot>,
    cells: Vec<TermId>,
    weights: Vec<u64>,
    /// Made at the first look-up. A table belongs to one node, so the keys are always the same.
    index: OnceCell<Index>,
    lease: Lease,
}

/// Chains of the rows that have the same key, in rising order.
struct Index {
    keys: RowSet,
    first: Vec<Option<u32>>,
    next: Vec<Option<u32>>,
    /// The chain of the rows that lack some of the key.
    partial: Option<u32>,
    _lease: Lease,
}

impl Table {
    pub(crate) fn new(slots: Vec<Slot>, lease: Lease) -> Self {
        Self { slots, cells: Vec::new(), weights: Vec::new(), index: OnceCell::new(), lease }
    }

    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn row(&self, number: usize) -> &Row {
        &self.cells[number * self.slots.len()..][..self.slots.len()]
    }

    pub(super) fn weight(&self, number: usize) -> u64 {
        self.weights[number]
    }

    pub(crate) fn push(&mut self, values: &[TermId], weight: u64) -> Result<()> {
        self.lease.reserve(&mut self.cells, values.len())?;
        self.cells.extend_from_slice(values);
        self.lease.push(&mut self.weights, weight)
    }

    /// Adds what a whole row has in this table's slots.
    pub(crate) fn push_from(&mut self, row: &Row, weight: u64) -> Result<()> {
        self.lease.reserve(&mut self.cells, self.slots.len())?;
        self.cells.extend(self.slots.iter().map(|&slot| row[slot]));
        self.lease.push(&mut self.weights, weight)
    }

    /// The slots that every row binds.
    pub(crate) fn full_slots(&self) -> Slots {
        let full = |&(at, _): &(usize, &Slot)| (0..self.len()).all(|n| self.row(n)[at] != UNBOUND);
        self.slots.iter().enumerate().filter(full).map(|(_, &slot)| slot).collect()
    }

    fn index(&self, context: &Context<'_>, keys: &[Slot]) -> Result<&Index> {
        if let Some(index) = self.index.get() {
            return Ok(index);
        }
        let column = |key| self.slots.iter().position(|slot| slot == key);
        let columns: Vec<_> = keys.iter().filter_map(column).collect();
        let mut lease = context.budget.lease();
        lease.grow(self.len() * size_of::<Option<u32>>())?;
        let (mut first, mut next, mut partial) = (Vec::new(), vec![None; self.len()], None);
        let (mut set, mut key) = (context.row_set(keys.len()), vec![UNBOUND; keys.len()]);
        for number in (0..self.len()).rev() {
            context.budget.tick()?;
            gather(&mut key, &columns, self.row(number));
            let mut head = &mut partial;
            if !key.contains(&UNBOUND) {
                let (chain, new) = set.insert(&key)?;
                if new {
                    lease.push(&mut first, None)?;
                }
                head = &mut first[chain];
            }
            next[number] = head.replace(number as u32);
        }
        Ok(self.index.get_or_init(|| Index { keys: set, first, next, partial, _lease: lease }))
    }
}

impl Context<'_> {
    /// Visits the numbers of the rows that may agree with `key`, the values of the slots `keys`.
    fn look_up(
        &self,
        table: &Table,
        keys: &[Slot],
        key: &Row,
        visit: impl FnMut(usize) -> Flow,
    ) -> Flow {
        if keys.is_empty() || table.len() < INDEXED_ROWS || key.contains(&UNBOUND) {
            return (0..table.len()).try_for_each(visit);
        }
        let index = table.index(self, keys)?;
        let chain = |head| std::iter::successors(head, |&number: &u32| index.next[number as usize]);
        let head = index.keys.find(key).and_then(|chain| index.first[chain]);
        chain(head).chain(chain(index.partial)).map(|number| number as usize).try_for_each(visit)
    }

    pub(super) fn probe(
        &self,
        table: &Table,
        keys: &[Slot],
        row: &mut Row,
        weight: u64,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let key: Vec<_> = keys.iter().map(|&slot| row[slot]).collect();
        self.look_up(table, keys, &key, |number| {
            let weight = weight.saturating_mul(table.weight(number));
            self.bind(pairs(&table.slots, table.row(number)), row, |row| sink(row, weight))
        })
    }

    /// Whether `MINUS` removes the row.
    pub(super) fn subtracts(&self, stored: &Stored, row: &Row) -> Result<bool> {
        if stored.slots.iter().all(|&slot| row[slot] == UNBOUND) {
            return Ok(false);
        }
        let table = self.fill(stored, row)?;
        let key: Vec<_> = stored.keys.iter().map(|&slot| row[slot]).collect();
        let flow = self.look_up(&table, &stored.keys, &key, |number| {
            self.budget.tick()?;
            let values = pairs(&table.slots, table.row(number)).map(|(slot, own)| [row[slot], own]);
            let mut shared = values.filter(|pair| !pair.contains(&UNBOUND)).peekable();
            let removes = shared.peek().is_some() && shared.all(|[a, b]| a == b);
            if removes { Err(Halt::Enough) } else { Ok(()) }
        });
        let found = flow.is_err();
        finished(flow).map(|()| found)
    }

    pub(super) fn fill(&self, stored: &Stored, row: &Row) -> Result<Rc<Table>> {
        let graph = stored.graph.map(|slot| row[slot]);
        if let Some((_, table)) = stored.table.borrow().as_ref().filter(|held| held.0 == graph) {
            return Ok(Rc::clone(table));
        }
        stored.table.take();
        let mut apart = vec![UNBOUND; row.len()];
        stored.graph.into_iter().for_each(|slot| apart[slot] = row[slot]);
        let mut table = Table::new(stored.slots.clone(), self.budget.lease());
        let mut keep = |row: &mut Row, weight| Ok(table.push_from(row, weight)?);
        finished(self.run(&stored.inner, &mut apart, 1, &mut keep))?;
        let table = Rc::new(table);
        stored.table.replace(Some((graph, Rc::clone(&table))));
        Ok(table)
    }
}
