//! Parses SQL, and refuses the clauses that have no translation.

use sqlparser::ast::{
    self, Distinct, Expr, GroupByExpr, LimitClause, OrderByExpr, OrderByKind, Query, Select,
    SelectFlavor, SetExpr,
};
use sqlparser::dialect::{PostgreSqlDialect, SQLiteDialect};
use sqlparser::parser::Parser;
use sqlparser::tokenizer::{Token, Tokenizer};

use super::{invalid, refuse};
use crate::Error;
use crate::schema::Dialect;

/// The parser limits nesting but not `a + b + ...`, whose tree is as deep as it is long.
const MAX_WORDS: usize = 3000;

pub(super) struct Statement {
    pub select: Select,
    pub group_by: Vec<Expr>,
    pub order_by: Vec<OrderByExpr>,
    pub limit: Option<u64>,
    pub offset: Option<u64>,
}

pub(super) fn parse(sql: &str, dialect: Dialect) -> Result<Statement, Error> {
    let grammar: &dyn sqlparser::dialect::Dialect = match dialect {
        Dialect::Sqlite => &SQLiteDialect {},
        Dialect::Postgres => &PostgreSqlDialect {},
    };
    let sql = sql.trim_start_matches('\u{feff}');
    let tokens = Tokenizer::new(grammar, sql).tokenize().or_else(invalid)?;
    let is_word = |token: &&Token| {
        use Token::{Comma, Number, SingleQuotedString, Whitespace};
        !matches!(token, Whitespace(_) | Comma | Number(..) | SingleQuotedString(_))
    };
    if tokens.iter().filter(is_word).count() > MAX_WORDS {
        return refuse(format!("a query of more than {MAX_WORDS} names and operators"), sql);
    }
    let mut statements = Parser::parse_sql(grammar, sql).or_else(invalid)?;
    match statements.pop() {
        None => invalid("the query is empty"),
        Some(_) if !statements.is_empty() => refuse("more than one statement", sql),
        Some(ast::Statement::Query(query)) => statement(*query, sql),
        Some(_) => refuse("a statement other than SELECT", sql),
    }
}

fn none_of(clauses: &[(bool, &str)], sql: &str) -> Result<(), Error> {
    clauses.iter().find(|(present, _)| *present).map_or(Ok(()), |(_, name)| refuse(name, sql))
}

fn statement(query: Query, sql: &str) -> Result<Statement, Error> {
    let clauses = [
        (query.with.is_some(), "WITH"),
        (query.fetch.is_some(), "FETCH (write LIMIT)"),
        (!query.locks.is_empty() || query.for_clause.is_some(), "a FOR clause"),
    ];
    none_of(&clauses, sql)?;
    let select = match *query.body {
        SetExpr::Select(select) => *select,
        SetExpr::SetOperation { op, .. } => return refuse(op, sql),
        SetExpr::Values(_) => return refuse("VALUES", sql),
        _ => return refuse("a query other than a plain SELECT", sql),
    };
    // Clauses of other databases' SQL are left for this database to reject.
    let clauses = [
        (matches!(select.distinct, Some(Distinct::On(_))), "DISTINCT ON"),
        (select.into.is_some(), "SELECT INTO"),
        (select.top.is_some(), "TOP (write LIMIT)"),
        (!select.named_window.is_empty(), "WINDOW"),
        (select.projection.is_empty(), "a SELECT with no columns"),
        (select.flavor != SelectFlavor::Standard, "FROM before SELECT"),
    ];
    none_of(&clauses, sql)?;
    let group_by = match &select.group_by {
        GroupByExpr::Expressions(keys, modifiers) if modifiers.is_empty() => keys.clone(),
        other => return refuse("this form of GROUP BY", other),
    };
    let order_by = match query.order_by.map(|order| order.kind) {
        None => Vec::new(),
        Some(OrderByKind::Expressions(keys)) => keys,
        Some(OrderByKind::All(_)) => return refuse("ORDER BY ALL", sql),
    };
    let (limit, offset) = match query.limit_clause {
        None => (None, None),
        Some(LimitClause::LimitOffset { limit, offset, .. }) => (limit, offset.map(|o| o.value)),
        Some(LimitClause::OffsetCommaLimit { offset, limit }) => (Some(limit), Some(offset)),
    };
    Ok(Statement { select, group_by, order_by, limit: rows(limit)?, offset: rows(offset)? })
}

fn rows(count: Option<Expr>) -> Result<Option<u64>, Error> {
    let Some(count) = count else { return Ok(None) };
    match whole_number(&count) {
        None => refuse("a LIMIT or OFFSET that is not a whole number", count),
        number => Ok(number),
    }
}

pub(super) fn whole_number(expr: &Expr) -> Option<u64> {
    let Expr::Value(value) = bare(expr) else { return None };
    let ast::Value::Number(digits, _) = &value.value else { return None };
    digits.parse().ok()
}

/// An expression without the parentheses around it.
pub(super) fn bare(mut expr: &Expr) -> &Expr {
    while let Expr::Nested(inner) = expr {
        expr = inner;
    }
    expr
}

/// The operands of a chain of `AND`s or of `OR`s.
pub(super) fn operands<'a>(expr: &'a Expr, chained: &ast::BinaryOperator) -> Vec<&'a Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match bare(expr) {
            Expr::BinaryOp { left, op, right } if op == chained => pending.extend([&**right, left]),
            other => found.push(other),
        }
    }
    found
}

/// What to call an expression that has no translation.
pub(super) fn name_of(expr: &Expr) -> String {
    match expr {
        Expr::Subquery(_) | Expr::In { .. } => "a subquery",
        Expr::Exists { .. } => "EXISTS",
        Expr::AnyOp { .. } | Expr::AllOp { .. } | Expr::Like { .. } => "ANY or ALL",
        Expr::Cast { .. } | Expr::TypedString(_) => "CAST",
        Expr::Collate { .. } => "COLLATE",
        Expr::SimilarTo { .. } => "SIMILAR TO",
        Expr::RLike { .. } => "REGEXP",
        Expr::Tuple(_) => "a row value",
        Expr::Rollup(_) | Expr::Cube(_) | Expr::GroupingSets(_) => "grouping sets",
        Expr::BinaryOp { op, .. } => return format!("the operator {op}"),
        Expr::UnaryOp { op, .. } => return format!("the operator {op}"),
        _ => "the expression",
    }
    .into()
}
