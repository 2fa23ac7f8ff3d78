//! Writes what a pattern's node has to be: a named thing, one of a kind, or a value that passes a test.

use super::dates;
use super::expression::{self, Ordering};
use super::pattern::{Pattern, Scope, block};
use crate::mention::{Aggregate, Anchor, Comparison, Group, Operand};
use crate::reading::{Condition, Measure, Test};
use pathloom_outline::{Step, ValueType, ends};
use pathloom_store::Result;

/// The most classes below a thing that are listed, where a path cannot find them.
const DESCENDANTS: usize = 5000;

impl Pattern<'_, '_> {
    pub(super) fn conditions(&self, node: usize, own: &str, scope: Scope) -> Result<String> {
        let (reading, mut text) = (self.reading, String::new());
        if let Some(anchor) = reading.nodes[node].anchor.as_ref().filter(|_| own.starts_with('?')) {
            text += &self.anchor(anchor, own)?;
        }
        for group in &reading.nodes[node].groups {
            text += &self.group(group, own)?;
        }
        if let Some(period) = reading.nodes[node].period.filter(|_| scope == Scope::Shown) {
            text += &format!("BIND({} AS {own}_period)\n", expression::period(own, period));
        }
        let is_measured =
            |measure: Measure| measure.node == node && measure.aggregate != Some(Aggregate::Count);
        let tests: Vec<_> =
            reading.tests.iter().filter(|test| test.measure == Measure::of(node)).collect();
        let is_compared = tests.iter().any(|test| {
            !matches!(test.condition, Condition::Contains(..) | Condition::Language(_))
        });
        let is_ranked = reading.order.is_some_and(|order| is_measured(order.measure));
        let is_added =
            reading.measures().any(|measure| is_measured(measure) && measure.aggregate.is_some());
        let mut key = own.to_owned();
        if let Some(value_type) =
            self.value_type(node).filter(|_| is_compared || is_ranked || is_added)
        {
            if let Some(derived) = expression::key(own, self.order_of(node)) {
                key = if scope == Scope::Shown && (is_ranked || is_added) {
                    text += &format!("BIND({derived} AS {own}_key)\n");
                    format!("{own}_key")
                } else {
                    derived
                };
            }
            let is_needed = is_added
                || reading
                    .order
                    .is_some_and(|order| is_measured(order.measure) && order.top.is_some())
                || is_compared
                    && !value_type.is_numeric()
                    && !matches!(self.order_of(node), Ordering::Instants(_));
            text.extend(
                expression::is_sound(own, &key, value_type)
                    .filter(|_| is_needed)
                    .map(|sound| format!("FILTER({sound})\n")),
            );
        }
        for alternatives in tests.chunk_by(|_, next| next.is_alternative) {
            let conditions =
                alternatives.iter().map(|test| self.test(test, [own, &key], &mut text));
            let conditions = conditions.collect::<Result<Vec<_>>>()?;
            text += &format!("FILTER({})\n", conditions.join(" || "));
        }
        Ok(text)
    }

    fn anchor(&self, anchor: &Anchor, own: &str) -> Result<String> {
        if let Some(words) = &anchor.filter {
            return Ok(words
                .iter()
                .map(|word| format!("FILTER({})\n", expression::has_word(own, word)))
                .collect());
        }
        if !anchor.is_by_name {
            return Ok(format!("VALUES {own} {{ {} }}\n", self.spell(&anchor.terms)?));
        }
        let mut branches = Vec::new();
        for name in &anchor.names {
            let path = name
                .predicates
                .iter()
                .map(|&predicate| self.spell(&[predicate]))
                .collect::<Result<Vec<_>>>()?;
            branches.push(self.triple([own, &path.join("/"), &self.spell(&[name.literal])?]));
        }
        let named = if let [only] = &branches[..] {
            only.clone()
        } else {
            Vec::from_iter(branches.iter().map(|branch| block("", branch))).join("UNION ")
        };
        // Things of other kinds may have the name too.
        let outline = self.context.outline;
        let class =
            anchor.shapes.first().and_then(|&shape| outline.kinds[outline[shape].kind?].class);
        let class = class.filter(|class| {
            anchor
                .shapes
                .iter()
                .all(|&shape| outline[shape].classes.iter().any(|own| own.0 == *class))
        });
        Ok(named
            + &class.map_or(Ok(String::new()), |(p, o)| {
                Ok::<_, pathloom_store::Error>(self.triple([
                    own,
                    &self.spell(&[p])?,
                    &self.spell(&[o])?,
                ]))
            })?)
    }

    fn group(&self, group: &Group, own: &str) -> Result<String> {
        let (graph, Some(link)) = (self.context.graph, group.link) else {
            return Ok(String::new());
        };
        let (predicate, mut classes) =
            (self.context.outline[link].link.predicate, group.classes.clone());
        // A path cannot go from one named graph into another.
        let is_listed = group.is_transitive && graph.manifest.named_graphs;
        let mut done = 0;
        while is_listed && done < classes.len() && classes.len() < DESCENDANTS {
            let mut below = ends(graph, classes[done], Some(predicate), false, DESCENDANTS)?;
            below.retain(|class| {
                !classes.contains(class)
                    && graph.kind(*class).is_ok_and(|kind| kind == pathloom_store::Kind::Iri)
            });
            classes.extend(below);
            done += 1;
        }
        self.context.truncate_if(is_listed && done < classes.len());
        let path =
            self.spell(&[predicate])? + if group.is_transitive && !is_listed { "+" } else { "" };
        if classes.len() == 1 {
            return Ok(self.triple([own, &path, &self.spell(&classes)?]));
        }
        let class = self.fresh();
        Ok(format!("VALUES {class} {{ {} }}\n", self.spell(&classes)?)
            + &self.triple([own, &path, &class]))
    }

    /// A test as an expression over a variable and its key. Patterns that it needs go into `text`.
    pub(super) fn test(
        &self,
        test: &Test,
        [own, key]: [&str; 2],
        text: &mut String,
    ) -> Result<String> {
        let (reading, node) = (self.reading, test.measure.node);
        let value_type = self
            .value_type(node)
            .filter(|_| test.measure.aggregate != Some(Aggregate::Count))
            .unwrap_or(ValueType::Number);
        let unit =
            reading.owner(node).and_then(|(_, link)| self.context.time_unit(link)).unwrap_or(60.0);
        let compare = |comparison, quantity| match self.order_of(node) {
            Ordering::Instants(clock) if value_type == ValueType::Date => {
                dates::compare(key, clock, comparison, quantity)
            }
            _ => expression::compare(key, value_type, unit, comparison, quantity),
        };
        let keyed = |variable: &str| {
            expression::key(variable, self.order_of(node)).unwrap_or(variable.into())
        };
        Ok(match &test.condition {
            Condition::Other(anchor) => {
                format!("{own} NOT IN ({})", self.spell(&anchor.terms)?.replace(' ', ", "))
            }
            Condition::Language(tag) => format!("LANGMATCHES(LANG({own}), \"{tag}\")"),
            Condition::Contains(place, part) => expression::contains(own, *place, part),
            Condition::Compare(comparison, Operand::Quantity(quantity)) => {
                compare(*comparison, quantity)
            }
            Condition::Compare(_, Operand::Range(low, high)) => format!(
                "{} && {}",
                compare(Comparison::AtLeast, low),
                compare(Comparison::AtMost, high)
            ),
            Condition::Compare(comparison, operand) => {
                let [holder, value, overall] = [(); 3].map(|()| self.fresh());
                let aggregate = if let Operand::Overall(aggregate) = operand {
                    *aggregate
                } else {
                    Aggregate::Average
                };
                let mut all = String::new();
                if let Some((owner, link)) = reading.owner(node) {
                    all = reading.nodes[owner]
                        .groups
                        .iter()
                        .map(|group| self.group(group, &holder))
                        .collect::<Result<String>>()?;
                    all += &self.step(&holder, Step { link, forward: true }, &value)?;
                }
                all.extend(
                    expression::is_sound(&value, &keyed(&value), value_type)
                        .map(|sound| format!("FILTER({sound})\n")),
                );
                let distinct =
                    block("", &block(&format!("SELECT DISTINCT {holder} {value} WHERE "), &all));
                *text += &block(
                    "",
                    &block(
                        &format!(
                            "SELECT ({}({}) AS {overall}) WHERE ",
                            aggregate.function(),
                            keyed(&value)
                        ),
                        &distinct,
                    ),
                );
                format!("{key} {} {overall}", expression::sign(*comparison))
            }
            Condition::Against(comparison, from, anchor) => {
                let mut at = self.fresh();
                *text += &self.anchor(anchor, &at)?;
                for pair in reading.route(*from, node).windows(2) {
                    for (_, step, _) in reading.neighbours(pair[0]).filter(|each| each.0 == pair[1])
                    {
                        let next = self.fresh();
                        *text +=
                            &self.step(&std::mem::replace(&mut at, next.clone()), step, &next)?;
                    }
                }
                format!("{key} {} {}", expression::sign(*comparison), keyed(&at))
            }
        })
    }
}
