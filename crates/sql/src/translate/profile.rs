//! What a column really holds, where its declared type is no promise.

use std::ops::ControlFlow;

use super::Translator;
use super::spelling::Spelling;
use crate::Error;
use crate::database::Cell;
use crate::literal::Literal;
use crate::schema::{Dialect, Kind, quote};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Profile {
    /// No value but NULL.
    Empty,
    /// One kind of value, and for SQLite's times one way of writing them.
    Uniform { kind: Kind, spelling: Spelling },
    /// Values that SPARQL would compare by other rules; the text says which.
    Unfit(&'static str),
}

impl Profile {
    pub(super) fn is_like(self, other: Self) -> bool {
        self == Self::Empty || self == other && !matches!(self, Self::Unfit(_))
    }

    fn of(cell: Cell<'_>, column: Kind, dialect: Dialect) -> Self {
        let Some(Literal { kind, text }) = Literal::new(cell, column, dialect) else {
            return Self::Empty;
        };
        let stored = cell.text().filter(|_| dialect == Dialect::Sqlite && kind.is_temporal());
        let spelling = stored.map_or(Some(Spelling::default()), |s| Spelling::of(s, &text, kind));
        let Some(spelling) = spelling else {
            return Self::Unfit("times that are respelled in the graph");
        };
        match kind {
            Kind::Time if text.starts_with("24") => Self::Unfit("the time 24:00"),
            Kind::Decimal if !fits_decimal(&text, dialect) => {
                Self::Unfit("numbers of too many digits")
            }
            Kind::Double if text == "NaN" || text == "-0.0E0" => {
                Self::Unfit("NaN or negative zero")
            }
            Kind::Binary if column == Kind::Text => Self::Unfit("text that is not UTF-8"),
            _ if dialect == Dialect::Postgres && kind != column => Self::Unfit("infinite values"),
            _ => Self::Uniform { kind, spelling },
        }
    }

    fn merge(self, other: Self) -> Self {
        match (self, other) {
            (Self::Empty, only) | (only, Self::Empty) | (_, only @ Self::Unfit(_)) => only,
            (Self::Uniform { kind, spelling }, Self::Uniform { kind: k, spelling: s })
                if kind == k =>
            {
                let mixed = Self::Unfit("times written in several ways");
                spelling.merge(s).map_or(mixed, |spelling| Self::Uniform { kind, spelling })
            }
            _ => Self::Unfit("values of mixed types"),
        }
    }
}

/// SPARQL promises 18 digits on each side of the point. SQLite computes with doubles, which hold
/// whole numbers of 15.
pub(super) fn fits_decimal(text: &str, dialect: Dialect) -> bool {
    let (whole, fraction) = text.trim_start_matches('-').split_once('.').unwrap_or((text, ""));
    whole.len() <= if dialect == Dialect::Sqlite { 15 } else { 18 } && fraction.len() <= 18
}

impl Translator<'_> {
    pub(super) fn profile(&mut self, index: usize, column: usize) -> Result<Profile, Error> {
        let (table, dialect) = (&self.tables[index], self.dialect);
        let kind = table.columns[column].kind;
        let may_stray = kind.is_temporal() || matches!(kind, Kind::Decimal | Kind::Double);
        if dialect == Dialect::Postgres && !may_stray {
            return Ok(Profile::Uniform { kind, spelling: Spelling::default() });
        }
        if let Some(&known) = self.profiles.get(&(index, column)) {
            return Ok(known);
        }
        let item = dialect.fetch(&quote(&table.columns[column].name));
        let mut found = Profile::Empty;
        self.database.rows(&format!("SELECT {item} FROM {}", table.relation), &mut |row| {
            found = found.merge(Profile::of(row[0], kind, dialect));
            let is_settled = matches!(found, Profile::Unfit(_));
            Ok(if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        self.profiles.insert((index, column), found);
        Ok(found)
    }
}
