//! The outline of one snapshot: its shapes, the links between them, and its kinds.

use crate::census::{Census, Rules, Signature};
use crate::nature::{self, Nature, Purpose};
use crate::{Class, Encoding, Kind, Known, Link, Role, ValueType, kind};
use foldhash::HashMap;
use pathloom_store::{Edits, Order, Result, Snapshot, TermId};
use std::sync::OnceLock;

/// The number of a shape. The types of value come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShapeId(pub u16);

/// The number of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkId(pub u32);

/// A link, followed from subject to object or back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    /// The link.
    pub link: LinkId,
    /// From subject to object.
    pub forward: bool,
}

/// The edges that one step follows from one shape to another.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    /// The step.
    pub step: Step,
    /// Where it leads.
    pub to: ShapeId,
    /// The number of those edges.
    pub edges: u64,
    /// About how many nodes they start from.
    pub sources: u64,
    /// About how many they end at.
    pub targets: u64,
}

/// Nodes with the same classes or the same role, or the values of one type.
#[derive(Clone, Debug)]
pub struct Shape {
    /// What its nodes are.
    pub nature: Nature,
    /// How many there are.
    pub nodes: u64,
    /// Whether most of them have a label.
    pub is_labelled: bool,
    /// The classes that any of them has, with the number that have each.
    pub classes: Vec<(Class, u64)>,
    /// The role that sets them apart, if any does.
    pub role: Role,
    /// The kind that describes them best, by its place among the outline's.
    pub kind: Option<usize>,
    /// In the order of their steps.
    pub transitions: Vec<Transition>,
    /// A few of the nodes.
    pub sample: Vec<TermId>,
}

/// What the outline knows of a link.
#[derive(Clone, Debug)]
pub struct LinkInfo {
    /// The link.
    pub link: Link,
    /// What vocabularies say of its predicate.
    pub known: Known,
    /// What it does for its subjects.
    pub purpose: Purpose,
    /// It is about the record rather than the thing, or nearly the same for everything.
    pub is_bookkeeping: bool,
    /// The step that says the same and stands for both, if there is one.
    pub twin: Option<Step>,
    /// The shapes of its subjects and of its objects, rising.
    pub ends: [Vec<ShapeId>; 2],
    /// The number of its edges.
    pub edges: u64,
    /// About how many distinct subjects it has.
    pub subjects: u64,
    /// About how many distinct objects.
    pub objects: u64,
    /// The type of most of its objects, if most are literals.
    pub value_type: Option<ValueType>,
    /// What one of its edges adds to its object's prominence.
    pub(crate) endorsement: f32,
}

/// What a graph is about.
pub struct Outline {
    /// By their numbers.
    pub shapes: Vec<Shape>,
    /// By their numbers, which follow the order of the links.
    pub links: Vec<LinkInfo>,
    /// The largest first.
    pub kinds: Vec<Kind>,
    rules: Rules,
    by_signature: HashMap<Signature, ShapeId>,
}

/// The census of a base, read or taken once for all of its snapshots.
#[derive(Default)]
pub struct BaseCensus(OnceLock<Census>);

impl BaseCensus {
    fn get(&self, graph: &Snapshot) -> Result<Census> {
        if let Some(census) = self.0.get() {
            return Ok(census.clone());
        }
        let census = match Census::stored(graph)? {
            Some(census) => census,
            None => {
                let mut base = Snapshot { edits: Edits::default(), ..graph.clone() };
                base.manifest.added_terms = 0;
                Census::take(&base, &Rules::new(&base)?)?
            }
        };
        Ok(self.0.get_or_init(|| census).clone())
    }

    /// Whether the base holds a census that this release can use. If not, each process takes one.
    pub fn is_stored(graph: &Snapshot) -> Result<bool> {
        Ok(Census::stored(graph)?.is_some())
    }
}

impl ShapeId {
    /// The shape of the values of a type.
    pub fn of_values(value_type: ValueType) -> Self {
        Self(value_type as u16)
    }

    /// The type of its values, unless it is a shape of nodes.
    pub fn value_type(self) -> Option<ValueType> {
        ValueType::ALL.get(usize::from(self.0)).copied()
    }

    fn of_nodes(counted: u16) -> Self {
        Self(counted + ValueType::ALL.len() as u16)
    }
}

impl Step {
    /// The same link the other way.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { forward: !self.forward, ..self }
    }
}

impl std::ops::Index<ShapeId> for Outline {
    type Output = Shape;

    fn index(&self, shape: ShapeId) -> &Shape {
        &self.shapes[usize::from(shape.0)]
    }
}

impl std::ops::Index<LinkId> for Outline {
    type Output = LinkInfo;

    fn index(&self, link: LinkId) -> &LinkInfo {
        &self.links[link.0 as usize]
    }
}

impl Outline {
    /// The outline of a snapshot whose base has the census `base`.
    pub fn of(graph: &Snapshot, base: &BaseCensus) -> Result<Self> {
        let rules = Rules::new(graph)?;
        let census = Census::with_edits(graph, &rules, || base.get(graph))?;
        let shape = |nature| Shape {
            nature,
            nodes: 0,
            is_labelled: false,
            classes: Vec::new(),
            role: Role::None,
            kind: None,
            transitions: Vec::new(),
            sample: Vec::new(),
        };
        let values = ValueType::ALL.map(|_| shape(Nature::Value));
        let nodes = census.shapes.iter().map(|counted| Shape {
            nodes: counted.nodes,
            role: counted.signature.role,
            sample: counted.sample.clone(),
            ..shape(Nature::Thing)
        });
        let signatures = census.shapes.iter().map(|counted| counted.signature.clone());
        let mut outline = Self {
            shapes: values.into_iter().chain(nodes).collect(),
            links: Vec::new(),
            kinds: Vec::new(),
            by_signature: signatures.zip((0..).map(ShapeId::of_nodes)).collect(),
            rules,
        };
        for &(counted, class, nodes) in &census.members {
            outline.shapes[usize::from(ShapeId::of_nodes(counted).0)].classes.push((class, nodes));
        }
        outline.add_links(graph, &census)?;
        nature::judge(&mut outline, graph, &census)?;
        kind::find(&mut outline, graph)?;
        Ok(outline)
    }

    fn add_links(&mut self, graph: &Snapshot, census: &Census) -> Result<()> {
        for edges in census.edges.chunk_by(|a, b| a.link == b.link) {
            let (link, id) = (edges[0].link, LinkId(self.links.len() as u32));
            let known = match self.rules.known(link.predicate) {
                Some(known) => known.clone(),
                None => Known::of(&graph.term(link.predicate)?),
            };
            let mut types = [0; 9];
            for edge in edges {
                types
                    .iter_mut()
                    .zip(edge.types)
                    .for_each(|(sum, n): (&mut u32, _)| *sum = sum.saturating_add(n));
            }
            let (value_type, mut ends) = (ValueType::prevailing(&types), [Vec::new(), Vec::new()]);
            for edge in edges {
                let from = ShapeId::of_nodes(edge.from);
                let to = edge.to.map_or(
                    ShapeId::of_values(ValueType::prevailing(&edge.types)),
                    ShapeId::of_nodes,
                );
                let (edges, objects) = (edge.triples, edge.objects.max(1));
                for (forward, start, to, sources, targets) in [
                    (true, from, to, edge.subjects, objects),
                    (false, to, from, objects, edge.subjects),
                ] {
                    let step = Step { link: id, forward };
                    let transition = Transition { step, to, edges, sources, targets };
                    self.shapes[usize::from(start.0)].transitions.push(transition);
                    ends[usize::from(forward)].push(to);
                }
            }
            for shapes in &mut ends {
                shapes.sort_unstable();
                shapes.dedup();
            }
            let sum = |count: fn(&crate::census::EdgeCount) -> u64| {
                edges.iter().map(count).fold(0, u64::saturating_add)
            };
            let literals = sum(|edge| if edge.to.is_none() { edge.triples } else { 0 });
            self.links.push(LinkInfo {
                link,
                known,
                purpose: Purpose::Fact,
                is_bookkeeping: false,
                twin: None,
                ends,
                edges: sum(|edge| edge.triples),
                subjects: sum(|edge| edge.subjects),
                objects: sum(|edge| edge.objects),
                value_type: (literals > sum(|edge| edge.triples) / 2).then_some(value_type),
                endorsement: 0.0,
            });
        }
        self.shapes
            .iter_mut()
            .for_each(|shape| shape.transitions.sort_by_key(|each| (each.step, each.to)));
        Ok(())
    }

    /// How restrictions and lists are written in this graph.
    pub fn encoding(&self) -> &Encoding {
        &self.rules.encoding
    }

    /// The number of a link, if the graph has it.
    pub fn find(&self, link: Link) -> Option<LinkId> {
        self.links.binary_search_by_key(&link, |info| info.link).ok().map(|at| LinkId(at as u32))
    }

    /// What is known of the direct link with this predicate.
    pub fn predicate(&self, predicate: TermId) -> Option<&LinkInfo> {
        self.find(Link::direct(predicate)).map(|link| &self[link])
    }

    /// What `predicate` does for its subjects.
    pub fn purpose(&self, predicate: TermId) -> Purpose {
        self.predicate(predicate).map_or(Purpose::Fact, |info| info.purpose)
    }

    /// Whether an edge with this predicate says anything of how two things are connected. It does
    /// not if it is bookkeeping, repeats its twin, or is a part of an axiom.
    pub fn connects(&self, predicate: TermId) -> bool {
        self.predicate(predicate).is_some_and(|info| {
            let is_axiom = info.ends[0].iter().all(|&shape| self[shape].nature == Nature::Encoding);
            let is_read_through = self.encoding().form_of(predicate).is_some_and(|form| {
                self.links.iter().any(|other| {
                    other.link.form == form
                        && other.ends[0].iter().any(|&shape| self[shape].nature != Nature::Encoding)
                })
            });
            !info.is_bookkeeping && info.twin.is_none() && (!is_axiom || is_read_through)
        })
    }

    /// The shape of a node or a literal.
    pub fn shape_of(&self, graph: &Snapshot, term: TermId) -> Result<ShapeId> {
        if graph.kind(term)? == pathloom_store::Kind::Literal {
            return Ok(ShapeId::of_values(
                ValueType::of(&graph.term(term)?).unwrap_or(ValueType::Name),
            ));
        }
        let signature = self.rules.signature(graph, term)?;
        Ok(self.by_signature.get(&signature).copied().unwrap_or(ShapeId::of_nodes(0)))
    }

    /// What a node or a literal is.
    pub fn nature_of(&self, graph: &Snapshot, term: TermId) -> Result<Nature> {
        if graph.kind(term)? == pathloom_store::Kind::Literal {
            return Ok(Nature::Value);
        }
        Ok(self[self.shape_of(graph, term)?].nature)
    }

    /// The transitions of one step from a shape.
    pub fn transitions(&self, from: ShapeId, step: Step) -> &[Transition] {
        let all = &self[from].transitions;
        &all[all.partition_point(|each| each.step < step)
            ..all.partition_point(|each| each.step <= step)]
    }

    /// About `most` of the nodes that a step leads to from `node`.
    pub fn follow(
        &self,
        graph: &Snapshot,
        node: TermId,
        step: Step,
        most: usize,
    ) -> Result<Vec<TermId>> {
        self.encoding().follow(graph, node, self[step.link].link, step.forward, most)
    }

    /// How much the graph talks about a node: the edges that point at it, but for bookkeeping, and
    /// an eighth for each of its own.
    pub fn prominence(&self, graph: &Snapshot, node: TermId) -> Result<f32> {
        let endorsed = graph.groups(Order::Ops, &[node])?.into_iter().map(|(predicate, edges)| {
            edges as f32 * self.predicate(predicate).map_or(1.0, |info| info.endorsement)
        });
        Ok(endorsed.sum::<f32>() + graph.out_degree(node)? as f32 / 8.0)
    }
}
