//! The orders in which statements are sorted, and which of them serves a pattern.

use crate::{TermId, Triple};
use serde::{Deserialize, Serialize};

/// A statement's terms in the sequence of some [`Order`]. Orders of triples leave the last zero.
pub(crate) type Row = [TermId; 4];

/// A sort order. The first four hold each distinct triple of the union of all graphs once; the
/// others hold quads, and exist only in a store with named graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the letters spell the order")]
pub enum Order {
    Spo = 0,
    Ops = 1,
    Pso = 2,
    Sop = 3,
    Gspo = 4,
    Gops = 5,
    Gpso = 6,
    Spog = 7,
}

impl Order {
    pub(crate) const TRIPLES: [Self; 4] = [Self::Spo, Self::Ops, Self::Pso, Self::Sop];
    pub(crate) const QUADS: [Self; 4] = [Self::Gspo, Self::Gops, Self::Gpso, Self::Spog];

    /// The orders that a base has.
    pub fn all(named_graphs: bool) -> Vec<Self> {
        Self::TRIPLES.into_iter().chain(Self::QUADS.into_iter().filter(|_| named_graphs)).collect()
    }

    pub(crate) fn name(self) -> &'static str {
        ["spo", "ops", "pso", "sop", "gspo", "gops", "gpso", "spog"][self as usize]
    }

    /// Which of subject (0), predicate (1), object (2) and graph (3) each column holds.
    #[inline]
    pub(crate) fn roles(self) -> &'static [usize] {
        match self {
            Self::Spo => &[0, 1, 2],
            Self::Ops => &[2, 1, 0],
            Self::Pso => &[1, 0, 2],
            Self::Sop => &[0, 2, 1],
            Self::Gspo => &[3, 0, 1, 2],
            Self::Gops => &[3, 2, 1, 0],
            Self::Gpso => &[3, 1, 0, 2],
            Self::Spog => &[0, 1, 2, 3],
        }
    }

    pub(crate) fn row(self, Triple { s, p, o }: Triple, graph: TermId) -> Row {
        let mut row = Row::default();
        for (slot, &role) in row.iter_mut().zip(self.roles()) {
            *slot = [s, p, o, graph][role];
        }
        row
    }

    #[inline]
    pub(crate) fn triple(self, [a, b, c, d]: Row) -> Triple {
        let (s, p, o) = match self {
            Self::Spo | Self::Spog => (a, b, c),
            Self::Ops => (c, b, a),
            Self::Pso => (b, a, c),
            Self::Sop => (a, c, b),
            Self::Gspo => (b, c, d),
            Self::Gops => (d, c, b),
            Self::Gpso => (c, b, d),
        };
        Triple { s, p, o }
    }
}

/// A triple pattern; `None` matches anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    /// The subject.
    pub s: Option<TermId>,
    /// The predicate.
    pub p: Option<TermId>,
    /// The object.
    pub o: Option<TermId>,
}

impl Pattern {
    /// The order of triples in which the matches are one range, that range's prefix, and its length.
    #[inline]
    pub(crate) fn range(self) -> (Order, [TermId; 3], usize) {
        let none = TermId::default();
        match (self.s, self.p, self.o) {
            (None, None, None) => (Order::Spo, [none; 3], 0),
            (Some(s), None, None) => (Order::Spo, [s, none, none], 1),
            (Some(s), Some(p), None) => (Order::Spo, [s, p, none], 2),
            (Some(s), Some(p), Some(o)) => (Order::Spo, [s, p, o], 3),
            (None, None, Some(o)) => (Order::Ops, [o, none, none], 1),
            (None, Some(p), Some(o)) => (Order::Ops, [o, p, none], 2),
            (None, Some(p), None) => (Order::Pso, [p, none, none], 1),
            (Some(s), None, Some(o)) => (Order::Sop, [s, o, none], 2),
        }
    }
}
