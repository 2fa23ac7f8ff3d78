//! A reading as a SPARQL query: its pattern, with grouping, order and the choice of the top rows.

use super::pattern::{Pattern, indented, variable_name};
use crate::mention::Aggregate;
use crate::mention::Group;
use crate::reading::{Measure, Order};
use pathloom_store::Result;
use std::rc::Rc;

/// The queries of one reading.
pub(crate) struct Select {
    /// Gives the result's rows.
    pub(crate) rows: String,
    /// Has a row if anything fits the reading's conditions.
    pub(crate) probe: String,
    /// Counts the things that a total or an average leaves out for want of a value.
    pub(crate) missing: Option<String>,
    pub(super) body: String,
}

fn select(projection: &str, body: &str, modifiers: &str) -> String {
    format!("SELECT {projection} WHERE {{\n{}}}{modifiers}\n", indented(body))
}

fn nested(query: &str) -> String {
    format!("{{\n{}}}\n", indented(query))
}

impl Select {
    pub(crate) fn of(pattern: &Pattern<'_, '_>) -> Result<Self> {
        let (reading, body) = (pattern.reading, pattern.body()?);
        if let Some(node) = reading.counted_groups() {
            return Self::of_groups(pattern, node, &body);
        }
        let added = pattern.added_columns().map(|(at, _)| pattern.variables[at].clone());
        let columns: Vec<_> =
            reading.columns.iter().map(|&column| pattern.column(column)).chain(added).collect();
        let shown = format!("DISTINCT {}", columns.join(" "));
        // "The total area of the three largest" chooses the rows first.
        let choice = reading.order.filter(|order| order.top.is_some() && reading.is_one_group());
        let body = choice.map_or(body.clone(), |order| {
            pattern.top_rows(order, &pattern.variables[pattern.root], &body)
        });
        let source = if reading.is_grouped() { pattern.grouped(&body)? } else { body.clone() };
        let is_tested = reading.tests.iter().any(|test| test.measure.aggregate.is_some());
        let probe = select("(1 AS ?_found)", if is_tested { &source } else { &body }, " LIMIT 1");
        let rows = match reading.order {
            _ if reading.is_yes_no => {
                format!("SELECT (EXISTS {{\n{}}} AS ?answer) WHERE {{}}\n", indented(&source))
            }
            Some(order) if choice.is_none() => pattern.ordered(order, &shown, &source),
            _ => select(&shown, &source, ""),
        };
        Ok(Self { rows, probe, missing: pattern.missing()?, body })
    }

    /// Groups by a node, and counts the groups that pass the tests.
    fn of_groups(pattern: &Pattern<'_, '_>, node: usize, body: &str) -> Result<Self> {
        let (mut inner, count) = (pattern.reading.clone(), pattern.reading.columns[0]);
        inner.aggregates.retain(|each| each.0 != count);
        inner.columns = vec![Measure::of(node)];
        let groups = Pattern::new(pattern.context, &inner, pattern.ways)?.grouped(body)?;
        let projection =
            format!("(COUNT({}) AS {})", pattern.variables[node], pattern.column(count));
        Ok(Self {
            rows: select(&projection, &groups, ""),
            probe: select("(1 AS ?_found)", &groups, " LIMIT 1"),
            missing: None,
            body: groups + body,
        })
    }
}

impl Pattern<'_, '_> {
    /// The variable of a column.
    fn column(&self, measure: Measure) -> String {
        let own = &self.variables[measure.node];
        if self.reading.nodes[measure.node].period.is_some() {
            return self.key(measure.node);
        }
        measure.aggregate.map_or(own.clone(), |aggregate| {
            variable_name(&format!("{} {own}", aggregate.function()), &self.variables)
        })
    }

    /// A subquery with a row for each group.
    fn grouped(&self, body: &str) -> Result<String> {
        let reading = self.reading;
        let mut keys: Vec<_> = reading
            .columns
            .iter()
            .filter(|column| column.aggregate.is_none())
            .map(|&column| self.column(column))
            .collect();
        keys.extend(
            reading
                .order
                .filter(|order| order.measure.aggregate.is_none() && !reading.is_one_group())
                .map(|order| self.key(order.measure.node))
                .filter(|key| !keys.contains(key)),
        );
        let mut measures: Vec<Measure> = Vec::new();
        for own in reading.measures().filter(|own| own.aggregate.is_some()) {
            measures.extend((!measures.contains(&own)).then_some(own));
        }
        let parts = self.parts(&measures);
        let values = measures.iter().map(|&own| {
            format!(
                "({} AS {})",
                self.aggregated(own, parts.len() > 1, keys.is_empty()),
                self.column(own)
            )
        });
        let projection: Vec<_> = keys.iter().cloned().chain(values).collect();
        let part = |variables: &Vec<String>| {
            let own = variables.iter().filter(|variable| !keys.contains(variable));
            let all: Vec<_> = keys.iter().chain(own).map(String::as_str).collect();
            nested(&select(&format!("DISTINCT {}", all.join(" ")), body, ""))
        };
        let rows = match parts.is_empty() {
            true => body.into(),
            false => Vec::from_iter(parts.iter().map(part)).join("UNION "),
        };
        let groups =
            if keys.is_empty() { String::new() } else { format!(" GROUP BY {}", keys.join(" ")) };
        let mut text = nested(&select(&projection.join(" "), &rows, &groups));
        let tests: Vec<_> =
            reading.tests.iter().filter(|test| test.measure.aggregate.is_some()).collect();
        for alternatives in tests.chunk_by(|_, next| next.is_alternative) {
            let column = self.column(alternatives[0].measure);
            let conditions =
                alternatives.iter().map(|test| self.test(test, [&column, &column], &mut text));
            let conditions = conditions.collect::<Result<Vec<_>>>()?;
            text += &format!("FILTER({})\n", conditions.join(" || "));
        }
        Ok(text)
    }

    /// The variable that rows are ordered by, and the clause that does it.
    fn order_by(&self, Order { measure, descending, .. }: Order) -> (String, String) {
        let key =
            if measure.aggregate.is_some() { self.column(measure) } else { self.key(measure.node) };
        let clause = if descending {
            format!(" ORDER BY DESC({key})")
        } else {
            format!(" ORDER BY (!BOUND({key})) {key}")
        };
        (key, clause)
    }

    fn ordered(&self, order: Order, shown: &str, source: &str) -> String {
        select(
            shown,
            &self.top_rows(order, shown.trim_start_matches("DISTINCT "), source),
            &self.order_by(order).1,
        )
    }

    /// The top rows are those that reach the last of the best few, so that ties are all shown. Rows
    /// that agree in the variables `told` count as one.
    fn top_rows(&self, order: Order, told: &str, source: &str) -> String {
        let (Order { measure, descending, top }, (key, order)) = (order, self.order_by(order));
        let Some(top) = top else { return source.into() };
        let (best, worst, reaches) =
            if descending { ("MAX", "MIN", ">=") } else { ("MIN", "MAX", "<=") };
        let each: Vec<_> = self
            .reading
            .each
            .iter()
            .filter(|_| measure.aggregate.is_none())
            .map(|&node| self.column(Measure::of(node)))
            .collect();
        let bar = if top == 1 {
            let groups = if each.is_empty() {
                String::new()
            } else {
                format!(" GROUP BY {}", each.join(" "))
            };
            select(
                format!("{} ({best}({key}) AS ?_bar)", each.join(" ")).trim_start(),
                source,
                &groups,
            )
        } else {
            let is_told = told.split(' ').any(|column| column == key);
            let rows = format!("DISTINCT {told} {}", if is_told { "" } else { &key });
            select(
                &format!("({worst}({key}) AS ?_bar)"),
                &nested(&select(rows.trim_end(), source, &format!("{order} LIMIT {top}"))),
                "",
            )
        };
        format!("{}{}FILTER({key} {reaches} ?_bar)\n", nested(&bar), nested(source))
    }

    /// For one total or average, the query that counts the things without the value.
    fn missing(&self) -> Result<Option<String>> {
        let reading = self.reading;
        let adds = |measure: &Measure| {
            matches!(measure.aggregate, Some(Aggregate::Sum | Aggregate::Average))
        };
        let Some(Measure { node, .. }) = reading.columns.iter().copied().find(adds) else {
            return Ok(None);
        };
        let mut chain = vec![node];
        while let Some((owner, _)) = reading
            .owner(chain[chain.len() - 1])
            .filter(|_| self.nature(chain[chain.len() - 1]) != pathloom_outline::Nature::Thing)
        {
            chain.push(owner);
        }
        let [.., first, holder] = chain[..] else { return Ok(None) };
        let mut lacking = reading.clone();
        let (outline, own) = (self.context.outline, &mut lacking.nodes[holder]);
        if own.groups.is_empty() && own.anchor.is_none() && reading.is_leaf(holder) {
            // "The average price" leaves out the things of the same kind that have none.
            let shapes = self.ways.shapes(own.shapes);
            let kind = shapes
                .iter()
                .max_by_key(|&&shape| outline[shape].nodes)
                .and_then(|&shape| outline[shape].kind);
            let group =
                kind.map(|kind| Group::of(outline, kind)).filter(|group| group.link.is_some());
            own.groups.extend(group.map(Rc::new));
        }
        let is_grounded =
            !own.groups.is_empty() || own.anchor.is_some() || !reading.is_leaf(holder);
        if !is_grounded
            || reading.order.is_some_and(|order| order.top.is_some())
            || chain[..chain.len() - 1].iter().any(|&within| reading.neighbours(within).count() > 2)
            || reading.tests.iter().any(|test| test.measure.node == node)
        {
            return Ok(None);
        }
        (lacking.focus, lacking.columns, lacking.asked, lacking.order) =
            (holder, vec![Measure::of(holder)], 1, None);
        lacking.aggregates.clear();
        lacking.tests.retain(|test| test.measure.aggregate.is_none());
        lacking.negated.push(first);
        let pattern = Pattern::new(self.context, &lacking, self.ways)?;
        Ok(Some(select(
            &format!("(COUNT(DISTINCT {}) AS ?missing)", pattern.variables[holder]),
            &pattern.body()?,
            "",
        )))
    }
}
