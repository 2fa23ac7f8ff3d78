//! Both searches against a list of every route in a small graph.

use crate::fixture::{Fixture, options};
use pathloom::{Edit, RouteOptions, Routes};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::collections::BTreeSet;

const IRIS: usize = 7;
/// The nodes after the IRIs are literals.
const NODES: usize = 9;
const TYPE: usize = 3;

type Edge = (usize, usize, usize);
/// A predicate, and whether it is followed backward.
type Step = (usize, bool);
type Spelled = (Vec<String>, Vec<[String; 3]>);

fn node(number: usize) -> String {
    if number < IRIS { format!("<http://t.example/n{number}>") } else { format!("\"v{number}\"") }
}

/// The one after `rdf:type` is in no graph.
fn predicate(number: usize) -> String {
    match number {
        TYPE => "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>".into(),
        _ => format!("<http://t.example/p{number}>"),
    }
}

fn spell((s, p, o): Edge) -> [String; 3] {
    [node(s), predicate(p), node(o)]
}

#[derive(Clone, Debug)]
enum Path {
    Link(usize),
    Not(Vec<Step>),
    Inverse(Box<Path>),
    Then(Box<Path>, Box<Path>),
    Or(Box<Path>, Box<Path>),
    Repeat(Box<Path>, char),
}

impl Path {
    /// With no more brackets than an operator of this `strength` around it needs.
    fn text(&self, strength: u8) -> String {
        let name = |p: usize| if p == TYPE { "a".into() } else { format!(":p{p}") };
        let (own, text) = match self {
            Self::Link(p) => (4, name(*p)),
            Self::Not(steps) => {
                let step =
                    |&(p, back): &Step| format!("{}{}", if back { "^" } else { "" }, name(p));
                (4, format!("!({})", steps.iter().map(step).collect::<Vec<_>>().join("|")))
            }
            Self::Repeat(inner, sign) => (3, format!("{}{sign}", inner.text(4))),
            Self::Inverse(inner) => (2, format!("^{}", inner.text(3))),
            Self::Then(a, b) => (1, format!("{}/{}", a.text(1), b.text(1))),
            Self::Or(a, b) => (0, format!("{} | {}", a.text(0), b.text(0))),
        };
        if own < strength { format!("({text})") } else { text }
    }

    fn matches(&self, steps: &[Step]) -> bool {
        match self {
            Self::Link(p) => steps == [(*p, false)],
            Self::Not(set) => matches!(steps, [step] if !set.contains(step)
                && (set.iter().any(|named| named.1 == step.1) || set.is_empty() && !step.1)),
            Self::Inverse(inner) => {
                inner.matches(&steps.iter().rev().map(|&(p, back)| (p, !back)).collect::<Vec<_>>())
            }
            Self::Then(a, b) => {
                (0..=steps.len()).any(|cut| a.matches(&steps[..cut]) && b.matches(&steps[cut..]))
            }
            Self::Or(a, b) => a.matches(steps) || b.matches(steps),
            Self::Repeat(inner, sign) => {
                let again = |cut| inner.matches(&steps[..cut]) && self.matches(&steps[cut..]);
                (steps.is_empty() && *sign != '+')
                    || inner.matches(steps)
                    || (*sign != '?' && (1..steps.len()).any(again))
            }
        }
    }
}

fn paths() -> impl Strategy<Value = Path> {
    let leaf = prop_oneof![
        3 => (0..5usize).prop_map(Path::Link),
        2 => vec((0..5usize, any::<bool>()), 0..4).prop_map(Path::Not),
    ];
    leaf.prop_recursive(4, 12, 2, |inner| {
        let inner = inner.prop_map(Box::new);
        prop_oneof![
            1 => inner.clone().prop_map(Path::Inverse),
            2 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Path::Then(a, b)),
            1 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Path::Or(a, b)),
            3 => (inner, prop::sample::select(&['?', '*', '+'])).prop_map(|(a, s)| Path::Repeat(a, s)),
        ]
    })
}

#[derive(Clone)]
struct Walk {
    nodes: Vec<usize>,
    steps: Vec<Step>,
}

impl Walk {
    fn joins(&self, from: Option<usize>, to: Option<usize>) -> bool {
        from.is_none_or(|from| self.nodes[0] == from)
            && to.is_none_or(|to| self.nodes.ends_with(&[to]))
    }

    fn spelled(&self) -> Spelled {
        let triple = |(pair, &(p, back)): (&[usize], &Step)| {
            spell(if back { (pair[1], p, pair[0]) } else { (pair[0], p, pair[1]) })
        };
        let triples = self.nodes.windows(2).zip(&self.steps).map(triple).collect();
        (self.nodes.iter().copied().map(node).collect(), triples)
    }
}

/// A store with pending edits, and every route in it.
struct World {
    fixture: Fixture,
    edges: BTreeSet<Edge>,
    nodes: Vec<usize>,
    walks: Vec<Walk>,
}

impl World {
    fn new(loaded: &[Edge], added: &[Edge], deleted: usize) -> Self {
        let turtle: String = loaded.iter().map(|&edge| spell(edge).join(" ") + " .\n").collect();
        let fixture = Fixture::new(&turtle);
        let mut edges: BTreeSet<_> = loaded.iter().copied().collect();
        for &edge in loaded.iter().take(deleted) {
            let [subject, predicate, object] = spell(edge);
            fixture.store.edit(&[Edit::DeleteEdge { subject, predicate, object }]).unwrap();
            edges.remove(&edge);
        }
        for &edge in added {
            let [subject, predicate, object] = spell(edge);
            fixture.store.edit(&[Edit::AddEdge { subject, predicate, object }]).unwrap();
            edges.insert(edge);
        }
        let is_node = |&n: &usize| edges.iter().any(|edge| edge.0 == n || edge.2 == n);
        let nodes: Vec<_> = (0..NODES).filter(is_node).collect();
        let mut walks: Vec<_> =
            nodes.iter().map(|&n| Walk { nodes: vec![n], steps: vec![] }).collect();
        let mut extended = 0;
        while let Some(walk) = walks.get(extended).cloned() {
            for &(s, p, o) in &edges {
                for (from, to, back) in [(s, o, false), (o, s, true)] {
                    if walk.nodes.ends_with(&[from]) && !walk.nodes.contains(&to) {
                        let nodes = [&walk.nodes[..], &[to]].concat();
                        walks.push(Walk { nodes, steps: [&walk.steps[..], &[(p, back)]].concat() });
                    }
                }
            }
            extended += 1;
        }
        Self { fixture, edges, nodes, walks }
    }

    fn pick(&self, number: usize) -> usize {
        self.nodes[number % self.nodes.len()]
    }

    fn noise(&self, route: &[String]) -> u32 {
        let ends = || self.edges.iter().flat_map(|&(s, _, o)| [node(s), node(o)]);
        let inner = route.iter().skip(1).rev().skip(1);
        inner.map(|passed| ends().filter(|end| end == passed).count().ilog2()).sum()
    }
}

/// Checks the whole list against `expected`, and two pages against the whole list.
fn compare<'a>(
    search: impl Fn(&RouteOptions) -> Routes,
    mut options: RouteOptions,
    expected: impl Iterator<Item = &'a Walk>,
    rank: impl Fn(&[String]) -> (usize, u32),
    context: &str,
) {
    options.limit = usize::MAX;
    let all = search(&options);
    assert!(!all.truncated && all.next.is_none(), "{context}");
    assert!(all.routes.is_sorted_by_key(|route| rank(&route.nodes)), "{context}");
    let mut found: Vec<_> =
        all.routes.iter().map(|r| (r.nodes.clone(), r.triples.clone())).collect();
    let mut expected: Vec<_> = expected.map(Walk::spelled).collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected, "{context}");

    options.limit = 3;
    for (number, page) in all.routes.chunks(3).enumerate().take(2) {
        let found = search(&options);
        assert_eq!(found.routes, page, "{context}");
        assert_eq!(found.truncated, all.routes.len() > 3 * (number + 1), "{context}");
        options.after = found.next;
    }
}

fn worlds() -> impl Strategy<Value = (Vec<Edge>, Vec<Edge>, usize)> {
    let edge = || (0..IRIS, 0..=TYPE, 0..NODES);
    prop_oneof![
        (vec(edge(), 4..20), Just(Vec::new()), Just(0)),
        (vec(edge(), 4..16), vec(edge(), 1..6), 0..3usize),
    ]
}

fn config() -> Config {
    let rng_seed = RngSeed::Fixed(5);
    let cases = std::env::var("PROPTEST_CASES").map_or(24, |cases| cases.parse().unwrap());
    Config {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn patterns_give_the_routes_that_match(
        (loaded, added, deleted) in worlds(),
        queries in vec((paths(), any::<[Option<usize>; 2]>(), prop::option::weighted(0.2, 0..5u32)), 40),
    ) {
        let world = World::new(&loaded, &added, deleted);
        let snapshot = world.fixture.snapshot();
        for (path, ends, max_length) in queries {
            let ends = ends.map(|end| end.map(|number| world.pick(number)));
            let ([from, to], text) = (ends.map(|end| end.map_or("?".into(), node)), path.text(0));
            let expected = world.walks.iter().filter(|walk| {
                walk.joins(ends[0], ends[1])
                    && max_length.is_none_or(|most| walk.steps.len() <= most as usize)
                    && path.matches(&walk.steps)
            });
            compare(
                |options| snapshot.routes_matching(&from, &text, &to, options).unwrap(),
                options(|o| o.max_length = max_length),
                expected,
                |nodes| (nodes.len(), 0),
                &format!("{from} {text} {to}"),
            );
        }
    }

    #[test]
    fn connections_are_all_the_routes_that_are_allowed(
        (loaded, added, deleted) in worlds(),
        queries in vec((any::<[usize; 2]>(), any::<[bool; 3]>(), prop::option::of(0..9u32)), 40),
    ) {
        let world = World::new(&loaded, &added, deleted);
        let snapshot = world.fixture.snapshot();
        for (ends, [directed, classes, literals], max_length) in queries {
            let [from, to] = ends.map(|number| world.pick(number));
            let expected = world.walks.iter().filter(|walk| {
                let mut climbed = walk.steps.iter().skip_while(|&&step| step != (TYPE, false));
                walk.joins(Some(from), Some(to))
                    && walk.steps.len() <= max_length.unwrap_or(6) as usize
                    && !(directed && walk.steps.iter().any(|step| step.1))
                    && (classes || !climbed.any(|&step| step == (TYPE, true)))
                    && (literals || walk.nodes.iter().skip(1).rev().skip(1).all(|&n| n < IRIS))
            });
            let options = options(|o| {
                (o.directed, o.through_classes, o.through_literals) = (directed, classes, literals);
                o.max_length = max_length;
            });
            let context = format!("{from} {to} {options:?}");
            compare(
                |options| snapshot.routes_between(&node(from), &node(to), options).unwrap(),
                options,
                expected,
                |nodes| (nodes.len(), world.noise(nodes)),
                &context,
            );
        }
    }
}
