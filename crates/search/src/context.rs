//! What one query reads, and how much work it has left.

use crate::glossary::Element;
use crate::words::texts::{Folded, Lists};
use crate::words::unit::seconds_in;
use crate::{Glossary, Weights, cost};
use foldhash::HashMap;
use pathloom_outline::{Form, Labeler, LinkId, Nature, Outline, Purpose, Step, ValueType};
use pathloom_paths::Matrix;
use pathloom_store::{Deadline, Kind, Order, Result, Snapshot, TermId, Triple};
use pathloom_text::Text;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// So many of a node's first neighbours are sampled, and as many at even steps among the rest.
const SAMPLE: usize = 8;

/// The indexes of a snapshot, for the span of one query.
pub struct Context<'a> {
    pub(crate) graph: &'a Snapshot,
    pub(crate) matrix: Matrix<'a>,
    pub(crate) text: Text<'a>,
    pub(crate) outline: &'a Outline,
    pub(crate) glossary: &'a Glossary,
    /// What readings are scored by.
    pub weights: &'a Weights,
    /// Labels terms.
    pub labeler: Labeler<'a>,
    pub(crate) deadline: Deadline,
    /// The texts that it has read.
    pub(crate) texts: RefCell<HashMap<TermId, Rc<Folded>>>,
    /// What the text index gave for some words.
    pub(crate) lists: RefCell<HashMap<String, Lists>>,
    truncated: Cell<bool>,
}

impl<'a> Context<'a> {
    /// Labels will prefer `language`.
    pub fn new(
        matrix: Matrix<'a>,
        text: Text<'a>,
        (outline, glossary): (&'a Outline, &'a Glossary),
        language: Option<&str>,
        deadline: Deadline,
    ) -> Result<Self> {
        let (graph, weights) = (matrix.snapshot, Weights::fitted());
        let labeler = Labeler::new(graph, outline, language)?;
        Ok(Self {
            graph,
            matrix,
            text,
            outline,
            glossary,
            weights,
            labeler,
            deadline,
            texts: RefCell::default(),
            lists: RefCell::default(),
            truncated: Cell::new(false),
        })
    }

    /// Whether a budget cut the query short, so that it may have missed better answers.
    pub fn is_truncated(&self) -> bool {
        self.truncated.get()
    }

    pub(crate) fn truncate_if(&self, cut_short: bool) {
        self.truncated.set(self.truncated.get() || cut_short);
    }

    /// Does work whose result may not be used, and says whether a budget cut it short.
    pub(crate) fn apart<T>(&self, work: impl FnOnce() -> T) -> (T, bool) {
        let before = self.truncated.replace(false);
        (work(), self.truncated.replace(before))
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.deadline.check()
    }

    pub(crate) fn is_literal(&self, term: TermId) -> Result<bool> {
        Ok(self.graph.kind(term)? == Kind::Literal)
    }

    pub(crate) fn nature(&self, term: TermId) -> Result<Nature> {
        self.outline.nature_of(self.graph, term)
    }

    pub(crate) fn classifies(&self, predicate: TermId) -> bool {
        self.outline.purpose(predicate) == Purpose::Class
            || self.outline.encoding().is_on_property(predicate)
    }

    pub(crate) fn crowding(&self, degree: u64) -> f32 {
        cost::crowding(degree, self.graph.manifest.counts.nodes)
    }

    pub(crate) fn edge_cost(&self, predicate: TermId) -> f32 {
        if self.outline.encoding().is_part(predicate) { cost::ENCODED } else { 1.0 }
    }

    /// The cost of passing through a node between two edges, unless it is passed as a class.
    pub(crate) fn toll(&self, node: TermId, degree: u64) -> Result<f32> {
        Ok(self.crowding(degree) + if self.is_literal(node)? { cost::SHARED_LITERAL } else { 0.0 })
    }

    /// The seconds in one of a link's numbers, if its name says that they are lengths of time.
    /// A running time without a unit is taken to be in minutes.
    pub(crate) fn time_unit(&self, link: LinkId) -> Option<f64> {
        let words = self.glossary.gist(Element::Link(link)).words.iter();
        // The glossary has "runtime" as two words.
        let words: Vec<_> = words
            .map(|&word| self.glossary.words[word as usize].lexeme.text.as_str())
            .chain([self.outline[link].known.local_name.as_str()])
            .map(|word| word.trim_end_matches('s'))
            .collect();
        let named = ["second", "minute", "hour", "day", "week", "month"].map(|unit| (unit, unit));
        let implied =
            [("age", "year"), ("runtime", "minute"), ("duration", "minute"), ("running", "minute")];
        let unit = match words.contains(&"millisecond") {
            true => Some(1e-3),
            false => named
                .into_iter()
                .chain(implied)
                .find(|own| words.contains(&own.0))
                .and_then(|own| seconds_in(own.1)),
        };
        unit.filter(|_| self.outline[link].value_type.is_some_and(ValueType::is_numeric))
    }

    /// Whether a predicate gives a thing another name than its label.
    pub(crate) fn is_second_name(&self, thing: TermId, predicate: TermId) -> Result<bool> {
        Ok(match self.outline.purpose(predicate) {
            Purpose::Label(0) => false,
            own @ Purpose::Label(_) => self
                .graph
                .groups(Order::Spo, &[thing])?
                .iter()
                .any(|group| self.outline.purpose(group.0) < own),
            other => other == Purpose::Alias,
        })
    }

    /// The edge from the thing whose name `node` holds, if it is a label or a title.
    pub(crate) fn name_bearer(&self, node: TermId) -> Result<Option<Triple>> {
        let edge = self.graph.scan(Order::Ops, &[node])?.next().transpose()?;
        match edge.filter(|edge| self.outline.purpose(edge.p).is_naming()) {
            Some(edge) if self.nature(node)? == Nature::Helper => Ok(Some(edge)),
            _ => Ok(None),
        }
    }

    /// A few of the nodes that a step leads to from `node`, from all over their range.
    pub(crate) fn sample(&self, node: TermId, step: Step) -> Result<Vec<TermId>> {
        let (mut found, link) = (
            self.outline.follow(self.graph, node, step, SAMPLE + 1)?,
            self.outline[step.link].link,
        );
        if let (Some(&last), true) = (found.get(SAMPLE), link.form == Form::Direct) {
            let (order, stride) = (
                if step.forward { Order::Spo } else { Order::Ops },
                (self.graph.term_count() - last.0) / SAMPLE as u32,
            );
            for from in (1..SAMPLE as u32).map(|at| TermId(last.0 + at * stride)) {
                let edge =
                    self.graph.edges_from(order, node, link.predicate, from)?.next().transpose()?;
                found.extend(edge.map(|edge| if step.forward { edge.o } else { edge.s }));
            }
            found.dedup();
        }
        Ok(found)
    }
}
