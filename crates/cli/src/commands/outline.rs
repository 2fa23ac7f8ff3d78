//! `pathloom outline`

use crate::context::Context;
use crate::language::Language;
use crate::output::People;
use crate::quantity::count;
use crate::table::Table;
use crate::text::{FAINT, STRONG, Span};
use pathloom::{Outline, Result};
use std::collections::HashMap;
use std::io::{self, Write};

/// The most relations of one kind that are listed unless all are asked for.
const RELATIONS: usize = 25;

/// Show the graph's kinds of things, and their relations
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pathloom outline --all")]
pub(crate) struct Show {
    /// List every relation, bookkeeping too, as --json does
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    language: Language,
}

impl Show {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let outline = self.language.applied_to(context.snapshot()?).outline()?;
        context.print(&outline, |out| show(&outline, self.all, out))
    }
}

fn show(outline: &Outline, all: bool, out: &mut People) -> io::Result<()> {
    let names: HashMap<_, _> = outline.kinds.iter().map(|kind| (&kind.id, &kind.name)).collect();
    let by_kind: HashMap<_, _> = outline
        .relations
        .chunk_by(|a, b| a.from == b.from)
        .map(|own| (&own[0].from, own))
        .collect();
    for kind in outline.kinds.iter().filter(|kind| all || !kind.bookkeeping) {
        writeln!(out, "{}  {}", Span(STRONG, &kind.name), Span(FAINT, count(kind.count, "thing")))?;
        let relations = by_kind.get(&kind.id).copied().unwrap_or_default();
        let shown = relations.iter().filter(|relation| all || !relation.bookkeeping).take(if all {
            usize::MAX
        } else {
            RELATIONS
        });
        let mut table = Table::new(out, &[]);
        for relation in shown.clone() {
            let to = format!("→ {}", names.get(&relation.to).copied().unwrap_or(&relation.to));
            table.row(&[
                "",
                &relation.name,
                &to,
                &relation.count.to_string(),
                if relation.bookkeeping { "bookkeeping" } else { "" },
            ])?;
        }
        table.flush()?;
        match relations.len() - shown.count() {
            0 => {}
            more => writeln!(
                out,
                "  {}",
                Span(FAINT, format_args!("and {more} more, which --all lists"))
            )?,
        }
    }
    writeln!(
        out,
        "\n{}, {}",
        count(outline.kinds.len() as u64, "kind"),
        count(outline.relations.len() as u64, "relation")
    )
}
