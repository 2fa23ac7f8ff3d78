//! Reading terms as people type them, and shortening them as people read them.

use crate::{Error, Result};
use std::collections::BTreeMap;

/// The prefixes that loaded files declared, and the common ones.
#[derive(Clone, Debug)]
pub struct Prefixes(BTreeMap<String, String>);

/// Schemes whose IRIs have no `//`, and so look like prefixed names.
const SCHEMES: [&str; 8] = ["urn", "mailto", "tel", "tag", "did", "data", "file", "info"];

impl Prefixes {
    pub(crate) fn new(declared: &BTreeMap<String, String>) -> Self {
        let common = pathloom_sparql::COMMON_PREFIXES;
        Self(
            common
                .iter()
                .map(|&(prefix, iri)| (prefix.into(), iri.into()))
                .chain(declared.clone())
                .collect(),
        )
    }

    /// Each prefix with its IRI.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(prefix, iri)| (prefix.as_str(), iri.as_str()))
    }

    /// The N-Triples spelling of a term given in that syntax, as a bare IRI, or as a prefixed name.
    pub fn term(&self, text: &str) -> Result<String> {
        let text = text.trim();
        let spelled = match text.rsplit_once("\"^^") {
            Some((value, datatype)) if text.starts_with('"') && !datatype.contains('"') => {
                format!("{value}\"^^{}", self.expand(datatype)?)
            }
            _ if text.starts_with('"') || text.starts_with("_:") => text.to_owned(),
            _ => self.expand(text)?,
        };
        pathloom_input::parse_term(&spelled).map_err(Error::invalid)
    }

    /// Like [`Prefixes::term`], where only an IRI will do.
    pub(crate) fn iri(&self, text: &str) -> Result<String> {
        let term = self.term(text)?;
        if term.starts_with('<') {
            Ok(term)
        } else {
            Err(Error::invalid(format!("{term} is not an IRI")))
        }
    }

    fn expand(&self, name: &str) -> Result<String> {
        match name.split_once(':') {
            _ if name.starts_with('<') => Ok(name.to_owned()),
            Some((_, rest)) if rest.starts_with("//") => Ok(format!("<{name}>")),
            Some((prefix, local)) => match self.0.get(prefix) {
                Some(iri) => Ok(format!("<{iri}{}>", local.replace('\\', ""))),
                None if SCHEMES.contains(&prefix) => Ok(format!("<{name}>")),
                None => Err(Error::invalid(format!(
                    "{name:?} has an unknown prefix; if it is an IRI, put it in angle brackets"
                ))),
            },
            None => Err(Error::invalid(format!(
                "{name:?} is not a term: write an IRI, a prefixed name, or a literal in double quotes"
            ))),
        }
    }

    /// A term with a prefixed name for its IRI or its datatype, where one fits. The name is
    /// valid in SPARQL and Turtle, so it may have backslashes.
    pub fn shorten(&self, term: &str) -> String {
        let start =
            if term.starts_with('"') { term.rfind("\"^^<").map(|at| at + 3) } else { Some(0) };
        let shortened = start.and_then(|start| {
            let iri = term[start..].strip_prefix('<')?.strip_suffix('>')?;
            let fitting = self
                .iter()
                .filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)));
            let (prefix, local) = fitting
                .filter(|(_, local)| !local.contains(['/', '#']))
                .min_by_key(|(_, local)| local.len())?;
            Some(format!(
                "{}{prefix}:{}",
                &term[..start],
                pathloom_sparql::escape_local_name(local)?
            ))
        });
        shortened.unwrap_or_else(|| term.to_owned())
    }
}
