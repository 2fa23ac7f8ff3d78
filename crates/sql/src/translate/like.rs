//! `LIKE` as a regular expression.

use sqlparser::ast::Expr;

use super::comparison::check_operand;
use super::value::string;
use super::{Translator, refuse};
use crate::Error;
use crate::schema::{Collation, Dialect, Kind};

/// An engine may fail a larger regular expression, which would read as no match.
const MAX_PATTERN: usize = 500;

impl Translator<'_> {
    pub(super) fn like(
        &mut self,
        operand: &Expr,
        pattern: &Expr,
        escape: Option<&Expr>,
        whole: &Expr,
    ) -> Result<String, Error> {
        check_operand(operand, whole)?;
        let sqlite = self.dialect == Dialect::Sqlite;
        let value = self.value(operand)?;
        let subject = match value.kind {
            // SQLite's LIKE takes no notice of collations.
            Kind::Text | Kind::Any if sqlite || value.collation <= Collation::Linguistic => {
                value.text
            }
            Kind::Integer => format!("STR({})", value.text),
            _ => return refuse("LIKE on a value of this type", whole),
        };
        let pattern = self.string_constant(pattern, whole)?;
        let escape = match escape {
            Some(escape) => self.string_constant(escape, whole)?.chars().next(),
            None => Some('\\').filter(|_| !sqlite),
        };
        let is_ilike = matches!(whole, Expr::ILike { .. });
        if is_ilike && !pattern.is_ascii() {
            return refuse("ILIKE beyond ASCII, which depends on the server's locale", whole);
        }
        if pattern.chars().count() > MAX_PATTERN {
            return refuse(format!("a LIKE pattern of more than {MAX_PATTERN} characters"), whole);
        }
        match regex(&pattern, escape, sqlite || is_ilike) {
            Some(regex) => Ok(format!("REGEX({subject}, {}, \"s\")", string(&regex))),
            None => refuse("a LIKE pattern that ends with its escape character", whole),
        }
    }

    fn string_constant(&mut self, expr: &Expr, whole: &Expr) -> Result<String, Error> {
        let value = self.value(expr)?;
        match value.constant {
            Some(text) if value.kind == Kind::Text => Ok(text),
            _ => refuse("a LIKE pattern or escape that is not a quoted string", whole),
        }
    }
}

/// Only ASCII letters lose their case, so the flag `i` would match too much.
fn regex(pattern: &str, escape: Option<char>, any_case: bool) -> Option<String> {
    let mut regex = String::from("^");
    let mut chars = pattern.chars();
    while let Some(c) = chars.next() {
        match c {
            _ if Some(c) == escape => push_literal(chars.next()?, any_case, &mut regex),
            '%' => regex.push_str(".*"),
            '_' => regex.push('.'),
            _ => push_literal(c, any_case, &mut regex),
        }
    }
    Some(regex + "$")
}

fn push_literal(c: char, any_case: bool, regex: &mut String) {
    if any_case && c.is_ascii_alphabetic() {
        regex.extend(['[', c.to_ascii_uppercase(), c.to_ascii_lowercase(), ']']);
    } else if r"\.?*+{}()[]^$|".contains(c) {
        regex.extend(['\\', c]);
    } else {
        regex.push(c);
    }
}
