//! A search's result for people: how the query was read, the table, and why.

use crate::quantity::count;
use crate::table::Table;
use crate::text::{FAINT, PLAIN, STRONG, Span, WARNING};
use pathloom::{Explanation, Reading, SearchResult};
use std::io::{self, Write};

/// The most readings whose features are listed.
const EXPLAINED: usize = 5;

pub(crate) fn show(result: &SearchResult, out: &mut impl Write) -> io::Result<()> {
    if result.sure {
        writeln!(out, "Read as: {}", Span(STRONG, &result.reading))?;
    } else {
        writeln!(out, "{} {}", Span(WARNING, "A guess:"), Span(STRONG, &result.reading))?;
    }
    if !result.unmatched.is_empty() {
        writeln!(
            out,
            "{} {}",
            Span(WARNING, "Not used:"),
            Span(PLAIN, result.unmatched.join(", "))
        )?;
    }
    if result.unhandled {
        writeln!(out, "Search does not handle this form of question. The nearest SPARQL is:\n")?;
        for line in result.sparql.lines() {
            writeln!(out, "  {}", Span(PLAIN, line))?;
        }
    }
    writeln!(out)?;
    if !result.rows.is_empty() {
        let mut table = Table::new(out, &Vec::from_iter(result.columns.iter().map(String::as_str)));
        for row in &result.rows {
            let label = |term: &Option<String>| {
                term.as_ref().and_then(|term| result.labels.get(term)).map_or("–", String::as_str)
            };
            table.row(&Vec::from_iter(row.iter().map(label)))?;
        }
        table.flush()?;
    }
    let total = match &result.next {
        _ if result.total == 0 => "Nothing in the graph fits this reading.".into(),
        Some(next) => format!(
            "{} of {}; --after {next} gives more, and --format csv all.",
            result.rows.len(),
            count(result.total, "row")
        ),
        None => count(result.total, "row") + ".",
    };
    let missing = if result.missing > 0 {
        format!(" It leaves out {} without a value.", count(result.missing, "thing"))
    } else {
        String::new()
    };
    writeln!(out, "{}\n", Span(FAINT, total + &missing))
}

pub(crate) fn show_others(readings: &[Reading], out: &mut impl Write) -> io::Result<()> {
    if readings.is_empty() {
        return Ok(());
    }
    writeln!(out, "Other readings:")?;
    for other in readings {
        writeln!(
            out,
            "  {}  {}",
            Span(FAINT, format_args!("--reading {}", other.id)),
            Span(PLAIN, &other.reading)
        )?;
    }
    writeln!(out)
}

pub(crate) fn explain(explanation: &Explanation, out: &mut impl Write) -> io::Result<()> {
    let mut table = Table::new(out, &["words", "may be a", "namely", "score"]);
    for mention in &explanation.mentions {
        table.row(&[
            &mention.words,
            &mention.sort,
            &mention.meaning,
            &format!("{:+.2}", mention.score),
        ])?;
    }
    table.flush()?;
    for (at, reading) in explanation.readings.iter().enumerate() {
        let gap = if at <= EXPLAINED { "\n" } else { "" };
        writeln!(
            out,
            "{gap}{:+.2}  {}  {}",
            reading.score,
            Span(STRONG, &reading.reading),
            Span(FAINT, &reading.id)
        )?;
        let mut table = Table::new(out, &[]);
        for feature in reading.features.iter().filter(|_| at < EXPLAINED) {
            let product = format!("{:.2} × {:+.2}", feature.amount, feature.weight);
            table.row(&[
                "",
                &format!("{:+.2}", feature.amount * feature.weight),
                &feature.name,
                &product,
            ])?;
        }
        table.flush()?;
    }
    writeln!(out)
}
