//! The ways to narrow a list, and to add to its columns.

use crate::Result;
use crate::labels::Speller;
use pathloom_search::steer::{self, Offer, Tally};
use serde::Serialize;

/// The ways to narrow a list, and to add to its columns.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Facets {
    /// The number of distinct things in the list, which may have several rows each.
    pub things: u64,
    /// At most six, the most telling first.
    pub facets: Vec<Facet>,
    /// The relations that can be added as columns, the commonest first.
    pub columns: Vec<Column>,
}

/// A relation, with what it leads to from all the things of a list.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Facet {
    /// What a filter takes. It stays the same for as long as the graph has the relation.
    pub id: String,
    /// What to call it.
    pub name: String,
    /// How many of the things have a value that a filter can ask for.
    pub things: u64,
    /// Its 30 commonest values, unless it has a range.
    pub values: Vec<FacetValue>,
    /// The number of all its values, unless it has a range.
    pub distinct: u64,
    /// It is there for numbers, dates and durations.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub range: Option<FacetRange>,
}

/// One value of a facet.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct FacetValue {
    /// The value.
    pub term: String,
    /// How many of the things have it.
    pub things: u64,
}

/// The least and the greatest value of a facet.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct FacetRange {
    /// The least.
    pub least: f64,
    /// The greatest.
    pub greatest: f64,
    /// `year` for dates and years, `minute` for durations, and none for plain numbers.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub unit: Option<String>,
}

/// A relation that can be added to a list as a column.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Column {
    /// What a search takes among its columns.
    pub id: String,
    /// Its heading.
    pub name: String,
}

impl Facets {
    pub(super) fn new(own: steer::Facets, speller: &mut Speller<'_>) -> Result<Self> {
        let facets = own.facets.into_iter().map(|facet| Facet::new(facet, speller));
        Ok(Self {
            things: own.things as u64,
            facets: facets.collect::<Result<_>>()?,
            columns: own
                .columns
                .into_iter()
                .map(|Offer { id, name }| Column { id, name })
                .collect(),
        })
    }
}

impl Facet {
    fn new(own: steer::Facet, speller: &mut Speller<'_>) -> Result<Self> {
        let (Offer { id, name }, things) = (own.relation, own.things as u64);
        let mut facet = Self { id, name, things, values: Vec::new(), distinct: 0, range: None };
        match own.tally {
            Tally::Values(values, distinct) => {
                facet.distinct = distinct as u64;
                for (term, things) in values {
                    facet
                        .values
                        .push(FacetValue { term: speller.term(term)?, things: things as u64 });
                }
            }
            Tally::Range(least, greatest, value_type) => {
                let is_duration = value_type == pathloom_outline::ValueType::Duration;
                let unit =
                    value_type.is_temporal().then_some("year").or(is_duration.then_some("minute"));
                facet.range = Some(FacetRange { least, greatest, unit: unit.map(Into::into) });
            }
        }
        Ok(facet)
    }
}
