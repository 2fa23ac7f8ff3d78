//! Examples that ask about a whole kind: a count for each of something, and the greatest by a number.

use super::plural;
use super::things::Things;
use crate::{Result, SearchOptions, Snapshot};
use pathloom_outline::{Nature, Purpose, Range, Relation, ValueType};
use pathloom_text::english::is_function_word;
use std::ops::RangeInclusive;

/// The largest kinds that are asked about, and the drafts that are tried for one example.
const KINDS: usize = 6;
const TRIES: usize = 4;
/// So many groups make a chart worth seeing.
const GROUPS: RangeInclusive<u64> = 3..=500;
/// No more than so many make a better one.
const FEW: u64 = 100;

/// At most one question of each form, which a search is sure of.
pub(super) fn ask(snapshot: &Snapshot, things: &Things<'_>) -> Result<Vec<String>> {
    let outline = snapshot.schema()?;
    let mut kinds = Vec::new();
    for (at, kind) in outline.kinds.iter().enumerate() {
        let is_named = kind.shapes.iter().any(|&shape| outline[shape].is_labelled);
        if let Some((_, class)) = kind.class.filter(|_| kind.nature == Nature::Thing && is_named) {
            kinds.extend(things.word(class)?.map(|word| (at, plural(&word))));
        }
        if kinds.len() == KINDS {
            break;
        }
    }
    let (mut counts, mut extremes) = (Vec::new(), Vec::new());
    for Relation { from, steps, to, count, distinct, is_bookkeeping } in outline.relations() {
        let (info, kind) = (&outline[steps[0].link], kinds.iter().find(|own| own.0 == from));
        let is_plain = !is_bookkeeping && steps[0].forward && info.purpose == Purpose::Fact;
        let is_usual = 2 * count > outline.kinds[from].count;
        let Some((_, kind)) = kind.filter(|_| is_plain && is_usual) else { continue };
        let word = things.word(info.link.predicate)?;
        let Some(word) =
            word.filter(|word| !word.split(' ').any(|own| own == "id" || is_function_word(own)))
        else {
            continue;
        };
        let is_category =
            matches!(to, Range::Kind(_) | Range::Values(ValueType::Name | ValueType::Code));
        if to == Range::Values(ValueType::Number) && steps.len() == 1 && distinct > 3 {
            extremes.push(format!("5 {kind} with the highest {word}"));
        } else if is_category && GROUPS.contains(&distinct) && 3 * distinct <= count {
            counts.push((distinct > FEW, format!("{kind} per {word}")));
        }
    }
    counts.sort_by_key(|own| own.0);
    let counts = Vec::from_iter(counts.into_iter().map(|own| own.1));
    let mut questions = Vec::new();
    for (drafts, rows) in [(counts, GROUPS), (extremes, 1..=20)] {
        for draft in drafts.into_iter().take(TRIES) {
            let options = SearchOptions { limit: 1, rows: 0, ..SearchOptions::default() };
            let result = snapshot.search(&draft, &options)?.result;
            if result.is_some_and(|result| result.sure && rows.contains(&result.total)) {
                questions.push(draft);
                break;
            }
        }
    }
    Ok(questions)
}
