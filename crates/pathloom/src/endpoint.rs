//! Copying the default graph of a SPARQL endpoint.
//!
//! Triples without blank nodes come in ordered pages. A blank node's label means something only
//! within one response, so all triples with blank nodes come in a single one. Each part is
//! checked against the endpoint's own count.

use crate::{Error, ErrorKind, Input, Result};
use oxrdf::Term;
use oxrdf::vocab::xsd;
use pathloom_sparql::remote::{Client, Failure, Settings};
use pathloom_store::{Deadline, quote};
use std::io::{self, Cursor, Read};

/// The rows to ask for at a time. An endpoint may give fewer.
const PAGE: u64 = 50_000;

const GROUND: &str = "{ ?s ?p ?o FILTER(!isBlank(?s) && !isBlank(?o)) }";
const BLANK: &str = "{ ?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) }";
const LARGEST_REPLY: u64 = 1 << 30;
/// Says that the text is UTF-8, whatever encoding the load's other files have.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How to ask an endpoint.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EndpointOptions {
    /// The `User-Agent`, in which some services want an address to write to. By default
    /// `PATHLOOM_USER_AGENT`, or Pathloom's own.
    pub user_agent: Option<String>,
}

impl Input {
    /// The default graph of the SPARQL endpoint at an `http` or `https` URL, which is not asked
    /// until the load begins. A user name and password in the URL are sent as basic
    /// authentication. The load fails unless the copy has as many triples as the endpoint counts.
    pub fn endpoint(url: &str) -> Result<Self> {
        Self::endpoint_with(url, &EndpointOptions::default())
    }

    /// [`Input::endpoint`], with options.
    pub fn endpoint_with(url: &str, options: &EndpointOptions) -> Result<Self> {
        let before_host = url.split_once("://").and_then(|(_, rest)| rest.rsplit_once('@'));
        // Read by the standard, part of such a password would be taken for the host.
        if before_host.is_some_and(|(credentials, _)| credentials.contains(['/', '?', '#'])) {
            return Err(Error::invalid(
                "the endpoint's URL is ambiguous: write '/', '?' and '#' in a password as %2F, %3F \
                 and %23, and an '@' after the host as %40",
            ));
        }
        let (user_agent, deadline) = (options.user_agent.clone(), Deadline::default());
        let settings =
            Settings { user_agent, deadline, most_bytes: LARGEST_REPLY, is_service: false };
        let client = Client::new(url, settings)?;
        let name = format!("{} (a SPARQL endpoint) as .nt", client.address());
        let lines = Cursor::new(BYTE_ORDER_MARK.into());
        Ok(Self::reader(&name, Download { client, stage: Stage::Count, lines }))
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
    /// Whether objects are ordered by a hash. Virtuoso sorts by no more than 1,900 bytes.
    is_hashed: bool,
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
                self.stage = Stage::Pages(Paging {
                    total,
                    copied: 0,
                    last: None,
                    is_nested: false,
                    is_hashed: false,
                });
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
        // Ordering by `?o` would compare values, and leave `1` and `01` in either order.
        let object = if self.is_hashed { "MD5(STR(?o))" } else { "STR(?o)" };
        let mut all = format!("WHERE {GROUND} ORDER BY ?s ?p {object} LANG(?o) DATATYPE(?o)");
        if self.is_nested {
            all = format!("WHERE {{ {{ SELECT ?s ?p ?o {all} }} }}");
        }
        match triples(
            client,
            &format!("{all} LIMIT {PAGE} OFFSET {}", self.copied.saturating_sub(1)),
        ) {
            Err(failure) if !self.is_nested && failure.cause.contains("SR353") => {
                self.is_nested = true;
                self.page(client)
            }
            Err(failure)
                if !self.is_hashed
                    && self.copied == 0
                    && failure.cause.contains("key too long") =>
            {
                self.is_hashed = true;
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
    let lines = triples(client, &format!("WHERE {BLANK}"))?;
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

fn unfit() -> Failure {
    Failure::from("a row of its answer is not what was asked for".to_owned())
}

fn count(client: &Client, pattern: &str) -> Result<u64, Failure> {
    match &client.select("", ("(COUNT(*) AS ?n)", &["n"]), &format!("WHERE {pattern}"))?.rows[..] {
        [row] => match &row[0] {
            Some(Term::Literal(number)) => number.value().parse().map_err(|_| unfit()),
            _ => Err(unfit()),
        },
        // Some endpoints count nothing as no row. The pages show it if that is wrong.
        [] => Ok(0),
        _ => Err(Failure::from("it gave several rows for one count".to_owned())),
    }
}

/// A line for each row. A cap on the rows does no harm, since they are counted.
fn triples(client: &Client, body: &str) -> Result<Vec<String>, Failure> {
    let reply = client.select("", ("?s ?p ?o", &["s", "p", "o"]), body)?;
    let line = |row: Vec<Option<Term>>| {
        let terms = row.iter().map(|cell| cell.as_ref().map(spell)).collect::<Option<Vec<_>>>();
        Ok(terms.ok_or_else(unfit)?.join(" ") + " .\n")
    };
    reply.rows.into_iter().map(line).collect()
}

/// A term that is not valid stays one term on its line, so it is refused or repaired as in a file.
fn spell(term: &Term) -> String {
    let iri = |iri: &str| {
        let is_markup = |c: char| c <= ' ' || "<>\\".contains(c);
        let escape = |c: char| if is_markup(c) { format!("\\u{:04X}", c as u32) } else { c.into() };
        match iri.contains(is_markup) {
            true => format!("<{}>", String::from_iter(iri.chars().map(escape))),
            false => format!("<{iri}>"),
        }
    };
    match term {
        Term::NamedNode(node) => iri(node.as_str()),
        Term::BlankNode(node) => node.to_string(),
        Term::Literal(literal) => match (quote(literal.value()), literal.language()) {
            (text, Some(tag)) => {
                text + "@" + &tag.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "?")
            }
            (text, None) if literal.datatype() == xsd::STRING => text,
            (text, None) => text + "^^" + &iri(literal.datatype().as_str()),
        },
    }
}
