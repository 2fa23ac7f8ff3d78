//! A reading in plain words, and the headings of its columns.

use super::pattern::Pattern;
use crate::mention::{Aggregate, Anchor, Comparison, Operand, Place, Quantity};
use crate::reading::{Condition, Measure, Test};
use crate::words::unit::seconds_in;
use pathloom_outline::{Nature, Step, Trait};
use pathloom_store::Result;
use pathloom_text::english::is_function_word;

/// The most names that are spelled out for one node.
const NAMES: usize = 3;

/// How a reading is told.
pub(crate) struct Wording {
    pub(crate) reading: String,
    pub(crate) columns: Vec<String>,
}

fn listed(items: &[String], word: &str) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} {word} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

fn ends_in_preposition(name: &str) -> bool {
    name.rsplit_once(' ').is_some_and(|(_, last)| is_function_word(last))
}

/// A link's name where a noun has to stand: without "has", and quoted if it is a verb.
fn as_noun(name: &str) -> String {
    let name = name.strip_prefix("has ").unwrap_or(name);
    if ends_in_preposition(name) { format!("‘{name}’") } else { name.into() }
}

impl Wording {
    pub(crate) fn of(pattern: &Pattern<'_, '_>) -> Result<Self> {
        let reading = pattern.reading;
        let columns = reading
            .columns
            .iter()
            .map(|&column| pattern.heading(column))
            .chain(pattern.added_columns().map(|(_, heading)| Ok(heading.into())))
            .collect::<Result<Vec<_>>>()?;
        let is_told = |column: &Measure| {
            *column != Measure::of(pattern.root) && !reading.each.contains(&column.node)
        };
        let counted = Measure { node: pattern.root, aggregate: Some(Aggregate::Count) };
        let asked = reading.columns[..reading.asked]
            .iter()
            .zip(&columns)
            .filter(|(column, _)| is_told(column));
        let asked: Vec<_> = asked
            .map(
                |(&column, heading)| {
                    if column == counted { "number".into() } else { heading.clone() }
                },
            )
            .collect();
        let mut text = pattern.phrase(pattern.root, None)?;
        if !asked.is_empty() && !reading.is_yes_no {
            let is_beside = reading.columns[..reading.asked].contains(&Measure::of(pattern.root))
                && !reading.each.contains(&pattern.root);
            let asked: Vec<_> = asked.iter().map(|heading| as_noun(heading)).collect();
            text = if is_beside {
                format!("{text}, with {}", listed(&asked, "and"))
            } else {
                format!("{} of {text}", listed(&asked, "and"))
            };
        }
        let filters = listed(&pattern.filters_in_words()?, "and");
        text.extend((!filters.is_empty()).then(|| format!(", only those with {filters}")));
        for &node in &reading.each {
            text += &format!(", for each {}", pattern.heading(Measure::of(node))?);
        }
        for test in reading.tests.iter().filter(|test| test.measure.aggregate.is_some()) {
            text += &format!(
                ", {} {} is {}",
                if test.is_alternative { "or" } else { "where" },
                pattern.heading(test.measure)?,
                pattern.condition(test)?
            );
        }
        if let Some(order) = reading.order {
            let (key, extreme) = (
                pattern.heading(order.measure)?,
                if order.descending { "greatest" } else { "least" },
            );
            text += &match order.top {
                Some(1) => format!(", with the {extreme} {key}"),
                Some(rows) => format!(", the {rows} with the {extreme} {key}"),
                None => format!(", by {key}, {extreme} first"),
            };
        }
        if reading.may_be_none.is_some() {
            text += ", which may be none";
        }
        Ok(match reading.is_yes_no {
            true => {
                Self { reading: format!("whether there is {text}"), columns: vec!["answer".into()] }
            }
            false => Self { reading: text, columns },
        })
    }
}

impl Pattern<'_, '_> {
    fn heading(&self, Measure { node, aggregate }: Measure) -> Result<String> {
        let word = aggregate.map_or("", |aggregate| {
            ["number of ", "total ", "average ", "least ", "greatest "][aggregate as usize]
        });
        let is_length = self.value_type(node) == Some(pathloom_outline::ValueType::Duration)
            && aggregate.is_some_and(|aggregate| aggregate != Aggregate::Count);
        let noun = self.noun(node)?;
        if let Some(period) = self.reading.nodes[node].period {
            return Ok(format!("{} of {noun}", period.name()));
        }
        let word =
            if noun == "total" && aggregate == Some(Aggregate::Sum) { "sum of " } else { word };
        Ok(format!("{word}{noun}{}", if is_length { " in minutes" } else { "" }))
    }

    fn names(&self, anchor: &Anchor) -> Result<String> {
        if let Some(part) = &anchor.part {
            return Ok(if anchor.terms.is_empty() {
                format!("“{part}”, which names nothing here")
            } else {
                format!("containing “{part}”")
            });
        }
        let mut names = Vec::new();
        for &term in anchor.terms.iter().take(4 * NAMES) {
            let name = format!("“{}”", self.context.labeler.label_of(term)?);
            names.extend((!names.contains(&name)).then_some(name));
        }
        if names.len() > NAMES {
            names.splice(NAMES.., ["others".into()]);
        }
        Ok(listed(&names, "or"))
    }

    /// Whether anything is said of a branch but that it is shown or ordered by.
    fn says_anything(&self, node: usize, first: usize) -> bool {
        let reading = self.reading;
        let mut branch = (0..reading.nodes.len())
            .filter(|&other| reading.route(node, other).get(1) == Some(&first));
        branch.any(|other| {
            let is_tested = reading.tests.iter().any(|test| test.measure == Measure::of(other));
            let is_measured = reading.measures().any(|measure| measure.node == other);
            reading.nodes[other].anchor.is_some()
                || is_tested
                || reading.negated.contains(&other)
                || reading.is_leaf(other) && (!is_measured || reading.is_yes_no)
                || self.nature(other) == Nature::Thing && !is_measured
        })
    }

    /// A node, with all that is said of it on the side away from `from`.
    fn phrase(&self, node: usize, from: Option<usize>) -> Result<String> {
        let (reading, own) = (self.reading, &self.reading.nodes[node]);
        let mut branches: Vec<_> = reading
            .neighbours(node)
            .filter(|each| Some(each.0) != from && self.says_anything(node, each.0))
            .collect();
        let is_plain =
            |other: usize| !reading.negated.contains(&other) && !reading.either.contains(&other);
        let owner = branches.iter().position(|&(other, step, _)| !step.forward && is_plain(other));
        let mut text = match (&own.anchor, owner) {
            (Some(anchor), _) if own.groups.is_empty() => self.names(anchor)?,
            (Some(anchor), _) => format!("{} {}", self.noun(node)?, self.names(anchor)?),
            (None, Some(at))
                if own.groups.is_empty()
                    && (from.is_none() || self.nature(node) == Nature::Thing) =>
            {
                let (owner, step, _) = branches.remove(at);
                self.as_object(node, owner, step)?
            }
            _ if from.is_some()
                && own.groups.is_empty()
                && reading.owner(node).is_some_and(|owner| Some(owner.0) == from) =>
            {
                String::new()
            }
            _ => self.noun(node)?,
        };
        for group in own.groups.iter().skip(1) {
            text += &format!(" that is also {}", self.group_name(group)?);
        }
        for (at, test) in
            reading.tests.iter().filter(|test| test.measure == Measure::of(node)).enumerate()
        {
            text += &format!(
                "{} {}",
                if at == 0 {
                    ""
                } else if test.is_alternative {
                    " or"
                } else {
                    " and"
                },
                self.condition(test)?
            );
        }
        for (at, &(other, step, _)) in branches.iter().enumerate() {
            let (info, is_negated) =
                (&self.context.outline[step.link], reading.negated.contains(&other));
            let (name, rest) = (
                self.context.labeler.relation_name(&[Step { forward: true, ..step }])?,
                if step.forward { self.phrase(other, Some(node))? } else { String::new() },
            );
            let joint = if at == 0 {
                ""
            } else if reading.either.contains(&other)
                && reading.either.contains(&branches[at - 1].0)
            {
                " or"
            } else {
                " and"
            };
            let clause = match (step.forward, is_negated) {
                (true, false)
                    if info.known.is(Trait::Content) && text.is_empty() && !rest.is_empty() =>
                {
                    rest
                }
                (true, false) if ends_in_preposition(&name) => {
                    let is_clause =
                        rest.is_empty() || rest.starts_with("with") || rest.starts_with("that ");
                    format!("{name} {}{rest}", if is_clause { "something " } else { "" })
                }
                (true, _) if rest.starts_with(&format!("{} of ", as_noun(&name))) => format!(
                    "{} the same {}",
                    if is_negated { "without" } else { "with" },
                    rest.replacen(
                        &format!("{} of ", as_noun(&name)),
                        &format!("{} as ", as_noun(&name)),
                        1
                    )
                ),
                (true, _) => format!(
                    "{} {} {rest}",
                    if is_negated { "without" } else { "with" },
                    name.strip_prefix("has ").unwrap_or(&name)
                ),
                (false, _) => format!(
                    "that is {}{}",
                    if is_negated { "not " } else { "" },
                    self.as_object(node, other, step)?
                ),
            };
            text += &format!("{joint} {}", clause.trim_end());
        }
        Ok(text.trim().into())
    }

    /// A node as the object of a relation, which is told through any helpers that only lead to it.
    fn as_object(&self, node: usize, mut owner: usize, step: Step) -> Result<String> {
        let (reading, mut steps, mut last) = (self.reading, vec![step.reversed()], node);
        let is_passed = |node: usize| {
            self.nature(node) == Nature::Helper
                && reading.neighbours(node).count() == 2
                && reading.nodes[node].groups.is_empty()
        };
        while let Some((above, link)) = reading
            .owner(owner)
            .filter(|above| is_passed(owner) && !reading.negated.contains(&above.0))
        {
            steps.insert(0, Step { link, forward: true });
            (last, owner) = (owner, above);
        }
        let name = self.context.labeler.relation_name(&steps)?;
        Ok(format!("{} of {}", as_noun(&name), self.phrase(owner, Some(last))?))
    }

    fn condition(&self, test: &Test) -> Result<String> {
        let is_time = test.measure.aggregate.is_none()
            && self
                .value_type(test.measure.node)
                .is_some_and(|value_type| value_type.is_temporal());
        let words = if is_time {
            ["before", "up to", "in", "from", "after", "not in"]
        } else {
            ["less than", "at most", "equal to", "at least", "more than", "other than"]
        };
        let word = |comparison: &Comparison| words[*comparison as usize];
        let spell = |quantity: &Quantity| match quantity {
            Quantity::Number(number) => number.to_string(),
            Quantity::Date(date) => date.clone(),
            Quantity::Duration(seconds) => {
                let units = ["years", "days", "hours", "minutes"].into_iter();
                let mut units = units.filter_map(|name| Some((name, seconds_in(name)?)));
                let (name, unit) =
                    units.find(|own| seconds % own.1 == 0.0).unwrap_or(("seconds", 1.0));
                format!(
                    "{} {}",
                    seconds / unit,
                    if *seconds == unit { name.trim_end_matches('s') } else { name }
                )
            }
        };
        Ok(match &test.condition {
            Condition::Compare(comparison, Operand::Quantity(quantity)) => {
                format!("{} {}", word(comparison), spell(quantity))
            }
            Condition::Compare(_, Operand::Range(low, high)) => {
                format!("from {} to {}", spell(low), spell(high))
            }
            Condition::Compare(comparison, Operand::Overall(Aggregate::Least)) => {
                format!("{} the least of all", word(comparison))
            }
            Condition::Compare(comparison, Operand::Overall(Aggregate::Greatest)) => {
                format!("{} the greatest of all", word(comparison))
            }
            Condition::Compare(comparison, _) => format!("{} the average", word(comparison)),
            Condition::Against(comparison, _, anchor) => {
                format!("{} that of {}", word(comparison), self.names(anchor)?)
            }
            Condition::Other(anchor) => format!("other than {}", self.names(anchor)?),
            Condition::Language(tag) => format!("in the language “{tag}”"),
            Condition::Contains(Place::Start, text) => format!("starting with “{text}”"),
            Condition::Contains(Place::End, text) => format!("ending with “{text}”"),
            Condition::Contains(Place::Anywhere, text) => format!("containing “{text}”"),
        })
    }
}
