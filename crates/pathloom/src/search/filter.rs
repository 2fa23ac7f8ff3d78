//! What narrows a list, and how it is written.

use crate::{Error, Prefixes, Result};
use pathloom_search::Demand;
use std::fmt;
use std::str::FromStr;

/// Keeps the things of a list that have some value of a [`Facet`](crate::Facet).
///
/// As text it is `FACET=TERM` or `FACET:LEAST..GREATEST`, where either bound may be left out.
///
/// ```
/// let filter: pathloom::Filter = "0a1b2c3d:1950..".parse()?;
/// assert_eq!(filter, pathloom::Filter::within("0a1b2c3d", Some(1950.0), None));
/// # Ok::<(), pathloom::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Filter(pathloom_search::steer::Filter);

impl Filter {
    /// The value is a term, given in N-Triples syntax, as a bare IRI or as a prefixed name.
    pub fn is(facet: &str, term: &str) -> Self {
        Self::new(facet, Demand::Is(term.into()))
    }

    /// The value is within the bounds, which count too. A date counts as its year, and a duration
    /// as its minutes.
    pub fn within(facet: &str, least: Option<f64>, greatest: Option<f64>) -> Self {
        Self::new(facet, Demand::Within(least, greatest))
    }

    fn new(facet: &str, demand: Demand) -> Self {
        Self(pathloom_search::steer::Filter { relation: facet.into(), demand })
    }

    /// With its term in full, and known to be one.
    pub(super) fn checked(&self, prefixes: &Prefixes) -> Result<pathloom_search::steer::Filter> {
        let invalid = |cause: &dyn fmt::Display| Error::invalid(format!("filter {self}: {cause}"));
        match &self.0.demand {
            Demand::Is(term) => {
                let term = prefixes.term(term).map_err(|cause| invalid(&cause))?;
                Ok(Self::is(&self.0.relation, &term).0)
            }
            Demand::Within(least, greatest) => {
                match least.iter().chain(greatest).all(|bound| bound.is_finite()) {
                    true => Ok(self.0.clone()),
                    false => Err(invalid(&"a bound has to be a finite number")),
                }
            }
        }
    }
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bound =
            |own: &str| if own.is_empty() { Some(None) } else { own.parse().ok().map(Some) };
        let filter = text.find(['=', ':']).and_then(|at| {
            let (facet, rest) = (&text[..at], &text[at + 1..]);
            if text[at..].starts_with('=') {
                return Some(Self::is(facet, rest));
            }
            let (least, greatest) = rest.split_once("..")?;
            Some(Self::within(facet, bound(least)?, bound(greatest)?))
        });
        filter.ok_or_else(|| {
            Error::invalid(format!(
                "filter {text:?} is neither FACET=TERM nor FACET:LEAST..GREATEST"
            ))
        })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = |own: &Option<f64>| own.map(|number| number.to_string()).unwrap_or_default();
        match &self.0.demand {
            Demand::Is(term) => write!(out, "{}={term}", self.0.relation),
            Demand::Within(least, greatest) => {
                write!(out, "{}:{}..{}", self.0.relation, bound(least), bound(greatest))
            }
        }
    }
}
