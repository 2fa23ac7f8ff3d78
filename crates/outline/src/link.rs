//! Links: the edges of a graph, with OWL's restrictions and RDF's lists read as single edges.

use pathloom_store::{Kind, Order, Result, Snapshot, TermId, Triple};
use serde::{Deserialize, Serialize};

/// A list is followed for so many cells.
const CELLS: usize = 1000;

/// How a link is written in triples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Form {
    /// `s p o`
    Direct,
    /// `s rdfs:subClassOf [ owl:onProperty p ; owl:someValuesFrom o ]`, or with `owl:hasValue`
    Restriction,
    /// `s p ( … o … )`
    List,
}

/// A predicate, in one of its forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Link {
    /// The predicate that names it.
    pub predicate: TermId,
    /// How it is written.
    pub form: Form,
}

impl Link {
    /// The link that is one triple.
    pub fn direct(predicate: TermId) -> Self {
        Self { predicate, form: Form::Direct }
    }
}

/// The ids of the predicates in which restrictions and lists are written, if the graph has them.
#[derive(Clone, Debug, Default)]
pub struct Encoding {
    subclass_of: Option<TermId>,
    on_property: Option<TermId>,
    fillers: Vec<TermId>,
    first: Option<TermId>,
    rest: Option<TermId>,
}

impl Encoding {
    /// `rdfs:subClassOf`
    pub const SUBCLASS_OF: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
    /// `owl:onProperty`
    pub const ON_PROPERTY: &str = "<http://www.w3.org/2002/07/owl#onProperty>";
    /// `owl:someValuesFrom` and `owl:hasValue`
    pub const FILLERS: [&str; 2] = [
        "<http://www.w3.org/2002/07/owl#someValuesFrom>",
        "<http://www.w3.org/2002/07/owl#hasValue>",
    ];
    /// `rdf:first`
    pub const FIRST: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#first>";
    /// `rdf:rest`
    pub const REST: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#rest>";

    /// Takes note of a predicate, if it is one of these.
    pub(crate) fn note(&mut self, predicate: TermId, spelling: &str) {
        match spelling {
            Self::SUBCLASS_OF => self.subclass_of = Some(predicate),
            Self::ON_PROPERTY => self.on_property = Some(predicate),
            Self::FIRST => self.first = Some(predicate),
            Self::REST => self.rest = Some(predicate),
            _ => self.fillers.extend(Self::FILLERS.contains(&spelling).then_some(predicate)),
        }
    }

    /// Whether the predicate has a part in a restriction or a list.
    pub fn is_part(&self, predicate: TermId) -> bool {
        [self.on_property, self.first, self.rest].contains(&Some(predicate))
            || self.fillers.contains(&predicate)
    }

    /// The form of link whose object the predicate leads on to.
    pub(crate) fn form_of(&self, predicate: TermId) -> Option<Form> {
        let list = [self.first, self.rest].contains(&Some(predicate)).then_some(Form::List);
        list.or(self.fillers.contains(&predicate).then_some(Form::Restriction))
    }

    /// Whether the predicate is `owl:onProperty`.
    pub fn is_on_property(&self, predicate: TermId) -> bool {
        self.on_property == Some(predicate)
    }

    /// The links that a triple begins, each with its object, if that triple leads to a restriction
    /// or a list.
    pub(crate) fn decode(
        &self,
        graph: &Snapshot,
        Triple { p, o, .. }: Triple,
    ) -> Result<Vec<(Link, TermId)>> {
        let mut links = Vec::new();
        if Some(p) == self.subclass_of {
            for predicate in ends(graph, o, self.on_property, true, 1)? {
                let link = Link { predicate, form: Form::Restriction };
                links.extend(self.filling(graph, o, true, 1)?.into_iter().map(|end| (link, end)));
            }
            links.retain(|&(_, end)| graph.kind(end).is_ok_and(|kind| kind != Kind::Blank));
        }
        let link = Link { predicate: p, form: Form::List };
        links.extend(self.members(graph, o)?.into_iter().map(|end| (link, end)));
        Ok(links)
    }

    fn filling(
        &self,
        graph: &Snapshot,
        node: TermId,
        forward: bool,
        most: usize,
    ) -> Result<Vec<TermId>> {
        let found =
            self.fillers.iter().map(|&filler| ends(graph, node, Some(filler), forward, most));
        Ok(found.collect::<Result<Vec<_>>>()?.concat())
    }

    fn members(&self, graph: &Snapshot, head: TermId) -> Result<Vec<TermId>> {
        let (mut members, mut cell) = (Vec::new(), Some(head));
        for _ in 0..CELLS {
            let Some(at) = cell else { break };
            members.extend(ends(graph, at, self.first, true, 1)?);
            cell = ends(graph, at, self.rest, true, 1)?.pop();
        }
        Ok(members)
    }

    /// The triples in which a link from `s` to `o` is written, if the graph has it.
    pub fn triples(
        &self,
        graph: &Snapshot,
        s: TermId,
        link: Link,
        o: TermId,
    ) -> Result<Vec<Triple>> {
        let held = |s, p: Option<TermId>, o| {
            let triple = p.map(|p| Triple { s, p, o });
            triple.map_or(Ok(None), |triple| {
                graph.contains(triple).map(|is_held| is_held.then_some(triple))
            })
        };
        let first =
            if link.form == Form::Restriction { self.subclass_of } else { Some(link.predicate) };
        if link.form == Form::Direct {
            return Ok(Vec::from_iter(held(s, first, o)?));
        }
        for mut node in ends(graph, s, first, true, CELLS)? {
            let mut triples = Vec::from_iter(held(s, first, node)?);
            if link.form == Form::Restriction {
                let property = held(node, self.on_property, link.predicate)?;
                for &filler in &self.fillers {
                    if let Some(pair) = property.zip(held(node, Some(filler), o)?) {
                        return Ok([triples, vec![pair.0, pair.1]].concat());
                    }
                }
                continue;
            }
            while triples.len() < CELLS {
                if let Some(member) = held(node, self.first, o)? {
                    return Ok([triples, vec![member]].concat());
                }
                let Some(next) = ends(graph, node, self.rest, true, 1)?.pop() else { break };
                triples.extend(held(std::mem::replace(&mut node, next), self.rest, next)?);
            }
        }
        Ok(Vec::new())
    }

    /// About `most` of the nodes at the other end of a link from `node`, along it or against it.
    pub fn follow(
        &self,
        graph: &Snapshot,
        node: TermId,
        link: Link,
        forward: bool,
        most: usize,
    ) -> Result<Vec<TermId>> {
        let (mut found, predicate) = (Vec::new(), Some(link.predicate));
        match (link.form, forward) {
            (Form::Direct, _) => return ends(graph, node, predicate, forward, most),
            (Form::Restriction, true) => {
                for o in ends(graph, node, self.subclass_of, true, CELLS)? {
                    if ends(graph, o, self.on_property, true, 1)? == [link.predicate] {
                        found.extend(self.filling(graph, o, true, 1)?);
                    }
                }
            }
            (Form::Restriction, false) => {
                for restriction in self.filling(graph, node, false, most.max(CELLS))? {
                    if found.len() < most
                        && ends(graph, restriction, self.on_property, true, 1)? == [link.predicate]
                    {
                        found.extend(ends(graph, restriction, self.subclass_of, false, most)?);
                    }
                }
            }
            (Form::List, true) => {
                for head in ends(graph, node, predicate, true, most)? {
                    found.extend(self.members(graph, head)?);
                }
            }
            (Form::List, false) => {
                for mut cell in ends(graph, node, self.first, false, most)? {
                    for _ in 0..CELLS {
                        let Some(earlier) = ends(graph, cell, self.rest, false, 1)?.pop() else {
                            break;
                        };
                        cell = earlier;
                    }
                    found.extend(ends(graph, cell, predicate, false, most)?);
                }
            }
        }
        Ok(found)
    }
}

/// The first `most` objects of a node with a predicate, or its subjects if not `forward`.
pub fn ends(
    graph: &Snapshot,
    node: TermId,
    predicate: Option<TermId>,
    forward: bool,
    most: usize,
) -> Result<Vec<TermId>> {
    let Some(predicate) = predicate else { return Ok(Vec::new()) };
    let edges = graph.scan(if forward { Order::Spo } else { Order::Ops }, &[node, predicate])?;
    edges.take(most).map(|edge| edge.map(|edge| if forward { edge.o } else { edge.s })).collect()
}
