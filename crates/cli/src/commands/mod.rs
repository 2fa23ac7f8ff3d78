//! The subcommands.

mod backup;
mod check;
mod compact;
mod completions;
mod config;
mod convert;
mod demo;
mod edit;
mod export;
mod load;
mod outline;
mod paths;
mod search;
mod serve;
mod sparql;
mod stats;
mod update;
mod worker;

use crate::context::Context;
use pathloom::Result;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Demo(demo::Demo),
    Load(load::Load),
    Search(search::Search),
    Outline(outline::Show),
    Paths(paths::Paths),
    Sparql(sparql::Sparql),
    Update(update::Update),
    Edit(edit::Edit),
    Convert(convert::Convert),
    Serve(serve::Serve),
    Config(config::Config),
    Export(export::Export),
    /// Count the triples, nodes, paths and bytes of the store
    #[command(after_help = "Example:\n  pathloom stats --json")]
    Stats,
    /// Verify the store's checksums and the invariants of its matrix
    #[command(after_help = "Example:\n  pathloom check --store films")]
    Check,
    Compact(compact::Compact),
    Backup(backup::Backup),
    Worker(worker::Worker),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Demo(command) => command.run(context),
            Self::Load(command) => command.run(context),
            Self::Search(command) => command.run(context),
            Self::Outline(command) => command.run(context),
            Self::Paths(command) => command.run(context),
            Self::Sparql(command) => command.run(context),
            Self::Update(command) => command.run(context),
            Self::Convert(command) => command.run(context),
            Self::Serve(command) => command.run(context),
            Self::Config(command) => command.run(context),
            Self::Edit(command) => command.run(context),
            Self::Export(command) => command.run(context),
            Self::Stats => stats::run(context),
            Self::Check => check::run(context),
            Self::Compact(command) => command.run(context),
            Self::Backup(command) => command.run(context),
            Self::Worker(command) => command.run(context),
            Self::Completions(command) => command.run(),
        }
    }
}
