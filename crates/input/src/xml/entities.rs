//! The entities that a document declares, and a bound on their expansion.

use std::collections::HashMap;

use memchr::memchr;

use crate::MAX_STATEMENT_BYTES;

/// Entities may expand to this many bytes, and `EXPANSION_RATIO` more for each byte read.
const FREE_EXPANSION: u64 = 8 << 20;
const EXPANSION_RATIO: u64 = 20;

#[derive(Default)]
pub(super) struct Entities {
    lengths: HashMap<Vec<u8>, u64>,
    expanded: u64,
}

impl Entities {
    /// Gives a document type with the entities of `doctype` alone, in the one form that the parser
    /// reads. It can thus know of none that was not measured here.
    pub(super) fn declare(&mut self, doctype: &str, bytes_read: u64) -> Result<String, String> {
        let mut plain = String::from("<!DOCTYPE rdf [");
        let mut rest = doctype;
        while let Some((_, markup)) = rest.split_once("<!") {
            rest = markup;
            if let Some(comment) = markup.strip_prefix("--") {
                rest = comment.split_once("-->").map_or("", |(_, after)| after);
            } else if let Some(declaration) = markup.strip_prefix("ENTITY") {
                let (name, value, after) = split_declaration(declaration)?;
                rest = after;
                if !self.lengths.contains_key(name.as_bytes()) {
                    let length = value.len() as u64 + self.expand(value.as_bytes(), bytes_read)?;
                    self.lengths.insert(name.into(), length);
                    plain.extend(["<!ENTITY ", name, " \"", &value.replace('"', "&quot;"), "\">"]);
                }
            }
        }
        Ok(plain + "]>")
    }

    /// The bytes that the entities in `text` stand for.
    pub(super) fn length(&self, text: &[u8]) -> u64 {
        let references = text.split(|&b| b == b'&').skip(1);
        let lengths = references.filter_map(|rest| self.lengths.get(&rest[..memchr(b';', rest)?]));
        lengths.fold(0, |sum: u64, length| sum.saturating_add(*length))
    }

    /// Counts those bytes against the bound.
    pub(super) fn expand(&mut self, text: &[u8], bytes_read: u64) -> Result<u64, String> {
        if self.lengths.is_empty() {
            return Ok(0);
        }
        let length = self.length(text);
        self.expanded = self.expanded.saturating_add(length);
        let allowed = FREE_EXPANSION + EXPANSION_RATIO * bytes_read;
        if self.expanded > allowed || length > MAX_STATEMENT_BYTES as u64 {
            return Err(format!("entities expand to more than {EXPANSION_RATIO} times the file"));
        }
        Ok(length)
    }
}

/// The name and value that follow `<!ENTITY`, and the text after them.
fn split_declaration(declaration: &str) -> Result<(&str, &str, &str), String> {
    let declaration = declaration.trim_start().trim_start_matches('%').trim_start();
    let in_name = |c: char| c.is_alphanumeric() || "_-.:".contains(c);
    let rest = declaration.trim_start_matches(in_name);
    let (name, rest) = (&declaration[..declaration.len() - rest.len()], rest.trim_start());
    if rest.starts_with("SYSTEM") || rest.starts_with("PUBLIC") {
        return Err(format!("the entity {name} is external, and those are not fetched"));
    }
    let quoted =
        ['"', '\''].into_iter().find_map(|quote| rest.strip_prefix(quote)?.split_once(quote));
    match quoted {
        Some((value, after)) if !name.is_empty() && !value.contains(['<', '>']) => {
            Ok((name, value, after))
        }
        _ => Err(format!("the entity {name} must have a quoted value without markup")),
    }
}
