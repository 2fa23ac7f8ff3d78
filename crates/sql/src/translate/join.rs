//! Joins and `WHERE` as triples where that is exact, and as filters elsewhere.

use sqlparser::ast::{BinaryOperator, Expr, InTarget};

use super::comparison::Use;
use super::pattern::{Block, Field, Node};
use super::scope::Reference;
use super::{Translator, refuse};
use crate::schema::{Collation, Kind};
use crate::{Error, iri};

/// A conjunct `a = b` of two columns.
#[derive(Clone, Copy)]
struct Equality {
    conjunct: usize,
    sides: [Field; 2],
}

impl Translator<'_> {
    /// Lays out the blocks and their nodes, and returns each block's conjuncts.
    ///
    /// Inner joins can all go first: their conditions are in `WHERE`, which applies last.
    pub(super) fn lay_out(&mut self) -> Result<Vec<Vec<Expr>>, Error> {
        self.demote_left_joins();
        let mut conjuncts = vec![std::mem::take(&mut self.scope.conditions)];
        for source in 0..self.scope.sources.len() {
            let mut block = 0;
            if self.scope.sources[source].optional {
                block = conjuncts.len();
                conjuncts.push(std::mem::take(&mut self.scope.sources[source].on));
                self.pattern.blocks.push(Block::default());
            }
            let fields = self.add_nodes(source, block)?;
            self.pattern.fields.push(fields);
        }
        for (block, conjuncts) in conjuncts.iter().enumerate() {
            for reference in conjuncts.iter().flat_map(|c| self.never_null(c)).collect::<Vec<_>>() {
                let field = self.field(reference);
                if self.block_of(field) == block {
                    self.pattern.required.insert(field);
                }
            }
        }
        Ok(conjuncts)
    }

    /// A left join is an inner join if `WHERE` would drop the rows that it pads with NULL.
    fn demote_left_joins(&mut self) {
        let mut next = 0;
        while let Some(condition) = self.scope.conditions.get(next) {
            for reference in self.never_null(condition) {
                let source = &mut self.scope.sources[reference.source];
                source.optional = false;
                self.scope.conditions.append(&mut source.on);
            }
            next += 1;
        }
    }

    /// Columns that cannot be NULL where the condition is true.
    fn never_null(&self, condition: &Expr) -> Vec<Reference> {
        use BinaryOperator::{Eq, Gt, GtEq, Lt, LtEq, NotEq};
        let operands = match condition {
            Expr::BinaryOp { left, op: Eq | NotEq | Lt | LtEq | Gt | GtEq, right } => {
                vec![left, right]
            }
            Expr::In { expr, target: InTarget::List(list), .. } if !list.is_empty() => vec![expr],
            Expr::IsNotNull(expr)
            | Expr::Between { expr, .. }
            | Expr::Like { expr, .. }
            | Expr::ILike { expr, .. } => vec![expr],
            _ => vec![],
        };
        operands.into_iter().filter_map(|operand| self.scope.column(operand)).collect()
    }

    fn add_node(&mut self, table: usize, block: usize, name: String) -> usize {
        let variable = String::new();
        let node =
            Node { table, block, name, same_as: None, variable, anchored: false, guard: None };
        self.pattern.nodes.push(node);
        self.pattern.nodes.len() - 1
    }

    /// A link table has no nodes of its own: its columns are the keys of the two rows it joins.
    fn add_nodes(&mut self, source: usize, block: usize) -> Result<Vec<Field>, Error> {
        let (index, alias) =
            (self.scope.sources[source].table, self.scope.sources[source].alias.clone());
        let table = &self.tables[index];
        if !table.is_link {
            let node = self.add_node(index, block, alias);
            let fields: Vec<_> =
                (0..table.columns.len()).map(|column| Field { node, column }).collect();
            self.pattern
                .required
                .extend(fields.iter().filter(|f| table.columns[f.column].not_null));
            return Ok(fields);
        }
        self.check_link(index)?;
        let mut fields = vec![Field { node: 0, column: 0 }; table.columns.len()];
        for key in &table.foreign_keys {
            let name = format!("{alias}_{}", self.tables[key.parent].name);
            let node = self.add_node(key.parent, block, name);
            for (&own, &column) in key.columns.iter().zip(&key.parent_columns) {
                fields[own] = Field { node, column };
                self.pattern.required.insert(fields[own]);
            }
        }
        Ok(fields)
    }

    /// Refuses a link table unless its edges say all that its rows do.
    fn check_link(&mut self, index: usize) -> Result<(), Error> {
        let table = &self.tables[index];
        let mut has_leftovers = false;
        self.database.rows(&crate::convert::leftover_query(table, self.tables), &mut |_| {
            has_leftovers = true;
            Ok(std::ops::ControlFlow::Break(()))
        })?;
        if has_leftovers {
            return refuse("a link table with NULL, dangling or repeated rows", table);
        }
        for key in &table.foreign_keys {
            for (&own, &theirs) in key.columns.iter().zip(&key.parent_columns) {
                let parent = &self.tables[key.parent].columns[theirs];
                let (own, theirs) = (self.profile(index, own)?, self.profile(key.parent, theirs)?);
                if parent.collation == Collation::Folding || !own.is_like(theirs) {
                    return refuse(
                        "a link table whose keys may be spelled unlike its parents'",
                        table,
                    );
                }
            }
        }
        Ok(())
    }

    pub(super) fn field(&self, reference: Reference) -> Field {
        self.pattern.fields[reference.source][reference.column]
    }

    pub(super) fn block_of(&self, field: Field) -> usize {
        self.pattern.nodes[field.node].block
    }

    /// Translates the conjuncts of one block. Earlier blocks must be done.
    pub(super) fn join(&mut self, block: usize, conjuncts: &[Expr]) -> Result<(), Error> {
        let mut done = vec![false; conjuncts.len()];
        let equalities = self.equalities(block, conjuncts);
        let mut pairs: Vec<_> = equalities.iter().map(|e| e.sides.map(|side| side.node)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        for &[a, b] in &pairs {
            self.unify(block, a, b, &equalities, &mut done);
        }
        self.pattern.name_nodes(block);
        self.add_link_edges(block);
        for [child, parent] in pairs {
            self.follow_keys(block, child, parent, &equalities, &mut done);
        }
        for (conjunct, _) in conjuncts.iter().zip(done).filter(|(_, done)| !done) {
            if !self.match_term(block, conjunct)? {
                let condition = self.condition(conjunct)?;
                self.pattern.blocks[block].filters.push(condition);
            }
        }
        Ok(())
    }

    /// The equalities of columns that touch the block, each in both directions.
    fn equalities(&self, block: usize, conjuncts: &[Expr]) -> Vec<Equality> {
        let mut found = Vec::new();
        for (conjunct, expr) in conjuncts.iter().enumerate() {
            let Expr::BinaryOp { left, op: BinaryOperator::Eq, right } = expr else { continue };
            let Some((a, b)) = self.scope.column(left).zip(self.scope.column(right)) else {
                continue;
            };
            let folds = |r| self.declared(r).collation == Collation::Folding;
            let (x, y) = (self.field(a), self.field(b));
            if !folds(a) && !folds(b) && self.block_of(x).max(self.block_of(y)) == block {
                found.extend([[x, y], [y, x]].map(|sides| Equality { conjunct, sides }));
            }
        }
        found
    }

    /// Two rows of one table with the same unique key are one node.
    fn unify(&mut self, block: usize, a: usize, b: usize, all: &[Equality], done: &mut [bool]) {
        let (table, root) = (self.pattern.nodes[a].table, self.pattern.root(a));
        let nodes = &self.pattern.nodes;
        let is_free = nodes[a].block == block && nodes[root].same_as.is_none();
        if a <= b && nodes[b].block == block || !is_free || nodes[b].table != table {
            return;
        }
        let keys = self.tables[table].unique_keys.iter();
        // Equal keys are not NULL, which sharing a variable would not say.
        let never_null = |key: &&Vec<usize>| {
            let known = |node, column: usize| {
                self.tables[table].columns[column].not_null || self.is_link_key(node, column)
            };
            key.iter().all(|&column| known(a, column) || known(b, column))
        };
        let Some(used) = keys.filter(never_null).find_map(|key| cover(all, (a, key), (b, key)))
        else {
            return;
        };
        if self.pattern.root(b) != root {
            self.pattern.nodes[root].same_as = Some(b);
        }
        used.into_iter().for_each(|conjunct| done[conjunct] = true);
    }

    fn is_link_key(&self, node: usize, column: usize) -> bool {
        let mut sources = self.pattern.fields.iter().enumerate();
        sources.any(|(s, fields)| {
            self.scope.table(s).is_link && fields.contains(&Field { node, column })
        })
    }

    fn add_link_edges(&mut self, block: usize) {
        for source in 0..self.scope.sources.len() {
            let table = self.scope.table(source);
            let first = self.pattern.fields[source].iter().map(|field| field.node).min();
            if let Some(from) =
                first.filter(|&n| table.is_link && self.pattern.nodes[n].block == block)
            {
                self.add_edge(block, from, &iri::table(table), from + 1);
            }
        }
    }

    /// Equality on all the columns of a foreign key is its edge.
    fn follow_keys(
        &mut self,
        block: usize,
        child: usize,
        parent: usize,
        all: &[Equality],
        done: &mut [bool],
    ) {
        let table = &self.tables[self.pattern.nodes[child].table];
        for key in &table.foreign_keys {
            let is_alone =
                table.foreign_keys.iter().filter(|k| k.columns == key.columns).count() == 1;
            let used = cover(all, (child, &key.columns), (parent, &key.parent_columns))
                .filter(|_| is_alone && key.parent == self.pattern.nodes[parent].table)
                .filter(|used| used.iter().any(|&conjunct| !done[conjunct]));
            if let Some(used) = used {
                self.add_edge(block, child, &iri::reference(table, key), parent);
                used.into_iter().for_each(|conjunct| done[conjunct] = true);
            }
        }
    }

    fn add_edge(&mut self, block: usize, from: usize, predicate: &str, to: usize) {
        let [subject, object] = [from, to].map(|node| {
            if self.pattern.nodes[node].block == block {
                self.pattern.anchor(node);
            }
            self.pattern.node_in(node, block)
        });
        let triple = format!("{subject} {} {object} .", self.pattern.iri(predicate));
        self.pattern.blocks[block].triples.push(triple);
    }

    /// Makes `column = constant` or `column = column` a triple, which an index can answer, if
    /// equal values are sure to be the same term.
    fn match_term(&mut self, block: usize, conjunct: &Expr) -> Result<bool, Error> {
        let Expr::BinaryOp { left, op: BinaryOperator::Eq, right } = conjunct else {
            return Ok(false);
        };
        for (own, other) in [(right, left), (left, right)] {
            let Some(field) = self.scope.column(own).map(|r| self.field(r)) else { continue };
            let shared = self.scope.column(other).map(|r| self.field(r));
            let is_bound = |f: Field| {
                self.pattern.required.contains(&f) && [0, block].contains(&self.block_of(f))
            };
            if self.block_of(field) != block || !shared.is_none_or(is_bound) {
                continue;
            }
            let read = self.pattern.read.clone();
            let (a, b) = self.comparable(own, other, Use::Equality, conjunct)?;
            let is_term = b.constant.is_some() && !b.text.ends_with(')')
                || shared.is_some() && b.is_variable();
            let is_exact = matches!(a.kind, Kind::Integer | Kind::Text | Kind::Uuid);
            if a.is_variable() && is_term && is_exact && a.kind == b.kind {
                self.pattern.read = read;
                self.pattern.read.extend(shared);
                self.pattern.anchor(field.node);
                let triple = self.pattern.property(field, &b.text, self.tables);
                let triples = &mut self.pattern.blocks[block].triples;
                triples.insert(if shared.is_some() { triples.len() } else { 0 }, triple);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The conjuncts that equate two nodes' columns pair by pair, if all pairs have one.
fn cover(all: &[Equality], a: (usize, &[usize]), b: (usize, &[usize])) -> Option<Vec<usize>> {
    let find = |(&x, &y)| {
        let sides = [Field { node: a.0, column: x }, Field { node: b.0, column: y }];
        all.iter().find(|equality| equality.sides == sides).map(|equality| equality.conjunct)
    };
    a.1.iter().zip(b.1).map(find).collect()
}
