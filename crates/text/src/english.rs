//! What the engine knows of English: word forms, and the words that carry no subject matter.
//!
//! Text in other languages is searched all the same, by folded words and near spellings.

use foldhash::HashSet;
use rust_stemmers::{Algorithm, Stemmer};
use std::sync::LazyLock;

/// Irregular forms, each with the word that it belongs to.
const IRREGULAR: &str = "began:begin begun:begin born:birth bought:buy brought:bring built:build children:child \
    chose:choose chosen:choose dead:death die:death died:death dies:death drawn:draw drew:draw driven:drive drove:drive \
    flew:fly flown:fly fought:fight gave:give given:give grew:grow grown:grow held:hold kept:keep knew:know known:know \
    led:lead lost:lose made:make men:man met:meet paid:pay people:person ran:run sang:sing sent:send shot:shoot \
    shown:show sold:sell spoke:speak spoken:speak sung:sing taken:take taught:teach told:tell took:take wives:wife \
    women:woman won:win winner:win written:write wrote:write";

const QUESTION_WORDS: &str = "how what when where which who whom whose why";
const ANOTHER: &str =
    "also alongside another co else fellow other same share shared shares sharing together";
const ENDINGS: [&str; 12] =
    ["", "s", "es", "e", "ed", "ing", "y", "ies", "ied", "ion", "ions", "al"];

/// The Snowball stem: plurals and tenses agree.
pub fn stem(word: &str) -> String {
    Stemmer::create(Algorithm::English).stem(word).into_owned()
}

/// A coarser stem, for the names of classes and predicates: "wrote", "written" and "writer"
/// agree.
pub fn root(word: &str) -> String {
    let word = Some(word.trim_end_matches(|c: char| c.is_ascii_digit()))
        .filter(|word| word.len() > 2)
        .unwrap_or(word);
    let regular = IRREGULAR.split(' ').find_map(|pair| pair.strip_prefix(word)?.strip_prefix(':'));
    let mut root = stem(regular.unwrap_or(word));
    if let Some(verb) = ["er", "or", "e"]
        .iter()
        .find_map(|ending| root.strip_suffix(ending))
        .filter(|verb| verb.len() >= 3)
    {
        root.truncate(verb.len());
    }
    if let [.., a, b] = root.as_bytes()
        && a == b
        && a.is_ascii_alphabetic()
        && root.len() > 3
    {
        root.pop();
    }
    root
}

/// The other words that may have the stem of `word`. Most of them do not exist.
pub fn inflections(word: &str) -> Vec<String> {
    if word.len() < 3 || !word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return Vec::new();
    }
    let stem = stem(word);
    let mut bases = vec![stem.clone(), word.to_owned()];
    // The stem of "engineers" has lost more than the plural's ending.
    bases.extend(["s", "ies", "y"].iter().filter_map(|end| word.strip_suffix(end)).map(Into::into));
    bases.extend(stem.strip_suffix(['e', 'i']).map(str::to_owned));
    bases.extend(stem.chars().last().map(|last| format!("{stem}{last}")));
    let mut forms: Vec<_> =
        bases.iter().flat_map(|base| ENDINGS.map(|ending| [base, ending].concat())).collect();
    forms.sort_unstable();
    forms.dedup();
    forms.retain(|form| form != word);
    forms
}

/// Whether the word ends as a regular plural does.
pub fn is_plural(word: &str) -> bool {
    word.ends_with('s')
        && !["ss", "us", "is", "series", "species"].iter().any(|end| word.ends_with(end))
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Whether the word is an article, pronoun, preposition, conjunction or auxiliary, or only
/// frames a request. It may still be part of a name.
pub fn is_function_word(word: &str) -> bool {
    static WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        [LIST, QUESTION_WORDS, ANOTHER].iter().flat_map(|list| list.split(' ')).collect()
    });
    const LIST: &str = "a about all am an and any are as at be been being between but by can could did do does for from had has \
        have he her him his i if in into is it its many me much my of on onto or our please she should so some such than that \
        the their them there these they this those to under us was we were will with would you your";
    WORDS.contains(word)
}

/// Whether the word is one that people leave out of a name.
pub fn is_joining_word(word: &str) -> bool {
    matches!(word, "a" | "an" | "the" | "of" | "and" | "for")
}

/// Whether the word makes a query a question.
pub fn is_question_word(word: &str) -> bool {
    is_among(word, QUESTION_WORDS)
}

/// Whether the word asks for something else in the same relation, as in "the same author".
pub fn means_another(word: &str) -> bool {
    is_among(word, ANOTHER)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_of_one_word_share_a_root() {
        for forms in [
            "teach teacher teachers taught teaching",
            "edit editor edited",
            "win won winner winners",
            "city cities city2",
        ] {
            let roots: std::collections::BTreeSet<_> = forms.split(' ').map(root).collect();
            assert_eq!(roots.len(), 1, "{roots:?}");
        }
        assert_ne!(root("edit"), root("edict"));
    }

    #[test]
    fn inflections_reach_plurals_and_tenses() {
        for (word, form) in [
            ("library", "libraries"),
            ("libraries", "library"),
            ("running", "run"),
            ("stop", "stopped"),
            ("bake", "baking"),
        ] {
            assert!(inflections(word).contains(&form.to_owned()), "{word}");
        }
    }
}
