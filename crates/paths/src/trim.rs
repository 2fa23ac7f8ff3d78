//! Cutting the base's paths at a hub without rewriting them.
//!
//! The paths through an inner node are every part before it joined to every part after it. Once it
//! is a junction, each part is a path of its own. One side has few parts, and the edits store those
//! as new paths. One of them is the *witness*. Each part of the other side is joined to the witness
//! in exactly one path, which keeps its id and is trimmed to that part when it is read. The other
//! paths through the hub are hidden.
//!
//! With `a h x`, `a h y`, `b h x` and `b h y`, and the witness `h x`, the first and third read as
//! `a h` and `b h`, the other two are hidden, and `h x` and `h y` are added.

use crate::by_path::{Table, misfit};
use crate::{Matrix, PathId, TemplateId, overlay};
use pathloom_store::{Key, Result, Space, TermId};
use std::ops::Range;

/// What a cut does to those paths of one of the base's templates that have a hub at one place.
#[derive(Clone, Debug)]
pub(crate) struct Trim {
    pub(crate) hub: TermId,
    pub(crate) at: usize,
    /// The places that earlier trims have left of the paths.
    pub(crate) from: Range<usize>,
    /// Those that this one leaves. If there are none, it hides all the paths.
    pub(crate) to: Range<usize>,
    /// The template of what is left.
    pub(crate) template: TemplateId,
    /// The nodes that a path must have at the other places, or be hidden.
    pub(crate) witness: Vec<TermId>,
}

impl Trim {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let places = [self.at, self.from.start, self.from.end, self.to.start, self.to.end];
        let head = Key::new(Space::Trim).bytes(&places.map(|place| place as u8));
        head.number(self.template.0).terms(&[self.hub]).terms(&self.witness).into_value()
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (places, rest) = bytes.split_first_chunk::<5>()?;
        let ([at, from, from_end, to, to_end], mut terms) =
            (places.map(usize::from), Key::read_terms(rest.get(8..)?));
        let (hub, template) = (terms.next()?, TemplateId(Key::read_number(rest)));
        Some(Self {
            hub,
            at,
            from: from..from_end,
            to: to..to_end,
            template,
            witness: terms.collect(),
        })
    }

    /// The places that it drops.
    pub(crate) fn dropped(&self) -> Range<usize> {
        if self.to.start == self.at { self.from.start..self.at } else { self.at + 1..self.from.end }
    }
}

/// What is left of one of the base's paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Remnant {
    pub(crate) template: TemplateId,
    pub(crate) places: Range<usize>,
}

/// The base's paths of one template, with their trims in the order of the cuts.
pub(crate) struct Trimmed<'a> {
    matrix: Matrix<'a>,
    pub(crate) table: Table<'a>,
    trims: Vec<Trim>,
}

impl<'a> Trimmed<'a> {
    /// For the template of the base's path `id`.
    pub(crate) fn around(matrix: Matrix<'a>, id: u64) -> Result<Self> {
        let (table, edits) = (matrix.base.by_path.table_of(id)?, &matrix.snapshot.edits);
        let mut trims = Vec::new();
        if !edits.is_empty() {
            for entry in edits.scan(overlay::trims(table.template), &[])? {
                trims.push(Trim::from_bytes(&entry?.1).ok_or_else(misfit)?);
            }
        }
        Ok(Self { matrix, table, trims })
    }

    /// What the trims leave of a path, whether or not an edit has removed it.
    #[inline]
    pub(crate) fn remnant(&self, id: u64) -> Result<Option<Remnant>> {
        let mut left = Remnant { template: self.table.template, places: 0..self.table.length };
        for trim in &self.trims {
            if trim.from == left.places && self.table.node(id, trim.at)? == trim.hub {
                if trim.to.is_empty() || !self.table.has(id, trim.dropped(), &trim.witness)? {
                    return Ok(None);
                }
                left = Remnant { template: trim.template, places: trim.to.clone() };
            }
        }
        Ok(Some(left))
    }

    /// What is left of a path, unless it is hidden or removed.
    pub(crate) fn live(&self, id: u64) -> Result<Option<Remnant>> {
        let Some(left) = self.remnant(id)? else { return Ok(None) };
        let edits = &self.matrix.snapshot.edits;
        // A removal touches all the nodes of a path, and a cut only its hub.
        let is_removed = edits.touches(self.table.node(id, left.places.start)?)?
            && edits.touches(self.table.node(id, left.places.end - 1)?)?
            && edits.get(&overlay::path(PathId(id)))?.is_some();
        Ok((!is_removed).then_some(left))
    }
}

/// Which of the base's paths belong in a list, once they are trimmed.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    Any,
    Through(TermId),
    EndingAt(TermId),
    Of(TemplateId),
}

/// Takes out of a list of the base's paths those that no longer belong in it.
pub(crate) struct Sieve<'a> {
    matrix: Matrix<'a>,
    wanted: Wanted,
    /// Whether the paths that no trim concerns belong.
    keeps_whole: bool,
    around: Option<Trimmed<'a>>,
}

impl<'a> Sieve<'a> {
    pub(crate) fn new(matrix: Matrix<'a>, wanted: Wanted, keeps_whole: bool) -> Box<Self> {
        Box::new(Self { matrix, wanted, keeps_whole, around: None })
    }

    /// `id` if it belongs, and otherwise the next id that may.
    pub(crate) fn next_possible(&mut self, id: u64) -> Result<u64> {
        let paths = match &mut self.around {
            Some(paths) if paths.table.paths.contains(&id) => paths,
            around => around.insert(Trimmed::around(self.matrix, id)?),
        };
        if paths.trims.is_empty() {
            return Ok(if self.keeps_whole { id } else { paths.table.paths.end });
        }
        let Some(left) = paths.live(id)? else { return Ok(id + 1) };
        let is_at = |at: usize, node| Ok(paths.table.node(id, at)? == node);
        let belongs = match self.wanted {
            _ if left.places.len() == paths.table.length => self.keeps_whole,
            Wanted::Any => true,
            Wanted::Of(template) => left.template == template,
            Wanted::EndingAt(node) => is_at(left.places.end - 1, node)?,
            Wanted::Through(node) => {
                let mut found = left.places.map(|at| is_at(at, node));
                found
                    .find(|found: &Result<bool>| !matches!(found, Ok(false)))
                    .unwrap_or(Ok(false))?
            }
        };
        Ok(id + u64::from(!belongs))
    }
}
