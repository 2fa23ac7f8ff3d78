//! A consistent view of a store: its terms, and the triples of the union of its graphs.

use crate::order::Row;
use crate::scan::Marks;
use crate::{
    Base, Edits, Error, Faults, Key, Kind, Manifest, Order, Pattern, Result, Scan, Space, TermId,
    Triple,
};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// A base and the edits since it. Later writes do not show in it.
///
/// A write clones a snapshot and changes the clone, which it then commits.
#[derive(Clone)]
pub struct Snapshot {
    /// The state of the store.
    pub manifest: Manifest,
    /// The part that never changes.
    pub base: Arc<Base>,
    /// The changes since.
    pub edits: Edits,
}

impl Snapshot {
    /// The id of the term with this canonical spelling. A term may outlive its last statement.
    pub fn id(&self, spelling: &str) -> Result<Option<TermId>> {
        if let (id, true) = self.base.dictionary.seek(spelling.as_bytes())? {
            return Ok(Some(id));
        }
        if self.manifest.added_terms == 0 {
            return Ok(None);
        }
        let id = self.edits.get(&Key::new(Space::Term).bytes(spelling.as_bytes()))?;
        Ok(id.and_then(|id| Key::read_terms(&id).next()))
    }

    /// The ids of the base's terms whose spellings begin with `prefix`. Terms that edits added
    /// are not among them: they have the ids from `base.info().terms.all` on.
    pub fn base_ids_with_prefix(&self, prefix: &str) -> Result<Range<TermId>> {
        let after = [prefix.as_bytes(), &[0xff]].concat();
        Ok(self.base.dictionary.seek(prefix.as_bytes())?.0..self.base.dictionary.seek(&after)?.0)
    }

    /// The canonical spelling of a term.
    pub fn term(&self, id: TermId) -> Result<String> {
        if id.0 < self.base.dictionary.len {
            return self.base.terms().term(id).map(str::to_owned);
        }
        let spelling = self.edits.get(&Key::new(Space::Spelling).terms(&[id]))?;
        spelling
            .and_then(|bytes| String::from_utf8(bytes).ok())
            .ok_or_else(|| Error::damaged("the edits", "a term is missing"))
    }

    /// The id after the last term.
    pub fn term_count(&self) -> u32 {
        self.base.dictionary.len + self.manifest.added_terms
    }

    /// Whether a term is a literal, an IRI or a blank node.
    #[inline]
    pub fn kind(&self, id: TermId) -> Result<Kind> {
        let terms = self.base.info().terms;
        Ok(match id.0 {
            id if id < terms.literals => Kind::Literal,
            id if id < terms.iris => Kind::Iri,
            id if id < terms.all => Kind::Blank,
            _ => Kind::of(self.term(id)?.as_bytes()),
        })
    }

    /// Whether an edit may have changed the rows that begin with `prefix`.
    #[inline]
    fn edited(&self, prefix: &[TermId]) -> Result<bool> {
        for &term in prefix {
            if !self.edits.touches(term)? {
                return Ok(false);
            }
        }
        Ok(!self.edits.is_empty())
    }

    #[inline]
    pub(crate) fn marks(&self, order: Order, prefix: &[TermId]) -> Result<Option<Marks<'_>>> {
        if !self.edited(prefix)? {
            return Ok(None);
        }
        let (mut row, bound) = (Row::default(), prefix.len());
        row[..bound].copy_from_slice(prefix);
        Ok(Some(Box::new(self.edits.scan(statement_key(order, prefix), &[])?.map(move |entry| {
            let (rest, mark) = entry?;
            row[bound..]
                .iter_mut()
                .zip(Key::read_terms(&rest))
                .for_each(|(slot, term)| *slot = term);
            Ok((row, mark == [1]))
        }))))
    }

    /// The triples that begin with `prefix` in one of the four orders of triples, in that order.
    #[inline]
    pub fn scan(&self, order: Order, prefix: &[TermId]) -> Result<Scan<'_>> {
        Scan::new(
            order,
            Some(self.base.permutation(order).rows(prefix)?),
            self.marks(order, prefix)?,
        )
    }

    /// The edges of `node` with `predicate`, in `Spo` or `Ops`, whose other end is `from` or later.
    pub fn edges_from(
        &self,
        order: Order,
        node: TermId,
        predicate: TermId,
        from: TermId,
    ) -> Result<Scan<'_>> {
        let prefix = [node, predicate];
        let rows = self.base.permutation(order).rows(&prefix)?.starting_at(from)?;
        let marks = self.marks(order, &prefix)?.map(|marks| -> Marks<'_> {
            Box::new(
                marks.skip_while(move |mark| mark.as_ref().is_ok_and(|(row, _)| row[2] < from)),
            )
        });
        Scan::new(order, Some(rows), marks)
    }

    /// The triples with `predicate` that edits added.
    pub fn added(&self, predicate: TermId) -> Result<impl Iterator<Item = Result<Triple>>> {
        let marks = self.marks(Order::Pso, &[predicate])?.into_iter().flatten();
        let added = marks.filter(|mark| !matches!(mark, Ok((_, false))));
        Ok(added.map(|mark| Ok(Order::Pso.triple(mark?.0))))
    }

    /// The triples that match.
    #[inline]
    pub fn triples(&self, pattern: Pattern) -> Result<Scan<'_>> {
        let (order, prefix, bound) = pattern.range();
        self.scan(order, &prefix[..bound])
    }

    /// Calls `visit` with each triple that matches. It is quicker than [`Snapshot::triples`].
    #[inline]
    pub fn each<E: From<Error>>(
        &self,
        pattern: Pattern,
        mut visit: impl FnMut(Triple) -> Result<(), E>,
    ) -> Result<(), E> {
        let (order, prefix, bound) = pattern.range();
        if bound > 0 && !self.edited(&prefix[..bound])? {
            return self.base.permutation(order).each(&prefix[..bound], visit);
        }
        self.scan(order, &prefix[..bound])?.try_for_each(|triple| visit(triple?))
    }

    /// Asks the processor to fetch what [`Snapshot::degree`] will soon read.
    #[inline]
    pub fn prefetch_degree(&self, node: TermId) {
        for order in [Order::Spo, Order::Ops] {
            let offsets = self.base.permutation(order).offsets();
            if u64::from(node) < offsets.count() {
                offsets.prefetch(node.into());
            }
        }
    }

    /// The exact length of [`Snapshot::scan`], without scanning the base.
    #[inline]
    pub fn size(&self, order: Order, prefix: &[TermId]) -> Result<u64> {
        let rows = self.base.permutation(order).range(prefix)?;
        let growth = if self.edits.is_empty() { 0 } else { self.growth(order, prefix)? };
        Ok((rows.end - rows.start).saturating_add_signed(growth))
    }

    /// How many rows that begin with `prefix` the edits added, less those they removed.
    #[inline]
    pub(crate) fn growth(&self, order: Order, prefix: &[TermId]) -> Result<i64> {
        if !self.edited(prefix)? {
            return Ok(0);
        }
        if counted_depths(order).contains(&prefix.len()) {
            return self.edits.counter(&count_key(order, prefix));
        }
        self.marks(order, prefix)?
            .into_iter()
            .flatten()
            .map(|mark| Ok(if mark?.1 { 1 } else { -1 }))
            .sum()
    }

    /// The exact number of triples that match.
    #[inline]
    pub fn count(&self, pattern: Pattern) -> Result<u64> {
        let (order, prefix, bound) = pattern.range();
        self.size(order, &prefix[..bound])
    }

    /// Whether any graph holds the triple.
    pub fn contains(&self, Triple { s, p, o }: Triple) -> Result<bool> {
        Ok(self.size(Order::Spo, &[s, p, o])? > 0)
    }

    /// The distinct terms that follow `prefix` (of at most two terms) in an order of triples,
    /// rising, each with its number of triples. The work goes by the groups, not the triples.
    pub fn groups(&self, order: Order, prefix: &[TermId]) -> Result<Vec<(TermId, u64)>> {
        self.regroup(self.base.permutation(order).groups(prefix)?, order, prefix)
    }

    /// Corrects the base's groups by the edits.
    pub(crate) fn regroup(
        &self,
        base: Vec<(TermId, u64)>,
        order: Order,
        prefix: &[TermId],
    ) -> Result<Vec<(TermId, u64)>> {
        if !self.edited(prefix)? {
            return Ok(base);
        }
        let mut groups: BTreeMap<TermId, i64> =
            base.into_iter().map(|(term, rows)| (term, rows as i64)).collect();
        if counted_depths(order).contains(&(prefix.len() + 1)) {
            let counters = Key::new(Space::StatementCount)
                .bytes(&[order as u8, prefix.len() as u8 + 1])
                .terms(prefix);
            for entry in self.edits.scan(counters, &[])? {
                let (term, growth) = entry?;
                *groups.entry(Key::read_terms(&term).next().unwrap_or_default()).or_default() +=
                    Key::read_number(&growth) as i64;
            }
        } else {
            for mark in self.marks(order, prefix)?.into_iter().flatten() {
                let (row, present) = mark?;
                *groups.entry(row[prefix.len()]).or_default() += if present { 1 } else { -1 };
            }
        }
        Ok(groups
            .into_iter()
            .filter(|group| group.1 > 0)
            .map(|(term, rows)| (term, rows as u64))
            .collect())
    }

    /// The number of edges that leave `node`.
    #[inline]
    pub fn out_degree(&self, node: TermId) -> Result<u64> {
        self.size(Order::Spo, &[node])
    }

    /// The number of edges that reach `node`.
    #[inline]
    pub fn in_degree(&self, node: TermId) -> Result<u64> {
        self.size(Order::Ops, &[node])
    }

    /// The number of edges at `node`, a loop counting twice.
    #[inline]
    pub fn degree(&self, node: TermId) -> Result<u64> {
        if self.edited(&[node])? || node.0 >= self.base.dictionary.len {
            return Ok(self.out_degree(node)? + self.in_degree(node)?);
        }
        let rows = |order| self.base.permutation(order).offsets().span(node.into());
        let (outgoing, incoming) = (rows(Order::Spo)?, rows(Order::Ops)?);
        Ok(outgoing.end - outgoing.start + incoming.end - incoming.start)
    }

    /// Whether the term is a subject, an object, or a node that was added without edges.
    pub fn is_node(&self, term: TermId) -> Result<bool> {
        Ok(self.degree(term)? > 0 || self.is_isolated(term)?)
    }

    /// Whether the term was added as a node and has had no edge since.
    pub fn is_isolated(&self, term: TermId) -> Result<bool> {
        if self.edits.touches(term)?
            && let Some(mark) = self.edits.marked(&Key::new(Space::Isolated).terms(&[term]))?
        {
            return Ok(mark);
        }
        Ok(self.base.isolated.find(term.into())?.is_some())
    }

    /// The nodes without any edge.
    pub fn isolated(&self) -> Result<Vec<TermId>> {
        let mut nodes: std::collections::BTreeSet<TermId> =
            self.base.isolated()?.into_iter().collect();
        for entry in self.edits.scan(Key::new(Space::Isolated), &[])? {
            let (node, mark) = entry?;
            for node in Key::read_terms(&node) {
                if mark == [1] {
                    nodes.insert(node)
                } else {
                    nodes.remove(&node)
                };
            }
        }
        Ok(nodes.into_iter().collect())
    }
}

pub(crate) fn statement_key(order: Order, prefix: &[TermId]) -> Key {
    Key::new(Space::Statement).bytes(&[order as u8]).terms(prefix)
}

pub(crate) fn count_key(order: Order, prefix: &[TermId]) -> Key {
    Key::new(Space::StatementCount).bytes(&[order as u8, prefix.len() as u8]).terms(prefix)
}

/// The lengths of prefix for which edits keep a running count: those that very many edits share.
pub(crate) fn counted_depths(order: Order) -> Range<usize> {
    match order {
        Order::Spo => 0..2,
        Order::Ops => 1..3,
        Order::Pso | Order::Gspo => 1..2,
        _ => 0..0,
    }
}
