//! The language of labels.

use pathloom::Snapshot;

#[derive(clap::Args)]
pub(crate) struct Language {
    /// The language preferred for labels, such as de
    #[arg(long, global = true, value_name = "TAG", value_parser = tag)]
    lang: Option<String>,
}

impl Language {
    pub(crate) fn applied_to(&self, snapshot: Snapshot) -> Snapshot {
        self.lang.as_ref().map(|tag| snapshot.with_language(tag)).unwrap_or(snapshot)
    }
}

pub(crate) fn tag(tag: &str) -> Result<String, &'static str> {
    let is_part = |part: &str| {
        (1..=8).contains(&part.len()) && part.chars().all(|c| c.is_ascii_alphanumeric())
    };
    let tag = tag.trim().to_ascii_lowercase();
    if tag.split('-').all(is_part) { Ok(tag) } else { Err("expected a tag such as de or pt-BR") }
}
