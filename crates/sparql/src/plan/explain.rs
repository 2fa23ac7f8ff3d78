//! A plan as indented text.

use super::Node;
use crate::algebra::Aggregate;
use crate::context::Context;
use crate::expression::Formula;
use crate::slots::{Place, Slot};
use pathloom_store::Result;

/// Deeper lines are not indented further, so that the text stays in proportion to the query.
const DEEPEST: usize = 40;

pub(crate) fn explain<'a>(
    context: &'a Context<'a>,
    names: &[String],
    node: &Node,
) -> Result<String> {
    let mut text = String::new();
    Printer { context, names }.print(node, 0, &mut text)?;
    Ok(text)
}

struct Printer<'a, 'n> {
    context: &'a Context<'a>,
    names: &'n [String],
}

impl Printer<'_, '_> {
    fn print(&self, node: &Node, depth: usize, text: &mut String) -> Result<()> {
        *text += &format!("{}{}\n", "  ".repeat(depth.min(DEEPEST)), self.line(node)?);
        children(node).into_iter().try_for_each(|child| self.print(child, depth + 1, text))
    }

    fn place(&self, place: Place) -> Result<String> {
        match place {
            Place::Term(term) => self.context.terms.spelling(term),
            Place::Slot(slot) => Ok(self.names[slot].clone()),
        }
    }

    fn graph(&self, graph: Option<Place>) -> Result<String> {
        graph.map_or(Ok(String::new()), |graph| Ok(format!(" in {}", self.place(graph)?)))
    }

    /// The names of some slots after a word, or nothing if there are none.
    fn slots(&self, word: &str, slots: &[Slot]) -> String {
        let mut names: Vec<_> = slots.iter().map(|&slot| self.names[slot].as_str()).collect();
        names.sort_unstable();
        if names.is_empty() { String::new() } else { format!(" {word} {}", names.join(" ")) }
    }

    fn aggregate(&self, aggregate: &Aggregate) -> String {
        let distinct = if aggregate.distinct { "DISTINCT " } else { "" };
        let argument = aggregate.argument.as_ref().map_or("*", |formula| &formula.text);
        format!(", {} = {}({distinct}{argument})", self.names[aggregate.output], aggregate.function)
    }

    fn formula(&self, formula: &Formula) -> String {
        formula.slot().map_or_else(|| formula.text.clone(), |slot| self.names[slot].clone())
    }

    fn line(&self, node: &Node) -> Result<String> {
        Ok(match node {
            Node::Scan(scan) => {
                let [s, p, o] = scan.triple.places.map(|place| self.place(place));
                let (graph, rows) = (self.graph(scan.triple.graph)?, scan.estimate);
                let digits = if rows < 10.0 && rows.fract() > 0.0 { 2 } else { 0 };
                format!("scan {} {} {}{graph}  (rows: {rows:.digits$})", s?, p?, o?)
            }
            Node::Closure(closure) => {
                let [start, end] = closure.ends.map(|place| self.place(place));
                format!(
                    "closure {} {} {}{}",
                    start?,
                    closure.text,
                    end?,
                    self.graph(closure.graph)?
                )
            }
            Node::Values { table, origin, .. } => {
                format!("{origin}{}  (rows: {})", self.slots("for", &table.slots), table.len())
            }
            Node::Candidates(ids) => {
                format!("prefix range for {}  (terms: {})", self.names[ids.slot], ids.len())
            }
            Node::ValueRange(range) => {
                let places = range.places(self.context, Place::term)?;
                let terms = places.iter().map(|own| own.end - own.start).sum::<u64>();
                format!("value range for {}  (terms: {terms})", self.names[range.slot])
            }
            Node::Extremes(walk) => {
                let ends = ["least", "greatest"].into_iter().zip(walk.ends).filter(|end| end.1);
                let ends = Vec::from_iter(ends.map(|end| end.0)).join(" and the ");
                format!("values for {} from the {ends}", self.names[walk.slot])
            }
            Node::Tally(walk) => format!("count rows, up to {}", walk.wanted),
            Node::Batch(_) => "join in batches".into(),
            Node::Service(service) => format!("service <{}>", service.endpoint),
            Node::Join(steps) if steps.is_empty() => "one empty row".into(),
            Node::Join(_) => "join".into(),
            Node::Union(_) => "union".into(),
            Node::Filter(formula) => format!("filter {}", self.formula(formula)),
            Node::Bind { slot, formula, .. } => {
                format!("bind {} = {}", self.names[*slot], self.formula(formula))
            }
            Node::Optional(_) => "optional".into(),
            Node::Unless(_) => "unless".into(),
            Node::Minus(stored) => format!("minus{}", self.slots("on", &stored.slots)),
            Node::Stored(stored) => format!("table{}", self.slots("indexed by", &stored.keys)),
            Node::Hide { slots, .. } => format!("evaluate{}", self.slots("without", slots)),
            Node::Graph { scope, .. } => {
                format!("graph {} as {}", self.place(scope.name)?, self.names[scope.active])
            }
            Node::Merge { slots, .. } => format!("merge rows{}", self.slots("equal in", slots)),
            Node::Distinct { slots, .. } => format!("distinct{}", self.slots("on", slots)),
            Node::Group { keys, aggregates, .. } => {
                let aggregates: String = aggregates.iter().map(|a| self.aggregate(a)).collect();
                format!("group{}{aggregates}", self.slots("by", keys))
            }
            Node::Order { keys, limit, .. } => {
                let keys = keys.iter().map(|key| match (&self.names[key.slot], key.descending) {
                    (name, true) => format!(" DESC({name})"),
                    (name, false) => format!(" {name}"),
                });
                let top = limit.map(|limit| format!(", keeping {limit}")).unwrap_or_default();
                format!("sort by{}{top}", keys.collect::<String>())
            }
            Node::Slice { offset, limit: Some(limit), .. } => {
                format!("skip {offset}, take {limit}")
            }
            Node::Slice { offset, .. } => format!("skip {offset}"),
        })
    }
}

fn children(node: &Node) -> Vec<&Node> {
    match node {
        Node::Batch(batch) => batch.steps.iter().collect(),
        Node::Join(nodes) | Node::Union(nodes) => nodes.iter().collect(),
        Node::Filter(formula) | Node::Bind { formula, .. } => {
            formula.exists.iter().filter_map(|exists| exists.plan.get()).collect()
        }
        Node::Minus(stored) | Node::Stored(stored) => vec![&stored.inner],
        Node::Optional(inner)
        | Node::Unless(inner)
        | Node::Hide { inner, .. }
        | Node::Graph { inner, .. }
        | Node::Merge { inner, .. }
        | Node::Distinct { inner, .. }
        | Node::Group { inner, .. }
        | Node::Order { inner, .. }
        | Node::Slice { inner, .. } => vec![inner],
        Node::Scan(_)
        | Node::Closure(_)
        | Node::Values { .. }
        | Node::Candidates(_)
        | Node::ValueRange(_)
        | Node::Extremes(_)
        | Node::Tally(_)
        | Node::Service(_) => Vec::new(),
    }
}
