//! `pathloom sparql`

use crate::context::Context;
use crate::format::Format;
use crate::quantity::{self, Timeout, count};
use crate::table::Table;
use crate::text::Lines;
use crate::{argument, output};
use pathloom::{Prefixes, Result, SparqlForm, SparqlFormat, SparqlOptions, SparqlQuery};
use pathloom::{Term, TermKind};
use std::io::Write;

const XML_SCHEMA: &str = "http://www.w3.org/2001/XMLSchema#";

/// Run a SPARQL 1.1 query
///
/// The prefixes of loaded files, and the common ones, need no declaration. The result is a
/// table, unless --format or --json is given.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  pathloom sparql 'SELECT ?name { ?film a schema:Movie ; schema:name ?name } LIMIT 5'
  pathloom sparql 'SELECT ?s { ?s text:query "rear window" }'
  pathloom sparql @report.rq --format csv --timeout 5m"#)]
pub(crate) struct Sparql {
    /// The query, @FILE, or - for standard input
    query: String,
    /// A standard format; ttl, nt, rdf and jsonld are for CONSTRUCT and DESCRIBE
    #[arg(long, value_parser = Format::<SparqlFormat>::of(&["json", "xml", "csv", "tsv", "ttl", "nt", "rdf", "jsonld"]))]
    format: Option<SparqlFormat>,
    /// Show the plan, and do not run it
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    evaluation: Evaluation,
}

// What queries and updates both take.
#[derive(clap::Args)]
pub(crate) struct Evaluation {
    /// The time limit, such as 500ms or 2m, or none
    #[arg(long, value_name = "TIME", default_value = "30s")]
    timeout: Timeout,
    /// The memory limit of a query [default: 1G], and of an update's rebuild [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = quantity::size)]
    pub(crate) memory: Option<u64>,
    /// Make the default graph the union of all graphs
    #[arg(long)]
    union_default_graph: bool,
    /// An endpoint that SERVICE may call; may be repeated
    #[arg(long, value_name = "URL")]
    allow_service: Vec<String>,
    /// The User-Agent for SERVICE and LOAD [default: $PATHLOOM_USER_AGENT]
    #[arg(long, value_name = "TEXT")]
    user_agent: Option<String>,
    /// The IRI against which relative IRIs are resolved
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
}

impl Evaluation {
    pub(crate) fn options(self) -> SparqlOptions {
        let mut options = SparqlOptions::default();
        options.timeout = self.timeout.0;
        options.memory = self.memory.unwrap_or(options.memory);
        options.union_default_graph = self.union_default_graph;
        options.services = self.allow_service;
        options.user_agent = self.user_agent;
        options.base = self.base;
        options
    }
}

impl Sparql {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let snapshot = context.snapshot()?;
        let query = snapshot.sparql(&argument::text(&self.query)?, &self.evaluation.options())?;
        if self.explain {
            let plan = query.explain()?;
            let json = serde_json::json!({"plan": plan});
            return context.print(&json, |out| writeln!(out, "{}", Lines(plan.trim_end())));
        }
        match (self.format.or(context.json.then_some(SparqlFormat::Json)), query.form()) {
            (Some(format), _) => write(&query, format),
            (None, SparqlForm::Ask) => {
                let holds = query.ask()?;
                output::people(|out| writeln!(out, "{holds}"))
            }
            (None, _) => show_rows(&query, &snapshot.prefixes()),
        }
    }
}

fn write(query: &SparqlQuery, format: SparqlFormat) -> Result<()> {
    let mut out = output::data();
    query.write(format, &mut out)?;
    Ok(out.flush()?)
}

fn show_rows(query: &SparqlQuery, prefixes: &Prefixes) -> Result<()> {
    let headings: Vec<_> = query.variables().iter().map(String::as_str).collect();
    output::people(|out| {
        let (mut table, mut rows) = (Table::new(out, &headings), 0);
        query.each_row(|row| {
            rows += 1;
            let cells =
                row.cells().map(|term| term.map_or(String::new(), |term| cell(term, prefixes)));
            Ok(table.row(&cells.collect::<Vec<_>>())?)
        })?;
        table.flush()?;
        writeln!(out, "{}.", count(rows, "row"))
    })
}

/// A prefixed name, or a literal's text with its language or any datatype that is not XML Schema's.
fn cell(term: Term<'_>, prefixes: &Prefixes) -> String {
    let is_plain = term.datatype().is_none_or(|datatype| datatype.starts_with(XML_SCHEMA));
    match term.language() {
        Some(language) => format!("{} @{language}", term.value()),
        None if term.kind() == TermKind::Literal && is_plain => term.value().into(),
        None => prefixes.shorten(term.as_str()),
    }
}
