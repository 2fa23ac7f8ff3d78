//! Tables, columns and keys, in the same terms for every database.

use std::fmt;

/// Whose rules of SQL apply.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Sqlite,
    Postgres,
}

/// What a column is meant to hold. SQLite may hold something else.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Integer,
    Decimal,
    Double,
    /// Single precision, carried as the double with the same digits.
    Float,
    Boolean,
    Text,
    Uuid,
    Binary,
    Date,
    Time,
    /// A date and time with no zone.
    Timestamp,
    /// A date and time in UTC.
    Instant,
    /// An SQLite column whose declared type says nothing about its values.
    Any,
    /// A PostgreSQL type that is carried as its text but does not compare as text.
    Opaque,
}

impl Kind {
    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal | Self::Double)
    }

    pub(crate) fn is_temporal(self) -> bool {
        matches!(self, Self::Date | Self::Time | Self::Timestamp | Self::Instant)
    }
}

/// How a column's values compare, from the most like SPARQL to the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Collation {
    /// By code point, as in SPARQL.
    Binary,
    /// Only the same text is equal, but the order is another.
    Linguistic,
    /// `char(n)`: as `Linguistic`, and trailing spaces count in some places only.
    Padded,
    /// Different texts may be equal, as under `NOCASE`.
    Folding,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub name: String,
    pub kind: Kind,
    pub not_null: bool,
    pub collation: Collation,
    /// The collation to name in a join to it, where the database could not choose one itself.
    pub join_collation: Option<String>,
    /// SQLite turns text that looks like a number into one before comparing it with this column.
    pub numeric_affinity: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ForeignKey {
    pub columns: Vec<usize>,
    /// An index into the list of tables.
    pub parent: usize,
    pub parent_columns: Vec<usize>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    /// `None` in SQLite and for PostgreSQL's `public`, so that both give the same IRIs.
    pub schema: Option<String>,
    pub name: String,
    /// What follows `FROM` to read exactly this table's rows.
    pub relation: String,
    /// A pseudo-column that tells apart rows without a primary key.
    pub row_id: Option<&'static str>,
    pub columns: Vec<Column>,
    pub primary_key: Vec<usize>,
    /// Every set of columns that is unique, the primary key included.
    pub unique_keys: Vec<Vec<usize>>,
    pub foreign_keys: Vec<ForeignKey>,
    /// Other tables inherit from it, so that SQL sees their rows in it too.
    pub inherited: bool,
    /// Its rows are edges from the first foreign key's parent to the second's.
    pub is_link: bool,
}

impl Table {
    /// The column of that name; failing that, of that name in another case.
    pub(crate) fn column(&self, name: &str) -> Option<usize> {
        let exact = self.columns.iter().position(|c| c.name == name);
        exact.or_else(|| self.columns.iter().position(|c| c.name.eq_ignore_ascii_case(name)))
    }

    pub(crate) fn names(&self, columns: &[usize]) -> Vec<&str> {
        columns.iter().map(|&c| self.columns[c].name.as_str()).collect()
    }

    /// Whether no two rows have the same non-null values in these columns.
    pub(crate) fn is_unique(&self, columns: &[usize]) -> bool {
        self.unique_keys.iter().any(|key| key.iter().all(|c| columns.contains(c)))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.schema {
            Some(schema) => write!(f, "{schema}.{}", self.name),
            None => f.write_str(&self.name),
        }
    }
}

/// A name as an SQL identifier.
pub(crate) fn quote(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
