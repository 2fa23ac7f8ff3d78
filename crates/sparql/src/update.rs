//! SPARQL Update: each operation becomes statements to remove and statements to add.

use crate::Options;
use crate::algebra::Translator;
use crate::budget::{Budget, Lease};
use crate::context::Context;
use crate::dataset::requested;
use crate::solutions::Solutions;
use crate::syntax::Parsed;
use crate::template::{Made, Template};
use crate::terms::spell;
use foldhash::HashMap;
use oxiri::Iri;
use oxrdf::{NamedNode, Term};
use pathloom_store::{Error, ErrorKind, Pattern, Result, Snapshot, TermId, Triple};
use spargebra::GraphUpdateOperation as Operation;
use spargebra::algebra::{GraphPattern, GraphTarget, QueryDataset};
use spargebra::term::{GraphName, GroundQuadPattern, QuadPattern, TriplePattern};
use std::collections::BTreeMap;

/// Subject, predicate, object and graph in canonical spellings. The default graph is `""`.
pub type Statement = [String; 4];

/// The store that an update changes, within one transaction.
pub trait Target {
    /// The store with all changes so far.
    fn snapshot(&self) -> &Snapshot;

    /// Removes statements and then adds statements. Either may repeat, or change nothing.
    fn apply(&mut self, remove: Vec<Statement>, add: Vec<Statement>) -> Result<()>;

    /// Adds the document at `url` to the graph with this spelling. If it fails it changes nothing.
    fn load(&mut self, url: &str, graph: &str) -> Result<()>;

    /// The spelling, with `_:`, of a blank node that neither the store nor an earlier call has.
    fn fresh_blank(&mut self) -> String;
}

/// A sequence of update operations.
#[derive(Debug)]
pub struct Update(Parsed<Vec<spargebra::Update>>);

/// What one operation does. Blank nodes that are new are not spelled yet: they begin with `?`.
struct Change {
    remove: Vec<Statement>,
    add: Vec<Statement>,
    lease: Lease,
}

impl Change {
    fn push(&mut self, adding: bool, statement: Statement) -> Result<()> {
        self.lease.budget.spend(8)?;
        self.lease.grow(statement.iter().map(|spelling| spelling.len() + 16).sum())?;
        self.lease.push(if adding { &mut self.add } else { &mut self.remove }, statement)
    }

    fn commit(mut self, target: &mut dyn Target) -> Result<()> {
        let mut labels = HashMap::<String, String>::default();
        for spelling in self.add.iter_mut().flatten().filter(|each| each.starts_with('?')) {
            let label = labels.entry(std::mem::take(spelling));
            spelling.clone_from(label.or_insert_with(|| target.fresh_blank()));
        }
        target.apply(self.remove, self.add)
    }
}

impl Update {
    /// Parses an update, which may use `prefixes` and the common ones without declaring them.
    pub fn parse(
        text: &str,
        prefixes: &BTreeMap<String, String>,
        base: Option<&str>,
    ) -> Result<Self> {
        Parsed::update(text, prefixes, base).map(Self)
    }

    /// Whether it has data of its own to add, or makes a graph, whatever the store holds.
    pub fn brings_data(&self) -> bool {
        use Operation::{Create, InsertData, Load};
        let mut operations = self.0.tree().iter().flat_map(|part| &part.operations);
        operations.any(|each| matches!(each, InsertData { .. } | Load { .. } | Create { .. }))
    }

    /// Applies each operation in turn. After an error the caller discards the transaction.
    pub fn run(&self, target: &mut dyn Target, options: &Options<'_>) -> Result<()> {
        let mut run = |part: &spargebra::Update| {
            let base = part.base_iri.as_ref();
            part.operations.iter().try_for_each(|each| Self::operation(base, each, target, options))
        };
        self.0.stack.run(|| self.0.tree().iter().try_for_each(&mut run))
    }

    fn operation(
        base: Option<&Iri<String>>,
        operation: &Operation,
        target: &mut dyn Target,
        options: &Options<'_>,
    ) -> Result<()> {
        options.deadline.check()?;
        let lease =
            Budget::new(options.deadline.clone(), options.memory_limit, options.work_limit).lease();
        let (mut change, snapshot) =
            (Change { remove: Vec::new(), add: Vec::new(), lease }, target.snapshot());
        match operation {
            Operation::InsertData { data } => data.iter().try_for_each(|quad| {
                let triple = [
                    quad.subject.clone().into(),
                    quad.predicate.clone().into(),
                    quad.object.clone(),
                ];
                change.push(true, statement(triple, &quad.graph_name))
            })?,
            Operation::DeleteData { data } => data.iter().try_for_each(|quad| {
                let triple = [
                    quad.subject.clone().into(),
                    quad.predicate.clone().into(),
                    quad.object.clone().into(),
                ];
                change.push(false, statement(triple, &quad.graph_name))
            })?,
            Operation::DeleteInsert { delete, insert, using, pattern } => {
                let context = Self::context(base, snapshot, options, using.as_ref())?;
                change.lease = context.budget.lease();
                rewrite(&context, delete, insert, pattern, &mut change)?;
            }
            Operation::Clear { graph, .. } | Operation::Drop { graph, .. } => {
                clear(snapshot, graph, &mut change)?;
            }
            Operation::Create { silent: true, .. } => return Ok(()),
            Operation::Create { graph, .. } => return create(snapshot, graph),
            Operation::Load { silent, source, destination } => {
                return match target.load(source.as_str(), &graph_spelling(destination)) {
                    Err(error) if *silent && is_excusable(&error) => Ok(()),
                    outcome => outcome,
                };
            }
        }
        change.commit(target)
    }

    fn context<'a>(
        base: Option<&Iri<String>>,
        snapshot: &'a Snapshot,
        options: &'a Options<'a>,
        using: Option<&QueryDataset>,
    ) -> Result<Context<'a>> {
        if using.is_some() && requested(options)?.is_some() {
            return Err(Error::invalid(
                "an update with USING or WITH cannot also be given graphs to use",
            ));
        }
        Context::new(snapshot, options, using, base)
    }
}

/// Whether `SILENT` covers the error: it does not cover the limits, nor a damaged store.
fn is_excusable(error: &Error) -> bool {
    use ErrorKind::{Forbidden, Invalid, Io, NotFound, Unsupported};
    matches!(error.kind(), Forbidden | Invalid | Io | NotFound | Unsupported)
}

fn graph_spelling(graph: &GraphName) -> String {
    if let GraphName::NamedNode(iri) = graph { iri.to_string() } else { String::new() }
}

fn statement(triple: [Term; 3], graph: &GraphName) -> Statement {
    let [s, p, o] = triple.map(|term| match term {
        Term::BlankNode(node) => format!("?{node}"),
        term => spell(term.as_ref()),
    });
    [s, p, o, graph_spelling(graph)]
}

/// The store does not record empty graphs, so there is only something to refuse.
fn create(snapshot: &Snapshot, graph: &NamedNode) -> Result<()> {
    let Some(id) = snapshot.id(&graph.to_string())? else { return Ok(()) };
    match snapshot.triples_in(id, Pattern::default())?.next().transpose()? {
        Some(_) => Err(Error::invalid(format!("the graph {graph} exists already"))),
        None => Ok(()),
    }
}

fn clear(snapshot: &Snapshot, target: &GraphTarget, change: &mut Change) -> Result<()> {
    let all = || Ok::<_, Error>(snapshot.graphs()?.into_iter().map(|(graph, _)| graph));
    let graphs: Vec<_> = match target {
        GraphTarget::NamedNode(iri) => snapshot.id(&iri.to_string())?.into_iter().collect(),
        GraphTarget::DefaultGraph => vec![TermId::DEFAULT_GRAPH],
        GraphTarget::NamedGraphs => {
            all()?.filter(|&graph| graph != TermId::DEFAULT_GRAPH).collect()
        }
        GraphTarget::AllGraphs => all()?.collect(),
    };
    for graph in graphs {
        for triple in snapshot.triples_in(graph, Pattern::default())? {
            let Triple { s, p, o } = triple?;
            let [s, p, o, graph] = [s, p, o, graph].map(|term| snapshot.term(term));
            change.push(false, [s?, p?, o?, graph?])?;
        }
    }
    Ok(())
}

fn rewrite<'a>(
    context: &'a Context<'a>,
    delete: &[GroundQuadPattern],
    insert: &[QuadPattern],
    pattern: &GraphPattern,
    change: &mut Change,
) -> Result<()> {
    let mut translator = Translator::new(context);
    let (mut removed, mut added) = (Template::default(), Template::default());
    for quad in delete.iter().cloned() {
        let triple = TriplePattern {
            subject: quad.subject.into(),
            predicate: quad.predicate,
            object: quad.object.into(),
        };
        removed.add(&mut translator, &triple, &quad.graph_name)?;
    }
    for quad in insert.iter().cloned() {
        let triple =
            TriplePattern { subject: quad.subject, predicate: quad.predicate, object: quad.object };
        added.add(&mut translator, &triple, &quad.graph_name)?;
    }
    let solutions = Solutions::plan(translator, pattern, &Template::demand(&[&removed, &added]))?;
    let (mut seen, mut solution) = (context.row_set(5), 0_u64);
    let mut keep = |adding: bool, made: [Made; 4], solution: u64| {
        if let [Made::Id(s), Made::Id(p), Made::Id(o), Made::Id(graph)] = made
            && !seen.insert(&[s, p, o, graph, TermId(adding.into())])?.1
        {
            return Ok(());
        }
        let [s, p, o, graph] = made.map(|made| made_spelling(context, made, solution));
        let statement = [s?, p?, o?, graph?];
        let absent = !adding && statement.iter().any(|spelling| spelling.starts_with('?'));
        if absent { Ok(()) } else { change.push(adding, statement) }
    };
    solutions.each(|row, weight| {
        removed.fill(context, row, |made| keep(false, made, 0))?;
        (0..added.times(weight)).try_for_each(|_| {
            solution += 1;
            added.fill(context, row, |made| keep(true, made, solution))
        })
    })
}

fn made_spelling(context: &Context<'_>, made: Made, solution: u64) -> Result<String> {
    match made {
        Made::Blank(number) => Ok(format!("?{solution} {number}")),
        Made::Id(id) => context.terms.read(id, |spelling| {
            let new = spelling.starts_with('_') && !context.terms.is_stored(id);
            format!("{}{spelling}", if new { "?" } else { "" })
        }),
    }
}
