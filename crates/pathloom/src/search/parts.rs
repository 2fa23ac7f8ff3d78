//! How a query was read, a run of words at a time.

use pathloom_search::steer;
use serde::Serialize;

/// A run of words in a reading.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Part {
    /// As they were typed.
    pub words: String,
    /// What they were taken for.
    pub meaning: Meaning,
    /// The query without them, unless they cannot be told from the rest of its text.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub without: Option<String>,
    /// What else they may mean, the likeliest first.
    pub alternatives: Vec<Alternative>,
}

/// One meaning of some words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Meaning {
    /// What sort of meaning it is.
    pub sort: MeaningSort,
    /// What it is called. For an operator, the words.
    pub name: String,
    /// The kind of a thing, the relation of a value, or the kind that has a relation.
    #[cfg_attr(feature = "openapi", schema(required))]
    pub of: Option<String>,
}

/// What words can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MeaningSort {
    /// Any thing of a kind.
    Kind,
    /// A relation.
    Relation,
    /// The things of a name.
    Thing,
    /// A value of a relation.
    Value,
    /// A count, a comparison, an order or the like.
    Operator,
}

/// Another meaning of a part's words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Alternative {
    /// The meaning.
    pub meaning: Meaning,
    /// The id of the likeliest reading that has it.
    pub reading: String,
}

impl Part {
    pub(super) fn new(steer::Part { words, meaning, without, alternatives }: steer::Part) -> Self {
        let alternatives =
            alternatives.into_iter().map(|steer::Alternative { meaning, reading }| Alternative {
                meaning: Meaning::new(meaning),
                reading,
            });
        Self {
            words,
            meaning: Meaning::new(meaning),
            without,
            alternatives: alternatives.collect(),
        }
    }
}

impl Meaning {
    fn new(steer::Meaning { sort, name, of }: steer::Meaning) -> Self {
        Self { sort: MeaningSort::new(sort), name, of }
    }
}

impl MeaningSort {
    pub(super) fn new(sort: steer::Sort) -> Self {
        match sort {
            steer::Sort::Kind => Self::Kind,
            steer::Sort::Relation => Self::Relation,
            steer::Sort::Thing => Self::Thing,
            steer::Sort::Value => Self::Value,
            steer::Sort::Operator => Self::Operator,
        }
    }
}
