//! The result columns, their order and the text of the whole query.

use sqlparser::ast::{
    Distinct, Expr, OrderByExpr, OrderBySort, SelectItem, SelectItemQualifiedWildcardKind,
};

use super::comparison::Use;
use super::scope::Reference;
use super::syntax::{Statement, bare, whole_number};
use super::value::unwrapped;
use super::{Translator, invalid, refuse};
use crate::Error;
use crate::schema::Dialect;

const XSD: &str = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n";

/// A result column.
struct Output {
    variable: String,
    expr: Expr,
}

impl Translator<'_> {
    pub(super) fn query(&mut self, statement: &Statement) -> Result<String, Error> {
        let select = &statement.select;
        let conjuncts = self.lay_out()?;
        // First, so that the result columns get the names they ask for.
        let outputs = self.outputs(&select.projection)?;
        for (block, conjuncts) in conjuncts.iter().enumerate() {
            self.join(block, conjuncts)?;
        }
        for key in &statement.group_by {
            let aliased = self.alias(key).filter(|_| self.scope.column(key).is_none());
            self.group_by(&numbered(key, &outputs)?.or(aliased).unwrap_or(key.clone()))?;
        }
        self.grouping.ungrouped.clear();

        let distinct = matches!(select.distinct, Some(Distinct::Distinct));
        let shown = outputs.iter().map(|output| self.show(&output.expr, distinct));
        let shown = shown.collect::<Result<Vec<_>, _>>()?;
        let having = select.having.as_ref().map(|test| self.condition(test)).transpose()?;
        let mut order = Vec::new();
        for key in &statement.order_by {
            order.extend(self.order_by(key, &outputs, &shown, distinct)?);
        }
        let grouped = self.grouping.has_aggregate || !statement.group_by.is_empty();
        if let Some(column) = self.grouping.ungrouped.first().filter(|_| grouped) {
            return refuse("a column that is neither grouped nor aggregated", column);
        }
        if let Some(test) = select.having.as_ref().filter(|_| !grouped) {
            return refuse("HAVING without groups", test);
        }

        let clauses = [
            ("GROUP BY", Some(self.grouping.variables.join(" "))),
            ("HAVING", having.map(|test| format!("({})", unwrapped(&test)))),
            ("ORDER BY", Some(order.join(" "))),
            ("LIMIT", statement.limit.map(|rows| rows.to_string())),
            ("OFFSET", statement.offset.map(|rows| rows.to_string())),
        ];
        Ok(self.assemble(&projection(&outputs, &shown, distinct), &clauses))
    }

    fn assemble(&self, projection: &str, clauses: &[(&str, Option<String>)]) -> String {
        let mut body =
            format!("SELECT {projection}\nWHERE {{\n{}}}\n", self.pattern.render(self.tables));
        for (keyword, text) in clauses {
            if let Some(text) = text.as_ref().filter(|text| !text.is_empty()) {
                body += &format!("{keyword} {text}\n");
            }
        }
        format!("{}{}{body}", self.pattern.prologue(), if body.contains("xsd:") { XSD } else { "" })
    }

    fn outputs(&mut self, items: &[SelectItem]) -> Result<Vec<Output>, Error> {
        let mut named = Vec::new();
        for item in items {
            match item {
                SelectItem::UnnamedExpr(expr) => named.push((self.title(expr), expr.clone())),
                // The parser takes this operator for an alias.
                SelectItem::ExprWithAlias { alias, .. }
                    if alias.quote_style.is_none()
                        && alias.value.eq_ignore_ascii_case("isnull") =>
                {
                    return refuse("ISNULL (write IS NULL)", item);
                }
                SelectItem::ExprWithAlias { expr, alias } => {
                    self.aliases.push((alias.clone(), expr.clone()));
                    named.push((self.scope.fold(alias), expr.clone()));
                }
                _ => named
                    .extend(self.expand(item)?.into_iter().map(|expr| (self.title(&expr), expr))),
            }
        }
        let mut outputs = Vec::new();
        for (name, expr) in named {
            let variable = self.pattern.fresh(&name);
            if let Some(reference) = self.scope.column(&expr) {
                let field = self.field(reference);
                self.pattern.variables.entry(field).or_insert_with(|| variable.clone());
            }
            outputs.push(Output { variable, expr });
        }
        Ok(outputs)
    }

    /// What the database would call a result column that has no alias.
    fn title(&self, expr: &Expr) -> String {
        match (self.scope.column(expr), expr) {
            (Some(reference), _) => self.declared(reference).name.clone(),
            (_, Expr::Function(function)) if self.dialect == Dialect::Postgres => {
                function.name.to_string().to_lowercase()
            }
            _ => expr.to_string().chars().take(60).collect(),
        }
    }

    /// The columns of `*` or `table.*`.
    fn expand(&self, item: &SelectItem) -> Result<Vec<Expr>, Error> {
        let only = match item {
            SelectItem::Wildcard(_) => None,
            SelectItem::QualifiedWildcard(SelectItemQualifiedWildcardKind::ObjectName(name), _) => {
                name.0.last().and_then(|part| part.as_ident())
            }
            _ => return refuse("this form of result column", item),
        };
        let mut columns = Vec::new();
        for (source, from) in self.scope.sources.iter().enumerate() {
            if only.is_none() && !from.merged.is_empty() && self.dialect == Dialect::Postgres {
                return refuse("* with USING", item);
            }
            let wanted = |column: &usize| match only {
                Some(alias) => self.scope.is(alias, &from.alias),
                None => !from.merged.contains(column),
            };
            let all = 0..self.scope.table(source).columns.len();
            columns.extend(
                all.filter(wanted).map(|column| self.scope.spell(Reference { source, column })),
            );
        }
        if columns.is_empty() { invalid(format!("{item} names no table")) } else { Ok(columns) }
    }

    fn show(&mut self, expr: &Expr, distinct: bool) -> Result<String, Error> {
        if !distinct {
            return Ok(self.opaque(expr)?.shown().into());
        }
        let value = self.value(expr)?;
        value.check(Use::Equality, expr)?;
        Ok(value.shown().into())
    }

    /// SPARQL sorts an unbound value first, as SQLite does NULL. Otherwise a key is put before.
    fn order_by(
        &mut self,
        key: &OrderByExpr,
        outputs: &[Output],
        shown: &[String],
        distinct: bool,
    ) -> Result<Vec<String>, Error> {
        let descending = match key.options.sort {
            None | Some(OrderBySort::Asc) => false,
            Some(OrderBySort::Desc) => true,
            Some(OrderBySort::Using(_)) => return refuse("ORDER BY with USING", key),
        };
        let expr = self.sorted(&key.expr, outputs)?;
        let mut value = self.value(&expr)?;
        value.check(Use::Order, &expr)?;
        match shown.iter().position(|text| text == value.shown()) {
            Some(at) if value.stored.is_none() => value.text = outputs[at].variable.clone(),
            None if distinct => {
                return refuse("DISTINCT in the order of what is not selected", key);
            }
            _ => {}
        }
        let lowest = self.dialect == Dialect::Sqlite;
        let nulls_first = key.options.nulls_first.unwrap_or(lowest != descending);
        let direct = |text: &str, down| {
            format!("{}({})", if down { "DESC" } else { "ASC" }, unwrapped(text))
        };
        let mut keys = Vec::new();
        if value.nullable && nulls_first == descending {
            keys.push(direct(&format!("IF({}, 1, 0)", value.is_null()), nulls_first));
        }
        keys.push(direct(&value.text, descending));
        Ok(keys)
    }

    /// In `ORDER BY` a result column's number or name comes before a table's column.
    fn sorted(&self, key: &Expr, outputs: &[Output]) -> Result<Expr, Error> {
        if let Expr::Collate { expr, collation } = bare(key) {
            let is_sqlite = self.dialect == Dialect::Sqlite;
            let expr =
                Box::new(if is_sqlite { self.sorted(expr, outputs)? } else { *expr.clone() });
            return Ok(Expr::Collate { expr, collation: collation.clone() });
        }
        let titled = |output: &&Output| match bare(key) {
            Expr::Identifier(name) if self.dialect == Dialect::Postgres => {
                self.scope.is(name, &output.variable[1..])
            }
            _ => false,
        };
        let titled = outputs.iter().find(titled).map(|output| output.expr.clone());
        Ok(numbered(key, outputs)?.or(self.alias(key)).or(titled).unwrap_or(key.clone()))
    }
}

/// The result column that a key names by its number.
fn numbered(key: &Expr, outputs: &[Output]) -> Result<Option<Expr>, Error> {
    let Some(number) = whole_number(key) else { return Ok(None) };
    match usize::try_from(number).ok().and_then(|n| outputs.get(n.checked_sub(1)?)) {
        Some(output) => Ok(Some(output.expr.clone())),
        None => invalid(format!("there is no result column {number}")),
    }
}

fn projection(outputs: &[Output], shown: &[String], distinct: bool) -> String {
    let item = |(output, text): (&Output, &String)| match *text == output.variable {
        true => text.clone(),
        false => format!("({} AS {})", unwrapped(text), output.variable),
    };
    let items: Vec<_> = outputs.iter().zip(shown).map(item).collect();
    format!("{}{}", if distinct { "DISTINCT " } else { "" }, items.join(" "))
}
