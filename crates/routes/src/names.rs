//! The predicates that a bare local name, or a label, stands for.

use pathloom_store::{Order, Result, Snapshot, TermId};
use pathloom_text::words::{fold, local_name};

const SUGGESTIONS: usize = 5;

/// Every predicate in use, with its local name.
pub(crate) struct Names(Vec<(String, TermId)>);

impl Names {
    pub(crate) fn of(graph: &Snapshot) -> Result<Self> {
        let named = |(predicate, _)| {
            let spelling = graph.term(predicate)?;
            Ok((local_name(spelling.trim_matches(['<', '>'])).to_owned(), predicate))
        };
        graph.groups(Order::Pso, &[])?.into_iter().map(named).collect::<Result<_>>().map(Self)
    }

    /// The predicates with exactly this name, or failing that with this name in any case.
    pub(crate) fn find(&self, name: &str) -> Vec<TermId> {
        let exact = self.select(|known| known == name);
        let lower = name.to_lowercase();
        if exact.is_empty() { self.select(|known| known.to_lowercase() == lower) } else { exact }
    }

    /// The predicates whose label is this name, but for case, spaces and punctuation.
    pub(crate) fn find_by_label(
        &self,
        name: &str,
        label: &dyn Fn(TermId) -> Result<String>,
    ) -> Result<Vec<TermId>> {
        let letters = |text: &str| fold(text).replace(|c: char| !c.is_alphanumeric(), "");
        let (wanted, mut found) = (letters(name), Vec::new());
        for &(_, predicate) in self.0.iter().filter(|_| !wanted.is_empty()) {
            found.extend((letters(&label(predicate)?) == wanted).then_some(predicate));
        }
        Ok(found)
    }

    fn select(&self, fits: impl Fn(&str) -> bool) -> Vec<TermId> {
        self.0.iter().filter(|(name, _)| fits(name)).map(|&(_, predicate)| predicate).collect()
    }

    /// Says that `name` is unknown, and what the user may have meant.
    pub(crate) fn complaint(&self, name: &str) -> String {
        let lower = name.to_lowercase();
        let mut ranked: Vec<(f64, &str)> = self
            .0
            .iter()
            .map(|(known, _)| (likeness(&lower, &known.to_lowercase()), known.as_str()))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
        ranked.dedup();
        let near = ranked.iter().take_while(|(likeness, _)| *likeness >= 0.5).count();
        let list = |count: usize| {
            let names = ranked.iter().take(count.min(SUGGESTIONS));
            names.map(|(_, name)| name.escape_debug().to_string()).collect::<Vec<_>>().join(", ")
        };
        match near {
            _ if ranked.is_empty() => format!("no predicate is named {name:?}: there are no edges"),
            0 => format!("no predicate is named {name:?}; the nearest are {}", list(SUGGESTIONS)),
            _ => format!("no predicate is named {name:?}; did you mean {}?", list(near)),
        }
    }
}

fn likeness(name: &str, known: &str) -> f64 {
    let spelling = strsim::normalized_damerau_levenshtein(name, known);
    let is_part = name.len().min(known.len()) > 2 && (known.contains(name) || name.contains(known));
    if is_part { spelling.max(0.6) } else { spelling }
}
