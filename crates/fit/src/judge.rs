//! Whether a table is right for a case.

use crate::graph::{Graph, ROWS, Shown};
use crate::{Case, Result};
use pathloom_search::{Context, Table};
use serde_json::Value;
use std::collections::BTreeSet;

/// A table may have so many columns more than the gold.
const SPARE_COLUMNS: usize = 3;

/// What is right for one case.
pub(crate) struct Judge {
    gold: BTreeSet<Vec<String>>,
    wants_all: bool,
    /// The first row has to lie within a gold row, rather than show all of one.
    is_within: bool,
}

/// A value without what may differ: case, spacing, and the spelling of numbers and dates.
fn plain(text: &str) -> String {
    let text = text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
    let is_long_integer = text.len() >= 10 && !text.contains(['.', 'e']);
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() && !is_long_integer => format!("{number:.8e}"),
        _ if text == "true" || text == "false" => plain(if text == "true" { "1" } else { "0" }),
        _ if text.len() > 10
            && text.is_ascii()
            && text[..10].split('-').map(str::len).eq([4, 2, 2]) =>
        {
            let text = text.replacen('t', " ", usize::from(&text[10..11] == "t"));
            text.trim_end_matches('z').strip_suffix(" 00:00:00").unwrap_or(&text).into()
        }
        _ => text,
    }
}

fn plain_value(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => plain(text),
        other => plain(&other.to_string()),
    }
}

impl Judge {
    pub(crate) fn of(case: &Case, graph: &Graph) -> Result<Self> {
        let mut gold: BTreeSet<Vec<_>> =
            case.gold.iter().map(|row| row.iter().map(plain_value).collect()).collect();
        gold.extend(
            case.any_of
                .iter()
                .map(|value| vec![plain_value(value).trim_matches(['<', '>']).into()]),
        );
        gold.extend(
            case.relevant.iter().map(|terms| {
                terms.iter().map(|term| plain(term.trim_matches(['<', '>']))).collect()
            }),
        );
        if gold.is_empty() && !case.sparql.is_empty() {
            for row in graph.store.snapshot()?.sparql(&case.sparql, &Default::default())?.rows()? {
                gold.insert(
                    row.cells()
                        .map(|term| term.map_or(String::new(), |term| plain(&term.value())))
                        .collect(),
                );
            }
        }
        if gold.is_empty() != (case.judge == "none") {
            return Err("only a case that is judged `none` has no gold rows".into());
        }
        Ok(Self { gold, wants_all: case.judge == "all", is_within: !case.relevant.is_empty() })
    }

    pub(crate) fn accepts(
        &self,
        graph: &Graph,
        context: &Context<'_>,
        table: &Table,
    ) -> Result<bool> {
        let width = self.gold.first().map_or(0, Vec::len);
        if self.gold.is_empty() {
            return Ok(table.is_empty());
        }
        if table.is_empty()
            || table.row(0).count() > width + SPARE_COLUMNS
            || self.wants_all && !(self.gold.len()..=ROWS).contains(&table.len())
        {
            return Ok(false);
        }
        let shown = |rows| {
            Ok::<_, Box<dyn std::error::Error + Send + Sync>>(Vec::from_iter(
                graph.shown(context, table, rows)?.into_iter().map(|row| {
                    Shown::from_iter(row.into_iter().map(|cell| cell.map(|text| plain(&text))))
                }),
            ))
        };
        let first = shown(1)?.remove(0);
        let is_shown = |gold: &Vec<String>| match self.is_within {
            true => first.iter().all(|cell| gold.contains(&cell[0])),
            false => gold.iter().all(|value| first.iter().any(|cell| cell.contains(value))),
        };
        Ok(self.gold.iter().any(is_shown)
            && (!self.wants_all || self.is_projection(&shown(ROWS)?, &mut Vec::new())))
    }

    /// Whether some columns, beginning with those `chosen`, give the gold rows and no others.
    fn is_projection(&self, rows: &[Shown], chosen: &mut Vec<usize>) -> bool {
        let shows = |row: &Shown, gold: &Vec<String>| {
            chosen.iter().zip(gold).all(|(&column, value)| row[column].contains(value))
        };
        if !rows.iter().all(|row| self.gold.iter().any(|gold| shows(row, gold))) {
            return false;
        }
        if self.gold.first().is_some_and(|gold| gold.len() == chosen.len()) {
            return self.gold.iter().all(|gold| rows.iter().any(|row| shows(row, gold)));
        }
        (0..rows[0].len()).any(|column| {
            chosen.push(column);
            let is_right = self.is_projection(rows, chosen);
            chosen.pop();
            is_right
        })
    }
}
