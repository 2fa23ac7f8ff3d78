//! The graph pattern: a node for each row, a variable for each column that is read.
//!
//! Block 0 holds the inner joins, and each later block is the `OPTIONAL` of one left join.

use std::collections::{BTreeMap, BTreeSet};

use super::value::unwrapped;
use crate::iri;
use crate::schema::Table;

/// Stands for the row that a left join did not find. An unbound variable would match any row.
const NO_ROW: &str = "<urn:pathloom:no-row>";

pub(super) struct Node {
    pub table: usize,
    pub block: usize,
    /// What its variables are named after.
    pub name: String,
    /// Another node that is the same row, in this block or an earlier one.
    pub same_as: Option<usize>,
    /// Its variable within its block, once the block's joins are settled.
    pub variable: String,
    /// Whether a triple that every solution has implies its table.
    pub anchored: bool,
    /// The variable that later blocks know it by.
    pub guard: Option<String>,
}

/// A column of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Field {
    pub node: usize,
    pub column: usize,
}

#[derive(Default)]
pub(super) struct Block {
    pub triples: Vec<String>,
    pub filters: Vec<String>,
    /// Lines that end the block, and lines that follow it.
    closing: Vec<String>,
    following: Vec<String>,
}

#[derive(Default)]
pub(super) struct Pattern {
    base: String,
    pub nodes: Vec<Node>,
    pub blocks: Vec<Block>,
    /// For each source, the field behind each of its columns.
    pub fields: Vec<Vec<Field>>,
    /// The fields that have a value in every solution of their block.
    pub required: BTreeSet<Field>,
    /// The fields whose variables the query needs.
    pub read: BTreeSet<Field>,
    pub variables: BTreeMap<Field, String>,
    /// Expressions, and the variables that they are bound to after all joins.
    binds: Vec<(String, String)>,
    taken: BTreeSet<String>,
}

impl Pattern {
    pub(super) fn new(base: String) -> Self {
        Self { base, blocks: vec![Block::default()], ..Self::default() }
    }

    /// A new variable, as near to the name as SPARQL allows.
    pub(super) fn fresh(&mut self, name: &str) -> String {
        let allowed = |c: char| {
            c == '_'
                || c.is_ascii_alphanumeric()
                || c.is_alphanumeric()
                    && oxrdf::Variable::new(c.to_string()).is_ok()
                    && c < '\u{10000}'
        };
        let words: Vec<_> = name.split(|c| !allowed(c)).filter(|word| !word.is_empty()).collect();
        let stem = if words.is_empty() { "column".into() } else { words.join("_") };
        let (mut variable, mut number) = (format!("?{stem}"), 1);
        while !self.taken.insert(variable.clone()) {
            number += 1;
            variable = format!("?{stem}_{number}");
        }
        variable
    }

    /// The field's variable, which the pattern will then bind.
    pub(super) fn variable(&mut self, field: Field, column: &str) -> String {
        self.read.insert(field);
        if !self.variables.contains_key(&field) {
            let variable = self.fresh(&format!("{}_{column}", self.nodes[field.node].name));
            self.variables.insert(field, variable);
        }
        self.variables[&field].clone()
    }

    /// A variable that holds an expression's value in each solution.
    pub(super) fn bind(&mut self, expression: &str, name: &str) -> String {
        if let Some((_, variable)) = self.binds.iter().find(|(text, _)| text == expression) {
            return variable.clone();
        }
        let variable = self.fresh(name);
        self.binds.push((expression.into(), variable.clone()));
        variable
    }

    /// The node that stands for all those of its block that are the same row.
    pub(super) fn root(&self, mut node: usize) -> usize {
        let block = self.nodes[node].block;
        while let Some(next) = self.nodes[node].same_as.filter(|&n| self.nodes[n].block == block) {
            node = next;
        }
        node
    }

    /// Gives each node of a block its variable. Those of earlier blocks must have theirs.
    pub(super) fn name_nodes(&mut self, block: usize) {
        let members: Vec<_> =
            (0..self.nodes.len()).filter(|&n| self.nodes[n].block == block).collect();
        for &node in &members {
            if self.root(node) == node {
                self.nodes[node].variable = match self.nodes[node].same_as {
                    Some(earlier) => self.node_in(earlier, block),
                    None => self.fresh(&self.nodes[node].name.clone()),
                };
            }
        }
        for node in members {
            self.nodes[node].variable = self.nodes[self.root(node)].variable.clone();
        }
    }

    /// The variable by which a block may refer to a node. It is bound in every solution.
    pub(super) fn node_in(&mut self, node: usize, block: usize) -> String {
        let Node { block: home, name, variable, guard, .. } = &self.nodes[node];
        if *home == 0 || *home == block {
            return variable.clone();
        }
        if let Some(guard) = guard {
            return guard.clone();
        }
        let (home, name, mut found) = (*home, name.clone(), variable.clone());
        // A variable shared with an earlier block is bound whether or not this one matched.
        if self.nodes[self.root(node)].same_as.is_some() {
            let copy = self.fresh(&format!("{name}_found"));
            self.blocks[home].closing.push(format!("BIND({found} AS {copy})"));
            found = copy;
        }
        let guard = self.fresh(&format!("{name}_or_none"));
        self.blocks[home].following.push(format!("BIND(COALESCE({found}, {NO_ROW}) AS {guard})"));
        self.nodes[node].guard = Some(guard.clone());
        guard
    }

    pub(super) fn anchor(&mut self, node: usize) {
        let root = self.root(node);
        self.nodes[root].anchored = true;
    }

    /// Whether resolving a relative IRI against the base only appends it.
    fn is_plain_base(&self) -> bool {
        let base = &self.base;
        base.contains("://") && base.ends_with('/') && !base.contains('?') && !base.contains("/.")
    }

    pub(super) fn iri(&self, name: &str) -> String {
        let relative = self.is_plain_base() && !name.starts_with('.') && !name.contains("/.");
        format!("<{}{name}>", if relative { "" } else { &self.base })
    }

    pub(super) fn prologue(&self) -> String {
        if self.is_plain_base() { format!("BASE <{}>\n", self.base) } else { String::new() }
    }

    pub(super) fn property(&self, field: Field, object: &str, tables: &[Table]) -> String {
        let node = &self.nodes[field.node];
        let predicate = self.iri(&iri::column(&tables[node.table], field.column));
        format!("{} {predicate} {object} .", node.variable)
    }

    /// The text between the braces of `WHERE`.
    pub(super) fn render(&self, tables: &[Table]) -> String {
        let mut lines = self.lines(0, tables);
        for (index, block) in self.blocks.iter().enumerate().skip(1) {
            let inner = self.lines(index, tables).into_iter().chain(filters(block));
            lines.push("OPTIONAL {".into());
            lines.extend(inner.map(|line| format!("  {line}")));
            lines.push("}".into());
            lines.extend(block.following.iter().cloned());
        }
        let bind = |(text, variable): &(String, String)| {
            format!("BIND({} AS {variable})", unwrapped(text))
        };
        lines.extend(self.binds.iter().map(bind).chain(filters(&self.blocks[0])));
        lines.iter().map(|line| format!("  {line}\n")).collect()
    }

    fn lines(&self, block: usize, tables: &[Table]) -> Vec<String> {
        let read = self.read.iter().copied().filter(|field| self.nodes[field.node].block == block);
        let (required, optional): (Vec<_>, Vec<_>) = read.partition(|f| self.required.contains(f));
        let triple = |&field: &Field| self.property(field, &self.variables[&field], tables);
        let mut lines = self.blocks[block].triples.clone();
        for (index, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.block == block) {
            let implied = node.anchored || required.iter().any(|f| self.root(f.node) == index);
            if self.root(index) == index && !implied {
                let class = self.iri(&iri::table(&tables[node.table]));
                lines.push(format!("{} a {class} .", node.variable));
            }
        }
        lines.extend(required.iter().map(triple));
        lines.extend(optional.iter().map(|field| format!("OPTIONAL {{ {} }}", triple(field))));
        lines.extend(self.blocks[block].closing.iter().cloned());
        lines
    }
}

fn filters(block: &Block) -> impl Iterator<Item = String> {
    block.filters.iter().map(|condition| format!("FILTER({})", unwrapped(condition)))
}
