//! `SERVICE`: one query to an endpoint that the operator allowed.

use super::Table;
use crate::algebra::Service;
use crate::context::Context;
use crate::remote::{Client, Failure, Settings};
use crate::slots::UNBOUND;
use foldhash::HashMap;
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use pathloom_store::{Error, ErrorKind, Result};

impl Context<'_> {
    pub(super) fn call(&self, service: &Service) -> Result<Table> {
        let answer = self.ask(service);
        self.budget.deadline.check()?;
        match answer {
            Err(error) if service.silent && error.kind() == ErrorKind::Io => {
                let mut table = Table::new(Vec::new(), self.budget.lease());
                table.push(&[], 1).map(|()| table)
            }
            answer => answer,
        }
    }

    fn ask(&self, service: &Service) -> Result<Table> {
        let settings = Settings {
            user_agent: self.options.user_agent.clone(),
            deadline: self.budget.deadline.clone(),
            // The reply and its rows are held together.
            most_bytes: self.budget.room() as u64 / 2,
            is_service: true,
        };
        let client =
            Client::new(&service.endpoint, settings).map_err(|it| Error::new(ErrorKind::Io, it))?;
        let failed = |failure: Failure| {
            let (address, cause) = (client.address(), client.describe(&failure));
            Error::new(ErrorKind::Io, format!("SERVICE <{address}> failed: {cause}"))
        };
        let variables = Vec::from_iter(service.variables.iter().map(String::as_str));
        let body = format!("WHERE {}", service.pattern);
        let reply = client.select(&service.prologue, ("*", &variables), &body).map_err(failed)?;
        if reply.is_capped && service.limit.is_none_or(|limit| limit > reply.rows.len()) {
            let rows = reply.rows.len();
            let cause =
                format!("it cut its answer off at {rows} rows (X-SPARQL-MaxRows); ask it for less");
            return Err(failed(cause.into()));
        }
        let mut table = Table::new(service.slots.clone(), self.budget.lease());
        // The endpoint's blank nodes are none of the store's, whatever their labels.
        let mut blanks = HashMap::<BlankNode, BlankNode>::default();
        for row in reply.rows {
            self.budget.spend(64)?;
            let row = row.into_iter().map(|cell| match cell {
                Some(Term::BlankNode(node)) => self.terms.intern(&*blanks.entry(node).or_default()),
                Some(term) if is_valid(&term) => self.terms.intern(&term),
                Some(term) => {
                    Err(failed(format!("its answer has {term}, which is not valid").into()))
                }
                None => Ok(UNBOUND),
            });
            table.push(&row.collect::<Result<Vec<_>>>()?, 1)?;
        }
        Ok(table)
    }
}

fn is_valid(term: &Term) -> bool {
    match term {
        Term::NamedNode(iri) => NamedNode::new(iri.as_str()).is_ok(),
        Term::Literal(literal) => match literal.language() {
            Some(tag) => Literal::new_language_tagged_literal("", tag).is_ok(),
            None => {
                NamedNode::new(literal.datatype().as_str()).is_ok()
                    && literal.datatype() != oxrdf::vocab::rdf::LANG_STRING
            }
        },
        Term::BlankNode(_) => true,
    }
}
