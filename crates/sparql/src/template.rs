//! The statements that `CONSTRUCT`, `DELETE` and `INSERT` make of each solution.

use crate::algebra::Translator;
use crate::context::Context;
use crate::eval::Row;
use crate::plan::{Demand, Repeats};
use crate::slots::{Place, Slots, UNBOUND};
use oxrdf::BlankNode;
use pathloom_store::{Kind, Result, TermId};
use spargebra::term::{GraphNamePattern, TermPattern, TriplePattern};

#[derive(Clone, Copy)]
enum Part {
    Place(Place),
    /// The template's own blank node of this number, which is new in each solution.
    Blank(usize),
}

/// A term of a statement that was made.
#[derive(Clone, Copy)]
pub(crate) enum Made {
    Id(TermId),
    Blank(usize),
}

#[derive(Default)]
pub(crate) struct Template {
    statements: Vec<[Part; 4]>,
    blanks: foldhash::HashMap<BlankNode, usize>,
}

impl Template {
    pub(crate) fn add(
        &mut self,
        translator: &mut Translator<'_>,
        triple: &TriplePattern,
        graph: &GraphNamePattern,
    ) -> Result<()> {
        let mut part = |term: &TermPattern| match term {
            TermPattern::BlankNode(node) => {
                let next = self.blanks.len();
                Ok(Part::Blank(*self.blanks.entry(node.clone()).or_insert(next)))
            }
            term => translator.place(term).map(Part::Place),
        };
        let graph = match graph {
            GraphNamePattern::NamedNode(iri) => part(&iri.clone().into())?,
            GraphNamePattern::Variable(variable) => part(&variable.clone().into())?,
            GraphNamePattern::DefaultGraph => Part::Place(Place::Term(TermId::DEFAULT_GRAPH)),
        };
        let predicate = part(&triple.predicate.clone().into())?;
        let statement = [part(&triple.subject)?, predicate, part(&triple.object)?, graph];
        self.statements.push(statement);
        Ok(())
    }

    /// The number of its blank nodes.
    pub(crate) fn blanks(&self) -> usize {
        self.blanks.len()
    }

    /// What some templates need of the solutions.
    pub(crate) fn demand(templates: &[&Self]) -> Demand {
        let parts = templates.iter().flat_map(|template| template.statements.iter().flatten());
        let slot = |part: &Part| if let Part::Place(place) = part { place.slot() } else { None };
        let fresh = templates.iter().any(|template| template.blanks() > 0);
        let repeats = if fresh { Repeats::Streamed } else { Repeats::Ignored };
        Demand::new(parts.filter_map(slot).collect::<Slots>(), repeats)
    }

    /// How often to fill it in for a solution of this weight.
    pub(crate) fn times(&self, weight: u64) -> u64 {
        if self.blanks.is_empty() { 1 } else { weight }
    }

    /// Calls `visit` with each statement that is complete and is valid RDF.
    pub(crate) fn fill(
        &self,
        context: &Context<'_>,
        row: &Row,
        mut visit: impl FnMut([Made; 4]) -> Result<()>,
    ) -> Result<()> {
        let kind = |made| match made {
            Made::Id(UNBOUND) => Ok(Kind::Iri),
            Made::Id(id) => context.terms.kind(id),
            Made::Blank(_) => Ok(Kind::Blank),
        };
        for statement in &self.statements {
            context.budget.spend(4)?;
            let made = statement.map(|part| match part {
                Part::Place(place) => place.value(row).map(Made::Id),
                Part::Blank(number) => Some(Made::Blank(number)),
            });
            if let [Some(s), Some(p), Some(o), Some(graph)] = made
                && kind(s)? != Kind::Literal
                && kind(p)? == Kind::Iri
                && kind(graph)? != Kind::Literal
            {
                visit([s, p, o, graph])?;
            }
        }
        Ok(())
    }
}
