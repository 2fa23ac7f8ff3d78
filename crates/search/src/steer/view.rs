//! All that is needed to show a result and to steer it.

use super::typed::Typed;
use super::{Chart, Facets, Part, Steering};
use crate::rank::{self, Candidate, Search};
use crate::reading::Reading;
use crate::result::Pattern;
use crate::{Cell, Table};
use pathloom_store::Result;

/// How a result is best shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One row, in which one value was asked for.
    Value,
    /// Rows.
    Table,
    /// The things of one name.
    Name,
    /// What joins several names.
    Connection,
}

/// How to show a result, and what can be done with it.
#[derive(Debug)]
pub struct View {
    /// How it is best shown.
    pub form: Form,
    /// The query in pieces, each with whether it is a word that was not used.
    pub pieces: Vec<(String, bool)>,
    /// In the query's order.
    pub parts: Vec<Part>,
    /// Each filter in plain words.
    pub filters: Vec<String>,
    /// It is there if the result has a number for each of something.
    pub chart: Option<Chart>,
    /// They are there if the result is a list of things.
    pub facets: Option<Facets>,
}

impl Search<'_, '_> {
    /// `pattern` is that of a tree, with the branches of `steering`.
    pub(crate) fn view(
        &self,
        (text, steering): (&str, Steering<'_>),
        (candidate, trees): (&Candidate, &[Reading]),
        pattern: Option<&Pattern<'_, '_>>,
        table: &Table,
    ) -> Result<View> {
        let typed = Typed::new(text, &self.mentions.query);
        let form = match &candidate.form {
            rank::Form::Names(names) if names.phrases.len() == 1 => {
                let is_name = names.trees.first().is_some_and(|tree| tree.seeds[0].is_name);
                if is_name { Form::Name } else { Form::Table }
            }
            rank::Form::Names(_) => Form::Connection,
            rank::Form::Tree(reading) if reading.asked == 1 && table.len() == 1 => {
                if steering.has_branches() { Form::Table } else { Form::Value }
            }
            rank::Form::Tree(_) => Form::Table,
        };
        let mut view = View {
            form,
            pieces: typed.pieces(self.unused(candidate)),
            parts: self.parts(candidate, trees, &typed)?,
            filters: Vec::new(),
            chart: None,
            facets: None,
        };
        let Some(pattern) = pattern.filter(|_| form == Form::Table) else { return Ok(view) };
        view.filters = pattern.filters_in_words()?;
        view.chart = Chart::of(self.context, pattern, table, steering.sort.is_some())?;
        if let Some(column) = pattern.listed_column() {
            let things = table.values(column).into_iter().filter_map(Cell::term);
            let (shown, filtered) = (pattern.shown_relations(), pattern.filtered_relations());
            view.facets =
                Some(Facets::of(self.context, &Vec::from_iter(things), &shown, &filtered)?);
        }
        Ok(view)
    }
}
