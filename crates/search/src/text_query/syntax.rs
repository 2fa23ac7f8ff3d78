//! Lucene's query syntax, as Jena's `text:query` takes it, but that words side by side are ANDed.
//!
//! tantivy's parser of this syntax will not do: plain text has to keep its meaning, and that parser
//! takes the marks in "o'brien" and "12:30" for syntax, and binds words side by side looser than OR.

use pathloom_store::{Error, Result};
use std::iter::Peekable;

const DEEPEST: usize = 32;
const MOST_TOKENS: usize = 1024;

#[derive(Debug, PartialEq)]
pub(super) enum Clause {
    /// A word, or a phrase with its quotation marks.
    Words(String),
    /// The words of a phrase, which may be this many moves from their places.
    Near(String, usize),
    /// A word with `*` or `?`.
    Like(String),
    /// A word, and how many slips it may have.
    Fuzzy(String, usize),
    Boost(Box<Self>, f32),
    Any(Vec<Self>),
    /// All of the first, and none of the second.
    All(Vec<Self>, Vec<Self>),
}

#[derive(Debug, PartialEq)]
enum Token {
    And,
    Or,
    Not,
    Must,
    Open,
    /// With its boost.
    Close(Option<f32>),
    Operand(Clause),
}

/// `None` for a text without operators.
pub(super) fn parse(text: &str) -> Result<Option<Clause>> {
    let mut tokens = tokens(text);
    // "PORTLAND OR" has no operator.
    let is_dangling = |token: Option<&Token>| matches!(token, Some(Token::And | Token::Or));
    let is_dangling = is_dangling(tokens.first())
        || is_dangling(tokens.last())
        || tokens.last() == Some(&Token::Not);
    let is_operator = |token: &&Token| {
        !matches!(token, Token::Open | Token::Close(None) | Token::Operand(Clause::Words(_)))
    };
    let refuse = |cause: &str| Error::invalid(format!("text:query cannot read {text:?}: {cause}"));
    let has_range = text.contains(" TO ") && text.contains(['[', '{']);
    // A field among operators would be passed over in silence.
    let has_operators = tokens.iter().filter(is_operator).count() > usize::from(is_dangling);
    if let Some(error) = unsupported(text).filter(|_| has_operators) {
        return Err(error);
    }
    if !has_operators && !has_range {
        return Ok(None);
    }
    if has_range {
        return Err(refuse("ranges are not searched; use FILTER"));
    } else if text.split(|c: char| c.is_whitespace() || "()".contains(c)).any(|word| word == "*") {
        return Err(refuse("a wildcard needs a letter beside it"));
    } else if tokens.len() > MOST_TOKENS {
        return Err(refuse("it is too long"));
    }
    tokens.push(Token::Close(None));
    let mut tokens = tokens.into_iter().peekable();
    let clause = group(&mut tokens, 0).map_err(refuse)?;
    tokens.next().map_or(Ok(Some(clause)), |_| Err(refuse("a bracket is not opened")))
}

/// Why `text` is not searched for as Lucene would, if it seems to have a field or a regular
/// expression. It may as well be plain text, so this matters only if it finds nothing.
pub(super) fn unsupported(text: &str) -> Option<Error> {
    let is_field = |word: &str| {
        let parts = word.trim_start_matches(['(', '+', '-']).split_once(':');
        parts.is_some_and(|(name, rest)| {
            name.starts_with(|c: char| c.is_ascii_lowercase() || c == '*')
                && !rest.is_empty()
                && !rest.starts_with("//")
        })
    };
    let is_regex = |word: &str| word.len() > 2 && word.starts_with('/') && word.ends_with('/');
    let cause = match text.split_whitespace().find(|word| is_field(word) || is_regex(word))? {
        word if is_regex(word) => "regular expressions are not searched; use * or FILTER",
        _ => "there are no fields; name the property before the words",
    };
    Some(Error::invalid(format!("text:query cannot read {text:?}: {cause}")))
}

/// Reads up to a closing bracket. AND binds tighter than OR. An operand with a sign holds for the
/// whole group, unless AND ties it to a neighbour.
fn group(
    tokens: &mut Peekable<impl Iterator<Item = Token>>,
    depth: usize,
) -> Result<Clause, &'static str> {
    let (mut alternatives, mut present, mut whole) =
        (Vec::new(), [vec![], vec![]], [vec![], vec![]]);
    let (mut is_tied, mut wants_operand) = (false, true);
    let boost = loop {
        let mut token = tokens.next().ok_or("a bracket is not closed")?;
        let sign = matches!(token, Token::Not | Token::Must).then_some(token == Token::Not);
        if sign.is_some() {
            (token, wants_operand) = (tokens.next().ok_or("a bracket is not closed")?, true);
        }
        let clause = match token {
            Token::Operand(clause) => clause,
            Token::Open if depth == DEEPEST => return Err("its brackets are nested too deeply"),
            Token::Open => group(tokens, depth + 1)?,
            _ if wants_operand => return Err("an operator lacks a word"),
            Token::Close(boost) => break boost,
            operator => {
                (is_tied, wants_operand) = (operator == Token::And, true);
                if !is_tied {
                    let [all, none] = std::mem::take(&mut present);
                    alternatives.push((all, none));
                }
                continue;
            }
        };
        let (is_excluded, clause) = match clause {
            // "a AND (NOT b)"
            Clause::All(all, none) if all.is_empty() => (sign != Some(true), Clause::Any(none)),
            clause => (sign == Some(true), clause),
        };
        let is_loose =
            (is_excluded || sign.is_some()) && !is_tied && tokens.peek() != Some(&Token::And);
        (if is_loose { &mut whole } else { &mut present })[usize::from(is_excluded)].push(clause);
        (is_tied, wants_operand) = (false, false);
    };
    let ([all, none], [mut required, mut excluded]) = (present, whole);
    alternatives.push((all, none));
    let (alternatives, negative): (Vec<_>, Vec<_>) =
        alternatives.into_iter().partition(|(all, _)| !all.is_empty());
    excluded.extend(negative.into_iter().flat_map(|(_, none)| none));
    let alternatives =
        Vec::from_iter(alternatives.into_iter().map(|(all, none)| Clause::All(all, none)));
    required.extend((!alternatives.is_empty()).then_some(Clause::Any(alternatives)));
    Ok(boosted(Clause::All(required, excluded), boost))
}

fn boosted(clause: Clause, boost: Option<f32>) -> Clause {
    match boost {
        Some(boost) => Clause::Boost(Box::new(clause), boost),
        None => clause,
    }
}

/// `text` without a final `^2`, and that number.
fn split_boost(text: &str) -> (&str, Option<f32>) {
    let boost = |(rest, number): (_, &str)| {
        Some((rest, number.parse().ok().filter(|it: &f32| it.is_finite() && *it >= 0.0)?))
    };
    text.rsplit_once('^').and_then(boost).map_or((text, None), |(rest, boost)| (rest, Some(boost)))
}

/// `text` without a final `~` or `~1`, and that number.
fn split_slop(text: &str) -> (&str, Option<usize>) {
    match text.rsplit_once('~') {
        Some((rest, number))
            if number.is_empty() || number.parse::<f32>().is_ok_and(f32::is_finite) =>
        {
            (rest, Some(number.parse().unwrap_or(2)))
        }
        _ => (text, None),
    }
}

fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    // The length of the word that a text begins with. A backslash keeps any character in it.
    let word = |text: &str| {
        let mut is_escaped = false;
        let end = text.find(|c: char| {
            !std::mem::replace(&mut is_escaped, c == '\\')
                && (c.is_whitespace() || "()\"".contains(c))
        });
        end.unwrap_or(text.len())
    };
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        // Neither "-5" nor a dash is an exclusion.
        let is_sign = after.starts_with(|c: char| {
            c.is_alphabetic() || "(\"".contains(c) || c.is_numeric() && !tokens.is_empty()
        });
        let (token, length) = match (first, after.find('"').filter(|_| first == '"')) {
            ('(', _) => (Some(Token::Open), 1),
            (')', _) => match split_boost(&after[..word(after)]) {
                ("", boost @ Some(_)) => (Some(Token::Close(boost)), 1 + word(after)),
                _ => (Some(Token::Close(None)), 1),
            },
            ('-' | '!', _) if is_sign => (Some(Token::Not), 1),
            ('+', _) if is_sign => (Some(Token::Must), 1),
            ('"', Some(end)) => {
                let length = end + 2 + word(&rest[end + 2..]);
                let (suffix, boost) = split_boost(&rest[end + 2..length]);
                let clause = match split_slop(suffix).1 {
                    Some(slop) => Clause::Near(after[..end].into(), slop),
                    None => Clause::Words(rest[..end + 2].into()),
                };
                (Some(Token::Operand(boosted(clause, boost))), length)
            }
            ('"', None) => (None, 1),
            _ => (word_token(&rest[..word(rest)]), word(rest)),
        };
        tokens.extend(token);
        rest = rest[length..].trim_start();
    }
    tokens
}

fn word_token(word: &str) -> Option<Token> {
    // A mark that is escaped parts words, as any other mark does.
    let plain = ["*", "?", "~", "^"]
        .iter()
        .fold(word.to_owned(), |word, mark| word.replace(&format!("\\{mark}"), "/"));
    let plain = plain.replace('\\', "");
    let (body, boost) = split_boost(&plain);
    let clause = match (word, split_slop(body)) {
        ("AND" | "&&", _) => return Some(Token::And),
        ("OR" | "||", _) => return Some(Token::Or),
        ("NOT", _) => return Some(Token::Not),
        _ if word.is_ascii() && !word.contains(char::is_alphanumeric) => return None,
        _ if "–—…·".contains(word) => return None,
        _ if word.contains("://") => Clause::Words(word.into()),
        (_, (rest, Some(slips))) if !rest.is_empty() => Clause::Fuzzy(rest.into(), slips),
        _ if body.contains(['*', '?']) => Clause::Like(body.into()),
        _ => Clause::Words(body.into()),
    };
    Some(Token::Operand(boosted(clause, boost)))
}
