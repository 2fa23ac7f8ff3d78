//! Columns and aliases as values.

use sqlparser::ast::Expr;

use super::profile::Profile;
use super::scope::Reference;
use super::spelling::Spelling;
use super::syntax::bare;
use super::value::{Affinity, Value};
use super::{Translator, refuse};
use crate::Error;
use crate::schema::{Column, Dialect, Kind};

impl<'a> Translator<'a> {
    pub(super) fn declared(&self, reference: Reference) -> &'a Column {
        &self.scope.table(reference.source).columns[reference.column]
    }

    /// A value that is only shown, counted or tested for NULL, which suits a column of any type.
    pub(super) fn opaque(&mut self, expr: &Expr) -> Result<Value, Error> {
        match self.scope.column(expr) {
            Some(reference) => Ok(self.variable(reference, expr)),
            None => self.value(expr),
        }
    }

    fn variable(&mut self, reference: Reference, expr: &Expr) -> Value {
        let field = self.field(reference);
        let variable = self.pattern.variable(field, &self.declared(reference).name);
        self.note_use(field, &variable, expr);
        let nullable = self.block_of(field) > 0 || !self.pattern.required.contains(&field);
        Value::new(variable, Kind::Opaque, nullable)
    }

    /// A name: a column, or else a result column's alias.
    pub(super) fn name(&mut self, expr: &Expr) -> Result<Value, Error> {
        if let Some(aliased) = self.alias(expr).filter(|_| self.scope.column(expr).is_none()) {
            // An alias cannot be defined by an alias, least of all by itself.
            let aliases = std::mem::take(&mut self.aliases);
            let value = self.value(&aliased);
            self.aliases = aliases;
            return value;
        }
        match self.scope.resolve(expr)? {
            Some(reference) => self.column(reference, expr),
            None => refuse("the expression", expr),
        }
    }

    pub(super) fn alias(&self, expr: &Expr) -> Option<Expr> {
        let Expr::Identifier(name) = bare(expr) else { return None };
        let found =
            self.aliases.iter().find(|(alias, _)| self.scope.is(name, &self.scope.fold(alias)));
        found.map(|(_, aliased)| aliased.clone())
    }

    fn column(&mut self, reference: Reference, expr: &Expr) -> Result<Value, Error> {
        let column = self.declared(reference);
        let (kind, spelling) =
            match self.profile(self.scope.sources[reference.source].table, reference.column)? {
                Profile::Empty => (column.kind, Spelling::default()),
                Profile::Uniform { kind, spelling } => (kind, spelling),
                Profile::Unfit(what) => {
                    return refuse(format!("an operation on a column with {what}"), expr);
                }
            };
        let Value { text: variable, nullable, .. } = self.variable(reference, expr);
        let sqlite = self.dialect == Dialect::Sqlite;
        let (text, kind) = match kind {
            Kind::Opaque | Kind::Float => {
                return refuse("an operation on a column of this type", expr);
            }
            // To SQLite a time is text and a truth value is a number.
            _ if sqlite && kind.is_temporal() => (spelling.text(&variable), Kind::Text),
            Kind::Boolean if sqlite => (format!("IF({variable}, 1, 0)"), Kind::Integer),
            // SPARQL 1.1 does not order dates or times of day, but their text has the same order.
            Kind::Date | Kind::Time => (format!("STR({variable})"), kind),
            _ => (variable.clone(), kind),
        };
        let affinity = match column.kind {
            _ if column.numeric_affinity => Affinity::Numeric,
            Kind::Any | Kind::Binary => Affinity::None,
            _ if sqlite => Affinity::Text,
            _ => Affinity::None,
        };
        Ok(Value {
            stored: Some(variable).filter(|variable| *variable != text),
            collation: column.collation,
            affinity,
            maybe_integer: kind == Kind::Integer || sqlite && kind == Kind::Decimal,
            ..Value::new(text, kind, nullable)
        })
    }
}
