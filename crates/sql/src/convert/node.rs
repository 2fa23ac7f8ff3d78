//! The node that stands for a row.

use std::fmt::Write;

use crate::database::Cell;
use crate::literal::Literal;
use crate::schema::{Dialect, Kind, Table, quote};
use crate::{Error, iri};

/// Names the rows of one table from the cells that identify them: the primary key's, then the
/// row's place in the database if the key may be missing.
pub(super) struct Namer<'a> {
    table: &'a Table,
    dialect: Dialect,
    /// For each column of the key, the text before its value.
    prefixes: Vec<String>,
    blank_prefix: String,
    places: Vec<&'static str>,
}

impl<'a> Namer<'a> {
    pub(super) fn new(table: &'a Table, index: usize, base: &str, dialect: Dialect) -> Self {
        let names = table.names(&table.primary_key);
        let prefix = |(at, name): (usize, &&str)| match at {
            0 => format!("<{base}{}/{}=", iri::table(table), iri::encoded(name)),
            _ => format!(";{}=", iri::encoded(name)),
        };
        let keyed =
            !names.is_empty() && table.primary_key.iter().all(|&c| table.columns[c].not_null);
        let places = match (dialect, table.row_id) {
            (_, None) => vec![],
            _ if keyed => vec![],
            (Dialect::Sqlite, Some(id)) => vec![id],
            // Each partition numbers its own rows.
            (Dialect::Postgres, Some(id)) => vec!["tableoid", id],
        };
        let prefixes = names.iter().enumerate().map(prefix).collect();
        Self { table, dialect, prefixes, blank_prefix: format!("_:t{index}"), places }
    }

    /// How many cells identify a row.
    pub(super) fn width(&self) -> usize {
        self.prefixes.len() + self.places.len()
    }

    /// The expressions that give those cells for the table under an alias.
    pub(super) fn identity(&self, alias: &str) -> Vec<String> {
        let key = self.table.names(&self.table.primary_key).into_iter().map(quote);
        let places = self.places.iter().map(|&place| place.to_owned());
        key.chain(places).map(|name| format!("{alias}.{name}")).collect()
    }

    /// Whether the cells come from a row, and not from an outer join that found none.
    pub(super) fn is_row(cells: &[Cell<'_>]) -> bool {
        cells.iter().any(|cell| *cell != Cell::Null)
    }

    /// Replaces `node` with the row's term.
    pub(super) fn name(&self, cells: &[Cell<'_>], node: &mut String) -> Result<(), Error> {
        let (key, place) = cells.split_at(self.prefixes.len());
        node.clear();
        if !key.is_empty() && !key.contains(&Cell::Null) {
            for ((prefix, &cell), &c) in self.prefixes.iter().zip(key).zip(&self.table.primary_key)
            {
                node.push_str(prefix);
                self.push_key(cell, self.table.columns[c].kind, node);
            }
            node.push('>');
            return Ok(());
        }
        if place.is_empty() {
            return Err(Error::Read("a row has no primary key, and columns hide its rowid".into()));
        }
        node.push_str(&self.blank_prefix);
        for cell in place {
            let _ = match cell {
                Cell::Integer(n) => write!(node, "r{n}"),
                other => {
                    let text = other.text().unwrap_or_default().trim_matches(['(', ')']);
                    write!(node, "r{}", text.replace(',', "-"))
                }
            };
        }
        Ok(())
    }

    /// SQLite holds `1`, `'1'` and `x'01'` to be different keys. A value that could be taken for
    /// another goes in quotes, which the encoding of any other value would have escaped.
    fn push_key(&self, cell: Cell<'_>, column: Kind, node: &mut String) {
        let Some(literal) = Literal::new(cell, column, self.dialect) else { return };
        let (open, close) = match (cell, column) {
            _ if self.dialect == Dialect::Postgres => ("", ""),
            (Cell::Blob(_), Kind::Binary) => ("", ""),
            (Cell::Blob(_), _) => ("x'", "'"),
            (Cell::Text(_), Kind::Binary | Kind::Boolean) | (Cell::Integer(_), Kind::Binary) => {
                (if cell.text().is_some() { "'" } else { "n'" }, "'")
            }
            (Cell::Text(text), Kind::Any) if text.parse::<f64>().is_ok() => ("'", "'"),
            _ => ("", ""),
        };
        // Two spellings of one time are two keys in SQLite.
        let spelled = cell.text().filter(|_| column.is_temporal());
        node.push_str(open);
        iri::encode(spelled.unwrap_or(&literal.text), node);
        node.push_str(close);
    }
}
