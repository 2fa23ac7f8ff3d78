//! `SERVICE`: one request to an endpoint that the operator allowed.

use super::Table;
use crate::algebra::Service;
use crate::context::Context;
use crate::http::agent;
use crate::slots::UNBOUND;
use foldhash::HashMap;
use oxrdf::{BlankNode, Term};
use pathloom_store::{Error, ErrorKind, Result};
use sparesults::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use std::fmt::Display;
use std::io::Read;

const ACCEPT: &str = "application/sparql-results+json, application/sparql-results+xml;q=0.9";

fn failure(service: &Service, cause: impl Display) -> Error {
    Error::new(ErrorKind::Io, format!("SERVICE <{}> failed: {cause}", service.endpoint))
}

impl Context<'_> {
    pub(super) fn call(&self, service: &Service) -> Result<Table> {
        let answer =
            self.request(service).and_then(|(format, body)| self.read(service, format, body));
        self.budget.deadline.check()?;
        match answer {
            Err(error) if service.silent && error.kind() == ErrorKind::Io => {
                let mut table = Table::new(Vec::new(), self.budget.lease());
                table.push(&[], 1).map(|()| table)
            }
            answer => answer,
        }
    }

    fn request(&self, service: &Service) -> Result<(QueryResultsFormat, impl Read + use<>)> {
        // A redirect could lead to an endpoint that is not allowed.
        let agent = agent(&service.endpoint, self.budget.deadline.remaining(), 0);
        let request = agent.post(&service.endpoint).header("Accept", ACCEPT);
        let response =
            request.send_form([("query", &service.query)]).map_err(|e| failure(service, e))?;
        if !response.status().is_success() {
            return Err(failure(service, format!("it answered {}", response.status())));
        }
        let body = response.into_body();
        let format = body.mime_type().and_then(QueryResultsFormat::from_media_type);
        let format = format.ok_or_else(|| failure(service, "its answer is no SPARQL result"))?;
        Ok((format, body.into_with_config().limit(self.budget.room() as u64).reader()))
    }

    fn read(
        &self,
        service: &Service,
        format: QueryResultsFormat,
        body: impl Read,
    ) -> Result<Table> {
        let parser = QueryResultsParser::from_format(format).for_reader(body);
        let ReaderQueryResultsParserOutput::Solutions(solutions) =
            parser.map_err(|error| failure(service, error))?
        else {
            return Err(failure(service, "its answer has no rows"));
        };
        let mut table = Table::new(service.slots.clone(), self.budget.lease());
        // The endpoint's blank nodes are none of the store's, whatever their labels.
        let mut blanks = HashMap::<BlankNode, BlankNode>::default();
        for solution in solutions {
            self.budget.spend(64)?;
            let solution = solution.map_err(|error| failure(service, error))?;
            let row = service.variables.iter().map(|name| match solution.get(name.as_str()) {
                Some(Term::BlankNode(node)) => {
                    self.terms.intern(&*blanks.entry(node.clone()).or_default())
                }
                Some(term) => self.terms.intern(term),
                None => Ok(UNBOUND),
            });
            table.push(&row.collect::<Result<Vec<_>>>()?, 1)?;
        }
        Ok(table)
    }
}
