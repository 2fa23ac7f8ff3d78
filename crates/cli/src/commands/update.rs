//! `pathloom update`

use super::sparql::Evaluation;
use crate::argument;
use crate::context::Context;
use crate::report::print_edit;
use pathloom::Result;

/// Run a SPARQL 1.1 update, as one durable transaction
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  pathloom update 'INSERT DATA { <http://example.org/wren> rdfs:label "Wren" }'
  pathloom update @changes.ru"#)]
pub(crate) struct Update {
    /// The update, @FILE, or - for standard input
    update: String,
    /// Let LOAD read files and URLs
    #[arg(long)]
    allow_load: bool,
    #[command(flatten)]
    evaluation: Evaluation,
}

impl Update {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let mut options = self.evaluation.options();
        options.allow_load = self.allow_load;
        let report = context.open()?.update(&argument::text(&self.update)?, &options)?;
        print_edit(context, &report)
    }
}
