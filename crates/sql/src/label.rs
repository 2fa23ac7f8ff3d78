//! The text that a person sees for a row or an edge.

use crate::schema::{ForeignKey, Kind, Table};

/// A name without its case and separators, so that `FirstName` is `first_name`.
pub(crate) fn squeeze(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a table is called by this squeezed noun, or by its plural.
pub(crate) fn is_named(table: &Table, noun: &str) -> bool {
    let name = squeeze(&table.name);
    matches!(name.strip_prefix(noun), Some("" | "s" | "es"))
        || noun.strip_suffix('y').is_some_and(|stem| name.strip_prefix(stem) == Some("ies"))
}

/// The columns whose values, joined by spaces, label a row. Empty if none reads as a name.
pub(crate) fn columns(table: &Table) -> Vec<usize> {
    // A name that is by itself a foreign key is the parent's name, not this row's.
    let own = |c: usize| table.foreign_keys.iter().all(|key| key.columns != [c]);
    let find = |test: &dyn Fn(&str) -> bool| {
        let fits = |(c, column): &(usize, &crate::schema::Column)| {
            own(*c) && column.kind != Kind::Binary && test(&squeeze(&column.name))
        };
        table.columns.iter().enumerate().find(fits).map(|(c, _)| vec![c])
    };
    let any_of = |names: &[&str]| find(&|name| names.contains(&name));
    let of_table = |word: &str| {
        find(&|name| name.strip_suffix(word).is_some_and(|noun| is_named(table, noun)))
    };
    // A person's `title` is a job or an honorific, so the two names come before it.
    let person = || {
        let first = any_of(&["firstname", "givenname", "forename"])?;
        Some([first, any_of(&["lastname", "familyname", "surname"])?].concat())
    };
    any_of(&["name"])
        .or_else(|| any_of(&["fullname", "displayname"]))
        .or_else(|| of_table("name"))
        .or_else(person)
        .or_else(|| any_of(&["title"]))
        .or_else(|| of_table("title"))
        .or_else(|| any_of(&["label"]))
        .or_else(|| find(&|name| name.ends_with("name") || name.ends_with("title")))
        .unwrap_or_default()
}

/// What a foreign key's edge is called: its column without `_id`, or for several columns the
/// parent table.
pub(crate) fn edge<'a>(table: &'a Table, key: &ForeignKey, parent: &'a Table) -> &'a str {
    let [column] = key.columns[..] else { return &parent.name };
    let name = &table.columns[column].name;
    let stem = ["_id", "_ID", " id", "Id", "ID"].iter().find_map(|end| name.strip_suffix(end));
    match stem {
        _ if name.eq_ignore_ascii_case("id") => &parent.name,
        Some(stem) if !stem.is_empty() => stem,
        _ => name,
    }
}
