//! Measuring a query before it is parsed.
//!
//! The parser recurses at each bracket, it parses the arguments of some calls twice, and every
//! later stage recurses along chains of operators and patterns. So the depth, the doubling and the
//! length are bounded here, and all stages run on a stack that is sized by the length.

use crate::syntax::error_at;
use pathloom_store::Result;
use std::ops::Range;

/// The deepest nesting of brackets and braces.
pub const MAX_DEPTH: usize = 128;
/// The most tokens in a query or in one operation of an update, apart from `VALUES` and `DATA`.
pub const MAX_TOKENS: usize = 50_000;
/// The most bytes that the parser may have to read again.
const MAX_REREAD: usize = 2_000_000;
/// How far the scanner looks for the colon after a prefix.
const LONGEST_PREFIX: usize = 128;
/// The parser tries these with all their arguments, and then again with fewer.
const REREAD_CALLS: [&str; 4] = ["REGEX", "REPLACE", "SUBSTR", "GROUP_CONCAT"];

/// The stack that a query or an update needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stack(usize);

impl Stack {
    /// Runs `work` on this thread, on another stack if the present one is too short.
    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        stacker::maybe_grow(self.0, self.0, work)
    }
}

/// A token of the text, other than a space or a comment.
#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) text: &'a str,
    pub(crate) at: usize,
    /// How many brackets are open around it. A bracket is not around itself.
    pub(crate) depth: usize,
    pub(crate) is_in_expression: bool,
}

impl Token<'_> {
    pub(crate) fn span(&self) -> Range<usize> {
        self.at..self.at + self.text.len()
    }

    pub(crate) fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    pub(crate) fn is_variable(&self) -> bool {
        self.text.starts_with(['?', '$']) && self.text.len() > 1
    }
}

/// What an open bracket holds.
#[derive(Clone, Copy, Default)]
struct Frame {
    /// In an expression, `<` after an operand compares; elsewhere it opens an IRI.
    expression: bool,
    /// Whether parentheses in it hold expressions, as after `SELECT`.
    clauses: bool,
    /// Rows of data are parsed in a loop, and lead to no chain.
    data: bool,
    /// How many times over the parser may read it, as a power of two.
    doublings: u32,
}

#[derive(Default)]
struct Scanner {
    frame: Frame,
    outer: Vec<Frame>,
    /// What the tokens so far say of the next bracket.
    next: Frame,
    after_operand: bool,
    deepest: usize,
    tokens: usize,
    longest: usize,
    reread: usize,
    star: bool,
}

/// Also returns whether the text is a `SELECT *`, which the parser's tree does not tell.
/// `visit` is shown each token.
pub(crate) fn measure<'a>(
    text: &'a str,
    mut visit: impl FnMut(Token<'a>),
) -> Result<(Stack, bool)> {
    let (mut scanner, mut at) = (Scanner::default(), 0);
    scanner.frame.clauses = true;
    while at < text.len() {
        let (depth, is_in_expression) = (scanner.outer.len(), scanner.frame.expression);
        let length = scanner.token(&text.as_bytes()[at..]);
        let token = text.get(at..at + length).unwrap_or(" ");
        if !token.starts_with([' ', '\t', '\r', '\n', '#']) {
            visit(Token {
                text: token,
                at,
                depth: depth.min(scanner.outer.len()),
                is_in_expression,
            });
        }
        let doublings = (scanner.frame.doublings + scanner.next.doublings).min(32);
        scanner.reread = scanner.reread.saturating_add(length.saturating_mul((1 << doublings) - 1));
        let cause = if scanner.outer.len() > MAX_DEPTH {
            format!("brackets are nested more than {MAX_DEPTH} deep")
        } else if scanner.tokens > MAX_TOKENS {
            format!("there are more than {MAX_TOKENS} tokens outside VALUES and DATA")
        } else if scanner.reread > MAX_REREAD {
            "REGEX, REPLACE, SUBSTR or ! is nested too deeply; split the expression with BIND"
                .into()
        } else {
            at += length;
            continue;
        };
        return Err(error_at(text, at, &cause));
    }
    let stack = (512 << 10) + scanner.deepest * (128 << 10) + scanner.longest * (8 << 10);
    Ok((Stack(stack), scanner.star))
}

impl Scanner {
    /// Takes note of the token at the start of `rest`, and returns its length.
    fn token(&mut self, rest: &[u8]) -> usize {
        let until = |end: fn(&u8) -> bool| rest.iter().position(end).unwrap_or(rest.len());
        let compares = self.frame.expression && self.after_operand;
        let (length, operand) = match rest[0] {
            b' ' | b'\t' | b'\r' | b'\n' => return 1,
            b'#' => return until(|byte| matches!(byte, b'\r' | b'\n')),
            b'"' | b'\'' => (string_length(rest), true),
            b'<' if rest.starts_with(b"<<") && !compares => (2, self.open(b'<')),
            b'>' if rest.starts_with(b">>") && !self.frame.expression => (2, self.close()),
            b'<' if !compares => ((until(|&byte| byte == b'>') + 1).min(rest.len()), true),
            bracket @ (b'(' | b'[' | b'{') => (1, self.open(bracket)),
            b')' | b']' | b'}' => (1, self.close()),
            byte if is_name(byte) || b"?$@".contains(&byte) => {
                let word = &rest[..word_length(rest)];
                (word.len(), self.word(word))
            }
            byte => (1, self.sign(byte)),
        };
        self.after_operand = operand;
        self.tokens += usize::from(!self.frame.data);
        self.longest = self.longest.max(self.tokens);
        length
    }

    /// This and the next three return whether the token ends an operand.
    fn open(&mut self, bracket: u8) -> bool {
        let (frame, next) = (self.frame, std::mem::take(&mut self.next));
        let mut inner = Frame { doublings: frame.doublings + next.doublings, ..Frame::default() };
        inner.data = frame.data || next.data && bracket == b'{';
        inner.expression =
            bracket == b'(' && (frame.expression || frame.clauses || next.expression);
        // The variables of `VALUES` stand between the keyword and its rows.
        self.next.data = next.data && bracket == b'(';
        self.outer.push(std::mem::replace(&mut self.frame, inner));
        self.deepest = self.deepest.max(self.outer.len());
        false
    }

    fn close(&mut self) -> bool {
        self.frame = self.outer.pop().unwrap_or(self.frame);
        self.next = Frame { data: self.next.data, ..Frame::default() };
        true
    }

    fn sign(&mut self, sign: u8) -> bool {
        match sign {
            b'!' if self.frame.expression => self.next.doublings += 1,
            b'*' if self.outer.is_empty() => self.star = true,
            b';' if self.outer.is_empty() => self.tokens = 0,
            b'+' | b'-' if !self.after_operand => {}
            _ => self.next = Frame::default(),
        }
        // A number may end in a point.
        sign == b'.' && self.after_operand
    }

    fn word(&mut self, word: &[u8]) -> bool {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        // The parser needs no space after a keyword, nor between a number and a keyword.
        let bare = word.split(|&byte| byte == b':').next().filter(|_| !b"?$".contains(&word[0]));
        let has = |keyword: &str| {
            let mut windows = bare.unwrap_or_default().windows(keyword.len());
            windows.any(|window| window.eq_ignore_ascii_case(keyword.as_bytes()))
        };
        let keyword = !word.contains(&b':');
        self.next.data |= is("VALUES") || is("DATA");
        self.next.expression |= has("FILTER") || keyword && has("BIND");
        self.frame.clauses |= keyword && has("SELECT");
        self.next.doublings += u32::from(keyword && REREAD_CALLS.into_iter().any(has));
        !(keyword && has("DISTINCT"))
    }
}

/// The length of a keyword, number, variable, language tag or prefixed name.
fn word_length(rest: &[u8]) -> usize {
    // A prefix may have hyphens and dots.
    let in_prefix = |byte: &&u8| **byte != b':' && (is_name(**byte) || b"-.".contains(byte));
    let prefix = rest.iter().take(LONGEST_PREFIX).take_while(in_prefix).count();
    let is_prefix = (rest[0].is_ascii_alphabetic() || rest[0] >= 0x80)
        && rest.get(prefix) == Some(&b':')
        && rest[prefix - 1] != b'.';
    let (mut length, mut prefixed) = (if is_prefix { prefix } else { 1 }, rest[0] == b':');
    while let Some(&byte) = rest.get(length) {
        length += match byte {
            b':' if b"?$@".contains(&rest[0]) => break,
            b'\\' if prefixed => 2,
            b'-' if prefixed || rest[0] == b'@' => 1,
            b'.' if prefixed => {
                let dots = rest[length..].iter().take_while(|&&byte| byte == b'.').count();
                match rest.get(length + dots) {
                    Some(&next) if is_name(next) || b"-\\".contains(&next) => dots,
                    _ => break,
                }
            }
            byte if is_name(byte) => 1,
            _ => break,
        };
        prefixed |= byte == b':';
    }
    length.min(rest.len())
}

fn is_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':' | b'%' | 0x80..)
}

fn string_length(rest: &[u8]) -> usize {
    let long = [rest[0]; 3];
    let quote = if rest.starts_with(&long) { &long[..] } else { &long[..1] };
    let mut at = quote.len();
    while at < rest.len() && !rest[at..].starts_with(quote) {
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    (at + quote.len()).min(rest.len())
}
