//! Judges the counts: which shapes are things, and what each link is for.

use crate::census::Census;
use crate::{
    Form, Known, Link, LinkId, Outline, Role, Shape, Step, Trait, Transition, ValueType, ends,
};
use pathloom_store::{Order, Result, Snapshot, Spelling};
use pathloom_text::words::{fold, local_name, spaced_name};
use std::collections::BTreeSet;

/// So many subjects have to agree on a value before it is taken for bookkeeping.
const UNANIMOUS: u64 = 10;

/// What the nodes of a shape are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// Something that a person would talk about.
    Thing,
    /// A node that exists only to hold something: a value with its unit, a statement, a link row.
    Helper,
    /// A part of an OWL axiom or of a list, which only encodes other statements.
    Encoding,
    /// A literal.
    Value,
}

/// What a link does for its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    /// Gives its label; the lowest rank wins.
    Label(usize),
    /// Gives another name, or a part of one.
    Alias,
    /// Gives its class.
    Class,
    /// Anything else.
    Fact,
}

impl Purpose {
    /// Whether it gives a name of any sort.
    pub fn is_naming(self) -> bool {
        self <= Self::Alias
    }
}

pub(crate) fn judge(outline: &mut Outline, graph: &Snapshot, census: &Census) -> Result<()> {
    let chosen = &graph.manifest.settings.label_predicates;
    let chosen = chosen.iter().map(|spelling| graph.id(spelling)).collect::<Result<Vec<_>>>()?;
    for info in &mut outline.links {
        let known = &info.known;
        info.purpose = match chosen.iter().position(|&label| label == Some(info.link.predicate)) {
            Some(rank) => Purpose::Label(rank),
            None if known.is(Trait::Label) => Purpose::Label(chosen.len() + known.label_rank),
            None if known.is(Trait::Classifies) && info.value_type.is_none() => Purpose::Class,
            None if known.is(Trait::Alias) => Purpose::Alias,
            None => Purpose::Fact,
        };
    }
    for (at, counted) in (ValueType::ALL.len()..).zip(&census.shapes) {
        let shape = &outline.shapes[at];
        let names = outgoing(shape).filter(|each| outline[each.step.link].purpose.is_naming());
        outline.shapes[at].is_labelled =
            2 * names.map(|each| each.sources).max().unwrap_or(0) > shape.nodes;
        outline.shapes[at].nature =
            nature(outline, graph, &outline.shapes[at], counted.referenced)?;
    }
    for at in ValueType::ALL.len()..outline.shapes.len() {
        if let Some(link) = evident_name(outline, graph, &outline.shapes[at])? {
            outline.shapes[at].is_labelled = true;
            outline.links[link.0 as usize].purpose = Purpose::Alias;
        }
    }
    pair_twins(outline, census);
    for at in 0..outline.links.len() {
        outline.links[at].is_bookkeeping = is_bookkeeping(outline, graph, LinkId(at as u32))?;
        outline.links[at].endorsement = endorsement(outline, LinkId(at as u32));
    }
    Ok(())
}

fn outgoing(shape: &Shape) -> impl Iterator<Item = &Transition> {
    shape.transitions.iter().filter(|each| each.step.forward)
}

fn nature(
    outline: &Outline,
    graph: &Snapshot,
    shape: &Shape,
    [unreferenced, owned]: [u64; 2],
) -> Result<Nature> {
    let is_most = |nodes: u64| nodes >= shape.nodes - shape.nodes / 10;
    let mut classes = Vec::new();
    for &((_, class), _) in shape.classes.iter().filter(|class| is_most(class.1)) {
        classes.push(Known::of(&graph.term(class)?));
    }
    let encodes = outgoing(shape).filter(|each| outline[each.step.link].known.is(Trait::Encodes));
    if classes.iter().any(|class| class.is(Trait::Encodes))
        || !shape.is_labelled
            && shape.nodes > 0
            && is_most(encodes.map(|each| each.sources).sum())
            && !has_telling_iris(graph, shape)?
    {
        return Ok(Nature::Encoding);
    }
    let is_name = match shape.role {
        Role::Inner(predicate) | Role::Leaf(predicate) => outline.purpose(predicate).is_naming(),
        _ => false,
    };
    let facts = || outgoing(shape).filter(|each| outline[each.step.link].purpose != Purpose::Class);
    let holds_any = facts().next().is_some();
    if classes.iter().any(|class| class.is(Trait::Helper))
        || is_name && holds_any && is_most(owned) && !has_telling_iris(graph, shape)?
    {
        return Ok(Nature::Helper);
    }
    let links: u64 =
        facts().filter(|each| each.to.value_type().is_none()).map(|each| each.edges).sum();
    let is_link_row = is_most(unreferenced) && is_most(links / 2) && links <= 4 * shape.nodes;
    // The name of a role in a film does not make the credit a thing.
    let has_label = facts().any(|each| {
        matches!(outline[each.step.link].purpose, Purpose::Label(_))
            && 2 * each.sources > shape.nodes
    });
    let is_helper = !(has_label || shape.is_labelled && !is_most(links))
        && holds_any
        && (is_most(owned) || is_link_row);
    Ok(if is_helper && !has_telling_iris(graph, shape)? { Nature::Helper } else { Nature::Thing })
}

/// Whether the nodes' IRIs end in names of their own, rather than in numbers, keys or hashes.
fn has_telling_iris(graph: &Snapshot, shape: &Shape) -> Result<bool> {
    let mut names = BTreeSet::new();
    for &node in &shape.sample {
        if let Spelling::Iri(iri) = Spelling::of(&graph.term(node)?) {
            let name = local_name(iri);
            let is_word = |run: &str| {
                run.len() > 2
                    && (name.len() < 12 || !run.bytes().all(|byte| byte.is_ascii_hexdigit()))
            };
            let tells =
                !name.contains('=') && name.split(|c: char| !c.is_alphabetic()).any(is_word);
            names.extend(tells.then(|| name.to_owned()));
        }
    }
    Ok(4 * names.len() > 3 * shape.sample.len())
}

/// For things without a label, the link that evidently names them: one with a short text for each,
/// nearly always another, that is the only such link or is called what they are.
fn evident_name(outline: &Outline, graph: &Snapshot, shape: &Shape) -> Result<Option<LinkId>> {
    if shape.is_labelled
        || shape.nature != Nature::Thing
        || shape.nodes < 3
        || has_telling_iris(graph, shape)?
    {
        return Ok(None);
    }
    let is_unique = |each: &&Transition| {
        each.to.value_type() == Some(ValueType::Name)
            && outline[each.step.link].ends[0].len() == 1
            && 10 * each.sources.min(each.targets) >= 8 * shape.nodes.max(each.edges)
    };
    let candidates: Vec<_> = outgoing(shape).filter(is_unique).map(|each| each.step.link).collect();
    let name = |term| {
        Ok::<_, pathloom_store::Error>(fold(&spaced_name(graph.term(term)?.trim_end_matches('>'))))
    };
    for &((_, class), _) in &shape.classes {
        for &link in &candidates {
            if name(class)?.starts_with(&name(outline[link].link.predicate)?) {
                return Ok(Some(link));
            }
        }
    }
    Ok(candidates.first().copied().filter(|_| candidates.len() == 1))
}

/// Of two links that say the same, the one that stands for both is the better name, or the one
/// from many subjects to few objects.
fn pair_twins(outline: &mut Outline, census: &Census) {
    for &(first, second, is_inverse) in &census.twins {
        let [Some(first), Some(second)] = [first, second].map(|p| outline.find(Link::direct(p)))
        else {
            continue;
        };
        let rank = |link: LinkId| {
            let info = &outline[link];
            (info.purpose, std::cmp::Reverse(info.subjects), !info.known.is(Trait::Broader), link)
        };
        let (kept, other) =
            if rank(first) < rank(second) { (first, second) } else { (second, first) };
        if outline[other].twin.is_none_or(|twin| rank(kept) < rank(twin.link)) {
            outline.links[other.0 as usize].twin = Some(Step { link: kept, forward: !is_inverse });
        }
    }
}

fn is_bookkeeping(outline: &Outline, graph: &Snapshot, link: LinkId) -> Result<bool> {
    let info = &outline[link];
    if info.known.is(Trait::Bookkeeping) || info.known.is(Trait::Lends) {
        return Ok(true);
    }
    let holders = info.ends[0].iter().map(|&shape| outline[shape].nodes).sum::<u64>();
    let may_be = info.purpose == Purpose::Fact
        && info.link.form == Form::Direct
        && !info.known.is(Trait::Broader)
        && !info.known.is(Trait::Content);
    if !may_be || info.subjects < UNANIMOUS || info.objects > 8 || 5 * info.subjects < 4 * holders {
        return Ok(false);
    }
    let mut most = 0;
    for &node in info.ends[0].iter().flat_map(|&shape| &outline[shape].sample).take(3) {
        for object in ends(graph, node, Some(info.link.predicate), true, 1)? {
            most = most.max(graph.size(Order::Ops, &[object, info.link.predicate])?);
        }
    }
    Ok(20 * most >= 19 * info.edges)
}

/// An edge from a node that nobody named, such as a file, says little of its object.
fn endorsement(outline: &Outline, link: LinkId) -> f32 {
    let info = &outline[link];
    let sources = || info.ends[0].iter().map(|&shape| &outline[shape]);
    let is_filler = outline.encoding().is_part(info.link.predicate);
    if info.is_bookkeeping
        || info.twin.is_some()
        || !is_filler && sources().all(|shape| shape.nature == Nature::Encoding)
    {
        0.0
    } else if sources().any(|shape| shape.is_labelled || shape.nature != Nature::Thing) {
        1.0
    } else {
        0.25
    }
}
