//! What a formula of one variable gave for the terms that it has seen.

use foldhash::HashMap;
use pathloom_store::{Result, TermId};
use std::cell::{Cell, RefCell};

/// The most outcomes that are kept. It is given up once it fills with fewer hits than that.
const KEPT: usize = 14_000;

pub(crate) struct Memo<T> {
    known: RefCell<Option<HashMap<TermId, T>>>,
    hits: Cell<usize>,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { known: RefCell::new(Some(HashMap::default())), hits: Cell::new(0) }
    }
}

impl<T: Copy> Memo<T> {
    #[inline]
    pub(crate) fn get(&self, term: TermId, find: impl FnOnce() -> Result<T>) -> Result<T> {
        let mut held = self.known.borrow_mut();
        let Some(known) = &mut *held else { return find() };
        if let Some(&outcome) = known.get(&term) {
            self.hits.update(|hits| hits + 1);
            return Ok(outcome);
        }
        let outcome = find()?;
        known.insert(term, outcome);
        if known.len() == KEPT {
            if self.hits.replace(0) < KEPT / 4 { *held = None } else { known.clear() }
        }
        Ok(outcome)
    }
}
