//! The time and the memory that one query may use.

use pathloom_store::{Deadline, Error, ErrorKind, Result};
use std::cell::Cell;
use std::rc::Rc;

/// Units of work between two looks at the clock. A unit is about one row.
const STRIDE: usize = 2048;

pub(crate) struct Budget {
    pub(crate) deadline: Deadline,
    work: Cell<usize>,
    work_left: Cell<u64>,
    limit: usize,
    used: Cell<usize>,
}

impl Budget {
    pub(crate) fn new(deadline: Deadline, limit: usize, work: u64) -> Rc<Self> {
        Rc::new(Self {
            deadline,
            work: Cell::new(0),
            work_left: Cell::new(work),
            limit,
            used: Cell::new(0),
        })
    }

    /// Every loop that a query can lengthen calls this.
    #[inline]
    pub(crate) fn tick(&self) -> Result<()> {
        self.spend(1)
    }

    #[inline]
    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        let work = self.work.get().saturating_add(work);
        if work < STRIDE {
            self.work.set(work);
            return Ok(());
        }
        self.work.set(0);
        let left = self.work_left.get().checked_sub(work as u64);
        self.work_left.set(
            left.ok_or_else(|| Error::new(ErrorKind::Limit, "the query takes too much work"))?,
        );
        self.deadline.check()
    }

    /// The bytes that are not held yet.
    pub(crate) fn room(&self) -> usize {
        self.limit - self.used.get()
    }

    /// Fails unless so many more bytes are within the limit.
    pub(crate) fn fits(&self, bytes: usize) -> Result<()> {
        if bytes <= self.room() {
            return Ok(());
        }
        let limit = match self.limit {
            limit if limit >= 1 << 20 => format!("{} MiB", limit >> 20),
            limit => format!("{limit} bytes"),
        };
        Err(Error::new(ErrorKind::Limit, format!("the query ran past its memory limit of {limit}")))
    }

    pub(crate) fn lease(self: &Rc<Self>) -> Lease {
        Lease { budget: Rc::clone(self), bytes: 0 }
    }
}

/// Memory that counts against the limit until this is dropped.
pub(crate) struct Lease {
    pub(crate) budget: Rc<Budget>,
    bytes: usize,
}

impl Lease {
    pub(crate) fn grow(&mut self, bytes: usize) -> Result<()> {
        self.budget.fits(bytes)?;
        self.budget.used.set(self.budget.used.get() + bytes);
        self.bytes += bytes;
        Ok(())
    }

    /// Makes room for `more` items, paying before it allocates.
    #[inline]
    pub(crate) fn reserve<T>(&mut self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if items.capacity() - items.len() < more {
            let extra = more.max(items.capacity() / 2).max(16);
            self.grow(extra.saturating_mul(size_of::<T>()))?;
            items.reserve_exact(items.capacity() - items.len() + extra);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn push<T>(&mut self, items: &mut Vec<T>, item: T) -> Result<()> {
        self.reserve(items, 1)?;
        items.push(item);
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.budget.used.set(self.budget.used.get() - self.bytes);
    }
}
