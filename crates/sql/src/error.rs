//! Why a conversion or a translation failed.

/// A failure. No variant ever holds a password.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The source cannot be opened or reached.
    #[error("cannot open {name}: {cause}")]
    Open {
        /// The source, without credentials.
        name: String,
        /// What went wrong.
        cause: String,
    },
    /// The database failed while it was being read.
    #[error("cannot read the database: {0}")]
    Read(String),
    /// One table could not be read.
    #[error("cannot read table {table:?}: {cause}; --exclude leaves a table out")]
    Table {
        /// The table's name.
        table: String,
        /// What the database said.
        cause: String,
    },
    /// An option is malformed, or names what the database does not have.
    #[error("{flag} {value:?}: {cause}")]
    Option {
        /// The option's command-line flag.
        flag: &'static str,
        /// What was given.
        value: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The SQL is not a valid query on this database.
    #[error("invalid SQL: {0}")]
    Query(String),
    /// The SQL has no translation that is sure to give the same rows.
    #[error("cannot translate {0}")]
    Unsupported(String),
    /// The output could not be written.
    #[error("cannot write the triples: {0}")]
    Write(#[from] std::io::Error),
}

impl Error {
    /// Names the table that was being read.
    pub(crate) fn in_table(self, table: &crate::schema::Table) -> Self {
        match self {
            Self::Read(cause) => Self::Table { table: table.to_string(), cause },
            other => other,
        }
    }
}

/// Text from a database or a query, made safe to print on a terminal.
pub(crate) fn printable(text: impl std::fmt::Display) -> String {
    let mut safe = String::new();
    for c in text.to_string().chars() {
        if c.is_control() { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}
