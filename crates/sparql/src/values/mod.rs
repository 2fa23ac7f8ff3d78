//! The value index of a base: numbers and dates by id, and each predicate's objects in order.
//!
//! Ids follow the spelling of terms, in which 10 comes before 9. So two more things are stored.
//! Each literal has a [`Code`], from which sums and comparisons read its value without parsing it.
//! And a predicate whose objects are mostly numbers or dates has them listed by [`Rank`], so that
//! a range or the greatest few are found by a binary search.
//!
//! A rank is coarser than a value. The lists therefore only propose: filters and sorts still decide.

mod build;
mod code;

pub use build::write_value_index;
pub(crate) use code::{Code, Rank};

use pathloom_store::{Base, Column, Order, Result, Snapshot, TermId};
use std::ops::{Range, RangeInclusive};

const CODES: &str = "values.codes";
const PREDICATES: &str = "values.predicates";
const OFFSETS: &str = "values.offsets";
const OBJECTS: &str = "values.objects";

pub(crate) struct ValueIndex {
    codes: Codes,
    predicates: Column,
    offsets: Column,
    objects: Column,
}

/// The code of each literal of a base.
struct Codes(Column);

/// The distinct objects of one predicate, and some that it no longer has.
#[derive(Clone)]
pub(crate) struct Objects {
    /// The places in the index of those of the base, which are in the order of their ranks.
    pub(crate) places: Range<u64>,
    /// Those that only edits gave it, in no order.
    pub(crate) added: Vec<TermId>,
}

impl Codes {
    #[inline]
    fn get(&self, term: TermId) -> Result<Code> {
        Ok(Code::unpack(self.0.get(term.into())?))
    }

    #[inline]
    fn rank(&self, term: TermId) -> Result<Rank> {
        Ok(if u64::from(term) < self.0.count() { self.get(term)?.rank() } else { Rank::NODE })
    }
}

impl ValueIndex {
    /// A base of format 1 has none.
    pub(crate) fn open(base: &Base) -> Result<Option<Self>> {
        if !base.sections().contains_key(OBJECTS) {
            return Ok(None);
        }
        Ok(Some(Self {
            codes: Codes(base.column(CODES)?),
            predicates: base.column(PREDICATES)?,
            offsets: base.column(OFFSETS)?,
            objects: base.column(OBJECTS)?,
        }))
    }

    /// The code of a literal of the base.
    #[inline]
    pub(crate) fn code(&self, literal: TermId) -> Result<Code> {
        self.codes.get(literal)
    }

    /// Asks the processor to fetch a code, if the term has one.
    #[inline]
    pub(crate) fn prefetch(&self, term: TermId) {
        if u64::from(term) < self.codes.0.count() {
            self.codes.0.prefetch(term.into());
        }
    }

    /// The rank of any term of the base.
    pub(crate) fn rank(&self, term: TermId) -> Result<Rank> {
        self.codes.rank(term)
    }

    pub(crate) fn object(&self, place: u64) -> Result<TermId> {
        self.objects.term(place)
    }

    /// The objects of a predicate, if they are listed.
    pub(crate) fn objects(&self, graph: &Snapshot, predicate: TermId) -> Result<Option<Objects>> {
        let Some(at) = self.predicates.find(predicate.into())? else { return Ok(None) };
        let (incoming, mut added) = (graph.base.permutation(Order::Ops), Vec::new());
        for triple in graph.added(predicate)? {
            let object = triple?.o;
            added.extend(incoming.range(&[object, predicate])?.is_empty().then_some(object));
        }
        added.sort_unstable();
        added.dedup();
        Ok(Some(Objects { places: self.offsets.span(at)?, added }))
    }

    /// Those of a predicate's `places` whose objects have some ranks.
    pub(crate) fn within(
        &self,
        places: &Range<u64>,
        ranks: RangeInclusive<Rank>,
    ) -> Result<Range<u64>> {
        let first_not = |Range { mut start, mut end }, is_before: &dyn Fn(Rank) -> bool| {
            while start < end {
                let middle: u64 = start + (end - start) / 2;
                if is_before(self.rank(self.object(middle)?)?) {
                    start = middle + 1
                } else {
                    end = middle
                }
            }
            Ok::<_, pathloom_store::Error>(start)
        };
        let start = first_not(places.clone(), &|rank| rank < *ranks.start())?;
        Ok(start..first_not(start..places.end, &|rank| rank <= *ranks.end())?)
    }
}
