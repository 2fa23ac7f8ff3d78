//! The triples of one table.

use std::io;
use std::ops::ControlFlow;

use super::join_condition;
use super::node::Namer;
use super::output::{Output, TYPE};
use crate::database::{Cell, Database};
use crate::literal::Literal;
use crate::report::count;
use crate::schema::{Dialect, ForeignKey, Kind, Table, quote};
use crate::{Error, KeyReport, TableReport, iri, label};

pub(super) struct Conversion<'a> {
    pub table: &'a Table,
    pub namer: &'a Namer<'a>,
    pub tables: &'a [Table],
    pub namers: &'a [Namer<'a>],
    pub base: &'a str,
    pub dialect: Dialect,
}

/// The terms that a table's rows share, and the counts so far.
struct Progress {
    class: String,
    properties: Vec<String>,
    references: Vec<String>,
    label_columns: Vec<usize>,
    /// For each column, the values that are not of its type.
    strays: Vec<u64>,
    report: TableReport,
}

impl Conversion<'_> {
    pub(super) fn run(
        &self,
        database: &mut dyn Database,
        output: &mut Output<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<TableReport, Error> {
        let mut progress = self.start();
        if self.table.is_link {
            self.links(database, output, &mut progress)?;
        } else {
            self.nodes(database, output, &mut progress)?;
            for key in 0..self.table.foreign_keys.len() {
                self.edges(key, database, output, &mut progress)?;
            }
        }
        progress.report.rows = progress.report.nodes + progress.report.links;
        self.label_terms(output, &progress)?;
        self.warn(&progress, warnings);
        Ok(progress.report)
    }

    fn start(&self) -> Progress {
        let table = self.table;
        let term = |name: String| format!("<{}{name}>", self.base);
        let key_report = |key: &ForeignKey| KeyReport {
            columns: table.names(&key.columns).into_iter().map(String::from).collect(),
            parent: self.tables[key.parent].to_string(),
            ..KeyReport::default()
        };
        let keys = table.foreign_keys.iter().map(key_report).collect();
        Progress {
            class: term(iri::table(table)),
            properties: (0..table.columns.len()).map(|c| term(iri::column(table, c))).collect(),
            references: table.foreign_keys.iter().map(|k| term(iri::reference(table, k))).collect(),
            label_columns: label::columns(table),
            strays: vec![0; table.columns.len()],
            report: TableReport { name: table.to_string(), keys, ..TableReport::default() },
        }
    }

    /// `SELECT` of the row's identity and then `items`, with `rest` after the table `c`.
    fn select(&self, items: &[String], rest: &str) -> String {
        let identity = self.namer.identity("c");
        let items: Vec<_> = identity.iter().chain(items).map(|i| self.dialect.fetch(i)).collect();
        format!("SELECT {} FROM {} c {rest}", items.join(", "), self.table.relation)
    }

    fn columns(&self) -> Vec<String> {
        self.table.columns.iter().map(|column| format!("c.{}", quote(&column.name))).collect()
    }

    fn join(&self, key: &ForeignKey, alias: &str) -> String {
        let parent = &self.tables[key.parent];
        let on = join_condition(self.table, key, parent, alias);
        format!("LEFT JOIN {} {alias} ON {on}", parent.relation)
    }

    fn nodes(
        &self,
        database: &mut dyn Database,
        output: &mut Output<'_>,
        progress: &mut Progress,
    ) -> Result<(), Error> {
        let mut node = String::new();
        database.rows(&self.select(&self.columns(), ""), &mut |row| {
            let (identity, values) = row.split_at(self.namer.width());
            self.namer.name(identity, &mut node)?;
            self.node(&node, values, output, progress)?;
            Ok(ControlFlow::Continue(()))
        })
    }

    fn node(
        &self,
        node: &str,
        values: &[Cell<'_>],
        output: &mut Output<'_>,
        progress: &mut Progress,
    ) -> io::Result<()> {
        progress.report.nodes += 1;
        output.triple(node, TYPE, &progress.class)?;
        let literal = |c: usize| Literal::new(values[c], self.table.columns[c].kind, self.dialect);
        for (c, column) in self.table.columns.iter().enumerate() {
            let Some(literal) = literal(c) else { continue };
            progress.strays[c] += u64::from(literal.strays_from(column.kind));
            output.triple(node, &progress.properties[c], literal.as_rdf())?;
        }
        let words: Vec<_> = (progress.label_columns.iter().filter_map(|&c| literal(c)))
            .filter(|word| word.kind != Kind::Binary && !word.text.trim().is_empty())
            .map(|word| word.text)
            .collect();
        if words.is_empty() { Ok(()) } else { output.label(node, &words.join(" ")) }
    }

    fn edges(
        &self,
        index: usize,
        database: &mut dyn Database,
        output: &mut Output<'_>,
        progress: &mut Progress,
    ) -> Result<(), Error> {
        let key = &self.table.foreign_keys[index];
        let columns = self.columns();
        let set: Vec<_> =
            key.columns.iter().map(|&c| format!("{} IS NOT NULL", columns[c])).collect();
        let rest = format!("{} WHERE {}", self.join(key, "p"), set.join(" AND "));
        let sql = self.select(&self.namers[key.parent].identity("p"), &rest);
        let (mut node, mut parent) = (String::new(), String::new());
        database.rows(&sql, &mut |row| {
            let (identity, target) = row.split_at(self.namer.width());
            self.namer.name(identity, &mut node)?;
            self.edge(index, &node, target, &mut parent, output, progress)?;
            Ok(ControlFlow::Continue(()))
        })
    }

    fn edge(
        &self,
        key: usize,
        node: &str,
        target: &[Cell<'_>],
        parent: &mut String,
        output: &mut Output<'_>,
        progress: &mut Progress,
    ) -> Result<(), Error> {
        if Namer::is_row(target) {
            self.namers[self.table.foreign_keys[key].parent].name(target, parent)?;
            output.triple(node, &progress.references[key], parent)?;
            progress.report.keys[key].edges += 1;
        } else {
            progress.report.keys[key].dangling += 1;
        }
        Ok(())
    }

    /// A row of a link table is an edge. One that lacks an end, or repeats another, stays a node.
    fn links(
        &self,
        database: &mut dyn Database,
        output: &mut Output<'_>,
        progress: &mut Progress,
    ) -> Result<(), Error> {
        let keys = &self.table.foreign_keys;
        let (from, to) = (&self.namers[keys[0].parent], &self.namers[keys[1].parent]);
        let ends = [from.identity("p"), to.identity("q")].concat();
        let repeats = match self.table.unique_keys.is_empty() {
            true => format!("row_number() OVER (PARTITION BY {}) > 1", ends.join(", ")),
            false => "0 = 1".into(),
        };
        let repeats = vec![format!("CASE WHEN {repeats} THEN 1 END")];
        let joins = format!("{} {}", self.join(&keys[0], "p"), self.join(&keys[1], "q"));
        let sql = self.select(&[repeats, ends, self.columns()].concat(), &joins);

        let (mut subject, mut object) = (String::new(), String::new());
        database.rows(&sql, &mut |row| {
            let (identity, row) = row.split_at(self.namer.width());
            let (start, rest) = row[1..].split_at(from.width());
            let (end, values) = rest.split_at(to.width());
            if row[0] == Cell::Null && Namer::is_row(start) && Namer::is_row(end) {
                from.name(start, &mut subject)?;
                to.name(end, &mut object)?;
                output.triple(&subject, &progress.class, &object)?;
                progress.report.links += 1;
                return Ok(ControlFlow::Continue(()));
            }
            self.namer.name(identity, &mut subject)?;
            self.node(&subject, values, output, progress)?;
            for (key, target) in [start, end].into_iter().enumerate() {
                if keys[key].columns.iter().all(|&c| values[c] != Cell::Null) {
                    self.edge(key, &subject, target, &mut object, output, progress)?;
                }
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Labels the classes and predicates whose IRIs do not end in a readable name.
    fn label_terms(&self, output: &mut Output<'_>, progress: &Progress) -> io::Result<()> {
        let table = self.table;
        if progress.report.rows > 0 && iri::encoded(&table.name) != table.name {
            output.label(&progress.class, &table.name)?;
        }
        for (column, property) in table.columns.iter().zip(&progress.properties) {
            if progress.report.nodes > 0 && iri::encoded(&column.name) != column.name {
                output.label(property, &column.name)?;
            }
        }
        let mut labelled = None;
        for (at, key) in table.foreign_keys.iter().enumerate() {
            // Keys on the same columns are adjacent, and share a predicate.
            if progress.report.keys[at].edges > 0 && labelled != Some(&key.columns) {
                let name = label::edge(table, key, &self.tables[key.parent]);
                output.label(&progress.references[at], name)?;
                labelled = Some(&key.columns);
            }
        }
        Ok(())
    }

    fn warn(&self, progress: &Progress, warnings: &mut Vec<String>) {
        let table = self.table;
        for key in progress.report.keys.iter().filter(|key| key.dangling > 0) {
            warnings.push(format!(
                "{table}.{}: {} with no match in {}, kept without an edge",
                key.columns.join(","),
                count(key.dangling, "dangling key"),
                key.parent
            ));
        }
        for (column, &strays) in table.columns.iter().zip(&progress.strays).filter(|(_, n)| **n > 0)
        {
            let (name, values) = (&column.name, count(strays, "value"));
            warnings
                .push(format!("{table}.{name}: {values} not of the column's type, kept as stored"));
        }
        if table.is_link && progress.report.nodes > 0 {
            let rows = count(progress.report.nodes, "row");
            warnings.push(format!("{table}: {rows} with a missing end or repeated, kept as nodes"));
        }
    }
}
