//! Kinds: each class with its subclasses, and the roles of nodes that have no class.

use crate::{Class, Form, Known, Link, Nature, Outline, Purpose, Role, ShapeId, Step, Trait, ends};
use pathloom_store::{Kind as TermKind, Order, Result, Snapshot, TermId};
use pathloom_text::words::own_text;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The most superclasses of one class that are followed.
const ANCESTORS: usize = 64;

/// Nodes that a person would call by one word.
#[derive(Clone, Debug)]
pub struct Kind {
    /// The class that it is named after, unless it is named after its role.
    pub class: Option<Class>,
    /// The role of its largest shape.
    pub role: Role,
    /// That class and its subclasses, as far as they have members of their own.
    pub classes: Vec<TermId>,
    /// The shapes that have any of its members, rising.
    pub shapes: Vec<ShapeId>,
    /// The number of its members.
    pub count: u64,
    /// What most of them are.
    pub nature: Nature,
}

impl Outline {
    /// A name for each kind that outlasts writes and rebuilds: its class, or its role.
    pub fn kind_ids(&self, graph: &Snapshot) -> Result<Vec<String>> {
        let mut namesakes = BTreeMap::<String, usize>::new();
        let id = |kind: &Kind| {
            let id = match (kind.class, kind.role) {
                (Some((_, class)), _) => graph.term(class)?,
                (None, Role::Leaf(p) | Role::Inner(p)) => format!("object of {}", graph.term(p)?),
                (None, Role::Source(p)) => format!("subject of {}", graph.term(p)?),
                (None, Role::None) => "other".into(),
            };
            let seen = namesakes.entry(id.clone()).and_modify(|seen| *seen += 1).or_insert(1);
            Ok(if *seen == 1 { id } else { format!("{id} {seen}") })
        };
        self.kinds.iter().map(id).collect()
    }

    /// For a kind without a class, the step of its role, unless most of its things play another.
    pub fn role_step(&self, kind: &Kind) -> Option<Step> {
        let by_role = match kind.role {
            _ if kind.class.is_some() => return None,
            Role::Leaf(predicate) | Role::Inner(predicate) => Some((predicate, false)),
            Role::Source(predicate) => Some((predicate, true)),
            Role::None => None,
        };
        by_role.and_then(|(predicate, forward)| {
            let link = self.find(Link::direct(predicate))?;
            let players = if forward { self[link].subjects } else { self[link].objects };
            (2 * players >= kind.count).then_some(Step { link, forward })
        })
    }

    /// For a kind without a class, the step that best tells its things: most of them have it, and
    /// few others.
    pub fn defining_step(&self, kind: &Kind) -> Option<Step> {
        let mut holders = BTreeMap::<Step, u64>::new();
        for each in kind.shapes.iter().flat_map(|&shape| &self[shape].transitions) {
            *holders.entry(each.step).or_default() += each.sources;
        }
        let role = self.role_step(kind);
        let rank = |&(step, own): &(Step, u64)| {
            let info = &self[step.link];
            let all = if step.forward { info.subjects } else { info.objects };
            (20 * own.min(kind.count) / (kind.count + all).max(1), role == Some(step))
        };
        holders.into_iter().filter(|_| kind.class.is_none()).max_by_key(rank).map(|own| own.0)
    }
}

pub(crate) fn find(outline: &mut Outline, graph: &Snapshot) -> Result<()> {
    let mut kinds = by_class(outline, graph)?;
    kinds.extend(by_role(outline));
    kinds.sort_by_key(|kind| (Reverse(kind.count), kind.class, kind.role));
    let mut ranks = Vec::new();
    for kind in &kinds {
        let spelling = kind.class.map(|class| graph.term(class.1)).transpose()?.unwrap_or_default();
        let is_worded = own_text(&spelling)
            .is_some_and(|name| name.matches(char::is_alphabetic).count() > 2)
            || kind
                .class
                .map_or(Ok(true), |class| graph.out_degree(class.1).map(|edges| edges > 0))?;
        let is_typed = kind
            .class
            .is_none_or(|class| graph.term(class.0).is_ok_and(|p| p == pathloom_text::RDF_TYPE));
        ranks.push((!is_typed, !is_worded, Known::of(&spelling).names.is_empty()));
    }
    // The narrowest kind describes a shape best. Kinds of nearly one size are as narrow as each other.
    let mut best = BTreeMap::new();
    for (at, kind) in kinds.iter().enumerate() {
        for &shape in &kind.shapes {
            let is_own = kind
                .class
                .is_none_or(|class| outline[shape].classes.iter().any(|own| own.0 == class));
            let (is_untyped, is_wordless, is_unknown) = ranks[at];
            let rank = (
                !is_own,
                is_untyped,
                is_wordless,
                (2.0 * (kind.count as f32).ln()) as u32,
                is_unknown,
                at,
            );
            best.entry(shape).and_modify(|best: &mut _| *best = rank.min(*best)).or_insert(rank);
        }
    }
    best.into_iter()
        .for_each(|(shape, rank)| outline.shapes[usize::from(shape.0)].kind = Some(rank.5));
    outline.kinds = kinds;
    Ok(())
}

fn by_class(outline: &Outline, graph: &Snapshot) -> Result<Vec<Kind>> {
    let mut direct = BTreeMap::<Class, Vec<(ShapeId, u64)>>::new();
    for (id, shape) in (0..).map(ShapeId).zip(&outline.shapes) {
        shape
            .classes
            .iter()
            .for_each(|&(class, nodes)| direct.entry(class).or_default().push((id, nodes)));
    }
    let upward = outline
        .links
        .iter()
        .filter(|info| info.known.is(Trait::Broader) && info.link.form == Form::Direct);
    let upward: Vec<_> = upward.map(|info| info.link.predicate).collect();
    let mut below = BTreeMap::<Class, Vec<TermId>>::new();
    for &(predicate, class) in direct.keys() {
        if graph.size(Order::Ops, &[class, predicate])? > 0 {
            for ancestor in ancestors(graph, class, &upward)? {
                below.entry((predicate, ancestor)).or_default().push(class);
            }
        }
    }
    let mut kinds = Vec::new();
    for (class, classes) in below {
        let mut members = BTreeMap::<ShapeId, u64>::new();
        for &(shape, nodes) in classes.iter().flat_map(|&each| &direct[&(class.0, each)]) {
            let counted = members.entry(shape).or_default();
            *counted = counted.saturating_add(nodes).min(outline[shape].nodes.max(1));
        }
        let count = match classes[..] {
            [only] => graph.size(Order::Ops, &[only, class.0])?,
            _ => members.values().sum(),
        };
        let largest =
            members.iter().max_by_key(|member| member.1).map(|member| &outline[*member.0]);
        let (nature, role) =
            largest.map_or((Nature::Thing, Role::None), |shape| (shape.nature, shape.role));
        kinds.push(Kind {
            class: Some(class),
            role,
            classes,
            shapes: members.into_keys().collect(),
            count,
            nature,
        });
    }
    Ok(kinds)
}

/// A class, and then those above it that say something.
fn ancestors(graph: &Snapshot, class: TermId, upward: &[TermId]) -> Result<Vec<TermId>> {
    let (mut found, mut done) = (vec![class], 0);
    while done < found.len().min(ANCESTORS) {
        for &predicate in upward {
            for above in ends(graph, found[done], Some(predicate), true, ANCESTORS)? {
                if !found.contains(&above)
                    && graph.kind(above)? == TermKind::Iri
                    && !Known::of(&graph.term(above)?).is(Trait::Vacuous)
                {
                    found.push(above);
                }
            }
        }
        done += 1;
    }
    Ok(found)
}

/// Shapes without a class are one kind if their nodes have much the same facts, or have no facts
/// and play the same role.
fn by_role(outline: &Outline) -> Vec<Kind> {
    let mut shapes: Vec<_> = (0..).map(ShapeId).zip(&outline.shapes).collect();
    shapes.retain(|(_, shape)| {
        shape.classes.is_empty() && shape.nodes > 0 && shape.nature != Nature::Value
    });
    shapes.sort_by_key(|&(id, shape)| (Reverse(shape.nodes), id));
    let mut kinds: Vec<(Kind, BTreeSet<_>)> = Vec::new();
    for (id, shape) in shapes {
        let facts = shape
            .transitions
            .iter()
            .filter(|each| each.step.forward && outline[each.step.link].purpose == Purpose::Fact);
        let facts: BTreeSet<_> = facts.map(|each| each.step.link).collect();
        let is_like = |(kind, theirs): &&mut (Kind, BTreeSet<_>)| {
            let shared = facts.intersection(theirs).count();
            let shares_role = matches!((kind.role, shape.role), (Role::Leaf(a) | Role::Inner(a), Role::Leaf(b) | Role::Inner(b)) if a == b);
            let agrees = 3 * shared > 2 * facts.len() && 4 * shared > theirs.len()
                || shares_role && (shared > 0 || facts.is_empty());
            kind.nature == shape.nature && agrees && (shares_role || shape.nature == Nature::Thing)
        };
        match kinds.iter_mut().find(is_like) {
            Some((kind, _)) => {
                kind.shapes.insert(kind.shapes.partition_point(|&other| other < id), id);
                kind.count += shape.nodes;
            }
            None => {
                let (role, count, nature) = (shape.role, shape.nodes, shape.nature);
                kinds.push((
                    Kind {
                        class: None,
                        role,
                        classes: Vec::new(),
                        shapes: vec![id],
                        count,
                        nature,
                    },
                    facts,
                ));
            }
        }
    }
    // A node that plays two roles is in the shape of one, and of both kinds.
    let counted = |(kind, _): (Kind, _)| match kind.role {
        Role::Leaf(predicate) if kind.nature == Nature::Thing => {
            let objects = outline.predicate(predicate).filter(|info| {
                info.ends[1].iter().all(|&shape| outline[shape].classes.is_empty())
                    && info.value_type.is_none()
            });
            Kind { count: objects.map_or(0, |info| info.objects).max(kind.count), ..kind }
        }
        _ => kind,
    };
    kinds.into_iter().map(counted).collect()
}
