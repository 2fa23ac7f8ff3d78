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
pub use code::Clock;
pub(crate) use code::{Code, Rank};

use pathloom_store::{Base, Column, Order, Result, Snapshot, TermId};
use std::ops::{Range, RangeInclusive};

const CODES: &str = "values.codes";
const PREDICATES: &str = "values.predicates";
const OFFSETS: &str = "values.offsets";
const OBJECTS: &str = "values.objects";
const TAGS: &str = "values.tags";
/// So many objects that are no values are read, to see that none is a date in all but its type.
const STRAYS: u64 = 32;

pub(crate) struct ValueIndex {
    codes: Codes,
    predicates: Column,
    offsets: Column,
    objects: Column,
    /// For each predicate, a bit for each tag among the codes of its objects.
    tags: Column,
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

/// The clock of a predicate's objects, if all that begin with a year have the same. SPARQL can then
/// compare any two of them, and the index can list those in a range.
pub fn clock_of(graph: &Snapshot, predicate: TermId) -> Result<Option<Clock>> {
    let Some(index) = ValueIndex::open(&graph.base)? else { return Ok(None) };
    let Some(at) = index.predicates.find(predicate.into())? else { return Ok(None) };
    let Some(Objects { places, added }) = index.objects(graph, predicate)? else { return Ok(None) };
    let strays = index.within(&places, Rank::OTHER..=Rank::OTHER)?;
    let tags = index.tags.get(at)? & !Code::Other.tag_bit();
    let clocks = [Clock::LocalTime, Clock::ZonedTime, Clock::LocalDate];
    let clock = clocks.into_iter().find(|&clock| tags == Code::Instant(clock, 0).tag_bit());
    if clock.is_none() || strays.end - strays.start > STRAYS || added.len() as u64 > 32 * STRAYS {
        return Ok(None);
    }
    let strays = strays.map(|place| index.object(place));
    for term in strays.chain(added.into_iter().map(Ok)) {
        let spelling = graph.term(term?)?;
        let has_digit = spelling.trim_start_matches(['"', '-']).starts_with(char::is_numeric);
        if has_digit && Code::of(&spelling).tag_bit() != tags {
            return Ok(None);
        }
    }
    Ok(clock)
}

impl Codes {
    #[inline]
    fn get(&self, term: TermId) -> Result<Code> {
        Ok(Code::unpack(self.0.get(term.into())?))
    }

    /// Only a literal has a code.
    #[inline]
    fn of_any(&self, term: TermId) -> Result<Option<Code>> {
        (u64::from(term) < self.0.count()).then(|| self.get(term)).transpose()
    }

    #[inline]
    fn rank(&self, term: TermId) -> Result<Rank> {
        Ok(self.of_any(term)?.map_or(Rank::NODE, Code::rank))
    }
}

impl ValueIndex {
    /// A base of format 1 has none.
    pub(crate) fn open(base: &Base) -> Result<Option<Self>> {
        if !base.sections().contains_key(TAGS) {
            return Ok(None);
        }
        Ok(Some(Self {
            codes: Codes(base.column(CODES)?),
            predicates: base.column(PREDICATES)?,
            offsets: base.column(OFFSETS)?,
            objects: base.column(OBJECTS)?,
            tags: base.column(TAGS)?,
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
