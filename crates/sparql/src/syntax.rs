//! Parsing, and saying where the text is wrong.

use crate::COMMON_PREFIXES;
use crate::nesting::{Stack, measure};
use crate::parser_gaps::{Prologue, Rewriter, Rewritten};
use pathloom_store::{Error, Result};
use spargebra::algebra::GraphTarget;
use spargebra::{GraphUpdateOperation, SparqlParser, SparqlSyntaxError};
use std::collections::BTreeMap;

/// The characters shown on either side of an error.
const CONTEXT: usize = 40;

/// A syntax tree, which is dropped on a stack that is deep enough for it.
#[derive(Debug)]
pub(crate) struct Parsed<T> {
    tree: Option<T>,
    pub(crate) stack: Stack,
    pub(crate) selects_all: bool,
}

impl Parsed<spargebra::Query> {
    pub(crate) fn query(
        text: &str,
        prefixes: &BTreeMap<String, String>,
        base: Option<&str>,
    ) -> Result<Self> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut rewriter = Rewriter::default();
        let (stack, selects_all) = measure(text, |token| rewriter.token(text, token))?;
        let (parser, parts) = (parser(text, prefixes, base)?, rewriter.parts(text, false));
        let tree = stack.run(|| parse(text, &parts[0].0, &parser, SparqlParser::parse_query))?;
        Ok(Self { tree: Some(tree), stack, selects_all })
    }
}

impl Parsed<Vec<spargebra::Update>> {
    /// Each prologue begins another part.
    pub(crate) fn update(
        text: &str,
        prefixes: &BTreeMap<String, String>,
        base: Option<&str>,
    ) -> Result<Self> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut rewriter = Rewriter::default();
        let (stack, selects_all) = measure(text, |token| rewriter.token(text, token))?;
        let (mut parser, mut parts) = (parser(text, prefixes, base)?, Vec::new());
        stack.run(|| {
            let mut last = Prologue::default();
            for (part, prologue) in rewriter.parts(text, true) {
                parser = declare(std::mem::take(&mut parser), text, &last)?;
                last = prologue;
                parts.push(parse(text, &part, &parser, SparqlParser::parse_update)?);
            }
            Ok(Self { tree: Some(parts), stack, selects_all })
        })
    }
}

fn parse<T>(
    written: &str,
    part: &Rewritten<'_>,
    parser: &SparqlParser,
    parse: fn(SparqlParser, &str) -> Result<T, SparqlSyntaxError>,
) -> Result<T> {
    let attempt = |text: &str| parse(parser.clone(), text).err().map(|error| error.to_string());
    parse(parser.clone(), &part.text).map_err(|_| match explain(&part.text, &attempt) {
        (Some(at), cause) => error_at(written, part.origin(at), &cause),
        (None, cause) => Error::invalid(cause),
    })
}

/// A parser that knows what `prologue` declares. It tells an IRI only for a name that is used.
fn declare(mut parser: SparqlParser, text: &str, prologue: &Prologue<'_>) -> Result<SparqlParser> {
    let uses = prologue.prefixes.iter().flat_map(|prefix| [" CLEAR GRAPH ", prefix, " ;"]);
    let probe: String = [&text[prologue.span.clone()]].into_iter().chain(uses).collect();
    let probed = parser.clone().parse_update(&probe).map_err(Error::invalid)?;
    for (prefix, operation) in prologue.prefixes.iter().zip(probed.operations) {
        if let GraphUpdateOperation::Clear { graph: GraphTarget::NamedNode(iri), .. } = operation {
            let name = prefix.trim_end_matches(':');
            parser = parser.with_prefix(name, iri.into_string()).map_err(Error::invalid)?;
        }
    }
    match probed.base_iri {
        Some(base) => parser.with_base_iri(base.into_inner()).map_err(Error::invalid),
        None => Ok(parser),
    }
}

impl<T> Parsed<T> {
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

/// The furthest place that the parser reached, and what it tried there.
struct Stop {
    at: usize,
    expected: Vec<String>,
}

impl Stop {
    /// The parser tells both only in its message: `error at LINE:COLUMN: expected ...`.
    fn read(text: &str, message: &str) -> Option<Self> {
        let (line, rest) = message.strip_prefix("error at ")?.split_once(':')?;
        let (column, list) = rest.split_once(": expected ")?;
        let lines = text.split_inclusive('\n').take(line.parse::<usize>().ok()?.checked_sub(1)?);
        let start: usize = lines.map(str::len).sum();
        let before = text[start..].chars().take(column.parse::<usize>().ok()?.checked_sub(1)?);
        let expected = list.trim_start_matches("one of ").split(", ").map(str::to_owned).collect();
        Some(Self { at: start + before.map(char::len_utf8).sum::<usize>(), expected })
    }

    /// The parser takes as many characters as a keyword has before it compares them, so a keyword
    /// that is not there is reported that far beyond the place where it was tried.
    fn overshoot(&self) -> Option<usize> {
        let keyword = |item: &String| match item.as_str() {
            "[_]" => Some(0),
            "EOF" => None,
            word => word.chars().all(|c| c.is_alphanumeric() || c == '_').then_some(word.len()),
        };
        self.expected.iter().try_fold(0, |longest, item| Some(keyword(item)?.max(longest)))
    }
}

/// The place and the cause of a fault. `attempt` parses a text and gives the parser's message if
/// it fails.
fn explain(text: &str, attempt: &dyn Fn(&str) -> Option<String>) -> (Option<usize>, String) {
    // The padding leaves room for the longest keyword.
    let padded = format!("{text}\n{:16}", "");
    let message = attempt(&padded).unwrap_or_default();
    let Some(mut stop) = Stop::read(&padded, &message) else { return (None, message) };
    if let Some(overshoot) = stop.overshoot() {
        let mut places = padded[..stop.at].char_indices().rev().take(overshoot).map(|(at, _)| at);
        let tried = places.clone().last().unwrap_or(stop.at);
        // The true place is the end of the longest beginning that the parser could go on from.
        let reached = |at: usize| match attempt(&padded[..at]) {
            Some(message) => Stop::read(&padded, &message)
                .filter(|stop| stop.at == at && stop.overshoot().is_none()),
            None => Some(Stop { at, expected: Vec::new() }),
        };
        stop = places.find_map(reached).unwrap_or(Stop { at: tried, expected: Vec::new() });
    }
    let (at, cause) = cause(text, stop.at.min(text.len()), &stop.expected);
    (Some(at), cause)
}

/// Among what the parser tried, the checks that failed are sentences. They are the cause if any.
fn cause(text: &str, at: usize, expected: &[String]) -> (usize, String) {
    let failed = |check: &str| expected.iter().any(|item| item == check);
    let is_name = |c: char| c.is_alphanumeric() || "_-:.%".contains(c);
    let start = text[..at].trim_end_matches(is_name).len();
    let name = text[start..].split(|c| !is_name(c)).next().unwrap_or_default();
    if let Some((prefix, _)) = name.split_once(':').filter(|_| failed("Prefix not found")) {
        return (start, format!("the prefix {prefix}: is not declared"));
    }
    if failed("IRI parsing failed") {
        let start = if text[..at].ends_with('>') { text[..at].rfind('<') } else { None };
        return (start.unwrap_or(at), "this is no absolute IRI, and no BASE makes it one".into());
    }
    let is_sentence = |item: &&String| item.starts_with(char::is_uppercase) && item.contains(' ');
    if let Some(sentence) = expected.iter().find(is_sentence) {
        return (at, sentence.clone());
    }
    // A misspelt keyword reads as the beginning of a prefixed name.
    let bare = failed("\":\"") && !name.contains(':') && !text[..start].ends_with(['?', '$']);
    let at = if bare && name.starts_with(char::is_alphabetic) { start } else { at };
    let rest = text[at..].trim_start();
    let found = match rest.split_whitespace().next() {
        Some(word) => format!("unexpected {:?}", word.chars().take(20).collect::<String>()),
        None => "the text ends too soon".into(),
    };
    (text.len() - rest.len(), found)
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
