//! `pathloom search`

use crate::context::Context;
use crate::language::Language;
use crate::names::Names;
use crate::output::People;
use crate::quantity::count;
use crate::text::{FAINT, PLAIN, Span};
use crate::{failure, tree};
use pathloom::{Answers, Prefixes, Result, SearchOptions, Snapshot};
use std::ffi::OsString;
use std::io::{self, BufRead, Read, Write};

/// The most bytes of a line that are kept. It is far more than a query may have.
const LONGEST_LINE: u64 = 1 << 20;

/// Show how the things that some words name are connected
///
/// Words match names, values, classes and predicates, across word forms and typing slips. Double
/// quotes inside the query force a phrase.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  pathloom search alfred hitchcock grace kelly
  pathloom search who directed '"rear window"' --limit 3
  pathloom search - --json < queries.txt"#)]
pub(crate) struct Search {
    /// Keywords or a question; or - for a query a line from standard input, and a result a line
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<OsString>,
    /// The most answers to give
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Allow the last word to be half typed
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    language: Language,
}

impl Search {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let mut options = SearchOptions::default();
        (options.limit, options.complete) = (self.limit, self.complete);
        let snapshot = self.language.applied_to(context.snapshot()?);
        if self.words == ["-"] {
            return answer_lines(context, &snapshot, &options);
        }
        let found = snapshot.search(&self.words.join(" ".as_ref()).to_string_lossy(), &options)?;
        context.print(&found, |out| show(&found, &snapshot.prefixes(), out))
    }
}

/// A query that fails gets an error as its line, so that results stay in step with queries.
fn answer_lines(context: &Context, snapshot: &Snapshot, options: &SearchOptions) -> Result<()> {
    let (mut input, prefixes, mut outcome) = (io::stdin().lock(), snapshot.prefixes(), Ok(()));
    while let Some(query) = read_line(&mut input)? {
        match snapshot.search(&query, options) {
            Ok(found) => context.print(&found, |out| show_in_a_line(&found, &prefixes, out))?,
            Err(error) => {
                let json = failure::json(error.kind().name(), &error.to_string());
                context.print(&json, |out| writeln!(out, "error: {}", Span(PLAIN, &error)))?;
                outcome = outcome.and(Err(error));
            }
        }
    }
    outcome
}

fn read_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    if input.take(LONGEST_LINE).read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    }
    if line.len() as u64 == LONGEST_LINE && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    let line = String::from_utf8_lossy(&line);
    Ok(Some(line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into()))
}

fn show(found: &Answers, prefixes: &Prefixes, out: &mut People) -> io::Result<()> {
    let width = found.answers.len().to_string().len();
    let indent = " ".repeat(width + 2);
    for (rank, answer) in (1..).zip(&found.answers) {
        write!(out, "{rank:>width$}. ")?;
        tree::draw(answer, Names { labels: &answer.labels, prefixes }, &indent, out)?;
        if !answer.unmatched.is_empty() {
            let words = answer.unmatched.join(", ");
            writeln!(out, "{indent}{}", Span(FAINT, format_args!("not matched: {words}")))?;
        }
        writeln!(out)?;
    }
    let answers = count(found.answers.len() as u64, "answer");
    let cut =
        if found.truncated { " The search was cut short, so better ones may exist." } else { "" };
    writeln!(out, "{answers} in {:.1} ms.{cut}", found.took_ms)
}

/// The entities of each answer, with tabs between the answers.
fn show_in_a_line(found: &Answers, prefixes: &Prefixes, out: &mut People) -> io::Result<()> {
    let answers = found.answers.iter().map(|answer| {
        let names = Names { labels: &answer.labels, prefixes };
        let entities = answer.entities.iter().map(|entity| names.label(entity, PLAIN));
        entities.collect::<Vec<_>>().join(" · ")
    });
    writeln!(out, "{}", answers.collect::<Vec<_>>().join("\t"))
}
