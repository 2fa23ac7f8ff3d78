//! Parsing, and saying where the text is wrong.

use crate::COMMON_PREFIXES;
use crate::nesting::{Stack, measure};
use pathloom_store::{Error, Result};
use spargebra::{SparqlParser, SparqlSyntaxError};
use std::collections::BTreeMap;

/// The characters shown on either side of an error.
const CONTEXT: usize = 40;

/// A syntax tree, which is dropped on a stack that is deep enough for it.
#[derive(Debug)]
pub(crate) struct Parsed<T> {
    tree: Option<T>,
    pub(crate) stack: Stack,
}

impl<T> Parsed<T> {
    pub(crate) fn new(
        text: &str,
        prefixes: &BTreeMap<String, String>,
        base: Option<&str>,
        parse: fn(SparqlParser, &str) -> Result<T, SparqlSyntaxError>,
    ) -> Result<Self> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let stack = measure(text)?;
        let parser = parser(text, prefixes, base)?;
        let tree = stack.run(|| parse(parser, text)).map_err(|error| explain(text, &error))?;
        Ok(Self { tree: Some(tree), stack })
    }

    pub(crate) fn tree(&self) -> &T {
        self.tree.as_ref().expect("only `drop` takes the tree")
    }
}

impl<T> Drop for Parsed<T> {
    fn drop(&mut self) {
        self.stack.run(|| self.tree = None);
    }
}

fn parser(
    text: &str,
    prefixes: &BTreeMap<String, String>,
    base: Option<&str>,
) -> Result<SparqlParser> {
    let mut parser = SparqlParser::new();
    let own = prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str()));
    for (name, iri) in COMMON_PREFIXES.iter().copied().chain(own) {
        // A lenient load can leave a namespace that is no IRI, which must not fail every query.
        if text.contains(name) && oxiri::Iri::parse(iri).is_ok() {
            parser = parser.with_prefix(name, iri).map_err(Error::invalid)?;
        }
    }
    let Some(base) = base else { return Ok(parser) };
    parser
        .with_base_iri(base)
        .map_err(|cause| Error::invalid(format!("the base {base:?} is no IRI: {cause}")))
}

/// The parser gives its place only inside its message: `error at LINE:COLUMN: expected ...`.
fn explain(text: &str, error: &SparqlSyntaxError) -> Error {
    let message = error.to_string();
    let place = || {
        let (line, rest) = message.strip_prefix("error at ")?.split_once(':')?;
        let (column, expected) = rest.split_once(": ")?;
        let lines = text.split_inclusive('\n').take(line.parse::<usize>().ok()?.checked_sub(1)?);
        let start: usize = lines.map(str::len).sum();
        let before = text[start..].chars().take(column.parse::<usize>().ok()?.checked_sub(1)?);
        Some((start + before.map(char::len_utf8).sum::<usize>(), expected))
    };
    let Some((at, expected)) = place() else { return Error::invalid(&message) };
    let (at, cause) = cause(text, at, expected);
    error_at(text, at, &cause)
}

/// The parser lists all that it tried at the furthest place it reached, among which the checks
/// that failed are the sentences. Those are the cause if there are any.
fn cause(text: &str, at: usize, expected: &str) -> (usize, String) {
    let is_name = |c: char| c.is_alphanumeric() || "_-:.%".contains(c);
    let start = text[..at].trim_end_matches(is_name).len();
    let name = text[start..].split(|c| !is_name(c)).next().unwrap_or_default();
    if let Some((prefix, _)) =
        name.split_once(':').filter(|_| expected.contains("Prefix not found"))
    {
        return (start, format!("the prefix {prefix}: is not declared"));
    }
    if expected.contains("IRI parsing failed") {
        let start = if text[..at].ends_with('>') { text[..at].rfind('<') } else { None };
        return (start.unwrap_or(at), "this is no absolute IRI, and no BASE makes it one".into());
    }
    let list = expected.trim_start_matches("expected ").trim_start_matches("one of ");
    let items: Vec<_> = list.split(", ").collect();
    let is_sentence = |item: &&&str| item.starts_with(char::is_uppercase) && item.contains(' ');
    if let Some(sentence) = items.iter().find(is_sentence) {
        return (at, (*sentence).to_owned());
    }
    let found = match text[at..].split_whitespace().next() {
        Some(word) => format!("unexpected {:?}", word.chars().take(20).collect::<String>()),
        None => "the text ends too soon".into(),
    };
    let is_token = |item: &&str| !item.starts_with('[') && !item.contains(' ') && *item != "\"#\"";
    let tokens: Vec<_> = items.into_iter().filter(is_token).collect();
    match tokens.len() {
        1..=8 => (at, format!("{found}; expected {}", tokens.join(" or "))),
        _ => (at, found),
    }
}

/// An error with the line and column of the byte `at`, and the text around it.
pub(crate) fn error_at(text: &str, at: usize, cause: &str) -> Error {
    let (before, after) = text.split_at(text.floor_char_boundary(at));
    let line = before.matches('\n').count() + 1;
    let before: Vec<_> = before.rsplit('\n').next().unwrap_or_default().chars().collect();
    let shown = &before[before.len().saturating_sub(CONTEXT)..];
    let after = after.chars().take_while(|&c| c != '\n').take(CONTEXT);
    let excerpt: String =
        shown.iter().copied().chain(after).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let (column, margin) = (before.len() + 1, " ".repeat(shown.len()));
    Error::invalid(format!("line {line}, column {column}: {cause}\n  {excerpt}\n  {margin}^"))
}
