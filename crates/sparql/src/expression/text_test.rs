//! The commonest tests of a text, such as `CONTAINS(LCASE(?title), "whale")`, run on its spelling
//! as the dictionary gives it. They build no term, and any thread can run them.

use super::regex::Regex;
use super::{Expression, Formula};
use crate::slots::Slot;
use crate::terms::Terms;
use memchr::memmem::Finder;
use pathloom_store::Spelling;
use spargebra::algebra::Function;

/// A longer search is left to the evaluator, which watches the clock meanwhile.
const STEPS: usize = 1 << 22;

/// A filter on the text of one variable.
pub(crate) struct TextTest {
    pub(crate) slot: Slot,
    /// Whether `STR` lets IRIs and typed literals in.
    takes_any: bool,
    case: Option<Case>,
    test: Test,
    is_negated: bool,
}

#[derive(Clone, Copy)]
enum Case {
    Lower,
    Upper,
}

enum Test {
    Contains(Box<Finder<'static>>),
    Starts(String),
    Ends(String),
    Matches(Box<Regex>),
}

impl Formula {
    /// The same filter as a text test, if it is one.
    pub(crate) fn text_test(&self, terms: &Terms<'_>) -> Option<&std::sync::Arc<TextTest>> {
        self.text_test.get_or_init(|| TextTest::of(&self.root, terms).map(Into::into)).as_ref()
    }
}

/// The one argument of a call of `wanted`.
fn argument<'a>(expression: &'a Expression, wanted: &Function) -> Option<&'a Expression> {
    let Expression::Call { function, arguments, .. } = expression else { return None };
    arguments.first().filter(|_| function == wanted)
}

impl TextTest {
    fn of(expression: &Expression, terms: &Terms<'_>) -> Option<Self> {
        let text = |expression: &Expression| {
            let Expression::Constant(id) = expression else { return None };
            terms.decode(*id).ok()?.simple_string().map(str::to_owned)
        };
        let (subject, test) = match expression {
            Expression::Not(inner) => {
                return Self::of(inner, terms)
                    .map(|own| Self { is_negated: !own.is_negated, ..own });
            }
            Expression::Match { arguments, replaces: false, .. } => {
                let flags = arguments.get(2).map_or(Some(String::new()), text)?;
                (
                    &arguments[0],
                    Test::Matches(Regex::new(&text(arguments.get(1)?)?, &flags)?.into()),
                )
            }
            Expression::Call { function, arguments, .. } => {
                let [subject, sought] = &arguments[..] else { return None };
                let test = match function {
                    Function::Contains => {
                        Test::Contains(Finder::new(&text(sought)?).into_owned().into())
                    }
                    Function::StrStarts => Test::Starts(text(sought)?),
                    Function::StrEnds => Test::Ends(text(sought)?),
                    _ => return None,
                };
                (subject, test)
            }
            _ => return None,
        };
        let cased = [(Function::LCase, Case::Lower), (Function::UCase, Case::Upper)];
        let cased = cased
            .iter()
            .find_map(|(function, case)| Some((argument(subject, function)?, Some(*case))));
        let (subject, case) = cased.unwrap_or((subject, None));
        let plain = argument(subject, &Function::Str);
        let Expression::Variable(slot) = *plain.unwrap_or(subject) else { return None };
        Some(Self { slot, takes_any: plain.is_some(), case, test, is_negated: false })
    }

    /// The work of testing a spelling, in rows.
    pub(crate) fn work(&self, spelling: &str) -> usize {
        let width = if let Test::Matches(regex) = &self.test { regex.width } else { 1 };
        2 + width.saturating_mul(spelling.len()) / 64
    }

    /// Whether a term passes, unless that would take long to tell.
    pub(crate) fn passes(&self, spelling: &str, scratch: &mut String) -> Option<bool> {
        if self.work(spelling) > STEPS / 64 {
            return None;
        }
        let spelling = Spelling::of(spelling);
        let mut text = match &spelling {
            Spelling::Literal { text, datatype, .. } if datatype.is_none() || self.takes_any => {
                &**text
            }
            Spelling::Iri(iri) if self.takes_any => iri,
            _ => return Some(false),
        };
        if let Some(case) = self.case {
            text.clone_into(scratch);
            match (case, text.is_ascii()) {
                (Case::Lower, true) => scratch.make_ascii_lowercase(),
                (Case::Upper, true) => scratch.make_ascii_uppercase(),
                (Case::Lower, false) => *scratch = text.to_lowercase(),
                (Case::Upper, false) => *scratch = text.to_uppercase(),
            }
            text = scratch;
        }
        let holds = match &self.test {
            Test::Contains(finder) => finder.find(text.as_bytes()).is_some(),
            Test::Starts(start) => text.starts_with(start),
            Test::Ends(end) => text.ends_with(end),
            Test::Matches(regex) => regex.engine.is_match(text),
        };
        Some(holds != self.is_negated)
    }
}
