//! `pathloom completions`

use clap::CommandFactory;
use pathloom::Result;
use std::io::Write;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(pathloom completions bash)
  pathloom completions fish > ~/.config/fish/completions/pathloom.fish")]
pub(crate) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub(crate) fn run(self) -> Result<()> {
        // The generator panics if a write fails, so it must not meet a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "pathloom", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}
