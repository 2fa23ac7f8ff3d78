//! Copying the default graph of a SPARQL endpoint.
//!
//! Triples without blank nodes come in ordered pages. A blank node's label means something only
//! within one response, so all triples with blank nodes come in a single one. Each part is
//! checked against the endpoint's own count.

mod client;

use crate::{Error, ErrorKind, Input, Result};
use client::{Client, Failure};
use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use sparesults::QuerySolution;
use std::io::{self, Cursor, Read};

/// The rows to ask for at a time. An endpoint may give fewer.
const PAGE: u64 = 50_000;

const GROUND: &str = "{ ?s ?p ?o FILTER(!isBlank(?s) && !isBlank(?o)) }";
const BLANK: &str = "{ ?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) }";
/// Ordering by `?o` would compare values, and leave `1` and `01` in either order.
const ORDER: &str = "ORDER BY ?s ?p STR(?o) LANG(?o) DATATYPE(?o)";

impl Input {
    /// The default graph of the SPARQL endpoint at an `http` or `https` URL, which is not asked
    /// until the load begins. A user name and password in the URL are sent as basic
    /// authentication. The load fails unless the copy has as many triples as the endpoint counts.
    pub fn endpoint(url: &str) -> Result<Self> {
        let client = Client::new(url)?;
        let name = format!("{} (a SPARQL endpoint)", client.address());
        Ok(Self::reader(&name, Download { client, stage: Stage::Count, lines: Cursor::default() }))
    }
}

enum Stage {
    Count,
    Pages(Paging),
    Blanks,
    Done,
    Failed(String),
}

struct Paging {
    total: u64,
    copied: u64,
    /// Each page begins with the last row of the one before, which shows that the order held.
    last: Option<String>,
    /// Whether the order is given in a subquery. Virtuoso pages no other way past 10,000 rows.
    is_nested: bool,
}

/// The endpoint's triples as N-Triples.
struct Download {
    client: Client,
    stage: Stage,
    lines: Cursor<String>,
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.lines.read(buffer)?;
            match &self.stage {
                _ if read > 0 || buffer.is_empty() => return Ok(read),
                Stage::Done => return Ok(0),
                Stage::Failed(cause) => return Err(Error::new(ErrorKind::Io, cause).into()),
                _ => match self.fetch() {
                    Ok(lines) => self.lines = Cursor::new(lines.concat()),
                    Err(failure) => self.stage = Stage::Failed(self.client.describe(&failure)),
                },
            }
        }
    }
}

impl Download {
    fn fetch(&mut self) -> Result<Vec<String>, Failure> {
        let client = &self.client;
        match &mut self.stage {
            Stage::Count => {
                let total = count(client, GROUND)?;
                self.stage =
                    Stage::Pages(Paging { total, copied: 0, last: None, is_nested: false });
            }
            Stage::Pages(paging) => match paging.next(client)? {
                Some(lines) => return Ok(lines),
                None => self.stage = Stage::Blanks,
            },
            Stage::Blanks => {
                self.stage = Stage::Done;
                return blanks(client);
            }
            Stage::Done | Stage::Failed(_) => {}
        }
        Ok(Vec::new())
    }
}

impl Paging {
    /// The next triples. It asks past the count too, in case the count was cut short.
    fn next(&mut self, client: &Client) -> Result<Option<Vec<String>>, Failure> {
        let (mut lines, total) = (self.page(client)?, self.total);
        if self.last.is_some() && !lines.is_empty() && Some(lines.remove(0)) != self.last {
            return Err(Failure::from(format!(
                "its pages do not join up after {} of {total} triples: it does not keep to \
                 ORDER BY and OFFSET, or its data is changing",
                self.copied
            )));
        }
        self.copied += lines.len() as u64;
        if self.copied > total {
            return Err(miscount(total, self.copied));
        }
        if let Some(last) = lines.last() {
            self.last = Some(last.clone());
            return Ok(Some(lines));
        }
        match count(client, GROUND)? {
            now if now != total => Err(miscount(total, now)),
            _ if self.copied == total => Ok(None),
            _ => Err(Failure::from(format!(
                "it caps its results: it gave {} of {total} triples, so the copy would be short; \
                 load a dump of it instead",
                self.copied
            ))),
        }
    }

    fn page(&mut self, client: &Client) -> Result<Vec<String>, Failure> {
        let sorted = format!("SELECT ?s ?p ?o WHERE {GROUND} {ORDER}");
        let all = if self.is_nested {
            format!("SELECT ?s ?p ?o WHERE {{ {{ {sorted} }} }}")
        } else {
            sorted
        };
        let query = format!("{all} LIMIT {PAGE} OFFSET {}", self.copied.saturating_sub(1));
        match client.select(&query, line) {
            Err(failure) if !self.is_nested && failure.is_sort_limit() => {
                self.is_nested = true;
                self.page(client)
            }
            Err(failure) if self.copied > 0 => Err(Failure::from(format!(
                "it stopped after {} of {} triples, so the copy would be short: {}",
                self.copied, self.total, failure.cause
            ))),
            page => page,
        }
    }
}

fn blanks(client: &Client) -> Result<Vec<String>, Failure> {
    let total = count(client, BLANK)?;
    let lines = client.select(&format!("SELECT ?s ?p ?o WHERE {BLANK}"), line)?;
    match lines.len() as u64 {
        given if given == total => Ok(lines),
        given if given > total => Err(miscount(total, given)),
        given => Err(Failure::from(format!(
            "it caps its results: it gave {given} of the {total} triples with blank nodes, which \
             cannot be matched up from page to page, so the copy would be short; load a dump of \
             it instead"
        ))),
    }
}

fn miscount(counted: u64, found: u64) -> Failure {
    Failure::from(format!(
        "it counted {counted} triples and then had {found}: its data is changing, or it cut the \
         count short"
    ))
}

fn count(client: &Client, pattern: &str) -> Result<u64, Failure> {
    let number = |row: &QuerySolution| match row.get("n") {
        Some(Term::Literal(number)) => number.value().parse().ok(),
        _ => None,
    };
    match client.select(&format!("SELECT (COUNT(*) AS ?n) WHERE {pattern}"), number)?[..] {
        [count] => Ok(count),
        // Some endpoints count nothing as no row. The pages show it if that is wrong.
        [] => Ok(0),
        _ => Err(Failure::from("it gave several rows for one count".to_owned())),
    }
}

fn line(row: &QuerySolution) -> Option<String> {
    let subject = NamedOrBlankNode::try_from(row.get("s")?.clone()).ok()?;
    let predicate = NamedNode::try_from(row.get("p")?.clone()).ok()?;
    Some(format!("{} .\n", Triple::new(subject, predicate, row.get("o")?.clone())))
}
