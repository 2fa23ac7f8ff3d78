//! How to show a result, and what can be done with it.

use super::{Facets, Part};
use crate::labels::Speller;
use crate::{Labels, Result};
use pathloom_search::{Table, steer};
use serde::Serialize;

/// How to show a result, and what can be done with it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct View {
    /// How it is best shown.
    pub form: ResultForm,
    /// The query, cut so that each word that was not used stands alone.
    pub pieces: Vec<Piece>,
    /// How the words were read, in the query's order.
    pub parts: Vec<Part>,
    /// Each filter in plain words, in the order in which they were given.
    pub filters: Vec<String>,
    /// It is there if the result has a number for each of something.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub chart: Option<Chart>,
    /// They are there if the result is a list of things.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub facets: Option<Facets>,
    /// The text to show for each term of the chart and the facets.
    pub labels: Labels,
}

/// The ways to show a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ResultForm {
    /// One row, whose first cell is the answer.
    Value,
    /// Rows.
    Table,
    /// The things of one name.
    Name,
    /// What joins several names.
    Connection,
}

/// A piece of a query's text.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Piece {
    /// As it was typed.
    pub text: String,
    /// Whether it is a word that carries meaning and was not used.
    pub unused: bool,
}

/// One number for each value of a column.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Chart {
    /// The place of that column, from 0.
    pub key: usize,
    /// The place of the numbers' column.
    pub value: usize,
    /// Whether the keys are dates or years, so that the points make a line and not bars.
    pub line: bool,
    /// A line has every row with a date and a number, by date. Bars are at most 12: the greatest,
    /// or the first if the rows have an order.
    pub points: Vec<ChartPoint>,
    /// How many rows have a number.
    pub total: u64,
}

/// One row of a chart.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ChartPoint {
    /// Its key, unless that is missing. A year in which nothing is counted has a point too, without
    /// a key or a term.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub key: Option<String>,
    /// Its value, as the row has it.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub term: Option<String>,
    /// That value as a number. A duration is in minutes.
    pub value: f64,
    /// On a line, its date in years.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub year: Option<f64>,
}

impl View {
    pub(super) fn new(view: steer::View, table: &Table, speller: &mut Speller<'_>) -> Result<Self> {
        let pieces = view.pieces.into_iter().map(|(text, unused)| Piece { text, unused });
        Ok(Self {
            form: match view.form {
                steer::Form::Value => ResultForm::Value,
                steer::Form::Table => ResultForm::Table,
                steer::Form::Name => ResultForm::Name,
                steer::Form::Connection => ResultForm::Connection,
            },
            pieces: pieces.collect(),
            parts: view.parts.into_iter().map(Part::new).collect(),
            filters: view.filters,
            chart: view.chart.map(|chart| Chart::new(&chart, table, speller)).transpose()?,
            facets: view.facets.map(|facets| Facets::new(facets, speller)).transpose()?,
            labels: speller.take_labels(),
        })
    }
}

impl Chart {
    fn new(chart: &steer::Chart, table: &Table, speller: &mut Speller<'_>) -> Result<Self> {
        let &steer::Chart { key, value, is_line: line, total, .. } = chart;
        let mut spell = |row: Option<usize>, column| {
            row.and_then(|row| table.cell(row, column)).map(|own| speller.cell(own)).transpose()
        };
        let points = chart.points.iter().map(|point| {
            let (key, term) = (spell(point.row, key)?, spell(point.row, value)?);
            Ok(ChartPoint { key, term, value: point.value, year: point.year.filter(|_| line) })
        });
        Ok(Self { key, value, line, points: points.collect::<Result<_>>()?, total: total as u64 })
    }
}
