//! `pathloom search`

use crate::context::Context;
use crate::language::Language;
use crate::names::Names;
use crate::output::People;
use crate::quantity::count;
use crate::text::{FAINT, Lines, PLAIN, Span};
use crate::{failure, output, result, tree};
use pathloom::{Answers, Error, ErrorKind, Prefixes, Result, SearchOptions, Snapshot, TableFormat};
use std::ffi::OsString;
use std::io::{self, BufRead, Read, Write};

/// The most bytes of a line that are kept. It is far more than a query may have.
const LONGEST_LINE: u64 = 1 << 20;

/// Answer keywords or a question, with the triples that prove the answer
///
/// Words match names, values, kinds and relations, across word forms, meanings and typing slips.
/// Names alone ask how their things are connected. Double quotes inside the query force a phrase.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  pathloom search alfred hitchcock grace kelly
  pathloom search who directed '"rear window"' --limit 3
  pathloom search hitchcock films --format csv
  pathloom search - --json < queries.txt"#)]
pub(crate) struct Search {
    /// Keywords or a question; or - for a query a line from standard input, and a result a line
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<OsString>,
    /// The most rows of the result to give
    #[arg(long, value_name = "N", default_value_t = 20)]
    rows: usize,
    /// Go on from this cursor, which the page before gave
    #[arg(long, value_name = "CURSOR")]
    after: Option<String>,
    /// Run this other reading of the same words
    #[arg(long, value_name = "ID")]
    reading: Option<String>,
    /// Write all rows of the result, and nothing else
    #[arg(long, value_enum, conflicts_with_all = ["after", "explain", "rows"])]
    format: Option<Format>,
    /// Show what the words may mean, and how each reading scores
    #[arg(long)]
    explain: bool,
    /// The most rows to give the evidence for
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Allow the last word to be half typed
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    language: Language,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Tsv,
}

impl Search {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let mut options = SearchOptions::default();
        (options.limit, options.rows, options.complete) = (self.limit, self.rows, self.complete);
        (options.after, options.reading, options.explain) =
            (self.after, self.reading, self.explain);
        let snapshot = self.language.applied_to(context.snapshot()?);
        let query = self.words.join(" ".as_ref()).to_string_lossy().into_owned();
        match self.format {
            Some(_) if query == "-" || context.json => Err(Error::new(
                ErrorKind::Invalid,
                "--format writes the rows of one query, so it goes with neither - nor --json",
            )),
            Some(format) => write_rows(&snapshot, &query, &options, format),
            None if query == "-" => answer_lines(context, &snapshot, &options),
            None => {
                let mut found = snapshot.search(&query, &options)?;
                // The evidence is for the first rows, and would mislead under later ones.
                if options.after.is_some() && !context.json {
                    found.answers.clear();
                }
                context.print(&found, |out| show(&found, &snapshot.prefixes(), out))
            }
        }
    }
}

/// A file of rows cannot say that it is a guess, or leaves things out, so standard error does.
fn write_rows(
    snapshot: &Snapshot,
    query: &str,
    options: &SearchOptions,
    format: Format,
) -> Result<()> {
    let format = if matches!(format, Format::Csv) { TableFormat::Csv } else { TableFormat::Tsv };
    let found = snapshot.write_search(query, options, format, output::data())?;
    match &found.result {
        None if found.readings.is_empty() => {
            output::warn("nothing in the graph matches these words")
        }
        None => return Err(Error::new(ErrorKind::Limit, too_much_work(&found))),
        Some(result) if result.sure => {}
        Some(result) if result.unmatched.is_empty() => {
            output::warn(format_args!("this is a guess: {}", result.reading))
        }
        Some(result) => output::warn(format_args!(
            "this is a guess: {}; not used: {}",
            result.reading,
            result.unmatched.join(", ")
        )),
    }
    if let Some(missing) = found.result.map(|result| result.missing).filter(|&missing| missing > 0)
    {
        output::warn(format_args!("this leaves out {} without a value", count(missing, "thing")));
    }
    Ok(())
}

fn too_much_work(found: &Answers) -> String {
    let sparql = found.readings.first().map_or("", |reading| &reading.sparql);
    format!(
        "the likeliest reading is too much work for a search; `pathloom sparql` can run it:\n{sparql}"
    )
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
    found.explanation.iter().try_for_each(|explanation| result::explain(explanation, out))?;
    match &found.result {
        Some(result) => result::show(result, out)?,
        None if found.readings.is_empty() => {
            writeln!(out, "Nothing in the graph matches these words.\n")?
        }
        None => writeln!(out, "{}", Lines(too_much_work(found)))?,
    }
    result::show_others(&found.readings, out)?;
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

/// The entities of each answer, with tabs between the answers; or a value that was computed.
fn show_in_a_line(found: &Answers, prefixes: &Prefixes, out: &mut People) -> io::Result<()> {
    if let Some(result) = &found.result
        && let [row] = &result.rows[..]
        && let [Some(value)] = &row[..]
        && value.starts_with('"')
        && found.answers.iter().flat_map(|answer| &answer.triples).all(|[.., o]| o != value)
    {
        return writeln!(out, "{}", Span(PLAIN, &result.labels[value]));
    }
    let answers = found.answers.iter().map(|answer| {
        let names = Names { labels: &answer.labels, prefixes };
        let entities = answer.entities.iter().map(|entity| names.label(entity, PLAIN));
        entities.collect::<Vec<_>>().join(" · ")
    });
    writeln!(out, "{}", answers.collect::<Vec<_>>().join("\t"))
}
