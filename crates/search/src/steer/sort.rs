//! Sorts a result by one column, as a person expects.

use super::quantity::{in_utc, quantity};
use crate::{Cell, Context, Table};
use foldhash::HashMap;
use pathloom_outline::ValueType;
use pathloom_store::{Error, Result, Spelling, quote};
use pathloom_text::words::fold;
use std::cmp::Ordering;

/// Numbers, dates and durations come before names.
struct Key {
    number: Option<f64>,
    /// Settles what the number leaves open: the day in a year, or the last digits of a long number.
    text: String,
}

impl Key {
    fn of(context: &Context<'_>, cell: Cell<'_>) -> Result<Self> {
        let spelling = cell.spelling(context)?;
        let text = match (Spelling::of(&spelling), cell) {
            (Spelling::Literal { text, .. }, _) => text.into_owned(),
            (_, Cell::Stored(term)) => return Ok(Self::of_name(&context.labeler.label_of(term)?)),
            (_, Cell::Computed(_)) => return Ok(Self::of_name(&spelling)),
        };
        let value_type = ValueType::of(&spelling).unwrap_or(ValueType::Name);
        if let Some(text) = in_utc(&text) {
            return Ok(Self { number: quantity(&quote(&text), ValueType::Date), text });
        }
        Ok(match quantity(&spelling, value_type) {
            None => Self::of_name(&text),
            number => Self { number, text: text.replace(' ', "T") },
        })
    }

    /// Runs of digits are padded, so that "Part 2" comes before "Part 10".
    fn of_name(name: &str) -> Self {
        let pad = |word: &str| match word.bytes().all(|byte| byte.is_ascii_digit()) {
            true => format!("{word:0>20} "),
            false => format!("{word} "),
        };
        Self { number: None, text: fold(name).split(' ').map(pad).collect() }
    }

    fn cmp(&self, other: &Self) -> Ordering {
        let by_number = match (self.number, other.number) {
            (Some(own), Some(other)) => own.total_cmp(&other),
            (own, other) => own.is_none().cmp(&other.is_none()),
        };
        by_number.then_with(|| self.text.cmp(&other.text))
    }
}

/// Rows that agree keep their order, and those without a value come last either way.
pub(crate) fn sort(
    context: &Context<'_>,
    table: &mut Table,
    width: usize,
    (column, descending): (usize, bool),
) -> Result<()> {
    if column >= width {
        return Err(Error::invalid(format!(
            "sort: the columns are numbered from 0 to {}, not {column}",
            width - 1
        )));
    }
    let mut keys = Vec::new();
    for cell in table.values(column) {
        context.check()?;
        keys.push((Key::of(context, cell)?, cell));
    }
    keys.sort_by(|a, b| if descending { b.0.cmp(&a.0) } else { a.0.cmp(&b.0) });
    let equals = keys.chunk_by(|a, b| a.0.cmp(&b.0).is_eq()).enumerate();
    let ranks: HashMap<_, _> =
        equals.flat_map(|(rank, cells)| cells.iter().map(move |own| (own.1, rank))).collect();
    let rank = |row| table.cell(row, column).map_or(usize::MAX, |cell| ranks[&cell]);
    let ranks: Vec<_> = (0..table.len()).map(rank).collect();
    table.sort_by_key(|_, row| Ok(ranks[row]))
}
