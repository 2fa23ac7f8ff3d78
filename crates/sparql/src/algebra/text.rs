//! Jena's `text:query`. The search runs before planning, so its matches are counted like any table.

use super::{Operator, Pattern, Translator};
use crate::context::Context;
use crate::eval::Table;
use crate::slots::{Place, Slot, UNBOUND};
use foldhash::HashMap;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use pathloom_store::{Error, ErrorKind, Order, Result, TermId, Triple};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::ops::ControlFlow;
use std::rc::Rc;

const TEXT_QUERY: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://jena.apache.org/text#query");

/// The most matches of a search that names no limit, as in Jena.
const DEFAULT_LIMIT: usize = 10_000;

struct Search<'a> {
    properties: Vec<&'a NamedNode>,
    words: &'a str,
    language: Option<&'a str>,
    limit: usize,
}

/// A statement that matches.
#[derive(Clone, Copy)]
struct Match {
    subject: TermId,
    score: f32,
    literal: TermId,
    graph: TermId,
    property: TermId,
}

pub(super) fn is_search(triple: &TriplePattern) -> bool {
    has_predicate(triple, TEXT_QUERY)
}

fn has_predicate(triple: &TriplePattern, predicate: NamedNodeRef<'_>) -> bool {
    matches!(&triple.predicate, NamedNodePattern::NamedNode(iri) if *iri == predicate)
}

fn usage() -> Error {
    Error::invalid(
        "text:query is written `?s text:query \"words\"` or \
         `(?s ?score ?literal ?graph ?property) text:query (property \"words\" limit)`, with constants on the right",
    )
}

/// The members of the list at `head`, whose triples are taken out, or else `head` alone.
fn members<'a>(
    head: &'a TermPattern,
    triples: &mut Vec<&'a TriplePattern>,
) -> Vec<&'a TermPattern> {
    let mut take = |node: &TermPattern, predicate| {
        let at = triples.iter().position(|t| t.subject == *node && has_predicate(t, predicate))?;
        Some(&triples.remove(at).object)
    };
    let (mut members, mut node) = (Vec::new(), Some(head));
    while let Some(cell @ TermPattern::BlankNode(_)) = node {
        members.extend(take(cell, rdf::FIRST));
        node = take(cell, rdf::REST);
    }
    if members.is_empty() { vec![head] } else { members }
}

fn arguments<'a>(written: &[&'a TermPattern]) -> Result<Search<'a>> {
    let properties: Vec<_> = written
        .iter()
        .map_while(|term| if let TermPattern::NamedNode(iri) = term { Some(iri) } else { None })
        .collect();
    let mut rest = written[properties.len()..].iter().map(|term| match term {
        TermPattern::Literal(literal) => Ok(literal),
        _ => Err(usage()),
    });
    let words = rest.next().ok_or_else(usage)??;
    let (mut language, mut limit) = (words.language(), DEFAULT_LIMIT);
    for literal in rest {
        let literal = literal?;
        if literal.datatype() == xsd::INTEGER {
            limit = literal.value().parse().map_err(|_| usage())?;
        } else {
            language = Some(literal.value().strip_prefix("lang:").ok_or_else(usage)?);
        }
    }
    Ok(Search { properties, words: words.value(), language, limit })
}

impl Translator<'_> {
    /// Takes the searches and their lists out of `triples`, and runs them.
    pub(super) fn text_searches(
        &mut self,
        triples: &mut Vec<&TriplePattern>,
    ) -> Result<Vec<Pattern>> {
        let mut tables = Vec::new();
        while let Some(at) = triples.iter().position(|triple| is_search(triple)) {
            let (triple, earlier) = (triples.remove(at), triples[..at].to_vec());
            let outputs = members(&triple.subject, triples);
            let search = arguments(&members(&triple.object, triples))?;
            if outputs.len() > 5 {
                return Err(usage());
            }
            let places: Vec<_> =
                outputs.iter().map(|term| self.place(term)).collect::<Result<_>>()?;
            let is_named = |each: &&TriplePattern| {
                triples.contains(each) && [&each.subject, &each.object].contains(&outputs[0])
            };
            let is_given = |slot: Slot| self.given.contains(slot);
            let is_bound = places[0].slot().is_some_and(is_given) || earlier.iter().any(is_named);
            let table =
                Rc::new(self.tabulate(&places, &self.matches(&search, &places, is_bound)?)?);
            tables.push(Operator::Values { table, origin: "text search" }.into());
        }
        Ok(tables)
    }

    /// The best matches. As in Jena, which searches anew for each row, the limit is for each graph
    /// inside `GRAPH`, and for each subject if that `is_bound` by what comes before.
    fn matches(&self, search: &Search<'_>, places: &[Place], is_bound: bool) -> Result<Vec<Match>> {
        let Context { terms, snapshot, budget, options, .. } = self.context;
        let index = options.text.ok_or_else(|| {
            Error::new(ErrorKind::Unsupported, "text:query needs a store with a text index")
        })?;
        let properties: Vec<_> =
            search.properties.iter().map(|&iri| terms.intern(iri)).collect::<Result<_>>()?;
        let (mut matches, mut lease) = (Vec::new(), budget.lease());
        let (mut counts, is_one_list) =
            (HashMap::<_, usize>::default(), !is_bound && self.graph.is_none());
        let fits =
            |at: usize, id| places.get(at).and_then(|it| it.term()).is_none_or(|term| term == id);
        index.search(search.words, search.limit.min(DEFAULT_LIMIT), &mut |literal, score| {
            let is_foreign = search
                .language
                .map_or(Ok(false), |tag| self.is_in_language(literal, tag).map(|is| !is))?;
            for triple in
                snapshot.scan(Order::Ops, &[literal])?.filter(|_| !is_foreign && fits(2, literal))
            {
                let triple = triple?;
                budget.tick()?;
                if !(properties.is_empty() || properties.contains(&triple.p))
                    || !fits(0, triple.s)
                    || !fits(4, triple.p)
                {
                    continue;
                }
                for graph in self
                    .graphs_to_report(triple, places.len() > 3)?
                    .into_iter()
                    .filter(|&it| fits(3, it))
                {
                    let count = counts
                        .entry((is_bound.then_some(triple.s), self.graph.map(|_| graph)))
                        .or_default();
                    if *count < search.limit {
                        *count += 1;
                        lease.grow(size_of::<Match>())?;
                        lease.push(
                            &mut matches,
                            Match { subject: triple.s, score, literal, graph, property: triple.p },
                        )?;
                    }
                }
                if is_one_list && matches.len() >= search.limit {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        matches.sort_by(|a, b| b.score.total_cmp(&a.score));
        Ok(matches)
    }

    /// The graphs that have a triple and that the search looks into; just one, unless it matters.
    fn graphs_to_report(&self, triple: Triple, is_asked: bool) -> Result<Vec<TermId>> {
        let (dataset, is_within) = (&self.context.dataset, self.graph.is_some());
        let mut graphs = self.context.snapshot.graphs_of(triple)?;
        graphs.retain(
            |&graph| if is_within { dataset.admits(graph) } else { dataset.is_searched(graph) },
        );
        graphs.truncate(if is_within || is_asked { usize::MAX } else { 1 });
        Ok(graphs)
    }

    fn is_in_language(&self, literal: TermId, tag: &str) -> Result<bool> {
        Ok(matches!(&self.context.terms.decode(literal)?.term, Term::Literal(literal)
            if literal.language().unwrap_or("none").eq_ignore_ascii_case(tag)))
    }

    fn tabulate(&self, places: &[Place], matches: &[Match]) -> Result<Table> {
        let active = self.graph.and_then(Place::slot);
        let slots = places.iter().filter_map(|place| place.slot()).chain(active).collect();
        let mut table = Table::new(slots, self.context.budget.lease());
        let mut seen = self.context.row_set(2);
        for &Match { subject, score, literal, graph, property } in matches {
            // Without the literal, a subject that matches twice is one solution, at its best score.
            if places.len() < 3 && !seen.insert(&[subject, active.map_or(subject, |_| graph)])?.1 {
                continue;
            }
            let score = match places.len() {
                1 => subject,
                _ => self.context.terms.intern(&Literal::from(score))?,
            };
            let named = if graph == TermId::DEFAULT_GRAPH { UNBOUND } else { graph };
            let cells = places.iter().zip([subject, score, literal, named, property]);
            if cells.clone().all(|(place, id)| place.term().is_none_or(|term| term == id)) {
                let row = cells.filter_map(|(place, id)| place.slot().map(|_| id));
                table.push(&Vec::from_iter(row.chain(active.map(|_| graph))), 1)?;
            }
        }
        Ok(table)
    }
}
