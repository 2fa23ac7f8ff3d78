//! Reading a SPARQL property path whose steps may be bare local names.

use crate::names::Names;
use pathloom_store::{Error, Result, Snapshot, TermId};
use pathloom_text::RDF_TYPE;

const MAX_CHARACTERS: usize = 10_000;
const MAX_DEPTH: usize = 32;
/// The automaton keeps a set of steps in a `u128`.
const MAX_STEPS: usize = 100;

/// One edge of a route.
#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) predicates: Vec<TermId>,
    /// Whether any predicate but those will do.
    pub(crate) negated: bool,
    pub(crate) backward: bool,
}

#[derive(Clone)]
pub(crate) enum Pattern {
    Step(Step),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat { inner: Box<Pattern>, optional: bool, many: bool },
}

impl Pattern {
    /// `spell` gives the spelling of an IRI in angle brackets or a prefixed name.
    pub(crate) fn parse(text: &str, graph: &Snapshot, naming: Naming<'_>) -> Result<Self> {
        if text.chars().count() > MAX_CHARACTERS {
            return Err(Error::invalid(format!(
                "the pattern is longer than {MAX_CHARACTERS} characters"
            )));
        }
        let mut parser = Parser { text, at: 0, steps: 0, graph, naming, names: None };
        let pattern = parser.choice(0)?;
        match parser.peek() {
            None => Ok(pattern),
            Some(_) => Err(parser.expected("'/', '|' or the end")),
        }
    }

    /// The pattern of the same routes, read from their other end.
    pub(crate) fn inverse(self) -> Self {
        match self {
            Self::Step(step) => Self::Step(Step { backward: !step.backward, ..step }),
            Self::Sequence(parts) => {
                Self::Sequence(parts.into_iter().rev().map(Self::inverse).collect())
            }
            Self::Choice(parts) => Self::Choice(parts.into_iter().map(Self::inverse).collect()),
            Self::Repeat { inner, optional, many } => {
                Self::Repeat { inner: Box::new(inner.inverse()), optional, many }
            }
        }
    }
}

/// How a pattern's steps are named.
#[derive(Clone, Copy)]
pub struct Naming<'a> {
    /// Gives the N-Triples spelling of an IRI in angle brackets or a prefixed name.
    pub spell: &'a dyn Fn(&str) -> Result<String>,
    /// Gives a predicate's label.
    pub label: &'a dyn Fn(TermId) -> Result<String>,
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    steps: usize,
    graph: &'a Snapshot,
    naming: Naming<'a>,
    /// Read at the first bare name.
    names: Option<Names>,
}

impl Parser<'_> {
    fn choice(&mut self, depth: usize) -> Result<Pattern> {
        let mut parts = vec![self.sequence(depth)?];
        while self.eat('|') {
            parts.push(self.sequence(depth)?);
        }
        Ok(Pattern::Choice(parts))
    }

    fn sequence(&mut self, depth: usize) -> Result<Pattern> {
        let mut parts = vec![self.element(depth)?];
        while self.eat('/') {
            parts.push(self.element(depth)?);
        }
        Ok(Pattern::Sequence(parts))
    }

    fn element(&mut self, depth: usize) -> Result<Pattern> {
        let inverse = self.eat('^');
        let mut pattern = self.primary(depth)?;
        if let Some(sign) = ['?', '*', '+'].into_iter().find(|&sign| self.eat(sign)) {
            let inner = Box::new(pattern);
            pattern = Pattern::Repeat { inner, optional: sign != '+', many: sign != '?' };
        }
        Ok(if inverse { pattern.inverse() } else { pattern })
    }

    fn primary(&mut self, depth: usize) -> Result<Pattern> {
        if self.eat('!') {
            return self.negated_set();
        }
        if !self.eat('(') {
            let predicates = self.predicates()?;
            return self.step(Step { predicates, negated: false, backward: false });
        }
        if depth == MAX_DEPTH {
            let cause = format!("brackets are nested more than {MAX_DEPTH} deep");
            return Err(self.error(self.at - 1, &cause));
        }
        let inner = self.choice(depth + 1)?;
        if self.eat(')') { Ok(inner) } else { Err(self.expected("'/', '|' or ')'")) }
    }

    /// A negated set goes in each direction for which it names a predicate. `!()` goes forward.
    fn negated_set(&mut self) -> Result<Pattern> {
        let mut sets: [Option<Vec<TermId>>; 2] = [None, None];
        let bracketed = self.eat('(');
        if bracketed && self.eat(')') {
            sets[0] = Some(Vec::new());
        } else {
            loop {
                let backward = self.eat('^');
                sets[usize::from(backward)].get_or_insert_default().extend(self.predicates()?);
                if !bracketed || self.eat(')') {
                    break;
                } else if !self.eat('|') {
                    return Err(self.expected("'|' or ')'"));
                }
            }
        }
        let steps = sets.into_iter().zip([false, true]).filter_map(|(predicates, backward)| {
            Some(Step { predicates: predicates?, negated: true, backward })
        });
        steps.map(|step| self.step(step)).collect::<Result<_>>().map(Pattern::Choice)
    }

    fn step(&mut self, step: Step) -> Result<Pattern> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(self.error(self.at, &format!("there are more than {MAX_STEPS} steps")));
        }
        Ok(Pattern::Step(step))
    }

    /// The predicates that the next IRI or name stands for. As in SPARQL, an IRI that the graph
    /// lacks is no error.
    fn predicates(&mut self) -> Result<Vec<TermId>> {
        let is_iri = self.peek() == Some('<');
        let start = self.at;
        let name = if is_iri { self.iri()? } else { self.name()? };
        let spelling = if name == "a" {
            RDF_TYPE.to_owned()
        } else if is_iri || name.contains(':') {
            (self.naming.spell)(&name).map_err(|cause| self.error(start, &cause.to_string()))?
        } else {
            let names = self.names.take().map_or_else(|| Names::of(self.graph), Ok)?;
            let mut found = names.find(&name);
            if found.is_empty() {
                found = names.find_by_label(&name, self.naming.label)?;
            }
            if found.is_empty() {
                return Err(self.error(start, &names.complaint(&name)));
            }
            self.names = Some(names);
            return Ok(found);
        };
        Ok(self.graph.id(&spelling)?.into_iter().collect())
    }

    fn iri(&mut self) -> Result<String> {
        let rest = &self.text[self.at..];
        let end = rest.find('>').ok_or_else(|| self.error(self.at, "this IRI has no '>'"))?;
        self.at += end + 1;
        Ok(rest[..=end].to_owned())
    }

    /// A bare or prefixed name, with its backslashes undone.
    fn name(&mut self) -> Result<String> {
        let (start, mut name) = (self.at, String::new());
        let mut rest = self.text[start..].chars();
        while let Some(c) = rest.next() {
            let is_plain = c.is_ascii_alphanumeric()
                || "_-.:%".contains(c)
                || !(c.is_ascii() || c.is_whitespace() || c.is_control());
            match c {
                '\\' => match rest.next().filter(char::is_ascii_punctuation) {
                    Some(escaped) => name.push(escaped),
                    None => return Err(self.error(self.at, "only punctuation may follow '\\'")),
                },
                _ if is_plain => name.push(c),
                _ => break,
            }
            self.at = self.text.len() - rest.as_str().len();
        }
        if name.ends_with(':') && self.text[self.at..].starts_with("//") {
            return Err(self.error(start, "an IRI in a pattern needs angle brackets"));
        }
        if name.is_empty() { Err(self.expected("a predicate")) } else { Ok(name) }
    }

    fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = self.peek() == Some(sign);
        self.at += usize::from(found);
        found
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.peek().map_or_else(|| "the end".to_owned(), |c| format!("{c:?}"));
        self.error(self.at, &format!("expected {what}, found {found}"))
    }

    /// An error with the text around byte `at`, and a mark under it.
    fn error(&self, at: usize, cause: &str) -> Error {
        const AROUND: usize = 40;
        let column = self.text[..at].chars().count();
        let skipped = column.saturating_sub(AROUND);
        let shown = self.text.chars().skip(skipped).take(2 * AROUND);
        let is_printable = |c: char| c.is_ascii_graphic() || c.is_alphanumeric();
        let shown: String = shown.map(|c| if is_printable(c) { c } else { ' ' }).collect();
        let indent = " ".repeat(column - skipped);
        Error::invalid(format!("pattern, column {}: {cause}\n  {shown}\n  {indent}^", column + 1))
    }
}
