//! Cuts a query into words, and keeps what folding would lose: marks, capitals and quotations.

use pathloom_text::words::fold;

/// A word as it was typed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Token {
    /// Folded.
    pub(crate) text: String,
    /// The run between spaces that it is the first word of, without the marks around that.
    pub(crate) typed: Option<String>,
    /// The punctuation and symbols between it and the word before.
    pub(crate) marks: String,
    /// The number of the quotation that it is in.
    pub(crate) quote: Option<usize>,
    /// It is the name of a node, or a text without words, and is not folded.
    pub(crate) is_term: bool,
}

/// A quotation mark without a partner means nothing. A run that `is_term` stays whole.
pub(super) fn tokens(text: &str, mut is_term: impl FnMut(&str) -> bool) -> Vec<Token> {
    let (mut tokens, mut marks) = (Vec::new(), String::new());
    let text = with_double_quotes(text).replace('−', "-");
    let text = text.replace('≥', ">=").replace('≤', "<=").replace('≠', "!=").replace("<>", "!=");
    let parts: Vec<_> = text.split(['"', '“', '”', '„']).collect();
    for (at, part) in parts.iter().enumerate() {
        let quote = (at % 2 == 1 && at + 1 < parts.len()).then_some(at);
        for run in part.split_whitespace() {
            let bare = run.trim_end_matches(['?', ',', '.']);
            if let Some(term) = [run, bare].into_iter().find(|run| !run.is_empty() && is_term(run))
            {
                let (typed, marks) =
                    (Some(term.into()), std::mem::replace(&mut marks, run[term.len()..].into()));
                tokens.push(Token { text: term.into(), typed, marks, quote, is_term: true });
                continue;
            }
            let is_mark = |c: char| !c.is_alphanumeric();
            let body = run.trim_start_matches(|c| is_mark(c) && c != '-');
            let is_fraction = body.starts_with(|c: char| c.is_ascii_digit())
                && run[..run.len() - body.len()].trim_start_matches(['<', '>', '=', '$']) == ".";
            let body = &run[run.len() - body.len() - usize::from(is_fraction)..];
            let (core, folded) = (body.trim_end_matches(is_mark), fold(run));
            if body[core.len()..].starts_with('+') && core.parse::<f64>().is_ok() {
                marks += ">=";
            }
            marks += &run[..run.len() - body.len()];
            for (place, word) in folded.split_whitespace().enumerate() {
                let (typed, marks) =
                    ((place == 0).then(|| core.to_owned()), std::mem::take(&mut marks));
                tokens.push(Token { text: word.into(), typed, marks, quote, is_term: false });
            }
            marks += &body[core.len()..];
        }
    }
    tokens
}

/// Single quotes become double where they stand around words, and not inside or after one.
fn with_double_quotes(text: &str) -> String {
    let mut chars: Vec<_> = text.chars().collect();
    let (mut opened, is_quote) = (None, |c| matches!(c, '\'' | '‘' | '’'));
    for at in 0..chars.len() {
        let is_letter = |at: usize| chars.get(at).is_some_and(|c| c.is_alphanumeric());
        let is_hebrew = |at: usize| chars.get(at).is_some_and(|c| ('א'..='ת').contains(c));
        match opened {
            // Keyboards lack the mark of a Hebrew abbreviation.
            _ if chars[at] == '"' && is_hebrew(at.wrapping_sub(1)) && is_hebrew(at + 1) => {
                chars[at] = '״'
            }
            None if is_quote(chars[at]) && !is_letter(at.wrapping_sub(1)) && is_letter(at + 1) => {
                opened = Some(at)
            }
            Some(start) if is_quote(chars[at]) && !is_letter(at + 1) => {
                (chars[start], chars[at], opened) = ('"', '"', None)
            }
            _ => {}
        }
    }
    chars.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_keeps_its_marks_and_its_quotation() {
        let tokens = tokens("Kim's films, 'Red River' > $2,000?", |_| false);
        let seen: Vec<_> = tokens
            .iter()
            .map(|t| (&*t.text, t.typed.as_deref(), &*t.marks, t.quote.is_some()))
            .collect();
        assert_eq!(
            seen,
            [
                ("kim", Some("Kim's"), "", false),
                ("films", Some("films"), "", false),
                ("red", Some("Red"), ",", true),
                ("river", Some("River"), "", true),
                ("2", Some("2,000"), ">$", false),
                ("000", None, "", false),
            ]
        );
    }
}
