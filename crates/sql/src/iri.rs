//! The Direct Mapping's names for tables, columns and foreign keys, relative to the base.

use std::fmt::Write;

use crate::schema::{ForeignKey, Table};
use crate::{DEFAULT_BASE, Error, Options};

pub(crate) fn base(options: &Options) -> Result<String, Error> {
    let given = options.base.as_deref().unwrap_or(DEFAULT_BASE);
    let refuse = |cause: String| Error::Option { flag: "--base", value: given.into(), cause };
    if given.contains('#') {
        return Err(refuse("a base cannot hold '#', which starts each column's name".into()));
    }
    let base = if given.ends_with(['/', ':']) { given.into() } else { format!("{given}/") };
    match oxrdf::NamedNode::new(format!("{base}table")) {
        Ok(_) => Ok(base),
        Err(cause) => Err(refuse(format!("not an absolute IRI: {cause}"))),
    }
}

/// The class of a table's rows, or the predicate of a link table's edges.
pub(crate) fn table(table: &Table) -> String {
    match &table.schema {
        Some(schema) => format!("{}/{}", encoded(schema), encoded(&table.name)),
        None => encoded(&table.name),
    }
}

pub(crate) fn column(of: &Table, column: usize) -> String {
    let name = encoded(&of.columns[column].name);
    // A column called `ref-x` must not share a predicate with the foreign key on `x`.
    match name.strip_prefix("ref-") {
        Some(rest) => format!("{}#ref%2D{rest}", table(of)),
        None => format!("{}#{name}", table(of)),
    }
}

pub(crate) fn reference(of: &Table, key: &ForeignKey) -> String {
    let names: Vec<_> = of.names(&key.columns).into_iter().map(encoded).collect();
    format!("{}#ref-{}", table(of), names.join(";"))
}

pub(crate) fn encoded(text: &str) -> String {
    let mut out = String::new();
    encode(text, &mut out);
    out
}

/// Appends text with all but RFC 3987's `iunreserved` percent-encoded.
pub(crate) fn encode(text: &str, out: &mut String) {
    for c in text.chars() {
        if is_unreserved(c) {
            out.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(out, "%{byte:02X}");
            }
        }
    }
}

fn is_unreserved(c: char) -> bool {
    match u32::from(c) {
        0..0x80 => c.is_ascii_alphanumeric() || matches!(c, '-' | '.' | '_' | '~'),
        0xA0..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFEF => true,
        code @ (0x1_0000..=0xD_FFFF | 0xE_1000..=0xE_FFFF) => code & 0xFFFF < 0xFFFE,
        _ => false,
    }
}
