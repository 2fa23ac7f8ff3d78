//! A base: the part of a store that never changes.

use crate::dictionary::{self, Dictionary};
use crate::permutation::{PREDICATES, section_name};
use crate::{
    BaseInfo, Column, Error, Faults, Order, Permutation, Result, Section, TermCursor, TermId,
    Volume,
};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) const ISOLATED: &str = "isolated";

/// The opened sections of a base, with its dictionary and its statements.
pub struct Base {
    info: BaseInfo,
    sections: BTreeMap<String, Section>,
    pub(crate) dictionary: Dictionary,
    permutations: Vec<Permutation>,
    pub(crate) isolated: Column,
}

impl Base {
    /// Opens every section now, so that the base outlives its removal by a later write.
    pub fn open(volume: &dyn Volume, info: BaseInfo) -> Result<Self> {
        let mut sections = BTreeMap::new();
        for (name, &size) in &info.sections {
            let section = volume.open(name)?;
            if section.size() != size {
                return Err(
                    section.damaged(format!("it holds {} bytes, not {size}", section.size()))
                );
            }
            sections.insert(name.clone(), section);
        }
        let column = |name: &str| Column::open(find(&sections, name)?);
        let text = find(&sections, dictionary::TEXT)?;
        let dictionary =
            Dictionary { text, buckets: column(dictionary::BUCKETS)?, len: info.terms.all };
        let predicates = column(PREDICATES)?;
        let predicates: Arc<[TermId]> =
            predicates.slice(0..predicates.count(), |id| TermId(id as u32))?.into();
        let mut permutations = Vec::new();
        for order in Order::all(info.named_graphs) {
            let columns = (0..order.roles().len())
                .map(|at| column(&section_name(order, at)))
                .collect::<Result<_>>()?;
            permutations.push(Permutation { order, columns, predicates: predicates.clone() });
        }
        Ok(Self { isolated: column(ISOLATED)?, info, sections, dictionary, permutations })
    }

    /// The base's entry in the manifest.
    pub fn info(&self) -> &BaseInfo {
        &self.info
    }

    /// All sections, by name.
    pub fn sections(&self) -> &BTreeMap<String, Section> {
        &self.sections
    }

    /// The section of this name.
    pub fn section(&self, name: &str) -> Result<Section> {
        find(&self.sections, name)
    }

    /// The section of this name, as a column.
    pub fn column(&self, name: &str) -> Result<Column> {
        Column::open(self.section(name)?)
    }

    /// The statements in one of the orders that [`Order::all`] gives for this base.
    #[inline]
    pub fn permutation(&self, order: Order) -> &Permutation {
        &self.permutations[order as usize]
    }

    /// A reader of the base's terms.
    pub fn terms(&self) -> TermCursor<'_> {
        self.dictionary.cursor()
    }

    /// The nodes without any edge, in rising order.
    pub fn isolated(&self) -> Result<Vec<TermId>> {
        self.isolated.slice(0..self.isolated.count(), |id| TermId(id as u32))
    }
}

fn find(sections: &BTreeMap<String, Section>, name: &str) -> Result<Section> {
    sections
        .get(name)
        .cloned()
        .ok_or_else(|| Error::damaged("the manifest", format!("it lists no section {name}")))
}
