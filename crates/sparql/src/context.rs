//! What every stage of one run shares.

use crate::Options;
use crate::budget::Budget;
use crate::dataset::Dataset;
use crate::expression::Functions;
use crate::rowset::RowSet;
use crate::slots::Slot;
use crate::terms::Terms;
use oxiri::Iri;
use pathloom_store::{Result, Snapshot};
use spargebra::algebra::QueryDataset;
use std::cell::RefCell;
use std::rc::Rc;

pub(crate) struct Context<'a> {
    pub(crate) snapshot: &'a Snapshot,
    pub(crate) options: &'a Options<'a>,
    pub(crate) budget: Rc<Budget>,
    pub(crate) terms: Terms<'a>,
    pub(crate) dataset: Dataset<'a>,
    pub(crate) functions: Functions,
    /// The slots that running operators have bound and must clear again.
    pub(crate) trail: RefCell<Vec<Slot>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        snapshot: &'a Snapshot,
        options: &'a Options<'a>,
        dataset: Option<&QueryDataset>,
        base: Option<&Iri<String>>,
    ) -> Result<Self> {
        options.deadline.check()?;
        let budget =
            Budget::new(options.deadline.clone(), options.memory_limit, options.work_limit);
        let terms = Terms::new(snapshot, budget.lease(), options.terms_by_id)?;
        let dataset = Dataset::new(snapshot, &terms, options, dataset)?;
        let functions = Functions::new(base.cloned());
        Ok(Self { snapshot, options, budget, terms, dataset, functions, trail: RefCell::default() })
    }

    pub(crate) fn row_set(&self, width: usize) -> RowSet {
        RowSet::new(width, self.terms.stored, self.budget.lease())
    }
}
