//! Virtuoso writes a float or a double with six digits, whatever it holds.
//!
//! `STR` gives sixteen, and a double may need seventeen. So the query is asked again with two more
//! columns for each that has such numbers: the text, and what the number exceeds the text by.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};

fn floating(cell: &Option<Term>) -> Option<&Literal> {
    let Some(Term::Literal(literal)) = cell else { return None };
    [xsd::DOUBLE, xsd::FLOAT].contains(&literal.datatype()).then_some(literal)
}

/// The columns that have a float or a double.
pub(super) fn columns(rows: &[Vec<Option<Term>>]) -> Vec<usize> {
    let has_floating = |&column: &usize| rows.iter().any(|row| floating(&row[column]).is_some());
    (0..rows.first().map_or(0, Vec::len)).filter(has_floating).collect()
}

/// The names of all the columns to ask for, and the `SELECT` clause's list.
pub(super) fn selection(variables: &[&str], rounded: &[usize]) -> (Vec<String>, String) {
    let mut names = Vec::from_iter(variables.iter().map(|name| name.to_string()));
    let mut list = Vec::from_iter(variables.iter().map(|name| format!("?{name}")));
    for name in rounded.iter().map(|&column| variables[column]) {
        let (text, rest, double) = (format!("{name}__text"), format!("{name}__rest"), xsd::DOUBLE);
        list.push(format!("(IF(isNumeric(?{name}), STR(?{name}), \"\") AS ?{text})"));
        list.push(format!(
            "(IF(isNumeric(?{name}) && DATATYPE(?{name}) = {double}, \
             ?{name} - {double}(STR(?{name})), 0) AS ?{rest})"
        ));
        names.extend([text, rest]);
    }
    (names, list.join(" "))
}

/// Takes the further columns off a row, and puts their digits into its numbers.
pub(super) fn restore(row: &mut Vec<Option<Term>>, rounded: &[usize]) {
    let further = row.split_off(row.len() - 2 * rounded.len());
    let finite = |cell: &Option<Term>| match cell {
        Some(Term::Literal(it)) => Some((
            it.value().to_owned(),
            it.value().parse::<f64>().ok().filter(|it| it.is_finite())?,
        )),
        _ => None,
    };
    for (&column, pair) in rounded.iter().zip(further.chunks(2)) {
        if let (Some(number), Some((text, value))) = (floating(&row[column]), finite(&pair[0])) {
            let whole = value + finite(&pair[1]).map_or(0.0, |rest| rest.1);
            let text = if whole == value { text } else { format!("{whole:?}") };
            row[column] = Some(Literal::new_typed_literal(text, number.datatype()).into());
        }
    }
}
