//! The account of a conversion.

use std::fmt;

use serde::Serialize;

use crate::error::printable;

/// What became of every row and every foreign key.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Report {
    /// The triples written.
    pub triples: u64,
    /// Each table read, in order of name.
    pub tables: Vec<TableReport>,
    /// What the user should know, in sentences that are safe to print.
    pub warnings: Vec<String>,
}

/// What became of one table. `rows` is `nodes + links`.
#[derive(Debug, Clone, Default, Serialize)]
pub struct TableReport {
    /// The table's name, after its schema's unless that is `public`.
    pub name: String,
    /// The rows read.
    pub rows: u64,
    /// The rows that became nodes.
    pub nodes: u64,
    /// The rows of a link table that became direct edges.
    pub links: u64,
    /// The foreign keys of the rows that became nodes.
    pub keys: Vec<KeyReport>,
}

/// What became of one foreign key. A key with a NULL in it counts nowhere.
#[derive(Debug, Clone, Default, Serialize)]
pub struct KeyReport {
    /// The referring columns.
    pub columns: Vec<String>,
    /// The table referred to.
    pub parent: String,
    /// The edges written.
    pub edges: u64,
    /// The rows whose key matches no row of the parent.
    pub dangling: u64,
}

impl Report {
    /// The rows read from all tables.
    pub fn rows(&self) -> u64 {
        self.tables.iter().map(|table| table.rows).sum()
    }

    /// The edges between rows, from foreign keys and link tables.
    pub fn edges(&self) -> u64 {
        self.tables.iter().map(TableReport::edges).sum()
    }

    /// The foreign key values that match no row.
    pub fn dangling(&self) -> u64 {
        self.tables.iter().map(TableReport::dangling).sum()
    }
}

impl TableReport {
    fn edges(&self) -> u64 {
        self.links + self.keys.iter().map(|key| key.edges).sum::<u64>()
    }

    fn dangling(&self) -> u64 {
        self.keys.iter().map(|key| key.dangling).sum()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:>10} {:>10} {:>10} {:>9}  table", "rows", "nodes", "edges", "dangling")?;
        for table in &self.tables {
            let TableReport { rows, nodes, name, .. } = table;
            let (edges, dangling) = (table.edges(), table.dangling());
            writeln!(f, "{rows:>10} {nodes:>10} {edges:>10} {dangling:>9}  {}", printable(name))?;
        }
        write!(f, "{} from {}", count(self.triples, "triple"), count(self.rows(), "row"))?;
        self.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}

pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
