//! Jena's `text:query`. The search runs before planning, so its matches are counted like any table.

use super::{Operator, Pattern, Translator};
use crate::eval::Table;
use crate::slots::Place;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use pathloom_store::{Error, ErrorKind, Result, TermId};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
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

pub(super) fn is_search(triple: &TriplePattern) -> bool {
    has_predicate(triple, TEXT_QUERY)
}

fn has_predicate(triple: &TriplePattern, predicate: NamedNodeRef<'_>) -> bool {
    matches!(&triple.predicate, NamedNodePattern::NamedNode(iri) if *iri == predicate)
}

fn usage() -> Error {
    Error::invalid(
        "text:query is written `?s text:query \"words\"` or \
         `(?s ?score ?literal) text:query (property \"words\" limit)`, with constants on the right",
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
            let triple = triples.remove(at);
            let outputs = members(&triple.subject, triples);
            let search = arguments(&members(&triple.object, triples))?;
            if outputs.len() > 3 {
                return Err(usage());
            }
            let places: Vec<_> =
                outputs.into_iter().map(|term| self.place(term)).collect::<Result<_>>()?;
            let table = Rc::new(self.tabulate(&places, &self.matches(&search)?)?);
            tables.push(Operator::Values { table, origin: "text search" }.into());
        }
        Ok(tables)
    }

    fn matches(&self, search: &Search<'_>) -> Result<Vec<(TermId, f32, TermId)>> {
        let terms = &self.context.terms;
        let index = self.context.options.text.ok_or_else(|| {
            Error::new(ErrorKind::Unsupported, "text:query needs a store with a text index")
        })?;
        let mut properties: Vec<_> = search
            .properties
            .iter()
            .map(|&iri| terms.intern(iri).map(Some))
            .collect::<Result<_>>()?;
        if properties.is_empty() {
            properties.push(None);
        }
        properties.retain(|property| property.is_none_or(|id| terms.is_stored(id)));
        // The index knows no languages, so ask for more than will be kept.
        let asked = search.limit.max(search.language.map_or(0, |_| DEFAULT_LIMIT));
        let asked = asked.min(self.context.snapshot.manifest.counts.triples as usize);
        let mut matches = Vec::new();
        for property in properties.into_iter().filter(|_| asked > 0) {
            self.context.budget.deadline.check()?;
            for found in index.search(search.words, property, asked)? {
                if search.language.map_or(Ok(true), |tag| self.is_in_language(found.2, tag))? {
                    matches.push(found);
                }
            }
        }
        matches.sort_by(|a, b| b.1.total_cmp(&a.1));
        matches.truncate(search.limit);
        Ok(matches)
    }

    fn is_in_language(&self, literal: TermId, tag: &str) -> Result<bool> {
        Ok(matches!(&self.context.terms.decode(literal)?.term, Term::Literal(literal)
            if literal.language().unwrap_or("none").eq_ignore_ascii_case(tag)))
    }

    fn tabulate(&self, places: &[Place], matches: &[(TermId, f32, TermId)]) -> Result<Table> {
        let slots = places.iter().filter_map(|place| place.slot()).collect();
        let mut table = Table::new(slots, self.context.budget.lease());
        let mut subjects = self.context.row_set(1);
        for &(subject, score, literal) in matches {
            // Without the literal, a subject that matches twice is one solution, at its best score.
            if places.len() < 3 && !subjects.insert(&[subject])?.1 {
                continue;
            }
            let score = match places.len() {
                1 => subject,
                _ => self.context.terms.intern(&Literal::from(score))?,
            };
            let cells = places.iter().zip([subject, score, literal]);
            if cells.clone().all(|(place, id)| place.term().is_none_or(|term| term == id)) {
                let row = cells.filter_map(|(place, id)| place.slot().map(|_| id));
                table.push(&row.collect::<Vec<_>>(), 1)?;
            }
        }
        Ok(table)
    }
}
