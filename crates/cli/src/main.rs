//! The `pathloom` command: a thin layer over the library, with a file for each subcommand.

mod argument;
mod commands;
mod context;
mod destination;
mod failure;
mod format;
mod interrupt;
mod language;
mod listing;
mod names;
mod output;
mod progress;
mod quantity;
mod rebuild;
mod report;
mod result;
mod sources;
mod spool;
mod table;
mod text;
mod tree;
#[cfg(test)]
mod usage;

use clap::Parser;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Keyword search, path queries and SPARQL over RDF graphs
#[derive(Parser)]
#[command(name = "pathloom", bin_name = "pathloom", version, max_term_width = 100)]
#[command(args_override_self = true)]
#[command(after_help = "\
Examples:
  pathloom demo
  pathloom load dump.ttl.gz
  pathloom search alfred hitchcock grace kelly
  pathloom paths between 'grace kelly' 'kim novak'
  pathloom sparql 'SELECT * { ?s ?p ?o } LIMIT 5' --json

Exit status: 0 on success, 1 on failure, 2 on a wrong call.")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    context: context::Context,
}

fn main() -> ExitCode {
    match Cli::try_parse() {
        Ok(Cli { command, context }) => match command.run(&context) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => failure::report(&error, context.json),
        },
        Err(error) => failure::report_call(&error),
    }
}
