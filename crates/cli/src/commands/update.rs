//! `pathloom update`

use super::sparql::Evaluation;
use crate::argument;
use crate::context::Context;
use crate::rebuild;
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
        let (memory, text) = (self.evaluation.memory, argument::text(&self.update)?);
        let mut options = self.evaluation.options();
        options.allow_load = self.allow_load;
        rebuild::edit(context, memory, |store| store.update(&text, &options))
    }
}
