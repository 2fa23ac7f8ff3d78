//! `ORDER BY`. Each distinct term of a key is read once and ranked, and rows are sorted by rank.
//! Under a `LIMIT`, only the best rows so far are kept.

use super::{Row, Table, finished};
use crate::algebra::OrderKey;
use crate::budget::Budget;
use crate::context::Context;
use crate::expression::{SortKey, Value};
use crate::plan::Node;
use crate::slots::{Slot, UNBOUND};
use pathloom_store::{Result, TermId};
use std::cmp::Ordering;

/// So many items are sorted without a look at the clock.
const RUN: usize = 1 << 15;
/// The fewest rows to gather before the worst are dropped.
const BATCH: usize = 256;
const REMEMBERED: usize = 1024;

/// The last row that is still wanted.
struct Threshold {
    keys: Vec<(TermId, SortKey)>,
    /// How recent terms compare with the first key.
    recent: Vec<Option<(TermId, Ordering)>>,
}

impl Context<'_> {
    pub(super) fn sorted(
        &self,
        inner: &Node,
        slots: &[Slot],
        keys: &[OrderKey],
        limit: Option<usize>,
        row: &mut Row,
    ) -> Result<Table> {
        let mut table = Table::new(slots.to_vec(), self.budget.lease());
        let (limit, mut threshold) = (limit.unwrap_or(usize::MAX), None);
        finished(self.run(inner, row, 1, &mut |row, weight| {
            if let Some(threshold) = &mut threshold
                && !self.precedes(row, keys, threshold)?
            {
                return Ok(());
            }
            table.push_from(row, weight)?;
            if table.len() >= limit.saturating_mul(2).max(BATCH) {
                table = self.best(&table, keys, limit)?;
                threshold = self.threshold(&table, keys)?;
            }
            Ok(())
        }))?;
        self.best(&table, keys, limit)
    }

    fn key_of(&self, term: TermId) -> Result<SortKey> {
        if term == UNBOUND { Ok(SortKey::Unbound) } else { self.sort_key(&Value::Id(term)) }
    }

    fn threshold(&self, table: &Table, keys: &[OrderKey]) -> Result<Option<Threshold>> {
        let Some(last) = table.len().checked_sub(1) else { return Ok(None) };
        let terms = keys.iter().map(|key| table.row(last)[column(table, key)]);
        let keys = terms.map(|term| Ok((term, self.key_of(term)?))).collect::<Result<_>>()?;
        Ok(Some(Threshold { keys, recent: vec![None; REMEMBERED] }))
    }

    fn precedes(&self, row: &Row, keys: &[OrderKey], threshold: &mut Threshold) -> Result<bool> {
        for (at, (key, (last, last_key))) in keys.iter().zip(&threshold.keys).enumerate() {
            let term = row[key.slot];
            let recent = &mut threshold.recent[term.index() % REMEMBERED];
            let order = match *recent {
                _ if term == *last => continue,
                Some((known, order)) if at == 0 && known == term => order,
                _ => match self.code(&Value::Id(term))?.compare(self.code(&Value::Id(*last))?) {
                    Some(order) => order,
                    None => self.key_of(term)?.cmp(last_key),
                },
            };
            if at == 0 {
                *recent = Some((term, order));
            }
            if order.is_ne() {
                return Ok(order.is_lt() != key.descending);
            }
        }
        Ok(false)
    }

    /// The first `limit` rows in order. Rows that tie stay as they came.
    fn best(&self, table: &Table, keys: &[OrderKey], limit: usize) -> Result<Table> {
        let mut lease = self.budget.lease();
        lease.grow(table.len() * (size_of::<(u32, usize)>() + keys.len() * size_of::<u32>()))?;
        let ranks: Vec<_> = keys.iter().map(|key| self.ranks(table, key)).collect::<Result<_>>()?;
        let mut order: Vec<_> = ranks.iter().take(1).flatten().copied().zip(0..).collect();
        sort(&self.budget, &mut order, &|a: &(u32, usize), b| {
            let mut later = ranks[1..].iter().map(|ranks| ranks[a.1].cmp(&ranks[b.1]));
            a.0.cmp(&b.0).then_with(|| later.find(|order| order.is_ne()).unwrap_or(a.1.cmp(&b.1)))
        })?;
        let mut sorted = Table::new(table.slots.clone(), self.budget.lease());
        for (_, number) in order.into_iter().take(limit) {
            self.budget.tick()?;
            sorted.push(table.row(number), table.weight(number))?;
        }
        Ok(sorted)
    }

    /// The rank of each row by one key. Terms of equal value, such as 1 and 1.0, share a rank.
    fn ranks(&self, table: &Table, key: &OrderKey) -> Result<Vec<u32>> {
        let (column, mut terms) = (column(table, key), self.row_set(1));
        let mut ranks = Vec::with_capacity(table.len());
        for number in 0..table.len() {
            self.budget.tick()?;
            ranks.push(terms.insert(&[table.row(number)[column]])?.0 as u32);
        }
        let mut lease = self.budget.lease();
        lease.grow(terms.len() * (size_of::<(SortKey, u32)>() + 3 * size_of::<u32>()))?;
        // The dictionary reads fastest in the order of ids, which is also nearly that of strings.
        let mut by_id: Vec<_> = (0..terms.len()).map(|n| (terms.row(n)[0], n as u32)).collect();
        sort(&self.budget, &mut by_id, &Ord::cmp)?;
        let mut values = Vec::with_capacity(by_id.len());
        for (term, number) in by_id {
            self.budget.spend(4)?;
            let value = self.key_of(term)?;
            lease.grow(value.bytes() - size_of::<SortKey>())?;
            values.push((value, number));
        }
        sort(&self.budget, &mut values, &|a, b| a.0.cmp(&b.0))?;
        let mut by_term = vec![0; values.len()];
        for (rank, equal) in (0..).zip(values.chunk_by(|a, b| a.0 == b.0)) {
            let rank: u32 = if key.descending { !rank } else { rank };
            equal.iter().for_each(|(_, number)| by_term[*number as usize] = rank);
        }
        ranks.iter_mut().for_each(|rank| *rank = by_term[*rank as usize]);
        Ok(ranks)
    }
}

/// The planner puts every key among the table's slots.
fn column(table: &Table, key: &OrderKey) -> usize {
    table.slots.partition_point(|&slot| slot < key.slot)
}

/// A sort that the deadline can interrupt: it splits at the median until the parts are short.
fn sort<T>(budget: &Budget, items: &mut [T], compare: &impl Fn(&T, &T) -> Ordering) -> Result<()> {
    budget.spend(items.len())?;
    if items.len() <= RUN {
        items.sort_unstable_by(compare);
    } else if !items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, compare);
        sort(budget, low, compare)?;
        sort(budget, high, compare)?;
    }
    Ok(())
}
