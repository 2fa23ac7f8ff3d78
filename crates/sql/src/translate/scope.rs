//! The tables in `FROM`, and the columns that names refer to.

use sqlparser::ast::{
    BinaryOperator, Expr, Ident, JoinConstraint, JoinOperator, ObjectName, Select, TableFactor,
};

use super::syntax::{bare, operands};
use super::{invalid, refuse};
use crate::Error;
use crate::schema::{Dialect, Table};

/// One mention of a table in `FROM`.
pub(super) struct Source {
    pub alias: String,
    pub table: usize,
    /// Whether it is on the right of a left join.
    pub optional: bool,
    /// The conjuncts of a left join's condition.
    pub on: Vec<Expr>,
    /// The columns that `USING` merged into an earlier table's.
    pub merged: Vec<usize>,
}

/// A column of a source.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Reference {
    pub source: usize,
    pub column: usize,
}

pub(super) struct Scope<'a> {
    tables: &'a [Table],
    dialect: Dialect,
    pub sources: Vec<Source>,
    /// The conjuncts of `WHERE` and of the inner joins' conditions.
    pub conditions: Vec<Expr>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(
        select: &Select,
        tables: &'a [Table],
        dialect: Dialect,
    ) -> Result<Self, Error> {
        let mut scope = Self { tables, dialect, sources: Vec::new(), conditions: Vec::new() };
        for from in &select.from {
            scope.add(&from.relation)?;
            for join in &from.joins {
                use JoinOperator::{
                    CrossJoin, FullOuter, Inner, Join, Left, LeftOuter, Right, RightOuter,
                };
                let (optional, constraint) = match &join.join_operator {
                    Join(on) | Inner(on) | CrossJoin(on) => (false, on),
                    Left(on) | LeftOuter(on) => (true, on),
                    Right(_) | RightOuter(_) => return refuse("RIGHT JOIN", join),
                    FullOuter(_) => return refuse("FULL JOIN", join),
                    _ => return refuse("this kind of join", join),
                };
                scope.add(&join.relation)?;
                scope.constrain(optional, constraint, join)?;
            }
        }
        scope.conditions.extend(select.selection.iter().flat_map(conjuncts));
        Ok(scope)
    }

    fn add(&mut self, factor: &TableFactor) -> Result<(), Error> {
        let (name, alias) = match factor {
            TableFactor::Table { name, alias, args: None, sample: None, .. }
                if alias.as_ref().is_none_or(|alias| alias.columns.is_empty()) =>
            {
                (name, alias)
            }
            TableFactor::Derived { .. } => return refuse("a subquery", factor),
            TableFactor::NestedJoin { .. } => return refuse("a join in parentheses", factor),
            _ => return refuse("anything but a table's name in FROM", factor),
        };
        let table = self.table_named(name)?;
        if self.tables[table].inherited {
            return refuse("a table that others inherit from", factor);
        }
        let alias = alias.as_ref().map_or(self.tables[table].name.clone(), |a| self.fold(&a.name));
        self.sources.push(Source { alias, table, optional: false, on: vec![], merged: vec![] });
        Ok(())
    }

    fn table_named(&self, name: &ObjectName) -> Result<usize, Error> {
        let parts: Vec<_> = name.0.iter().filter_map(|part| part.as_ident()).collect();
        let usual = if self.dialect == Dialect::Sqlite { "main" } else { "public" };
        let fits = |table: &Table| match parts[..] {
            [name] => table.schema.is_none() && self.is(name, &table.name),
            [schema, name] => {
                self.is(schema, table.schema.as_deref().unwrap_or(usual))
                    && self.is(name, &table.name)
            }
            _ => false,
        };
        match self.tables.iter().position(fits) {
            Some(table) => Ok(table),
            None => refuse("a name that is no converted table (a view, or one left out?)", name),
        }
    }

    fn constrain(
        &mut self,
        optional: bool,
        constraint: &JoinConstraint,
        join: impl std::fmt::Display,
    ) -> Result<(), Error> {
        let on = match constraint {
            JoinConstraint::None => Vec::new(),
            JoinConstraint::On(condition) => conjuncts(condition),
            JoinConstraint::Using(names) => {
                names.iter().map(|name| self.merge(name)).collect::<Result<_, _>>()?
            }
            _ => return refuse("NATURAL JOIN", join),
        };
        match self.sources.last_mut() {
            Some(source) if optional => (source.optional, source.on) = (true, on),
            _ => self.conditions.extend(on),
        }
        Ok(())
    }

    /// The equality that `USING (name)` stands for.
    fn merge(&mut self, name: &ObjectName) -> Result<Expr, Error> {
        let last = self.sources.len() - 1;
        let ident = name.0.last().and_then(|part| part.as_ident());
        let found = ident.map(|ident| self.candidates(None, ident)).unwrap_or_default();
        match found[..] {
            [left, right] if right.source == last => {
                self.sources[last].merged.push(right.column);
                let (left, right) = (Box::new(self.spell(left)), Box::new(self.spell(right)));
                Ok(Expr::BinaryOp { left, op: BinaryOperator::Eq, right })
            }
            _ => refuse("a USING column that is not in exactly one table on each side", name),
        }
    }

    /// An expression that resolves to the reference.
    pub(super) fn spell(&self, reference: Reference) -> Expr {
        let column = &self.table(reference.source).columns[reference.column].name;
        let parts = [&self.sources[reference.source].alias, column];
        Expr::CompoundIdentifier(parts.map(|part| Ident::with_quote('"', part)).into())
    }

    pub(super) fn table(&self, source: usize) -> &'a Table {
        &self.tables[self.sources[source].table]
    }

    /// A name as the database reads it.
    pub(super) fn fold(&self, ident: &Ident) -> String {
        match (self.dialect, ident.quote_style) {
            (Dialect::Postgres, None) => ident.value.to_ascii_lowercase(),
            _ => ident.value.clone(),
        }
    }

    pub(super) fn is(&self, ident: &Ident, name: &str) -> bool {
        match self.dialect {
            Dialect::Sqlite => ident.value.eq_ignore_ascii_case(name),
            Dialect::Postgres => self.fold(ident) == name,
        }
    }

    pub(super) fn candidates(&self, alias: Option<&Ident>, name: &Ident) -> Vec<Reference> {
        let in_source = |(source, from): (usize, &Source)| {
            let column = self.table(source).columns.iter().position(|c| self.is(name, &c.name))?;
            let visible = alias.map_or(!from.merged.contains(&column), |a| self.is(a, &from.alias));
            visible.then_some(Reference { source, column })
        };
        self.sources.iter().enumerate().filter_map(in_source).collect()
    }

    /// The column that an expression names, or `None` if it is not a name.
    pub(super) fn resolve(&self, expr: &Expr) -> Result<Option<Reference>, Error> {
        let found = match bare(expr) {
            Expr::Identifier(name) => self.candidates(None, name),
            Expr::CompoundIdentifier(parts) => match &parts[..] {
                [.., alias, name] => self.candidates(Some(alias), name),
                _ => Vec::new(),
            },
            _ => return Ok(None),
        };
        match found[..] {
            [reference] => Ok(Some(reference)),
            [] => invalid(format!("no such column: {expr}")),
            _ => invalid(format!("more than one table has the column {expr}")),
        }
    }

    /// As [`Self::resolve`], where a bad name is for a later step to report.
    pub(super) fn column(&self, expr: &Expr) -> Option<Reference> {
        self.resolve(expr).ok().flatten()
    }
}

fn conjuncts(condition: &Expr) -> Vec<Expr> {
    operands(condition, &BinaryOperator::And).into_iter().cloned().collect()
}
