//! Foreign keys that the user names because the database does not declare them.

use crate::schema::{ForeignKey, Table};
use crate::{Error, label, selection};

/// Adds the key written `child.a,b=parent.x,y` or `child.a=parent`.
pub(crate) fn add(tables: &mut [Table], text: &str) -> Result<(), Error> {
    let (child, key) = parse(tables, text).map_err(|cause| Error::Option {
        flag: "--foreign-key",
        value: text.into(),
        cause,
    })?;
    tables[child].foreign_keys.push(key);
    Ok(())
}

fn parse(tables: &[Table], text: &str) -> Result<(usize, ForeignKey), String> {
    let (left, right) = text.split_once('=').ok_or("write it as child.column=parent.column")?;
    let (child, columns) = side(tables, left.trim())?;
    let (parent, parent_columns) = match selection::find(tables, right.trim())[..] {
        [parent] if tables[parent].primary_key.is_empty() => {
            return Err(format!("{right:?} has no primary key, so name its column"));
        }
        [parent] => (parent, tables[parent].primary_key.clone()),
        _ => side(tables, right.trim())?,
    };
    if columns.len() != parent_columns.len() {
        return Err(format!("{} columns cannot refer to {}", columns.len(), parent_columns.len()));
    }
    Ok((child, ForeignKey { columns, parent, parent_columns }))
}

/// Reads `table.a,b`. Names may hold dots, so each dot is tried as the divider.
fn side(tables: &[Table], text: &str) -> Result<(usize, Vec<usize>), String> {
    for (dot, _) in text.rmatch_indices('.') {
        if let [index] = selection::find(tables, &text[..dot])[..] {
            let column = |name: &str| {
                let missing = || format!("{:?} has no column {name:?}", &text[..dot]);
                tables[index].column(name.trim()).ok_or_else(missing)
            };
            return Ok((index, text[dot + 1..].split(',').map(column).collect::<Result<_, _>>()?));
        }
    }
    Err(format!("{text:?} is not one table's name, a dot and its columns"))
}

/// The warning for a database without foreign keys, with the keys that its names suggest.
pub(crate) fn advice(tables: &[Table]) -> String {
    let mut advice = "the database declares no foreign keys, so no row is joined to another; \
                      name each with --foreign-key child.column=parent.column"
        .to_owned();
    let likely: Vec<_> = tables.iter().flat_map(|child| likely_keys(child, tables)).collect();
    if !likely.is_empty() {
        advice += &format!(". The names suggest: {}", likely.join(" "));
    }
    advice
}

fn likely_keys(child: &Table, tables: &[Table]) -> Vec<String> {
    let mut keys = Vec::new();
    for column in &child.columns {
        let name = label::squeeze(&column.name);
        let Some(stem) = name.strip_suffix("id") else { continue };
        for parent in tables.iter().filter(|t| t.name != child.name && label::is_named(t, stem)) {
            let primary = parent.primary_key.first().filter(|_| parent.primary_key.len() == 1);
            if let Some(id) =
                primary.copied().or(parent.column("id")).or(parent.column(&column.name))
            {
                let id = &parent.columns[id].name;
                keys.push(format!("--foreign-key {child}.{}={parent}.{id}", column.name));
            }
        }
    }
    keys
}
