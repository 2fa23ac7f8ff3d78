//! The answers of a reading: for each of its first rows, the triples that prove it.

use super::pattern::{Pattern, indented, variable_name};
use super::table::Cell;
use super::table::each_row;
use super::{Answer, Match, MatchKind, Select, Table, likelihood};
use crate::mention::{Meaning, Mentions};
use pathloom_outline::Purpose;
use pathloom_sparql::{Value, iri_of_id};
use pathloom_store::{Order, Result, TermId, Triple};
use pathloom_text::words::own_text;
use std::ops::ControlFlow;

/// The most work for finding the evidence of all rows.
const WORK: u64 = 2_000_000;

/// The term of each node in one solution of a pattern.
type Witness = Vec<Option<TermId>>;

/// The evidence for the first `limit` rows, or for one `row`. For a count or a total that stands
/// alone, it is that for the first `limit` things in it.
pub(crate) fn evidence(
    pattern: &Pattern<'_, '_>,
    select: &Select,
    table: &Table,
    mentions: &Mentions,
    (row, limit): (Option<usize>, usize),
) -> Result<Vec<Answer>> {
    let (context, reading) = (pattern.context, pattern.reading);
    let projection = pattern.variables.iter().enumerate().filter(|&(node, _)| {
        node >= reading.nodes.len() || pattern.constant(node).is_none() && !reading.is_negated(node)
    });
    let projection: Vec<_> = projection.map(|(_, variable)| variable.as_str()).collect();
    let constants = (0..reading.nodes.len()).filter(|&node| !reading.is_negated(node));
    let constants = constants.filter_map(|node| Some((node, pattern.constant(node)?)));
    let constants = constants.map(|(node, term)| {
        Ok(format!("({} AS {})", context.graph.term(term)?, pattern.variables[node]))
    });
    // A thing that stands for those that point at it is an entity of the answer too.
    let groups = reading.nodes.iter().flat_map(|node| &node.groups);
    let categories = groups.filter(|group| {
        group.link.is_some_and(|link| context.outline[link].purpose != Purpose::Class)
    });
    let categories = categories.filter_map(|group| group.namesake).enumerate().map(|(at, term)| {
        let name = variable_name(&format!("category {at}"), &pattern.variables);
        Ok(format!("({} AS {name})", context.graph.term(term)?))
    });
    let constants = constants.chain(categories).collect::<Result<Vec<_>>>()?;
    let all = [projection.join(" "), constants.join(" ")].join(" ");
    let sparql =
        format!("SELECT DISTINCT {} WHERE {{\n{}}}\n", all.trim_end(), indented(&select.body));
    let mut answers = Vec::new();
    for witness in witnesses(pattern, select, table, row, limit)? {
        let (mut answer, mut shape) =
            (pattern.answer(&witness, mentions)?, crc32fast::Hasher::new());
        shape.update(sparql.as_bytes());
        for &entity in &answer.entities {
            shape.update(&context.labeler.class(entity)?.unwrap_or_default().0.to_le_bytes());
        }
        (answer.shape, answer.sparql) = (format!("{:08x}", shape.finalize()), sparql.clone());
        answers.push(answer);
    }
    Ok(answers)
}

fn witnesses(
    pattern: &Pattern<'_, '_>,
    select: &Select,
    table: &Table,
    row: Option<usize>,
    limit: usize,
) -> Result<Vec<Witness>> {
    let reading = pattern.reading;
    let places = row.map_or(0..limit, |row| row..row.saturating_add(1));
    let places = places.start..places.end.min(table.len());
    let keys = reading
        .columns
        .iter()
        .enumerate()
        .filter(|(_, column)| column.aggregate.is_none() && !reading.is_yes_no);
    let keys: Vec<_> = keys.map(|(at, column)| (at, column.node)).collect();
    let has_keys = !keys.is_empty();
    // One number stands for many things, and each of them is evidence.
    let is_many = !has_keys || row.is_some() && reading.is_grouped();
    let (periods, mut keys): (Vec<_>, Vec<_>) =
        keys.into_iter().partition(|key| reading.nodes[key.1].period.is_some());
    keys.extend((reading.columns.len()..).zip(pattern.added_columns().map(|own| own.0)));
    let rows =
        places.clone().map(|row| Vec::from_iter(keys.iter().map(|key| table.term(row, key.0))));
    let rows: Vec<_> = rows.filter(|_| has_keys).collect();
    let text = |cell: Cell<'_>| match cell {
        Cell::Stored(term) => own_text(&pattern.context.graph.term(term).ok()?).map(String::from),
        Cell::Computed(spelling) => own_text(spelling).map(String::from),
    };
    let is_in_periods = |witness: &Witness, row: usize| {
        periods.iter().all(|&(column, node)| {
            let period = table.cell(places.start + row, column).and_then(text);
            match (witness[node].map(Cell::Stored).and_then(text), period) {
                (Some(date), Some(period)) => date.starts_with(&period),
                (date, period) => date == period,
            }
        })
    };
    let cell = |term: &Option<TermId>| term.map_or("UNDEF".into(), iri_of_id);
    // A value that may be missing would stay bound for the things that lack it.
    let bound: Vec<_> = (0..keys.len()).filter(|&at| pattern.is_always_bound(keys[at].1)).collect();
    let spell =
        |each: &dyn Fn(usize) -> String| Vec::from_iter(bound.iter().map(|&at| each(at))).join(" ");
    let values = rows.iter().map(|row| format!("({})", spell(&|at| cell(&row[at]))));
    let variables = spell(&|at| pattern.variables[keys[at].1].clone());
    let values = if bound.is_empty() {
        String::new()
    } else {
        format!("VALUES ({variables}) {{ {} }}\n", values.collect::<String>())
    };
    let sparql =
        format!("SELECT {} WHERE {{\n{values}{}}}", pattern.variables.join(" "), select.body);
    let mut found: Vec<Option<Witness>> = vec![None; if is_many { 0 } else { rows.len() }];
    let measured = reading.measures().find(|own| own.aggregate.is_some()).filter(|_| has_keys);
    let measured = measured.or(reading.columns.first().copied()).map_or(reading.focus, |column| {
        reading
            .owner(column.node)
            .filter(|_| pattern.value_type(column.node).is_some())
            .map_or(column.node, |owner| owner.0)
    });
    if limit > 0 && !places.is_empty() {
        each_row(pattern.context, &sparql, WORK, |row| {
            let term = |(node, value): (usize, &Value)| {
                if let Value::Stored(term) = value { Some(*term) } else { pattern.constant(node) }
            };
            let witness: Witness = row.iter().enumerate().map(term).collect();
            let place = (0..rows.len()).find(|&at| {
                keys.iter().zip(&rows[at]).all(|(key, term)| witness[key.1] == *term)
                    && is_in_periods(&witness, at)
            });
            if is_many {
                let is_new =
                    found.iter().flatten().all(|other| other[measured] != witness[measured]);
                found.extend((is_new && (!has_keys || place.is_some())).then_some(Some(witness)));
            } else if let Some(at) = place {
                found[at].get_or_insert(witness);
            }
            let is_done =
                if is_many { found.len() == limit } else { found.iter().all(Option::is_some) };
            if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
    }
    Ok(found.into_iter().map_while(|witness| witness).collect())
}

impl Pattern<'_, '_> {
    /// Whether every solution has a term for the variable at some place.
    fn is_always_bound(&self, node: usize) -> bool {
        let reading = self.reading;
        node < reading.nodes.len()
            && reading.route(self.root, node).windows(2).all(|pair| {
                !self.is_optional(pair[0], pair[1])
                    && !reading.either.contains(&pair[1])
                    && reading.may_be_none != Some(pair[1])
            })
    }

    fn answer(&self, witness: &Witness, mentions: &Mentions) -> Result<Answer> {
        let (context, reading) = (self.context, self.reading);
        let first = reading.parts.iter().find(|part| {
            reading.nodes[part.node].anchor.is_some()
                && !reading.is_negated(part.node)
                && reading.either.is_empty()
        });
        let (mut triples, mut entities, mut matched) =
            (Vec::new(), Vec::new(), vec![[None; 2]; reading.nodes.len()]);
        let mut open = vec![(first.map_or(self.root, |part| part.node), None, Vec::new())];
        while let Some((node, from, mut found)) = open.pop() {
            let Some(term) = witness[node] else { continue };
            let (own, mut classes) = (&reading.nodes[node], Vec::new());
            let names = own
                .anchor
                .iter()
                .flat_map(|anchor| &anchor.names)
                .map(|name| self.chain(term, &name.predicates, name.literal));
            let name = names
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .find(|chain| !chain.is_empty())
                .unwrap_or_default();
            matched[node][0] = Some(name.last().map_or(term, |triple| triple.o));
            found.extend(name);
            for group in &own.groups {
                let membership = group.membership(context, term)?;
                matched[node][1] = membership.last().map(|triple| triple.o);
                classes.extend(matched[node][1].filter(|_| {
                    group.link.is_some_and(|link| context.outline[link].purpose == Purpose::Class)
                }));
                found.extend(membership);
            }
            let ends = found
                .iter()
                .filter(|triple| !context.outline.encoding().is_on_property(triple.p))
                .flat_map(|triple| [triple.s, triple.o]);
            for end in ends.chain([term]).filter(|end| !classes.contains(end)) {
                entities
                    .extend((!context.is_literal(end)? && !entities.contains(&end)).then_some(end));
            }
            found
                .into_iter()
                .for_each(|triple| triples.extend((!triples.contains(&triple)).then_some(triple)));
            for (other, step, _) in reading
                .neighbours(node)
                .filter(|each| Some(each.0) != from && !reading.negated.contains(&each.0))
            {
                let Some(end) = witness[other] else { continue };
                let [s, o] = if step.forward { [term, end] } else { [end, term] };
                let links =
                    [step.link].into_iter().chain(reading.nodes[other].other_links.iter().copied());
                let edges = links.map(|link| {
                    context.outline.encoding().triples(
                        context.graph,
                        s,
                        context.outline[link].link,
                        o,
                    )
                });
                let edge =
                    edges.collect::<Result<Vec<_>>>()?.into_iter().find(|edge| !edge.is_empty());
                open.extend(edge.map(|edge| (other, Some(node), edge)));
            }
        }
        for triple in self.branch_triples(witness)? {
            triples.extend((!triples.contains(&triple)).then_some(triple));
            for end in [triple.s, triple.o] {
                entities
                    .extend((!context.is_literal(end)? && !entities.contains(&end)).then_some(end));
            }
        }
        let matches = reading.parts.iter().filter_map(|part| {
            let mention = &mentions.all[part.mention];
            let (term, kind) = match mention.meaning {
                Meaning::Link(link, _) => {
                    (context.outline[link].link.predicate, MatchKind::Predicate)
                }
                Meaning::Kind(_) => (matched[part.node][1]?, MatchKind::Class),
                _ => (matched[part.node][0]?, MatchKind::Value),
            };
            Some(Match { words: mentions.query.spell(mention.words()), term, kind })
        });
        let (score, matches, unmatched) = (
            likelihood(reading.score),
            matches.collect(),
            mentions.unmatched(reading.used, &reading.mentions()),
        );
        Ok(Answer {
            score,
            entities,
            triples,
            matches,
            unmatched,
            shape: String::new(),
            sparql: String::new(),
        })
    }

    /// The triples that lead from `start` to `end` by some predicates, if any do.
    fn chain(&self, start: TermId, predicates: &[TermId], end: TermId) -> Result<Vec<Triple>> {
        let (graph, [p, rest @ ..]) = (self.context.graph, predicates) else {
            return Ok(Vec::new());
        };
        if rest.is_empty() {
            let triple = Triple { s: start, p: *p, o: end };
            return Ok(Vec::from_iter(graph.contains(triple)?.then_some(triple)));
        }
        for triple in graph.scan(Order::Spo, &[start, *p])? {
            let triple = triple?;
            let onward = self.chain(triple.o, rest, end)?;
            if !onward.is_empty() {
                return Ok([vec![triple], onward].concat());
            }
        }
        Ok(Vec::new())
    }
}
