//! The `pathloom` command: a thin layer over the library, with a file for each subcommand.

mod commands;
mod context;
mod failure;
mod interrupt;
mod output;
mod progress;
mod quantity;
mod table;
mod text;

use clap::Parser;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Keyword search, path queries and SPARQL over RDF graphs
#[derive(Parser)]
#[command(name = "pathloom", bin_name = "pathloom", version, max_term_width = 100)]
#[command(after_help = "\
Examples:
  pathloom load dump.ttl.gz
  pathloom stats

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
