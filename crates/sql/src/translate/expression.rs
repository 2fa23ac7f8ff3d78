//! The walk over an expression.

use sqlparser::ast::{self, BinaryOperator, CaseWhen, Expr, InTarget, UnaryOperator};

use super::syntax::{name_of, operands};
use super::value::{NULL, Value, wider};
use super::{Translator, refuse};
use crate::Error;
use crate::schema::{Collation, Dialect, Kind};

/// Some translations repeat an operand, so nesting them doubles the text at each level.
const MAX_TEXT: usize = 4 << 20;

impl Translator<'_> {
    /// An expression whose result is used as a value.
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value, Error> {
        let mark = self.grouping.mark();
        let mut value = self.term(expr)?;
        if value.kind == Kind::Boolean && self.dialect == Dialect::Sqlite {
            value = Value::new(format!("IF({}, 1, 0)", value.text), Kind::Integer, value.nullable);
        }
        if value.text.len() > MAX_TEXT {
            return refuse("an expression of this size", expr);
        }
        Ok(self.grouping.substitute(value, mark))
    }

    /// An expression whose result is used as true, false or unknown.
    pub(super) fn condition(&mut self, expr: &Expr) -> Result<String, Error> {
        let value = self.term(expr)?;
        match value.kind {
            Kind::Boolean | Kind::Any => Ok(value.text),
            kind if kind.is_number() => Ok(format!("({} != 0)", value.text)),
            _ => refuse("text as a condition", expr),
        }
    }

    fn term(&mut self, expr: &Expr) -> Result<Value, Error> {
        match expr {
            Expr::Nested(inner) => self.term(inner),
            Expr::Identifier(_) | Expr::CompoundIdentifier(_) => self.name(expr),
            Expr::Value(constant) => self.constant(&constant.value),
            Expr::TypedString(typed) => self.typed_constant(typed),
            Expr::UnaryOp { op: UnaryOperator::Minus, expr: inner } => self.negative(inner, expr),
            Expr::BinaryOp { left, op, right } => self.binary(left, op, right, expr),
            Expr::Function(function) => self.function(function, expr),
            Expr::Case { operand, conditions, else_result, .. } => {
                self.case(operand.as_deref(), conditions, else_result.as_deref(), expr)
            }
            Expr::Collate { expr: inner, collation }
                if ["BINARY", "\"C\""]
                    .iter()
                    .any(|c| collation.to_string().eq_ignore_ascii_case(c)) =>
            {
                self.by_code_point(inner, expr)
            }
            _ => self.predicate(expr).map(Value::truth),
        }
    }

    fn predicate(&mut self, expr: &Expr) -> Result<String, Error> {
        let (text, negated) = match expr {
            Expr::UnaryOp { op: UnaryOperator::Not, expr } => (self.condition(expr)?, true),
            Expr::IsNull(inner) => (self.is_null(inner, expr)?, false),
            Expr::IsNotNull(inner) => (self.is_null(inner, expr)?, true),
            Expr::In { expr: inner, target: InTarget::List(list), negated, .. } => {
                (self.is_in(inner, list, expr)?, *negated)
            }
            Expr::Between { expr: inner, low, high, negated } => {
                let above = self.compare(inner, ">=", low, expr)?;
                (format!("({above} && {})", self.compare(inner, "<=", high, expr)?), *negated)
            }
            Expr::Like { expr: inner, pattern, escape_char, negated, any: false }
            | Expr::ILike { expr: inner, pattern, escape_char, negated, any: false } => {
                (self.like(inner, pattern, escape_char.as_deref(), expr)?, *negated)
            }
            _ => return refuse(name_of(expr), expr),
        };
        Ok(if negated { format!("(!{text})") } else { text })
    }

    fn binary(
        &mut self,
        left: &Expr,
        op: &BinaryOperator,
        right: &Expr,
        whole: &Expr,
    ) -> Result<Value, Error> {
        use BinaryOperator as Op;
        match op {
            Op::And | Op::Or => {
                let parts = operands(whole, op).into_iter().map(|part| self.condition(part));
                let parts = parts.collect::<Result<Vec<_>, _>>()?;
                Ok(Value::truth(format!(
                    "({})",
                    parts.join(if *op == Op::And { " && " } else { " || " })
                )))
            }
            Op::NotEq => self.compare(left, "!=", right, whole).map(Value::truth),
            Op::Eq | Op::Lt | Op::LtEq | Op::Gt | Op::GtEq => {
                self.compare(left, &op.to_string(), right, whole).map(Value::truth)
            }
            Op::Plus | Op::Minus | Op::Multiply | Op::Divide | Op::Modulo => {
                let (a, b) = (self.value(left)?, self.value(right)?);
                self.arithmetic(a, op, b, whole)
            }
            Op::StringConcat => self.concatenate(left, right, whole),
            _ => refuse(name_of(whole), whole),
        }
    }

    fn constant(&self, constant: &ast::Value) -> Result<Value, Error> {
        let value = match constant {
            ast::Value::Null => Some(Value::null()),
            ast::Value::Boolean(truth) => Some(Value::new(truth.to_string(), Kind::Boolean, false)),
            ast::Value::SingleQuotedString(text) => Some(Value::string(text)),
            ast::Value::Number(digits, false) => Value::number(digits, self.dialect),
            ast::Value::Placeholder(_) => return refuse("a parameter", constant),
            _ => None,
        };
        value.map_or_else(|| refuse("this form of constant", constant), Ok)
    }

    fn typed_constant(&self, typed: &ast::TypedString) -> Result<Value, Error> {
        let kind = match typed.data_type.to_string().as_str() {
            "DATE" => Kind::Date,
            "TIME" => Kind::Time,
            "TIMESTAMP" => Kind::Timestamp,
            "TIMESTAMPTZ" | "TIMESTAMP WITH TIME ZONE" => Kind::Instant,
            _ => return refuse("CAST", typed),
        };
        let text = self.constant(&typed.value.value)?.constant;
        let value = text.and_then(|text| super::comparison::time_constant(&text, kind));
        value.map_or_else(|| refuse("a time that is not in ISO 8601 form", typed), Ok)
    }

    fn by_code_point(&mut self, inner: &Expr, whole: &Expr) -> Result<Value, Error> {
        let value = self.value(inner)?;
        // PostgreSQL lets the clause decide for both sides. SQLite's BINARY is its default.
        match (self.dialect, value.collation) {
            (_, Collation::Binary) => Ok(value),
            (Dialect::Postgres, Collation::Linguistic | Collation::Padded) => {
                let padded = value.collation == Collation::Padded;
                let collation = if padded { Collation::Padded } else { Collation::Binary };
                Ok(Value { collation, ..value })
            }
            _ => refuse("COLLATE", whole),
        }
    }

    fn case(
        &mut self,
        operand: Option<&Expr>,
        branches: &[CaseWhen],
        otherwise: Option<&Expr>,
        whole: &Expr,
    ) -> Result<Value, Error> {
        let results = branches.iter().map(|branch| &branch.result).chain(otherwise);
        let (results, mut value) = self.alternatives(results, whole)?;
        let mut text = results.get(branches.len()).map_or(NULL, |last| &last.text).to_owned();
        for (branch, result) in branches.iter().zip(&results).rev() {
            let test = match operand {
                Some(operand) => self.compare(operand, "=", &branch.condition, whole)?,
                None => self.condition(&branch.condition)?,
            };
            text = format!("IF(COALESCE({test}, false), {}, {text})", result.text);
        }
        value.nullable = otherwise.is_none() || results.iter().any(|result| result.nullable);
        Ok(Value { text, ..value })
    }

    /// Values of which one will be chosen, brought to one type, and a value of that type.
    pub(super) fn alternatives<'e>(
        &mut self,
        exprs: impl Iterator<Item = &'e Expr>,
        whole: &Expr,
    ) -> Result<(Vec<Value>, Value), Error> {
        let values = exprs.map(|expr| self.value(expr)).collect::<Result<Vec<_>, _>>()?;
        let mut common = Value::null();
        for value in values.iter().filter(|value| value.kind != Kind::Any) {
            common.kind = match (common.kind, value.kind) {
                (a, b) if a == Kind::Any || a == b => b,
                (a, b) if a.is_number() && b.is_number() => wider(a, b),
                _ => return refuse("a choice between values of different types", whole),
            };
            common.collation = common.collation.max(value.collation);
            common.maybe_integer |= value.maybe_integer;
        }
        Ok((values.into_iter().map(|value| value.widen(common.kind)).collect(), common))
    }
}
