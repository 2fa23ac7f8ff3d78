//! Forms of question that no operator stands for. Their words are reported as not used.

use super::number::number;
use super::scale::degree;
use crate::words::class::is_among;
use crate::words::query::{ORDINALS, Query, Words};
use crate::words::unit::seconds_in;
use pathloom_text::Lexeme;

const ALWAYS: &str = "median percentage percent ratio proportion difference deviation variance why half only \
    decade decades ago today yesterday tomorrow";

/// The words that mark such a form.
pub(super) fn words(query: &Query) -> Words {
    let marks = |&at: &usize| {
        let [before, word, next] = [at.wrapping_sub(1), at, at + 1].map(|at| query.text(at));
        let is_extreme = degree(query, at + 1, "est").is_some() || is_among(next, "most least");
        let is_ordinal =
            is_among(word, ORDINALS) && word != "first" || is_among(word, "2nd 3rd 4th 5th");
        let after_number = (at + 1 < query.words.len()).then(|| number(query, at + 1)).flatten();
        let is_top_of_each = number(query, at).is_some_and(|own| own.0 > 1.0)
            && (is_extreme || before == "top")
            && (at..query.words.len()).any(|at| is_among(query.text(at), "per each"));
        let is_period = after_number.is_none() && next.starts_with(char::is_numeric);
        is_among(word, ALWAYS)
            || is_top_of_each
            || is_among(word, "but except excluding besides")
                && next == "the"
                && degree(query, at + 2, "est").is_some()
            || word == "all" && is_universal(query, at)
            || is_among(word, "early late mid") && is_period
            || is_among(word, "last this next")
                && is_among(next, "week month year")
                && before != "the"
            || word == "about"
                && after_number.is_some_and(|own| own.0 < 1000.0)
                && at > 0
                && !query.words[at - 1].lexeme.is_plural()
            || is_ordinal && is_extreme
            || is_among(word, "twice times") && next == "as"
            || before == "as" && next == "as" && !is_among(word, "well such")
            || is_among(word, "around roughly approximately circa") && after_number.is_some()
            || is_among(word, "last past")
                && after_number.is_some_and(|own| seconds_in(query.text(own.1)).is_some())
            || seconds_in(word).is_some()
                && is_among(next, "after before later earlier")
                && at > 0
                && number(query, at - 1).is_some()
            || query.is_polar()
                && (is_among(word, "all every each") && at == 1
                    || degree(query, at, "est").is_some())
    };
    (0..query.words.len()).filter(marks).map(|at| 1 << at).sum()
}

/// "Students taking all courses" are those who miss none. "The total in all years" is only a total.
fn is_universal(query: &Query, at: usize) -> bool {
    let word = |at: usize| query.words.get(at).map(|word| &word.lexeme);
    let is_plural = |at: usize| word(at).is_some_and(Lexeme::is_plural);
    let leads =
        word(at.wrapping_sub(1)).is_some_and(|own| own.is_verb() || is_among(&own.text, "in with"));
    at == query.content().trailing_zeros() as usize + 2
        && is_plural(at - 2)
        && leads
        && is_plural(at + 1)
}
