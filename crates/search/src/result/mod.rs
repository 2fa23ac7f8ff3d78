//! The fourth stage: a reading as SPARQL, as a table, in plain words, and with its evidence.

mod aggregate;
mod answer;
mod branch;
mod condition;
mod dates;
mod evidence;
mod expression;
mod pattern;
mod select;
mod table;
mod wording;

pub(crate) use answer::likelihood;
pub use answer::{Answer, Match, MatchKind};
pub(crate) use branch::Branch;
pub use branch::Demand;
pub(crate) use evidence::evidence;
pub(crate) use pattern::{Pattern, triple, variable_name};
pub(crate) use select::Select;
pub use table::{Cell, Table};
pub(crate) use table::{has_rows, run};
pub(crate) use wording::Wording;
