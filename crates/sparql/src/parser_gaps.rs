//! Everything that works round valid SPARQL which spargebra refuses or misreads.
//!
//! The text is changed into what means the same and does parse. The test at the end fails for a
//! gap that spargebra has closed, and its workaround can then go.
//!
//! | Gap | Written | Parsed |
//! |---|---|---|
//! | A local name may have only one run of dots | `:v1.2.3` | `:v1\.2\.3` |
//! | Booleans are read only in lower case | `TRUE` | `true` |
//! | A group's alias for a variable is dropped | `GROUP BY (?s AS ?z)` | `GROUP BY ?s (COALESCE(?s) AS ?z)` |
//! | Beside aggregates, an alias is hidden from later ones | `(?n*2 AS ?d)` | `(COALESCE(?n)*2 AS ?d)` |
//! | Only an update's first operation may have a prologue | `…; PREFIX b: <…> …` | as separate updates |
//! | A pattern is printed without its brackets, so `SERVICE` needs it as written | `{ P }` | `{{ P } FILTER(COALESCE("{ P }", "a:", a:)) }` |

use crate::nesting::Token;
use pathloom_store::quote;
use spargebra::algebra::{Expression, GraphPattern};
use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

/// How many tokens back it looks.
const REMEMBERED: usize = 16;

/// Follows the tokens of a text, and notes what has to change.
#[derive(Default)]
pub(crate) struct Rewriter<'a> {
    /// The last few tokens.
    recent: Vec<Token<'a>>,
    /// The `SELECT` and `GROUP BY` clauses that are open, innermost last.
    clauses: Vec<Clause<'a>>,
    changes: Vec<(Range<usize>, String)>,
    prologues: Vec<Prologue<'a>>,
    /// The opening brace of the outermost open `SERVICE`, and the prefixes used since.
    service: Option<(Token<'a>, BTreeSet<&'a str>)>,
}

struct Clause<'a> {
    depth: usize,
    /// `None` in `GROUP BY`.
    aliases: Option<HashSet<&'a str>>,
}

/// The declarations at the head of an operation, in the written text.
#[derive(Default)]
pub(crate) struct Prologue<'a> {
    pub(crate) span: Range<usize>,
    /// The prefixes, each with its colon.
    pub(crate) prefixes: Vec<&'a str>,
}

/// A part of a text as spargebra can read it.
pub(crate) struct Rewritten<'a> {
    pub(crate) text: Cow<'a, str>,
    /// Places in `text` from which it is as written, and where those are in the written text.
    anchors: Vec<(usize, usize)>,
}

impl Rewritten<'_> {
    /// The place in the written text that `at` comes from.
    pub(crate) fn origin(&self, at: usize) -> usize {
        let next = self.anchors.partition_point(|anchor| anchor.0 <= at);
        let (from, written) = self.anchors[next - 1];
        let limit = self.anchors.get(next).map_or(usize::MAX, |anchor| anchor.1);
        (written + (at - from)).min(limit)
    }
}

impl<'a> Rewriter<'a> {
    pub(crate) fn token(&mut self, text: &'a str, token: Token<'a>) {
        self.clauses.pop_if(|clause| clause.ends_at(&token));
        match token.text.split_once(':') {
            _ if token.text.starts_with(['"', '\'', '<', '@']) => {}
            _ if token.is_variable() => self.variable(&token),
            Some((prefix, local)) if prefix != "_" => self.local_name(&token, local),
            _ if token.is("true") || token.is("false") => {
                self.changes.push((token.span(), token.text.to_ascii_lowercase()));
            }
            _ if token.is("SELECT") => {
                self.clauses.push(Clause { depth: token.depth, aliases: Some(HashSet::new()) });
            }
            _ if token.is("BY") && self.follows("GROUP") => {
                self.clauses.push(Clause { depth: token.depth, aliases: None });
            }
            _ => {}
        }
        self.service(text, &token);
        if token.depth == 0 {
            self.declaration(&token);
        }
        if self.recent.len() == 2 * REMEMBERED {
            self.recent.drain(..REMEMBERED);
        }
        self.recent.push(token);
    }

    fn follows(&self, word: &str) -> bool {
        self.recent.last().is_some_and(|last| last.is(word))
    }

    fn service(&mut self, text: &'a str, token: &Token<'a>) {
        let Some((open, prefixes)) = &mut self.service else {
            let keyword = self.recent.iter().rev().skip(1).find(|each| !each.is("SILENT"));
            if token.is("{") && keyword.is_some_and(|each| each.is("SERVICE")) {
                self.changes.push((token.at..token.at, "{".into()));
                self.service = Some((*token, BTreeSet::new()));
            }
            return;
        };
        if token.depth > open.depth {
            let name = token.text.split_inclusive(':').next().filter(|name| name.ends_with(':'));
            prefixes.extend(name.filter(|name| !name.starts_with(['"', '\'', '<', '_'])));
        } else {
            let names =
                String::from_iter(prefixes.iter().map(|name| format!(", \"{name}\", {name}")));
            let written = quote(&text[open.at..token.span().end]);
            self.changes.push((
                token.span(),
                format!("{} FILTER(COALESCE({written}{names})) }}", token.text),
            ));
            self.service = None;
        }
    }

    fn local_name(&mut self, token: &Token<'a>, local: &str) {
        if local.matches('.').count() > 1 {
            let span = token.span().end - local.len()..token.span().end;
            self.changes.push((span, local.replace("\\.", ".").replace('.', "\\.")));
        }
    }

    fn variable(&mut self, token: &Token<'a>) {
        let (name, is_alias) = (&token.text[1..], self.follows("AS"));
        let mut earlier = self.recent.iter().rev().skip(1);
        let is_tested = earlier.clone().next().is_some_and(|call| call.is("BOUND"));
        let Some(clause) = self.clauses.last_mut() else { return };
        match &mut clause.aliases {
            Some(aliases) if is_alias => _ = aliases.insert(name),
            Some(aliases) if token.is_in_expression && !is_tested && aliases.contains(name) => {
                self.changes.push((token.span(), format!("COALESCE({})", token.text)));
            }
            None if is_alias && token.depth == clause.depth + 1 => {
                let closed = earlier.clone().take_while(|each| each.is(")")).count();
                let Some(renamed) = earlier.nth(closed).filter(|each| each.is_variable()) else {
                    return;
                };
                let opened =
                    Vec::from_iter(earlier.take(closed + 1).take_while(|each| each.is("(")));
                if let Some(open) = opened.get(closed).filter(|_| &renamed.text[1..] != name) {
                    // It is grouped by both, so that both may be selected.
                    self.changes.push((open.at..open.at, format!(" {} ", renamed.text)));
                    self.changes.push((renamed.span(), format!("COALESCE({})", renamed.text)));
                }
            }
            _ => {}
        }
    }

    fn declaration(&mut self, token: &Token<'a>) {
        let is_keyword = token.is("PREFIX") || token.is("BASE");
        if is_keyword && (self.recent.is_empty() || self.follows(";")) {
            self.prologues.push(Prologue { span: token.at..token.at, prefixes: Vec::new() });
        }
        let Some(prologue) = self.prologues.last_mut() else { return };
        let first = self.recent.iter().find(|each| each.at >= prologue.span.end);
        let keyword = first.filter(|first| first.is("PREFIX") || first.is("BASE"));
        if let Some(keyword) = keyword.filter(|_| token.text.starts_with('<')) {
            let name = self.recent.last().map(|last| last.text);
            prologue.prefixes.extend(name.filter(|_| keyword.is("PREFIX")));
            prologue.span.end = token.span().end;
        }
    }

    /// The parts of `text` that are parsed one by one, each with the prologue that it begins with.
    pub(crate) fn parts(
        mut self,
        text: &'a str,
        is_update: bool,
    ) -> Vec<(Rewritten<'a>, Prologue<'a>)> {
        self.changes.sort_by_key(|(span, _)| (span.start, span.end));
        self.prologues.retain(|_| is_update);
        let is_first = |first: &Prologue<'_>| text[..first.span.start].trim().is_empty();
        if !self.prologues.first().is_some_and(is_first) {
            self.prologues.insert(0, Prologue::default());
        }
        let ends = Vec::from_iter(self.prologues.iter().skip(1).map(|next| next.span.start));
        let mut changes = self.changes.into_iter().peekable();
        let part = |(prologue, end): (Prologue<'a>, usize)| {
            let mut from = prologue.span.start;
            let (mut out, mut anchors) = (String::new(), vec![(0, from)]);
            while let Some((span, new)) = changes.next_if(|(span, _)| span.start < end) {
                out.extend([&text[from..span.start], &new]);
                from = span.end;
                anchors.push((out.len(), from));
            }
            let rest = &text[from..end];
            let text = if out.is_empty() { Cow::Borrowed(rest) } else { Cow::Owned(out + rest) };
            (Rewritten { text, anchors }, prologue)
        };
        self.prologues.into_iter().zip(ends.into_iter().chain([text.len()])).map(part).collect()
    }
}

/// The pattern of a `SERVICE`, the declarations of the prefixes that it uses, and its text.
pub(crate) fn written_service(parsed: &GraphPattern) -> Option<(&GraphPattern, String, &str)> {
    let GraphPattern::Filter { expr: Expression::Coalesce(parts), inner } = parsed else {
        return None;
    };
    let [Expression::Literal(text), names @ ..] = &parts[..] else { return None };
    let declare = |pair: &[Expression]| match pair {
        [Expression::Literal(name), Expression::NamedNode(iri)] => {
            Some(format!("PREFIX {} {iri}\n", name.value()))
        }
        _ => None,
    };
    Some((inner, names.chunks(2).map(declare).collect::<Option<_>>()?, text.value()))
}

impl Clause<'_> {
    fn ends_at(&self, token: &Token<'_>) -> bool {
        let enders = ["{", "WHERE", "FROM", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"];
        token.depth < self.depth
            || token.depth == self.depth && enders.iter().any(|end| token.is(end))
    }
}

#[cfg(test)]
mod tests {
    use spargebra::SparqlParser;

    #[test]
    fn spargebra_still_has_each_gap() {
        let (prefixes, parser) = (Default::default(), SparqlParser::new);
        for query in [
            "PREFIX : <a:> ASK { :v1.2.3 ?p ?o }",
            "ASK { ?s ?p TRUE }",
            "SELECT ?z { ?s ?p ?o } GROUP BY (?s AS ?z)",
            "SELECT (COUNT(*) AS ?n) (?n*2 AS ?d) {}",
        ] {
            assert!(parser().parse_query(query).is_err(), "no workaround is needed for {query}");
            crate::Query::parse(query, &prefixes, None).unwrap();
        }
        let printed = parser().parse_query("ASK { FILTER((1 + 2) * 3) }").unwrap().to_string();
        assert!(!printed.contains(") *"), "no workaround is needed for {printed}");
        let update = "CLEAR ALL ; PREFIX b: <b:> CLEAR GRAPH b:g";
        assert!(parser().parse_update(update).is_err(), "no workaround is needed for {update}");
        crate::Update::parse(update, &prefixes, None).unwrap();
    }
}
