//! The terms of one query: the store's, and after them those that only the query knows.
//!
//! A term has one id, so ids are equal exactly when their terms are.

use crate::budget::Lease;
use crate::expression::Decoded;
use crate::values::{Code, ValueIndex};
use foldhash::HashMap;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNodeRef, Literal, LiteralRef, NamedNodeRef, TermRef};
use pathloom_store::{
    Error, ErrorKind, Kind, Result, Snapshot, Spelling, TermCursor, TermId, quote,
};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

const CACHED_TERMS: usize = 512;
const CACHED_LENGTH: usize = 512;
const CACHED_CODES: usize = 64;
const CACHED_COUNTS: usize = 4096;

type Cached = (TermId, Rc<Decoded>);

pub(crate) struct Terms<'a> {
    snapshot: &'a Snapshot,
    /// See [`crate::Options::terms_by_id`].
    by_id: bool,
    /// The id after the store's last term.
    pub(crate) stored: u32,
    cursor: RefCell<TermCursor<'a>>,
    own: RefCell<Own>,
    decoded: RefCell<Vec<Option<Cached>>>,
    counts: RefCell<Vec<Option<TermId>>>,
    pub(crate) index: Option<ValueIndex>,
    /// The codes of recent terms that the index lacks.
    codes: [Cell<(TermId, Code)>; CACHED_CODES],
}

struct Own {
    spellings: Vec<Rc<str>>,
    ids: HashMap<Rc<str>, TermId>,
    /// The ids that [`Terms::lend`] may use again.
    spare: Vec<TermId>,
    lease: Lease,
}

impl<'a> Terms<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, lease: Lease, by_id: bool) -> Result<Self> {
        let own = Own { spellings: Vec::new(), ids: HashMap::default(), spare: Vec::new(), lease };
        Ok(Self {
            snapshot,
            by_id,
            stored: snapshot.term_count(),
            cursor: RefCell::new(snapshot.base.terms()),
            own: RefCell::new(own),
            decoded: RefCell::default(),
            counts: RefCell::default(),
            index: ValueIndex::open(&snapshot.base)?,
            codes: std::array::from_fn(|_| Cell::new((TermId::default(), Code::Other))),
        })
    }

    #[inline]
    pub(crate) fn is_stored(&self, id: TermId) -> bool {
        id.0 < self.stored
    }

    pub(crate) fn intern<'t>(&self, term: impl Into<TermRef<'t>>) -> Result<TermId> {
        let term = term.into();
        if let (TermRef::NamedNode(iri), true) = (term, self.by_id)
            && let Some(Ok(id)) = iri.as_str().strip_prefix(crate::options::BY_ID).map(str::parse)
            && id < self.stored
        {
            return Ok(TermId(id));
        }
        let spelling = spell(term);
        let mut own = self.own.borrow_mut();
        if let Some(&id) = own.ids.get(spelling.as_str()) {
            return Ok(id);
        }
        own.lease.budget.spend(16 + spelling.len() / 64)?;
        own.lease.grow(spelling.len() + 96)?;
        let spelling: Rc<str> = spelling.into();
        let id = match self.snapshot.id(&spelling)? {
            Some(id) => id,
            None => self.append(&mut own, Rc::clone(&spelling))?,
        };
        own.ids.insert(spelling, id);
        Ok(id)
    }

    fn append(&self, own: &mut Own, spelling: Rc<str>) -> Result<TermId> {
        let id = u32::try_from(self.stored as usize + own.spellings.len())
            .map_err(|_| Error::new(ErrorKind::Limit, "the query computes too many terms"))?;
        own.spellings.push(spelling);
        Ok(TermId(id))
    }

    /// Gives a term an id for as long as `using` runs. The id is good only for writing the term
    /// out, and in return a stream of computed terms takes no memory.
    pub(crate) fn lend<T>(&self, term: TermRef<'_>, using: impl FnOnce(TermId) -> T) -> Result<T> {
        let mut own = self.own.borrow_mut();
        let spelling = spell(term);
        let mut lease = own.lease.budget.lease();
        lease.grow(spelling.len())?;
        let id = match own.spare.pop() {
            Some(id) => id,
            None => self.append(&mut own, Rc::default())?,
        };
        own.spellings[(id.0 - self.stored) as usize] = spelling.into();
        drop(own);
        let result = using(id);
        self.own.borrow_mut().spare.push(id);
        Ok(result)
    }

    /// The id of a count, as an `xsd:integer`.
    pub(crate) fn count(&self, count: u64) -> Result<TermId> {
        let mut cache = self.counts.borrow_mut();
        if let Some(&Some(id)) = cache.get(count as usize) {
            return Ok(id);
        }
        let value = i64::try_from(count)
            .map_err(|_| Error::new(ErrorKind::Limit, "a count is too large for 64 bits"))?;
        let id = self.intern(&Literal::from(value))?;
        if count < CACHED_COUNTS as u64 {
            let length = cache.len().max(count as usize + 1);
            cache.resize(length, None);
            cache[count as usize] = Some(id);
        }
        Ok(id)
    }

    /// Calls `read`, which must not use `self`, with the term's canonical spelling.
    pub(crate) fn read<T>(&self, id: TermId, read: impl FnOnce(&str) -> T) -> Result<T> {
        Ok(if id.0 < self.snapshot.base.info().terms.all {
            read(self.cursor.borrow_mut().term(id)?)
        } else if self.is_stored(id) {
            read(&self.snapshot.term(id)?)
        } else {
            read(&self.own.borrow().spellings[(id.0 - self.stored) as usize])
        })
    }

    /// Announces some terms that will be read soon.
    pub(crate) fn prefetch(&self, terms: &[TermId]) {
        self.cursor.borrow().prefetch(terms.iter().copied());
    }

    pub(crate) fn spelling(&self, id: TermId) -> Result<String> {
        self.read(id, str::to_owned)
    }

    pub(crate) fn kind(&self, id: TermId) -> Result<Kind> {
        if self.is_stored(id) {
            return self.snapshot.kind(id);
        }
        self.read(id, |spelling| Kind::of(spelling.as_bytes()))
    }

    #[inline]
    pub(crate) fn code(&self, id: TermId) -> Result<Code> {
        let counts = self.snapshot.base.info().terms;
        match &self.index {
            Some(index) if id.0 < counts.literals => index.code(id),
            _ if (counts.literals..counts.all).contains(&id.0) => Ok(Code::Other),
            _ => {
                let entry = &self.codes[id.index() % CACHED_CODES];
                if entry.get().0 != id {
                    entry.set((id, self.read(id, Code::of)?));
                }
                Ok(entry.get().1)
            }
        }
    }

    pub(crate) fn decode(&self, id: TermId) -> Result<Rc<Decoded>> {
        let mut cache = self.decoded.borrow_mut();
        cache.resize(CACHED_TERMS, None);
        let entry = &mut cache[id.index() % CACHED_TERMS];
        if let Some((_, term)) = entry.as_ref().filter(|entry| entry.0 == id) {
            return Ok(Rc::clone(term));
        }
        let term = self.read(id, |spelling| borrow(&Spelling::of(spelling)).into_owned())?;
        let term = Rc::new(Decoded::new(term));
        self.own.borrow().lease.budget.spend(term.text().len() / 64)?;
        if term.text().len() <= CACHED_LENGTH {
            *entry = Some((id, Rc::clone(&term)));
        }
        Ok(term)
    }
}

/// The canonical spelling of a term.
pub(crate) fn spell(term: TermRef<'_>) -> String {
    let TermRef::Literal(literal) = term else { return term.to_string() };
    let text = quote(literal.value());
    match (literal.language(), literal.datatype()) {
        (Some(language), _) => text + "@" + &language.to_ascii_lowercase(),
        (None, xsd::STRING) => text,
        (None, datatype) => text + "^^<" + datatype.as_str() + ">",
    }
}

/// The same term, as Oxigraph's parsers and serialisers know it.
pub fn borrow<'a>(spelling: &'a Spelling<'_>) -> TermRef<'a> {
    match spelling {
        Spelling::Iri(iri) => NamedNodeRef::new_unchecked(iri).into(),
        Spelling::Blank(label) => BlankNodeRef::new_unchecked(label).into(),
        Spelling::Literal { text, language: Some(language), .. } => {
            LiteralRef::new_language_tagged_literal_unchecked(text, language).into()
        }
        Spelling::Literal { text, datatype: Some(datatype), .. } => {
            LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype)).into()
        }
        Spelling::Literal { text, .. } => LiteralRef::new_simple_literal(text).into(),
    }
}
