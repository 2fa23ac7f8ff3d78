//! `REGEX` and `REPLACE`.
//!
//! A search takes time in proportion to the pattern's length times the text's, and the library
//! cannot be interrupted. So a long search is stepped by hand, or else refused.

use super::evaluate::Outcome;
use super::{Decoded, Fault, Value};
use crate::context::Context;
use pathloom_store::{Error, ErrorKind, Result};
use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Input, meta};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, HirKind};
use std::cell::RefCell;
use std::rc::Rc;

const COMPILED_BYTES: usize = 4 << 20;
/// The most steps of a search that nothing interrupts, at worst about a second.
const UNWATCHED_STEPS: usize = 100_000_000;

/// A pattern and its flags, and what they compile to if they are valid.
pub(super) type Last = RefCell<Option<Box<([String; 2], Option<Regex>)>>>;

pub(super) struct Regex {
    hir: Hir,
    pub(super) engine: meta::Regex,
    /// The steps that one byte of text can take.
    pub(super) width: usize,
}

impl Regex {
    pub(super) fn new(pattern: &str, flags: &str) -> Option<Self> {
        if flags.chars().any(|flag| !"smixq".contains(flag)) || pattern.len() > COMPILED_BYTES / 64
        {
            return None;
        }
        let escaped = flags.contains('q').then(|| regex_syntax::escape(pattern));
        let hir = ParserBuilder::new()
            .dot_matches_new_line(flags.contains('s'))
            .multi_line(flags.contains('m'))
            .case_insensitive(flags.contains('i'))
            .ignore_whitespace(flags.contains('x') && escaped.is_none())
            .nest_limit(64)
            .build()
            .parse(escaped.as_deref().unwrap_or(pattern))
            .ok()?;
        let config = meta::Config::new().nfa_size_limit(Some(COMPILED_BYTES));
        let engine = meta::Builder::new().configure(config).build_from_hir(&hir).ok()?;
        Some(Self { width: width(&hir), hir, engine })
    }
}

fn width(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(repeat) => {
            width(&repeat.sub).saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
        }
        kind => kind.subs().iter().map(width).fold(1, usize::saturating_add),
    }
}

fn too_long() -> Error {
    Error::new(ErrorKind::Limit, "the regular expression is too large for a text of this length")
}

impl Context<'_> {
    pub(super) fn matching(&self, values: &[Value], replaces: bool, last: &Last) -> Outcome {
        let arguments: Vec<Rc<Decoded>> =
            values.iter().map(|value| self.decode(value)).collect::<Result<_>>()?;
        let simple = |at: usize| {
            arguments.get(at).map_or(Some(""), |each| each.simple_string()).ok_or(Fault::Type)
        };
        let (text, _) = arguments[0].string().ok_or(Fault::Type)?;
        let source = [simple(1)?, simple(if replaces { 3 } else { 2 })?];
        let mut last = last.borrow_mut();
        if last.as_ref().is_none_or(|last| last.0 != source) {
            self.budget.deadline.check()?;
            *last = Some(Box::new((source.map(str::to_owned), Regex::new(source[0], source[1]))));
        }
        let regex = last.as_ref().and_then(|last| last.1.as_ref()).ok_or(Fault::Type)?;
        if !replaces {
            return Ok(Value::Boolean(self.is_match(regex, text)?));
        }
        let pieces = pieces(simple(2)?, source[1].contains('q')).ok_or(Fault::Type)?;
        let replaced = self.replace(regex, text, &pieces)?;
        arguments[0].map_string(|_| replaced).ok_or(Fault::Type)
    }

    fn is_match(&self, regex: &Regex, text: &str) -> Result<bool> {
        let steps = regex.width.saturating_mul(text.len());
        if steps <= UNWATCHED_STEPS {
            self.budget.spend(steps / 64)?;
            return Ok(regex.engine.is_match(text));
        }
        let config = thompson::Config::new().which_captures(WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(&regex.hir);
        let config = DFA::config().skip_cache_capacity_check(true).unicode_word_boundary(true);
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa.map_err(|_| too_long())?);
        let dfa = dfa.map_err(|_| too_long())?;
        let mut cache = dfa.create_cache();
        let mut state =
            dfa.start_state_forward(&mut cache, &Input::new(text)).map_err(|_| too_long())?;
        for byte in text.bytes() {
            self.budget.spend(1 + regex.width / 64)?;
            state = dfa.next_state(&mut cache, state, byte).map_err(|_| too_long())?;
            if state.is_quit() {
                return Err(too_long());
            }
            if state.is_match() || state.is_dead() {
                return Ok(state.is_match());
            }
        }
        Ok(dfa.next_eoi_state(&mut cache, state).map_err(|_| too_long())?.is_match())
    }

    fn replace(&self, regex: &Regex, text: &str, pieces: &[Piece]) -> Result<String> {
        let steps = regex.width.saturating_mul(text.len());
        if steps > UNWATCHED_STEPS {
            return Err(too_long());
        }
        let (mut replaced, mut done) = (String::new(), 0);
        for captures in regex.engine.captures_iter(text) {
            self.budget.spend(steps / 64 + pieces.len())?;
            let Some(whole) = captures.get_match() else { continue };
            replaced.push_str(&text[done..whole.start()]);
            for piece in pieces {
                match piece {
                    Piece::Char(c) => replaced.push(*c),
                    Piece::Group(group) => {
                        replaced.extend(captures.get_group(*group).map(|span| &text[span.range()]));
                    }
                }
                self.budget.fits(replaced.capacity())?;
            }
            done = whole.end();
        }
        self.budget.spend(steps / 64)?;
        Ok(replaced + &text[done..])
    }
}

enum Piece {
    Char(char),
    Group(usize),
}

/// A replacement in XPath's syntax: `$1` is a group, and `\$` and `\\` are escapes.
fn pieces(replacement: &str, literally: bool) -> Option<Vec<Piece>> {
    let (mut chars, mut pieces) = (replacement.chars().peekable(), Vec::new());
    while let Some(c) = chars.next() {
        pieces.push(match c {
            '\\' if !literally => Piece::Char(chars.next_if(|c| matches!(c, '\\' | '$'))?),
            '$' if !literally => {
                let digits: String =
                    std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).collect();
                Piece::Group(digits.parse().ok()?)
            }
            c => Piece::Char(c),
        });
    }
    Some(pieces)
}
