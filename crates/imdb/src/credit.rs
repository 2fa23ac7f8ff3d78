//! A person's work on a title: a direct edge, and a node of its own for any details.

use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::graph::{Graph, Object};
use crate::iri::Iri;
use crate::vocabulary::Term;

/// The kind of work that a credit is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Craft {
    Actor,
    Actress,
    Director,
    Producer,
    Writer,
    Composer,
    Editor,
    Other,
}

impl Craft {
    /// The edge to the person, the edge to the credit, and the job that the first one implies.
    fn terms(self) -> (Term, Term, &'static str) {
        match self {
            Self::Actor | Self::Actress => (Term::Actor, Term::PerformanceCredit, "actor"),
            Self::Director => (Term::Director, Term::DirectionCredit, "director"),
            Self::Producer => (Term::Producer, Term::ProductionCredit, "producer"),
            Self::Writer => (Term::Writer, Term::WritingCredit, "writer"),
            Self::Composer => (Term::Composer, Term::OtherCredit, "composer"),
            Self::Editor => (Term::Editor, Term::OtherCredit, "editor"),
            Self::Other => (Term::Crew, Term::OtherCredit, ""),
        }
    }
}

/// A predicate of a credit, and its value as the source spells it.
pub(crate) type Detail<'a> = (Term, &'a str);

impl Graph {
    pub(crate) fn credit(
        &mut self,
        title: &Iri,
        person: &Iri,
        craft: Craft,
        details: &[Detail<'_>],
    ) {
        let (direct, to_credit, plain_job) = craft.terms();
        self.counts.credits += 1;
        self.fact(title, direct, Object::Node(person));
        if craft == Craft::Actress {
            self.mark_actress(person);
        }
        let details = details.iter().enumerate().filter_map(|(index, &detail)| {
            let idle = detail.1.is_empty()
                || detail == (Term::Job, plain_job)
                || details[..index].contains(&detail);
            (!idle).then_some(detail)
        });
        if details.clone().next().is_none() {
            return;
        }
        let hash = identify(title, direct, person, details.clone());
        if !self.recent.insert(hash as u64) {
            return;
        }
        let mut credit = std::mem::take(&mut self.spare);
        self.describe(title, to_credit, Object::Node(credit.set_credit(hash)));
        self.classify(&credit, Term::Credit);
        self.describe(&credit, Term::Holder, Object::Node(person));
        for (predicate, value) in details {
            let object = if predicate == Term::Billing {
                Object::number(value)
            } else {
                Object::Text(value)
            };
            self.describe(&credit, predicate, object);
        }
        self.spare = credit;
    }
}

/// Hashes all that a credit says, so that two parts in one film stay apart in every run.
fn identify<'a>(
    title: &Iri,
    edge: Term,
    person: &Iri,
    details: impl Iterator<Item = Detail<'a>>,
) -> u128 {
    let pair = u128::from(title.fingerprint()) << 64 | u128::from(person.fingerprint());
    let start = xxh3_128_with_seed(&pair.to_le_bytes(), edge.fingerprint());
    details.fold(start, |hash, (predicate, value)| {
        hash.rotate_left(1)
            ^ xxh3_128_with_seed(value.as_bytes(), hash as u64 ^ predicate.fingerprint())
    })
}
