//! `pathloom config`

use crate::argument;
use crate::context::Context;
use crate::language::tag;
use crate::output::People;
use crate::table::Table;
use pathloom::{Error, Prefixes, Result, Settings};
use serde::Serialize;
use std::io;
use std::path::{Path, PathBuf};

/// Show or set how nodes are labelled and words are read
///
/// Each option replaces its setting, and clears it if given no value.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathloom config
  pathloom config --labels skos:prefLabel dc:title --languages de,fr
  pathloom config --synonyms synonyms.txt")]
pub(crate) struct Config {
    /// Predicates whose values are labels, best first, ahead of the usual ones
    #[arg(long, value_name = "PREDICATE", num_args = 0..)]
    labels: Option<Vec<String>>,
    /// The languages preferred for labels, best first
    #[arg(long, value_name = "TAG", num_args = 0.., value_delimiter = ',', value_parser = tag)]
    languages: Option<Vec<String>>,
    /// A file with a group of synonyms on each line, separated by commas; # starts a comment line
    #[arg(long, value_name = "FILE")]
    synonyms: Option<Option<PathBuf>>,
}

#[derive(Serialize)]
struct Shown<'a> {
    #[serde(flatten)]
    settings: &'a Settings,
    version: u64,
}

impl Config {
    pub(crate) fn run(self, context: &Context) -> Result<()> {
        let Self { labels, languages, synonyms } = self;
        let synonyms = synonyms.map(|file| file.map_or(Ok(Vec::new()), |file| groups(&file)));
        let (synonyms, store) = (synonyms.transpose()?, context.open()?);
        if labels.is_some() || languages.is_some() || synonyms.is_some() {
            store.configure(|settings| {
                replace(&mut settings.label_predicates, labels);
                replace(&mut settings.languages, languages);
                replace(&mut settings.synonyms, synonyms);
            })?;
        }
        let snapshot = context.snapshot_of(&store)?;
        let shown = Shown { settings: snapshot.settings(), version: snapshot.version() };
        context.print(&shown, |out| show(shown.settings, &snapshot.prefixes(), out))
    }
}

fn replace<T>(setting: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *setting = value;
    }
}

fn groups(file: &Path) -> Result<Vec<Vec<String>>> {
    let text = argument::file(file)?.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r']).map(str::trim));
    let group = |(number, line): (u64, &str)| {
        let phrases = line.split(',').map(str::trim).filter(|phrase| !phrase.is_empty());
        let group: Vec<_> = phrases.map(str::to_owned).collect();
        if group.len() < 2 {
            let cause = "expected two or more synonyms, separated by commas";
            let message = format!("{}, line {number}: {cause}", file.display());
            return Err(Error::invalid(message));
        }
        Ok(group)
    };
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).map(group).collect()
}

fn show(settings: &Settings, prefixes: &Prefixes, out: &mut People) -> io::Result<()> {
    let labels = settings.label_predicates.iter().map(|term| prefixes.shorten(term));
    let languages = Some(settings.languages.join(", ")).filter(|tags| !tags.is_empty());
    let rows: [(&str, Vec<String>); 3] = [
        ("labels", labels.collect()),
        ("languages", languages.into_iter().collect()),
        ("synonyms", settings.synonyms.iter().map(|group| group.join(", ")).collect()),
    ];
    let mut table = Table::new(out, &[]);
    for (name, values) in &rows {
        table.row(&[*name, values.first().map_or("(not set)", String::as_str)])?;
        values.iter().skip(1).try_for_each(|value| table.row(&["", value]))?;
    }
    table.flush()
}
