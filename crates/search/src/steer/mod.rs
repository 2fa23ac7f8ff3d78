//! What a person can do with a result: see how its words were read, narrow it, add a column to it
//! and sort it.
//!
//! Filters and added columns are branches on the things of a list, outside the reading's own tree,
//! so they never change what the reading means.

mod chart;
mod facet;
mod parts;
mod quantity;
mod sort;
mod typed;
mod view;

pub use crate::relation::Offer;
pub use chart::{Chart, Point};
pub use facet::{Facet, Facets, Tally};
pub use parts::{Alternative, Meaning, Part, Sort};
pub use view::{Form, View};

pub(crate) use chart::order_of_groups;
pub(crate) use sort::sort;

use crate::result::{Branch, Demand, Pattern};
use crate::{Context, reading::Reading, relation};
use pathloom_store::{Error, ErrorKind, Result};

/// The most filters, and the most added columns.
const MOST: usize = 12;

/// Keeps the things that have some value of a relation.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    /// The id of the relation.
    pub relation: String,
    /// What the value has to be.
    pub demand: Demand,
}

/// What is done to a reading's result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steering<'a> {
    /// All of them have to hold.
    pub filters: &'a [Filter],
    /// The ids of the relations to add as columns.
    pub columns: &'a [String],
    /// The column to sort by, and whether the greatest come first.
    pub sort: Option<(usize, bool)>,
    /// The one row to give evidence for, instead of the first rows.
    pub row: Option<usize>,
    /// Whether to give a [`View`].
    pub view: bool,
}

impl Steering<'_> {
    pub(crate) fn has_branches(&self) -> bool {
        !self.filters.is_empty() || !self.columns.is_empty()
    }

    /// Hangs the filters and the columns on a pattern.
    pub(crate) fn apply(&self, context: &Context<'_>, pattern: &mut Pattern<'_, '_>) -> Result<()> {
        if !self.has_branches() {
            return Ok(());
        }
        if self.filters.len().max(self.columns.len()) > MOST {
            let message = format!("a search takes at most {MOST} filters and {MOST} added columns");
            return Err(Error::invalid(message));
        }
        pattern.listed_column().ok_or_else(no_list)?;
        let filters = self.filters.iter().map(|each| (&each.relation, Some(each.demand.clone())));
        for (id, demand) in filters.chain(self.columns.iter().map(|id| (id, None))) {
            let steps = relation::find(context, id)?.ok_or_else(|| {
                Error::new(ErrorKind::NotFound, format!("the graph has no relation {id:?}"))
            })?;
            pattern.add_branch(Branch::new(context, steps, demand)?);
        }
        Ok(())
    }
}

pub(crate) fn no_list() -> Error {
    Error::invalid("only a list of things takes filters and added columns, and this result is none")
}

impl Reading {
    /// Whether taking things away takes only their own rows away.
    pub(crate) fn is_list(&self) -> bool {
        !self.is_grouped() && !self.is_yes_no && self.order.is_none_or(|order| order.top.is_none())
    }
}
