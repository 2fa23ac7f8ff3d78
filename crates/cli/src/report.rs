//! What several commands say once they are done.

use crate::context::Context;
use crate::quantity::count;
use crate::text::{PLAIN, Span};
use indicatif::{HumanBytes, HumanCount};
use pathloom::{EditReport, Problem, Result, Stats};
use std::io::{self, Write};

/// The main counts, for the end of a sentence.
pub(crate) fn summary(stats: &Stats) -> String {
    format!(
        "{}, {} and {} in {}, at version {}",
        count(stats.triples, "triple"),
        count(stats.nodes, "node"),
        count(stats.paths, "path"),
        HumanBytes(stats.bytes),
        stats.version,
    )
}

pub(crate) fn show_problems(
    verb: &str,
    problems: &[Problem],
    out: &mut dyn Write,
) -> io::Result<()> {
    for problem in problems {
        writeln!(out, "{verb} {}: {}", HumanCount(problem.count), Span(PLAIN, &problem.kind))?;
        problem.samples.iter().try_for_each(|sample| writeln!(out, "  {}", Span(PLAIN, sample)))?;
    }
    Ok(())
}

pub(crate) fn print_edit(context: &Context, report: &EditReport) -> Result<()> {
    let statements = |number| count(number, "statement");
    let done = match (report.added, report.removed) {
        _ if !report.changed => "Nothing changed".into(),
        (0, 0) => "Done".into(),
        (added, 0) => format!("Added {}", statements(added)),
        (0, removed) => format!("Removed {}", statements(removed)),
        (added, removed) => {
            format!("Added {} and removed {}", statements(added), statements(removed))
        }
    };
    let state = if report.rebuilt { "was rebuilt, and is" } else { "is" };
    context.print(report, |out| {
        writeln!(out, "{done}. The store {state} at version {}.", report.version)
    })
}
