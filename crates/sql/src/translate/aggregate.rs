//! `GROUP BY` and the aggregates.
//!
//! SQL's aggregates skip NULL and give NULL for nothing; SPARQL's fail on an unbound value and
//! sum nothing to zero.

use std::collections::BTreeSet;

use sqlparser::ast::{
    DuplicateTreatment, Expr, Function, FunctionArg, FunctionArgExpr, FunctionArguments,
};

use super::comparison::Use;
use super::pattern::Field;
use super::value::{NULL, Value, string};
use super::{Translator, refuse};
use crate::Error;
use crate::schema::{Dialect, Kind};

#[derive(Default)]
pub(super) struct Grouping {
    /// The variables of `GROUP BY`.
    pub variables: Vec<String>,
    fields: BTreeSet<Field>,
    /// The SPARQL of each computed key, and its variable.
    computed: Vec<(String, String)>,
    /// The columns used so far that may differ within a group.
    pub ungrouped: Vec<String>,
    pub has_aggregate: bool,
}

impl Grouping {
    pub(super) fn mark(&self) -> usize {
        self.ungrouped.len()
    }

    /// Replaces a value that is a computed key, and forgives the columns used since `mark`.
    pub(super) fn substitute(&mut self, value: Value, mark: usize) -> Value {
        match self.computed.iter().find(|(text, _)| *text == value.text) {
            Some((_, variable)) => {
                self.ungrouped.truncate(mark);
                Value { text: variable.clone(), constant: None, ..value }
            }
            None => value,
        }
    }

    fn add(&mut self, variable: &str) {
        if self.variables.iter().all(|known| known != variable) {
            self.variables.push(variable.into());
        }
    }
}

impl Translator<'_> {
    pub(super) fn group_by(&mut self, key: &Expr) -> Result<(), Error> {
        let value = self.value(key)?;
        value.check(Use::Equality, key)?;
        if let Some(reference) = self.scope.column(key) {
            self.grouping.fields.insert(self.field(reference));
        }
        if value.shown().starts_with('?') {
            self.grouping.add(value.shown());
            return Ok(());
        }
        let variable = self.pattern.bind(&value.text, "group");
        self.grouping.add(&variable);
        if value.constant.is_none() && value.kind != Kind::Any {
            self.grouping.computed.push((value.text, variable));
        }
        Ok(())
    }

    /// A column may be used outside aggregates if it is a key, or if its row's unique key is.
    pub(super) fn note_use(&mut self, field: Field, variable: &str, expr: &Expr) {
        let is_key = |&column: &usize| {
            let field = Field { column, ..field };
            self.grouping.fields.contains(&field) && self.pattern.required.contains(&field)
        };
        let keys = &self.tables[self.pattern.nodes[field.node].table].unique_keys;
        if self.grouping.fields.contains(&field) || keys.iter().any(|key| key.iter().all(is_key)) {
            self.grouping.add(variable);
        } else {
            self.grouping.ungrouped.push(expr.to_string());
        }
    }

    pub(super) fn function(&mut self, function: &Function, whole: &Expr) -> Result<Value, Error> {
        let name = function.name.to_string().to_uppercase();
        let list = match &function.args {
            _ if function.over.is_some() => return refuse("a window function", whole),
            _ if function.filter.is_some() => return refuse("FILTER", whole),
            FunctionArguments::List(list)
                if list.clauses.is_empty() && function.within_group.is_empty() =>
            {
                list
            }
            _ => return refuse(format!("the function {name}"), whole),
        };
        let mut arguments = Vec::new();
        for argument in &list.args {
            match argument {
                FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => arguments.push(expr),
                FunctionArg::Unnamed(FunctionArgExpr::Wildcard) => {}
                _ => return refuse("this form of argument", whole),
            }
        }
        let distinct = list.duplicate_treatment == Some(DuplicateTreatment::Distinct);
        let mark = self.grouping.mark();
        let value = match (name.as_str(), &arguments[..]) {
            ("COUNT", []) => Value::new("COUNT(*)", Kind::Integer, false),
            ("COUNT", [argument]) => self.count(argument, distinct)?,
            ("SUM" | "AVG", [argument]) => self.total(&name, argument, distinct, whole)?,
            ("MIN" | "MAX", [argument]) => self.extreme(&name, argument, whole)?,
            _ => return self.scalar(&name, &arguments, whole),
        };
        self.grouping.ungrouped.truncate(mark);
        self.grouping.has_aggregate = true;
        Ok(value)
    }

    fn count(&mut self, argument: &Expr, distinct: bool) -> Result<Value, Error> {
        let value = if distinct { self.value(argument)? } else { self.opaque(argument)? };
        if distinct {
            value.check(Use::Equality, argument)?;
        }
        let counted = self.counted(&value);
        let text = format!("COUNT({}{counted})", if distinct { "DISTINCT " } else { "" });
        Ok(Value::new(text, Kind::Integer, false))
    }

    fn total(
        &mut self,
        name: &str,
        argument: &Expr,
        distinct: bool,
        whole: &Expr,
    ) -> Result<Value, Error> {
        let value = self.value(argument)?;
        if !value.kind.is_number() {
            return refuse(format!("{name} of what is not a number"), whole);
        }
        let distinct = if distinct { "DISTINCT " } else { "" };
        let sum = format!("SUM({distinct}{})", or_else(&value, "0"));
        let sum =
            Value { maybe_integer: value.maybe_integer, ..Value::new(sum, value.kind, false) };
        if name == "SUM" {
            return Ok(self.unless_empty(sum, &value));
        }
        let exact = self.dialect == Dialect::Postgres && value.kind != Kind::Double;
        let sum = if exact { sum } else { sum.widen(Kind::Double) };
        let mean = format!("({} / COUNT({distinct}{}))", sum.text, self.counted(&value));
        let kind = if exact { Kind::Decimal } else { Kind::Double };
        Ok(self.unless_empty(Value::new(mean, kind, false), &value))
    }

    fn extreme(&mut self, name: &str, argument: &Expr, whole: &Expr) -> Result<Value, Error> {
        let value = self.value(argument)?;
        value.check(Use::Order, whole)?;
        // NULL gives way to a term that loses to every value.
        let loser = match (name, value.kind) {
            (_, Kind::Binary | Kind::Boolean) => {
                return refuse(format!("{name} of this type"), whole);
            }
            ("MAX", _) => "xsd:anyType".into(),
            (_, kind) if kind.is_number() => "\"INF\"^^xsd:double".into(),
            (_, Kind::Timestamp | Kind::Instant) => {
                "\"999999-01-01T00:00:00Z\"^^xsd:dateTime".into()
            }
            _ => string("\u{10FFFF}\u{10FFFF}").replace('\u{10FFFF}', "\\U0010FFFF"),
        };
        let text = format!("{name}({})", or_else(&value, &loser));
        let extreme =
            Value { maybe_integer: value.maybe_integer, ..Value::new(text, value.kind, false) };
        Ok(self.unless_empty(extreme, &value))
    }

    /// A variable for `COUNT`. Engines agree that it skips an unbound one, but not an error.
    fn counted(&mut self, value: &Value) -> String {
        match value.shown() {
            variable if variable.starts_with('?') => variable.into(),
            computed => self.pattern.bind(computed, "value"),
        }
    }

    /// Makes an aggregate NULL where it has no value to work on.
    fn unless_empty(&mut self, aggregate: Value, argument: &Value) -> Value {
        if !argument.nullable && !self.grouping.variables.is_empty() {
            return aggregate;
        }
        let text = format!("IF(COUNT({}) > 0, {}, {NULL})", self.counted(argument), aggregate.text);
        Value { text, nullable: true, ..aggregate }
    }
}

fn or_else(value: &Value, fallback: &str) -> String {
    if value.nullable {
        format!("COALESCE({}, {fallback})", value.text)
    } else {
        value.text.clone()
    }
}
