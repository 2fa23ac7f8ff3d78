//! From a database's catalogue and the options to the tables that are converted.

use std::ops::ControlFlow;

use crate::database::Database;
use crate::schema::{Dialect, Kind, Table, quote};
use crate::{Error, Options, literal, named_key};

/// The chosen tables in order of name, with their keys and link tables settled.
pub(crate) fn select(
    database: &mut dyn Database,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<Table>, Error> {
    let mut all = database.tables(warnings)?;
    for key in &options.foreign_keys {
        named_key::add(&mut all, key)?;
    }
    let has_keys = all.iter().any(|table| !table.foreign_keys.is_empty());
    let mut tables = keep(&all, &chosen(&all, options)?, warnings);
    if tables.is_empty() {
        warnings.push("there is no table to read".into());
    } else if tables.len() > 1 && !has_keys {
        warnings.push(named_key::advice(&tables));
    }
    for index in 0..tables.len() {
        tables[index].is_link = is_link(&tables, index);
        if database.dialect() == Dialect::Sqlite {
            let table = &mut tables[index];
            find_dates(database, table).map_err(|error| error.in_table(table))?;
        }
    }
    Ok(tables)
}

fn chosen(tables: &[Table], options: &Options) -> Result<Vec<usize>, Error> {
    let included = matching(tables, "--tables", &options.tables)?;
    let excluded = matching(tables, "--exclude", &options.exclude)?;
    Ok((0..tables.len())
        .filter(|t| (options.tables.is_empty() || included.contains(t)) && !excluded.contains(t))
        .collect())
}

fn matching(
    tables: &[Table],
    flag: &'static str,
    patterns: &[String],
) -> Result<Vec<usize>, Error> {
    let mut found = Vec::new();
    for pattern in patterns {
        let hits = find(tables, pattern);
        if hits.is_empty() {
            let names: Vec<_> = tables.iter().take(30).map(Table::to_string).collect();
            let cause = format!("no such table (views are not read); the tables include {names:?}");
            return Err(Error::Option { flag, value: pattern.clone(), cause });
        }
        found.extend(hits);
    }
    Ok(found)
}

/// The tables that a pattern names. An exact name hides looser matches.
pub(crate) fn find(tables: &[Table], pattern: &str) -> Vec<usize> {
    let those = |test: &dyn Fn(&Table) -> bool| -> Vec<usize> {
        (0..tables.len()).filter(|&t| test(&tables[t])).collect()
    };
    let exact = those(&|table| table.to_string() == pattern);
    if !exact.is_empty() {
        return exact;
    }
    let pattern = pattern.to_lowercase();
    those(&|table| {
        let full = format!("{}.{}", table.schema.as_deref().unwrap_or("public"), table.name);
        glob(&pattern, &table.name.to_lowercase())
            || pattern.contains('.') && glob(&pattern, &full.to_lowercase())
    })
}

fn glob(pattern: &str, text: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(first).and_then(|text| text.strip_suffix(last));
    middle.split('*').fold(inner, |text, part| Some(text?.split_once(part)?.1)).is_some()
}

fn keep(all: &[Table], chosen: &[usize], warnings: &mut Vec<String>) -> Vec<Table> {
    let mut tables: Vec<_> = chosen.iter().map(|&t| all[t].clone()).collect();
    for table in &mut tables {
        let mut keys = std::mem::take(&mut table.foreign_keys);
        keys.sort();
        keys.dedup();
        for mut key in keys {
            if let Ok(parent) = chosen.binary_search(&key.parent) {
                key.parent = parent;
                table.foreign_keys.push(key);
            } else {
                let columns = table.names(&key.columns).join(",");
                let parent = &all[key.parent];
                warnings.push(format!("{table}.{columns} gives no edges: {parent} is not read"));
            }
        }
    }
    tables
}

/// Whether a table is nothing but two foreign keys, and nothing needs its rows as nodes.
fn is_link(tables: &[Table], index: usize) -> bool {
    let table = &tables[index];
    let [from, to] = table.foreign_keys.as_slice() else { return false };
    let adds = |a: &[usize], b: &[usize]| a.iter().any(|column| !b.contains(column));
    (0..table.columns.len()).all(|c| from.columns.contains(&c) || to.columns.contains(&c))
        && adds(&from.columns, &to.columns)
        && adds(&to.columns, &from.columns)
        && [from, to].iter().all(|key| tables[key.parent].is_unique(&key.parent_columns))
        && tables.iter().flat_map(|t| &t.foreign_keys).all(|key| key.parent != index)
}

/// SQLite has no date type and keeps dates in text columns: one that holds nothing else is a
/// date column. Any other column is known at its first value.
fn find_dates(database: &mut dyn Database, table: &mut Table) -> Result<(), Error> {
    for column in table.columns.iter_mut().filter(|column| column.kind == Kind::Text) {
        let name = quote(&column.name);
        let sql = format!("SELECT {name} FROM {} WHERE {name} IS NOT NULL", table.relation);
        let mut found = None;
        database.rows(&sql, &mut |row| {
            let kind = row[0].text().and_then(literal::temporal).map(|(kind, _)| kind);
            let fits = kind.is_some_and(|k| k != Kind::Time) && (found.is_none() || found == kind);
            found = kind.filter(|_| fits);
            Ok(if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        column.kind = found.unwrap_or(Kind::Text);
    }
    Ok(())
}
