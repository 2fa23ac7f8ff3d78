//! Forms of question that no operator stands for. Their words are reported as not used.

use super::number::number;
use crate::words::unit::seconds_in;

use super::scale::degree;
use crate::words::class::is_among;
use crate::words::query::{ORDINALS, Query, Words};

const ALWAYS: &str = "median percentage percent ratio proportion difference deviation variance why half only \
    decade decades ago";

/// The words that mark such a form.
pub(super) fn words(query: &Query) -> Words {
    let marks = |&at: &usize| {
        let [before, word, next] = [at.wrapping_sub(1), at, at + 1].map(|at| query.text(at));
        let is_extreme = degree(query, at + 1, "est").is_some() || is_among(next, "most least");
        let is_ordinal =
            is_among(word, ORDINALS) && word != "first" || is_among(word, "2nd 3rd 4th 5th");
        let after_number = (at + 1 < query.words.len()).then(|| number(query, at + 1)).flatten();
        is_among(word, ALWAYS)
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
