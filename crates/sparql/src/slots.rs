//! A solution is one row of term ids, with a slot for each variable of the query.

use pathloom_store::TermId;
use std::ops::{BitAnd, BitOr, Sub};

/// The value of a slot whose variable has none. No term has this id.
pub(crate) const UNBOUND: TermId = TermId::DEFAULT_GRAPH;

/// The position of a variable in a row.
pub(crate) type Slot = usize;

/// What stands at one position of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    Term(TermId),
    Slot(Slot),
}

impl Place {
    pub(crate) fn slot(self) -> Option<Slot> {
        match self {
            Self::Slot(slot) => Some(slot),
            Self::Term(_) => None,
        }
    }

    pub(crate) fn term(self) -> Option<TermId> {
        match self {
            Self::Term(term) => Some(term),
            Self::Slot(_) => None,
        }
    }

    #[inline]
    pub(crate) fn value(self, row: &[TermId]) -> Option<TermId> {
        match self {
            Self::Term(term) => Some(term),
            Self::Slot(slot) => Some(row[slot]).filter(|&term| term != UNBOUND),
        }
    }
}

/// A set of slots. The last word is never zero, so that equal sets compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slots(Vec<u64>);

impl Slots {
    pub(crate) fn insert(&mut self, slot: Slot) {
        self.0.resize(self.0.len().max(slot / 64 + 1), 0);
        self.0[slot / 64] |= 1 << (slot % 64);
    }

    pub(crate) fn contains(&self, slot: Slot) -> bool {
        self.word(slot / 64) >> (slot % 64) & 1 == 1
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().enumerate().all(|(at, word)| word & !other.word(at) == 0)
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub(crate) fn to_vec(&self) -> Vec<Slot> {
        let words = self.0.iter().enumerate().filter(|(_, word)| **word != 0);
        words.flat_map(|(at, _)| at * 64..at * 64 + 64).filter(|&s| self.contains(s)).collect()
    }

    fn word(&self, at: usize) -> u64 {
        self.0.get(at).copied().unwrap_or(0)
    }

    fn combine(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let length = self.0.len().max(other.0.len());
        let mut words: Vec<_> =
            (0..length).map(|at| combine(self.word(at), other.word(at))).collect();
        while words.pop_if(|word| *word == 0).is_some() {}
        Self(words)
    }
}

impl FromIterator<Slot> for Slots {
    fn from_iter<I: IntoIterator<Item = Slot>>(slots: I) -> Self {
        let mut set = Self::default();
        slots.into_iter().for_each(|slot| set.insert(slot));
        set
    }
}

impl BitOr for &Slots {
    type Output = Slots;

    fn bitor(self, other: Self) -> Slots {
        self.combine(other, |a, b| a | b)
    }
}

impl BitAnd for &Slots {
    type Output = Slots;

    fn bitand(self, other: Self) -> Slots {
        self.combine(other, |a, b| a & b)
    }
}

impl Sub for &Slots {
    type Output = Slots;

    fn sub(self, other: Self) -> Slots {
        self.combine(other, |a, b| a & !b)
    }
}
