//! Verifies a snapshot's checksums, dictionary and orders.

use crate::{Error, Faults, Order, Result, Scan, Snapshot, TermId};
use foldhash::quality::FixedState;
use std::hash::BuildHasher;

impl Snapshot {
    /// Reads everything: each block and edit passes its checksum, terms and rows are sorted, and all
    /// orders hold the same triples.
    pub fn check(&self) -> Result<()> {
        self.base.sections().values().try_for_each(crate::Section::verify)?;
        self.edits.entries()?.try_for_each(|entry| entry.map(drop))?;
        let (mut terms, mut previous) = (self.base.terms(), String::new());
        for id in (1..self.base.dictionary.len).map(TermId) {
            let term = terms.term(id)?;
            if *term <= *previous {
                return Err(self.base.dictionary.text.damaged("its terms are not sorted"));
            }
            term.clone_into(&mut previous);
        }
        let orders = Order::all(self.base.info().named_graphs);
        orders.into_iter().try_for_each(|order| self.check_columns(order))?;
        let triples = digest(Order::Spo, self.scan(Order::Spo, &[])?)?;
        for order in &Order::TRIPLES[1..] {
            if digest(*order, self.scan(*order, &[])?)? != triples {
                return Err(Error::damaged(
                    order.name(),
                    "it does not hold the same triples as spo",
                ));
            }
        }
        if self.manifest.named_graphs {
            self.each_quad(|(triple, graph)| {
                match self.contains(triple)? && self.graphs_of(triple)?.contains(&graph) {
                    true => Ok(()),
                    false => {
                        Err(Error::damaged("gspo", "it holds a statement that other orders lack"))
                    }
                }
            })?;
        }
        Ok(())
    }

    /// A scan skips offsets and reads only 32 bits of a term, where a lookup relies on all.
    fn check_columns(&self, order: Order) -> Result<()> {
        let require = |holds: bool| {
            holds
                .then_some(())
                .ok_or_else(|| Error::damaged(order.name(), "a value is out of range"))
        };
        let (permutation, mut previous) = (self.base.permutation(order), 0);
        let (offsets, terms) = (permutation.offsets(), u64::from(self.base.dictionary.len));
        offsets.each(0..offsets.count(), |offset| {
            require(std::mem::replace(&mut previous, offset) <= offset)
        })?;
        permutation.columns[1..].iter().try_for_each(|column| {
            require(column.count() == previous)?;
            column.each(0..previous, |term| require(term < terms))
        })
    }
}

/// The sum of the hashes of a scan's triples, which have to rise.
fn digest(order: Order, mut scan: Scan<'_>) -> Result<u64> {
    let (mut sum, mut previous) = (0u64, None);
    while let Some(row) = scan.next_row()? {
        if previous.replace(row) >= Some(row) {
            return Err(Error::damaged(order.name(), "its rows are not sorted"));
        }
        sum = sum.wrapping_add(FixedState::default().hash_one(order.triple(row)));
    }
    Ok(sum)
}
