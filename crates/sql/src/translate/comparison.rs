//! Comparisons, with each database's conversions between types.

use sqlparser::ast::{BinaryOperator, Expr, UnaryOperator};

use super::value::{Affinity, Value, string};
use super::{Translator, refuse};
use crate::schema::{Collation, Dialect, Kind};
use crate::{Error, literal};

/// What is asked of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Equality,
    Order,
}

impl Value {
    /// Refuses a value that the database would compare by other rules than SPARQL.
    pub(super) fn check(&self, purpose: Use, sql: &Expr) -> Result<(), Error> {
        match (self.collation, purpose) {
            (Collation::Folding, _) => refuse("a comparison under a collation such as NOCASE", sql),
            (Collation::Padded, Use::Order) => refuse("the order of a char(n) column", sql),
            (Collation::Linguistic, Use::Order) => refuse(
                "an order that is not by code point (in PostgreSQL, COLLATE \"C\" gives that one)",
                sql,
            ),
            _ => Ok(()),
        }
    }
}

/// The databases and the parser rank comparisons differently, so `a = b < c` is not guessed at.
pub(super) fn check_operand(operand: &Expr, whole: &Expr) -> Result<(), Error> {
    use BinaryOperator::{And, Eq, Gt, GtEq, Lt, LtEq, NotEq, Or};
    match operand {
        Expr::BinaryOp { op: And | Or | Eq | NotEq | Lt | LtEq | Gt | GtEq, .. }
        | Expr::UnaryOp { op: UnaryOperator::Not, .. }
        | Expr::IsNull(_)
        | Expr::IsNotNull(_)
        | Expr::In { .. }
        | Expr::Between { .. }
        | Expr::Like { .. }
        | Expr::ILike { .. } => refuse("a comparison of a comparison without parentheses", whole),
        _ => Ok(()),
    }
}

impl Translator<'_> {
    pub(super) fn compare(
        &mut self,
        left: &Expr,
        op: &str,
        right: &Expr,
        whole: &Expr,
    ) -> Result<String, Error> {
        let purpose = if matches!(op, "=" | "!=") { Use::Equality } else { Use::Order };
        let (a, b) = self.comparable(left, right, purpose, whole)?;
        Ok(format!("({} {op} {})", a.text, b.text))
    }

    pub(super) fn is_null(&mut self, operand: &Expr, whole: &Expr) -> Result<String, Error> {
        check_operand(operand, whole)?;
        Ok(self.opaque(operand)?.is_null())
    }

    pub(super) fn is_in(
        &mut self,
        operand: &Expr,
        list: &[Expr],
        whole: &Expr,
    ) -> Result<String, Error> {
        check_operand(operand, whole)?;
        let value = self.value(operand)?;
        let mut pairs = Vec::new();
        for item in list {
            // In SQLite the items of a list do not convert the value that is looked for.
            let item = Value { affinity: Affinity::None, ..self.value(item)? };
            pairs.push(self.reconcile(value.clone(), item, Use::Equality, whole)?);
        }
        Ok(match pairs.first() {
            None => "false".into(),
            Some((first, _)) if pairs.iter().all(|(a, _)| a.text == first.text) => {
                let items: Vec<_> = pairs.iter().map(|(_, b)| b.text.as_str()).collect();
                format!("({} IN ({}))", first.text, items.join(", "))
            }
            Some(_) => {
                let tests: Vec<_> =
                    pairs.iter().map(|(a, b)| format!("{} = {}", a.text, b.text)).collect();
                format!("({})", tests.join(" || "))
            }
        })
    }

    pub(super) fn comparable(
        &mut self,
        left: &Expr,
        right: &Expr,
        purpose: Use,
        whole: &Expr,
    ) -> Result<(Value, Value), Error> {
        check_operand(left, whole)?;
        check_operand(right, whole)?;
        let (a, b) = (self.value(left)?, self.value(right)?);
        self.reconcile(a, b, purpose, whole)
    }

    fn reconcile(
        &self,
        a: Value,
        b: Value,
        purpose: Use,
        whole: &Expr,
    ) -> Result<(Value, Value), Error> {
        a.check(purpose, whole)?;
        b.check(purpose, whole)?;
        let a = self.convert(a, &b);
        let b = self.convert(b, &a);
        let is_unsafe = |x: &Value, y: &Value| {
            let looks_numeric =
                y.constant.as_ref().is_none_or(|text| text.trim().parse::<f64>().is_ok());
            // SQLite would make `y` a number, and every number is less than every text.
            let converts = x.affinity == Affinity::Numeric && y.affinity != Affinity::Numeric;
            let unpadded = y.constant.as_ref().is_some_and(|text| !text.ends_with(' '));
            converts && looks_numeric && purpose == Use::Order
                || x.collation == Collation::Padded && y.collation != Collation::Padded && !unpadded
        };
        match (a.kind, b.kind) {
            (Kind::Any, _) | (_, Kind::Any) => Ok((Value::null(), Value::null())),
            (Kind::Double, k) | (k, Kind::Double) if k.is_number() => {
                Ok((a.widen(Kind::Double), b.widen(Kind::Double)))
            }
            (x, y) if x.is_number() && y.is_number() => Ok((a, b)),
            (x, y) if x != y => refuse("a comparison of different types", whole),
            (Kind::Text, _) if is_unsafe(&a, &b) || is_unsafe(&b, &a) => {
                refuse("a comparison of text that the database may first convert", whole)
            }
            (Kind::Binary, _) => refuse("a comparison of blobs", whole),
            (Kind::Boolean, _) if purpose == Use::Order => {
                refuse("the order of truth values", whole)
            }
            _ => Ok((a, b)),
        }
    }

    /// A constant as the database reads it beside `other`.
    fn convert(&self, value: Value, other: &Value) -> Value {
        let Some(text) = value.constant.as_deref() else { return value };
        let postgres = self.dialect == Dialect::Postgres;
        let converted = match (value.kind, other.kind) {
            (Kind::Text, kind)
                if kind.is_number() && (postgres || other.affinity == Affinity::Numeric) =>
            {
                Value::number(text, self.dialect)
            }
            (Kind::Integer, Kind::Text) if other.affinity == Affinity::Text => {
                Some(Value::string(text))
            }
            (Kind::Text, Kind::Uuid)
                if text.len() == 36 && text.split('-').map(str::len).eq([8, 4, 4, 4, 12]) =>
            {
                Some(Value { kind: Kind::Uuid, ..Value::string(&text.to_ascii_lowercase()) })
            }
            (Kind::Text, kind) | (Kind::Date, kind @ Kind::Timestamp)
                if postgres && kind.is_temporal() =>
            {
                time_constant(text, kind)
            }
            _ => None,
        };
        converted.unwrap_or(value)
    }
}

/// A PostgreSQL date or time. An instant needs its zone, since a session's own is not known.
pub(super) fn time_constant(text: &str, kind: Kind) -> Option<Value> {
    let (found, lexical) = literal::temporal(text)?;
    let sparql = match (found, kind) {
        (Kind::Date, Kind::Timestamp) => format!("\"{lexical}T00:00:00\"^^xsd:dateTime"),
        _ if found != kind => return None,
        (Kind::Time, _) if text.len() != "hh:mm:ss".len() => return None,
        (Kind::Date | Kind::Time, _) => string(&lexical),
        _ => format!("\"{lexical}\"^^xsd:dateTime"),
    };
    Some(Value { constant: Some(text.into()), ..Value::new(sparql, kind, false) })
}
