//! Operators and functions on one row's values.

use sqlparser::ast::{BinaryOperator, Expr};

use super::value::{NULL, Value, wider};
use super::{Translator, refuse};
use crate::Error;
use crate::schema::{Collation, Dialect, Kind};

impl Translator<'_> {
    pub(super) fn negative(&mut self, operand: &Expr, whole: &Expr) -> Result<Value, Error> {
        let value = self.value(operand)?;
        let digits = value.constant.as_ref().filter(|_| value.kind.is_number());
        match digits.and_then(|digits| Value::number(&format!("-{digits}"), self.dialect)) {
            Some(constant) => Ok(constant),
            None => {
                let zero = Value::new("0", Kind::Integer, false);
                self.arithmetic(zero, &BinaryOperator::Minus, value, whole)
            }
        }
    }

    pub(super) fn arithmetic(
        &self,
        a: Value,
        op: &BinaryOperator,
        b: Value,
        whole: &Expr,
    ) -> Result<Value, Error> {
        if a.kind == Kind::Any || b.kind == Kind::Any {
            return Ok(Value::null());
        }
        if !a.kind.is_number() || !b.kind.is_number() {
            return refuse("arithmetic on what is not a number", whole);
        }
        let sqlite = self.dialect == Dialect::Sqlite;
        let kind = match wider(a.kind, b.kind) {
            // SQLite has no decimals: its 0.1 + 0.2 is not 0.3.
            Kind::Decimal if sqlite => Kind::Double,
            kind => kind,
        };
        let maybe_integer = a.maybe_integer && b.maybe_integer;
        let divides = matches!(op, BinaryOperator::Divide | BinaryOperator::Modulo);
        let nullable = a.nullable || b.nullable || divides;
        let [x, y] = [a, b].map(|v| if kind == Kind::Double { v.widen(kind).text } else { v.text });
        let text = match (op, kind) {
            (BinaryOperator::Divide, Kind::Integer) => format!("xsd:integer({x} / {y})"),
            (BinaryOperator::Modulo, Kind::Integer) => {
                format!("({x} - {y} * xsd:integer({x} / {y}))")
            }
            (BinaryOperator::Modulo, _) => return refuse("% on what is not an integer", whole),
            (BinaryOperator::Divide, _) if sqlite && maybe_integer => {
                let what =
                    "a division that drops the fraction in some rows only (multiply by 1.0 first)";
                return refuse(what, whole);
            }
            // Adding zero turns -0.0 into 0.0, which SQL holds to be the same value.
            (BinaryOperator::Divide, Kind::Double) => format!("IF({y} = 0, {NULL}, {x} / {y} + 0)"),
            (BinaryOperator::Multiply, Kind::Double) => format!("({x} * {y} + 0)"),
            // The engine's decimals fail on 0 * 0.5, and where a result would have to be rounded.
            (BinaryOperator::Divide | BinaryOperator::Multiply, Kind::Decimal) => {
                format!("COALESCE({x} {op} {y}, xsd:decimal(xsd:double({x}) {op} {y}))")
            }
            _ => format!("({x} {op} {y})"),
        };
        Ok(Value { maybe_integer, ..Value::new(text, kind, nullable) })
    }

    pub(super) fn concatenate(
        &mut self,
        left: &Expr,
        right: &Expr,
        whole: &Expr,
    ) -> Result<Value, Error> {
        let mut parts = Vec::new();
        let mut result = Value::new("", Kind::Text, false);
        for operand in [left, right] {
            // The databases disagree on whether || binds tighter than arithmetic.
            if matches!(operand, Expr::BinaryOp { op, .. } if *op != BinaryOperator::StringConcat) {
                return refuse("|| beside another operator without parentheses", whole);
            }
            let value = self.value(operand)?;
            parts.push(match value.kind {
                Kind::Text | Kind::Any if value.collation != Collation::Padded => value.text,
                Kind::Integer => format!("STR({})", value.text),
                _ => return refuse("|| on what is neither text nor an integer", whole),
            });
            result.nullable |= value.nullable;
            result.collation = result.collation.max(value.collation);
        }
        Ok(Value { text: format!("CONCAT({})", parts.join(", ")), ..result })
    }

    pub(super) fn scalar(
        &mut self,
        name: &str,
        arguments: &[&Expr],
        whole: &Expr,
    ) -> Result<Value, Error> {
        if !matches!(name, "COALESCE" | "IFNULL" | "ABS" | "LENGTH") {
            return refuse(format!("the function {name}"), whole);
        }
        let (values, common) = self.alternatives(arguments.iter().copied(), whole)?;
        let nullable = values.iter().all(|value| value.nullable);
        let list = values.iter().map(|value| value.text.as_str()).collect::<Vec<_>>().join(", ");
        match (name, common.kind) {
            ("COALESCE" | "IFNULL", _) => {
                Ok(Value { text: format!("COALESCE({list})"), nullable, ..common })
            }
            ("ABS", kind) if kind.is_number() => {
                Ok(Value { text: format!("ABS({list})"), nullable, ..common })
            }
            ("LENGTH", Kind::Text) => {
                Ok(Value::new(format!("STRLEN({list})"), Kind::Integer, nullable))
            }
            _ => refuse(format!("{name} of this type"), whole),
        }
    }
}
