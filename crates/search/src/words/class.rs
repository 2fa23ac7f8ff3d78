//! Which words carry subject matter, and which only frame a request.

use pathloom_text::word_table::Flag;
use pathloom_text::{Lexeme, english};

/// Words that a sentence can do without, though a schema may use them.
const LIGHT: &str = "result results table correspond corresponds regarding presently everybody everyone numbered named called titled entitled known corresponding respective associated related information info \
    value values distinct different unique possible existing available exist exists currently ever respectively \
    along well either each every whose both only just equal equals exactly given certain specific kind kinds sort sorts \
    get got gets having belong belongs belonging located involved included listed recorded stored database one ones \
    within across among through during while then where use uses used using made make come comes go goes \
    take takes took taken provide provides provided offer offers offered receive receives received held actually \
    someone anyone";
/// Words that frame a request at the start of a sentence.
const OPENERS: &str = "list show find give return display tell get fetch retrieve report provide select search \
    compute calculate identify name describe print output want need see look determine state";
/// The function words of German, French, Spanish, Italian, Portuguese and Dutch.
const FOREIGN: &str = "der die das den dem des ein eine einer eines einem und oder von vom mit im ist sind hat haben \
    welche welcher welches wer wo wann wie gibt es zu zum zur fur auf aus bei alle wurde liegt \
    le la les un une du de et ou est sont dans avec pour par sur quel quelle quels quelles qui que quand au aux ont \
    el los las una unos del y en con por para cual cuales quien donde cuando son hay tiene se al \
    il lo gli di da della dello delle dei degli nel nella e che chi quale quali qual dove quando sono ha hanno si trova \
    os um uma dos das em com na nas nos quem onde sao tem \
    het een van met voor zijn welke waar wanneer heeft op";

/// What a word does in a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// An article, pronoun, preposition or auxiliary. It may still be part of a name.
    Function,
    /// It may name something of the schema, and loses nothing if it does not.
    Light,
    /// A reading that does not use it has missed something.
    Content,
}

/// The sort of answer that a question word asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Asks {
    Who,
    When,
    Where,
    /// "How tall", "how much".
    Amount,
    /// "What", "which".
    Any,
}

pub(crate) fn is_among(word: &str, list: &str) -> bool {
    let (word, list) = (word.as_bytes(), list.as_bytes());
    let is_apart = |at: usize| list.get(at).is_none_or(|&byte| byte == b' ');
    let is_at = |at: usize| {
        is_apart(at.wrapping_sub(1)) && is_apart(at + word.len()) && list[at..].starts_with(word)
    };
    match word.first() {
        Some(&first) => !word.contains(&b' ') && memchr::memchr_iter(first, list).any(is_at),
        None => list.split(|&byte| byte == b' ').any(<[u8]>::is_empty),
    }
}

/// The class of each word. `marks` gives the punctuation before each.
pub(super) fn classify<'a>(words: &[&Lexeme], marks: impl Fn(usize) -> &'a str) -> Vec<Class> {
    let is_foreign = |word: &Lexeme| is_among(&word.text, FOREIGN);
    let is_english = |word: &&&Lexeme| {
        !is_foreign(word) && (word.is(Flag::Common) || english::is_function_word(&word.text))
    };
    let is_abroad = words.iter().filter(is_english).count()
        < words.iter().filter(|word| is_foreign(word)).count();
    let mut classes: Vec<Class> = Vec::new();
    let mut is_opening = true;
    for (at, word) in words.iter().enumerate() {
        let before = at.checked_sub(1).map_or("", |before| words[before].text.as_str());
        is_opening |= marks(at).contains(['.', '?', '!']);
        let next = words.get(at + 1);
        let leads_on = next.is_some_and(|next| {
            english::is_function_word(&next.text) || next.is_plural() || is_among(&next.text, LIGHT)
        });
        let is_request = is_among(&word.text, OPENERS)
            && (is_opening && (leads_on || words.len() > 3)
                || (matches!(before, "and" | "also" | "then") || marks(at).contains(','))
                    && leads_on
                    && word.text != "name"
                    && word.text != "state");
        classes.push(if english::is_function_word(&word.text) || is_foreign(word) && is_abroad {
            Class::Function
        } else if is_request
            || before == "find" && word.text == "out"
            || is_among(&word.text, LIGHT)
            || is_foreign(word) && !word.is(Flag::Common) && word.text.len() > 2
        {
            Class::Light
        } else {
            Class::Content
        });
        is_opening &= (classes[at] == Class::Function || is_request)
            && !english::is_question_word(&word.text)
            && word.text != "the";
    }
    classes
}

/// What a word asks for, if it is a question word.
pub(crate) fn asks(word: &str) -> Option<Asks> {
    Some(match word {
        "who" | "whom" | "wer" | "qui" | "quien" | "chi" | "quem" => Asks::Who,
        "when" | "wann" | "quand" | "cuando" | "quando" | "wanneer" => Asks::When,
        "where" | "wo" | "donde" | "dove" | "onde" | "waar" => Asks::Where,
        "how" => Asks::Amount,
        "what" | "which" | "welche" | "welcher" | "welches" | "quel" | "quelle" | "quels"
        | "quelles" | "cual" | "cuales" | "quale" | "quali" | "qual" | "welke" => Asks::Any,
        _ => return None,
    })
}
