//! Finds where a Turtle statement ends, without parsing it.

use memchr::{memchr2, memchr3};

use crate::encoding::UTF8_MARK;

/// The parser holds some hundred bytes for each open bracket.
pub(super) const MAX_DEPTH: usize = 100_000;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Directive {
    Prefix,
    Base,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Kind {
    Triples,
    Directive(Directive),
    /// A graph's name, if any, and its opening brace.
    Open,
    /// Triples, if any, and a closing brace.
    Close,
    /// The start of a statement whose brackets nest deeper than [`MAX_DEPTH`].
    TooDeep,
}

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// Whether braces delimit graphs.
    pub(super) graphs: bool,
    /// Whether a directive at the start of a line ends a statement that lacks its dot.
    pub(super) lenient: bool,
}

pub(super) struct Statement {
    pub(super) kind: Kind,
    pub(super) start: usize,
    pub(super) end: usize,
    /// A short string or an IRI is still open at the end of its line.
    pub(super) broken: bool,
    /// A long string is not closed, or is followed by what looks like the text of another.
    pub(super) runaway: bool,
}

/// The first offset from `at` that is not white space or a comment.
pub(crate) fn skip_trivia(text: &[u8], mut at: usize) -> usize {
    loop {
        match text.get(at) {
            Some(b' ' | b'\t' | b'\n' | b'\r') => at += 1,
            Some(b'#') => at = line_end(text, at),
            _ => return at,
        }
    }
}

fn line_end(text: &[u8], at: usize) -> usize {
    memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length| at + length)
}

/// Whether nothing but a comment follows `at` on its line.
pub(super) fn ends_line(text: &[u8], at: usize) -> bool {
    let next = text[at..].iter().find(|b| !matches!(b, b' ' | b'\t'));
    matches!(next, None | Some(b'\n' | b'\r' | b'#'))
}

/// The directive that `text` starts with.
pub(crate) fn directive_at(text: &[u8]) -> Option<Directive> {
    let word = text.strip_prefix(b"@").unwrap_or(text);
    let is = |keyword: &[u8]| {
        word.split_at_checked(keyword.len()).is_some_and(|(start, rest)| {
            let apart = rest.first().is_some_and(|b| b" \t\r\n<#".contains(b));
            start.eq_ignore_ascii_case(keyword) && (apart || word != text && rest.starts_with(b":"))
        })
    };
    [(&b"prefix"[..], Directive::Prefix), (b"base", Directive::Base)]
        .into_iter()
        .find_map(|(keyword, directive)| is(keyword).then_some(directive))
}

impl Statement {
    /// The first statement from `from`. The end of `text` ends it, so it may be empty.
    pub(super) fn find(text: &[u8], from: usize, dialect: Dialect) -> Self {
        let start = skip_trivia(text, from);
        let mut found =
            Self { kind: Kind::Triples, start, end: start, broken: false, runaway: false };
        // Joined files keep their marks.
        let unmarked = text[start..].strip_prefix(UTF8_MARK).map(|_| skip_trivia(text, start + 3));
        let keyword = unmarked.unwrap_or(start);
        if let Some(directive) = directive_at(&text[keyword..]) {
            (found.kind, found.start) = (Kind::Directive(directive), keyword);
            found.end = directive_end(text, keyword);
        } else {
            found.end = found.scan(text, dialect);
        }
        found
    }

    fn scan(&mut self, text: &[u8], dialect: Dialect) -> usize {
        let (mut at, mut depth) = (self.start, 0_usize);
        while let Some(&byte) = text.get(at) {
            at = match byte {
                b'.' if is_final_dot(text, self.start, at) => return at + 1,
                b'{' | b'}' if dialect.graphs => {
                    self.kind = if byte == b'{' { Kind::Open } else { Kind::Close };
                    return at + 1;
                }
                b'"' | b'\'' if text[at..].starts_with(&[byte; 3]) => self.long_string(text, at),
                b'<' | b'"' | b'\'' => match token_end(text, at) {
                    Some(end) => end,
                    None => {
                        self.broken = true;
                        return resume_after(text, at);
                    }
                },
                b'(' | b'[' if depth == MAX_DEPTH => {
                    self.kind = Kind::TooDeep;
                    return at + 1;
                }
                b'(' | b'[' | b')' | b']' => {
                    depth = if matches!(byte, b'(' | b'[') {
                        depth + 1
                    } else {
                        depth.saturating_sub(1)
                    };
                    at + 1
                }
                b'#' => line_end(text, at),
                b'\\' => at + 2,
                b'\n' | b'\r' if dialect.lenient && directive_at(&text[at + 1..]).is_some() => {
                    return at + 1;
                }
                _ => at + 1,
            };
        }
        text.len()
    }

    /// The end of the long string that starts at `start`.
    fn long_string(&mut self, text: &[u8], start: usize) -> usize {
        let quote = text[start];
        let mut at = start + 3;
        while let Some(length) = text.get(at..).and_then(|rest| memchr2(quote, b'\\', rest)) {
            at += length;
            if text[at..].starts_with(&[quote; 3]) {
                let next = text.get(skip_trivia(text, at + 3));
                let spans_lines = memchr2(b'\n', b'\r', &text[start..at]).is_some();
                self.runaway |= spans_lines && next.is_some_and(|b| !b".,;])}@^".contains(b));
                return at + 3;
            }
            at += if text[at] == quote { 1 } else { 2 };
        }
        self.runaway = true;
        text.len()
    }
}

/// The end of the IRI or short string at `start`, if it is closed on its line.
fn token_end(text: &[u8], start: usize) -> Option<usize> {
    let close = if text[start] == b'<' { b'>' } else { text[start] };
    let mut at = start + 1;
    loop {
        at += memchr3(close, b'\n', b'\r', &text[at..])? + 1;
        if text[at - 1] != close {
            return None;
        }
        let backslashes = text[start..at - 1].iter().rev().take_while(|&&b| b == b'\\').count();
        if close == b'>' || backslashes % 2 == 0 {
            return Some(at);
        }
    }
}

/// Where to go on after an unclosed token: after the next line that ends in a dot, or before a
/// line that starts with a directive or a closing brace.
fn resume_after(text: &[u8], mut at: usize) -> usize {
    loop {
        let end = line_end(text, at);
        let line = text[at..end].trim_ascii_end();
        if end == text.len() || line.ends_with(b".") {
            return at + line.len();
        }
        at = end + 1;
        if text[at..].starts_with(b"}") || directive_at(&text[at..]).is_some() {
            return at;
        }
    }
}

/// The end of the directive at `at`: after its IRI and a dot, if one follows.
fn directive_end(text: &[u8], mut at: usize) -> usize {
    // The keyword and the prefix. Going further would take the IRI of the next statement.
    for _ in 0..2 {
        let word = text[at..].iter().take_while(|b| !b" \t\r\n<#".contains(b)).count();
        let next = skip_trivia(text, at + word);
        if text.get(next) == Some(&b'<') {
            let Some(end) = token_end(text, next) else { return line_end(text, next) };
            let dot = skip_trivia(text, end);
            return if text.get(dot) == Some(&b'.') { dot + 1 } else { end };
        }
        if text[at..at + word].contains(&b':') {
            break;
        }
        at = next;
    }
    line_end(text, at)
}

/// Whether the dot at `at` ends the statement, rather than being part of a name or a number.
fn is_final_dot(text: &[u8], start: usize, at: usize) -> bool {
    /// Bounds the work for a name full of dots. No number or language tag is this long.
    const LONGEST_WORD: usize = 256;
    let in_word = |b: &u8| b.is_ascii_alphanumeric() || *b >= 0x80 || b"_-+:.%\\".contains(b);
    let Some(next) = text.get(at + 1).filter(|b| in_word(b)) else { return true };
    let before = &text[start.max(at.saturating_sub(LONGEST_WORD))..at];
    let escaped = |i: usize| i > 0 && before[i - 1] == b'\\';
    let delimiter = (0..before.len()).rfind(|&i| !in_word(&before[i]) && !escaped(i));
    let word = &before[delimiter.map_or(0, |i| i + 1)..];
    let colon = word.iter().position(|&b| b == b':');
    match (word.first(), colon) {
        _ if next.is_ascii_digit() || word.len() == LONGEST_WORD => false,
        (None, _) => true,
        // A label cannot hold a colon.
        (Some(b'_'), Some(1)) if !word[2..].contains(&b':') => *next == b':',
        // A local name cannot start with a dot.
        (_, Some(colon)) => colon + 1 == word.len(),
        (Some(b'0'..=b'9' | b'+' | b'-' | b'.'), None) => {
            !matches!(text[at + 1..], [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..])
        }
        _ => delimiter.is_some_and(|i| before[i] == b'@'),
    }
}
