//! A result as a chart, where it has a number for each of something.

use super::quantity::{moment, quantity};
use crate::mention::{Aggregate, Comparison};
use crate::reading::{Condition, Measure, Reading, Test};
use crate::result::Pattern;
use crate::{Cell, Context, Table};
use foldhash::HashSet;
use pathloom_outline::ValueType;
use pathloom_store::{Result, Spelling};
use std::collections::BTreeSet;

/// The most bars, and the most points of a line.
const BARS: usize = 12;
const POINTS: usize = 1000;
/// A larger result has no chart.
const ROWS: usize = 200_000;

/// One number for each value of a column.
#[derive(Debug)]
pub struct Chart {
    /// The place of that column.
    pub key: usize,
    /// The place of the numbers' column.
    pub value: usize,
    /// Whether the keys are dates or years.
    pub is_line: bool,
    /// All of a line, by date. Bars are the greatest, or the first if the rows have an order.
    pub points: Vec<Point>,
    /// How many rows have a number.
    pub total: usize,
}

/// One row of a chart.
#[derive(Debug)]
pub struct Point {
    /// Its place in the table. A year in which nothing is counted has no row.
    pub row: Option<usize>,
    /// Its number.
    pub value: f64,
    /// On a line, its date in years.
    pub year: Option<f64>,
}

/// The columns of the keys and of the numbers, if the words ask for one number.
fn axes(pattern: &Pattern<'_, '_>) -> Option<(usize, usize, ValueType)> {
    let reading = pattern.reading;
    let amount = |own: &Measure| match own.aggregate {
        Some(Aggregate::Count) => Some(ValueType::Number),
        _ => pattern.value_type(own.node).and_then(|value_type| match value_type {
            ValueType::Number | ValueType::NumericText | ValueType::Duration => {
                Some(if own.aggregate.is_some() { ValueType::Number } else { value_type })
            }
            _ => None,
        }),
    };
    let columns = reading.columns.iter().enumerate().filter(|_| !reading.is_yes_no);
    if reading.is_grouped() {
        let mut keys = columns.clone().take(reading.asked).filter(|own| own.1.aggregate.is_none());
        let (value, measure) = columns.clone().find(|own| own.1.aggregate.is_some())?;
        return Some((keys.next().filter(|_| keys.next().is_none())?.0, value, amount(measure)?));
    }
    let key = columns.clone().find(|own| own.1.node == pattern.root)?.0;
    let mut values = columns.take(reading.asked).filter(|own| own.0 != key);
    let (value, measure) = values.next().filter(|_| values.next().is_none())?;
    Some((key, value, amount(measure).filter(|_| !pattern.is_identifier(measure.node))?))
}

/// The column by which groups come unless they are ordered, and whether the greatest are first:
/// they follow their chart.
pub(crate) fn order_of_groups(pattern: &Pattern<'_, '_>) -> Option<(usize, bool)> {
    let reading = pattern.reading;
    let (key, value, _) =
        axes(pattern).filter(|_| reading.is_grouped() && reading.order.is_none())?;
    let is_temporal =
        pattern.value_type(reading.columns[key].node).is_some_and(ValueType::is_temporal);
    Some(if is_temporal { (key, false) } else { (value, true) })
}

/// Whether a key without a row has a count of none, and is not only left out.
fn counts_every_key(reading: &Reading, key: usize, value: usize) -> bool {
    let leaves_gaps = |test: &Test| {
        test.measure.aggregate.is_some()
            || test.is_alternative
            || matches!(
                test.condition,
                Condition::Compare(Comparison::Unequal, _) | Condition::Other(_)
            )
    };
    reading.columns[value].aggregate == Some(Aggregate::Count)
        && reading.order.is_none_or(|order| order.top.is_none())
        && reading.nodes[reading.columns[key].node].anchor.is_none()
        && reading.negated.is_empty()
        && !reading.tests.iter().any(leaves_gaps)
}

/// Where all points are whole years, those between them count nothing.
fn add_empty_years(points: &mut Vec<Point>) {
    let years = points.iter().map(|point| point.year.filter(|year| year.fract() == 0.0));
    let Some(years) = years.map(|year| Some(year? as i64)).collect::<Option<BTreeSet<_>>>() else {
        return;
    };
    let (Some(&first), Some(&last)) = (years.first(), years.last()) else { return };
    if last.abs_diff(first) < POINTS as u64 {
        let empty = (first..last).filter(|year| !years.contains(year));
        points.extend(empty.map(|year| Point { row: None, value: 0.0, year: Some(year as f64) }));
    }
}

impl Chart {
    pub(super) fn of(
        context: &Context<'_>,
        pattern: &Pattern<'_, '_>,
        table: &Table,
        is_sorted: bool,
    ) -> Result<Option<Self>> {
        let Some((key, value, value_type)) = axes(pattern).filter(|_| table.len() <= ROWS) else {
            return Ok(None);
        };
        let key_type = pattern.value_type(pattern.reading.columns[key].node);
        let is_temporal = key_type.is_some_and(ValueType::is_temporal) && table.len() <= POINTS;
        let spelling =
            |row, column| table.cell(row, column).map(|cell: Cell<'_>| cell.spelling(context));
        let (mut points, mut seen) = (Vec::new(), HashSet::default());
        // An added column with several values repeats a row.
        let is_new = |&row: &usize| {
            pattern.reading.is_grouped()
                || seen.insert([key, value].map(|own| table.cell(row, own)))
        };
        for row in (0..table.len()).filter(is_new) {
            let number = spelling(row, value).transpose()?;
            let Some(value) = number.and_then(|own| quantity(&own, value_type)) else { continue };
            let date = is_temporal.then(|| spelling(row, key)).flatten().transpose()?;
            let year = date.and_then(|date| match Spelling::of(&date) {
                Spelling::Literal { text, .. } => moment(&text).or(text.parse().ok()),
                _ => None,
            });
            points.push(Point {
                row: Some(row),
                value,
                year: year.filter(|year| year.is_finite()),
            });
        }
        let total = points.len();
        let is_line = points.iter().filter(|point| point.year.is_some()).count() > 2;
        if is_line {
            points.retain(|point| point.year.is_some());
            if counts_every_key(pattern.reading, key, value) {
                add_empty_years(&mut points);
            }
            points.sort_by(|a, b| a.year.unwrap_or(0.0).total_cmp(&b.year.unwrap_or(0.0)));
        } else {
            if !is_sorted && pattern.reading.order.is_none() {
                points.sort_by(|a, b| b.value.total_cmp(&a.value));
            }
            points.truncate(BARS);
        }
        Ok((total > 1).then_some(Self { key, value, is_line, points, total }))
    }
}
