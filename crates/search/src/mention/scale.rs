//! What adjectives say of the values that they compare: "older", "cheapest".

use crate::words::class::is_among;
use crate::words::query::Query;
use pathloom_text::Lexeme;
use pathloom_text::word_table::{Flag, Relation};
use std::rc::Rc;

/// Adjectives that say more of something, those that say less, and the nouns for it. An adjective
/// that is not here means more, of what WordNet links it to.
const SCALES: [(&str, &str, &str); 19] = [
    (
        "high great top max maximum more most above over upper",
        "low least less fewer fewest few min minimum below under bottom",
        "",
    ),
    ("large big huge", "small little tiny", "size area population capacity"),
    ("long", "short brief", "length duration time minutes seconds milliseconds"),
    ("tall high", "short low", "height elevation"),
    ("heavy", "light", "weight mass"),
    ("expensive costly pricey dear", "cheap inexpensive affordable", "price cost amount"),
    ("old", "young", "age"),
    ("good best better", "bad worst worse poor", "rating score"),
    ("popular famous", "unpopular obscure", "downloads views votes sales popularity rating"),
    ("fast quick", "slow", "speed"),
    ("rich wealthy", "poor", "wealth worth income"),
    ("deep wide far", "shallow narrow near close", "depth width distance"),
    ("populous populated", "", "population"),
    ("hot warm", "cold cool chilly", "temperature"),
    ("wet humid damp rainy", "dry", "humidity rainfall precipitation"),
    ("strong powerful", "weak", "strength power"),
    ("dense thick", "sparse thin", "density thickness"),
    ("bright loud", "dim dark faint quiet", "brightness volume"),
    ("hard difficult", "easy simple soft", "difficulty hardness"),
];
/// Adjectives for a later and for an earlier time.
const TIMES: [&str; 2] =
    ["late recent recently new young last after since", "early old ancient first before until"];
/// Adjectives that speak of how often something occurs.
pub(super) const FREQUENT: &str = "common commonly frequent frequently often popular used";

/// What an adjective says of the values that it compares.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scale {
    /// Nouns for what is measured.
    pub(crate) nouns: Vec<Lexeme>,
    /// Whether the word can speak of time, and if so whether its "more" is later.
    pub(crate) later: Option<bool>,
    /// It speaks of nothing but time.
    pub(crate) is_temporal: bool,
    /// It speaks of speed, so that its "more" is a shorter time.
    pub(crate) is_pace: bool,
    /// Nothing is known of which way it points.
    pub(crate) is_unlisted: bool,
    /// It can speak of a number of things.
    pub(crate) counts: bool,
    /// That is the number of things that have what it qualifies: "the commonest colour".
    pub(crate) is_frequency: bool,
}

/// The adjective of which a word is the degree with this ending.
pub(super) fn degree<'a>(query: &'a Query, at: usize, ending: &str) -> Option<&'a str> {
    let word = query.words.get(at).filter(|word| !word.is_quoted())?;
    let is_irregular =
        is_among(word.text(), if ending == "est" { "best worst" } else { "better worse" });
    let Some(stem) = word.text().strip_suffix(ending) else {
        return is_irregular.then(|| word.text());
    };
    // "Lower" is a word in its own right too, so the table gives it no base.
    let mut listed =
        SCALES.iter().flat_map(|scale| [scale.0, scale.1]).flat_map(|list| list.split(' '));
    let base =
        word.lexeme.entries().find(|entry| entry.text() != word.text() && entry.is(Flag::Modifier));
    base.map(|base| base.text())
        .or(listed.find(|&own| own == stem))
        .or(is_irregular.then(|| word.text()))
}

/// Whether an adjective means more, and of what.
pub(super) fn scale(adjective: &str) -> (bool, Rc<Scale>) {
    let scales = || {
        SCALES.iter().filter(|scale| is_among(adjective, scale.0) || is_among(adjective, scale.1))
    };
    let time = TIMES.iter().position(|list| is_among(adjective, list)).map(|at| at == 0);
    let is_more =
        scales().next().map(|scale| is_among(adjective, scale.0)).or(time).unwrap_or(true);
    let lexeme = Lexeme::new(adjective);
    let mut nouns: Vec<_> =
        scales().flat_map(|scale| scale.2.split_whitespace()).map(Lexeme::new).collect();
    if scales().next().is_none() && time.is_none() {
        nouns.extend(
            lexeme
                .entries()
                .flat_map(|entry| entry.linked(Relation::Derived))
                .map(|noun| Lexeme::new(noun.text())),
        );
        nouns.push(lexeme);
    }
    let counts = [SCALES[0].0, SCALES[0].1, "large small big", FREQUENT]
        .iter()
        .any(|list| is_among(adjective, list));
    let is_temporal = time.is_some() && scales().next().is_none();
    (
        is_more,
        Rc::new(Scale {
            nouns,
            later: time.map(|later| later == is_more),
            is_temporal,
            is_pace: is_among(adjective, "fast quick slow"),
            is_unlisted: !is_listed(adjective)
                && !adjective.ends_with("ed")
                && !is_among(adjective, FREQUENT),
            counts,
            is_frequency: is_among(adjective, FREQUENT),
        }),
    )
}

/// The scale of how often something occurs.
pub(super) fn frequency() -> Rc<Scale> {
    Rc::new(Scale { counts: true, is_frequency: true, ..Scale::default() })
}

/// Whether it is known which way an adjective points.
pub(super) fn is_listed(adjective: &str) -> bool {
    let mut lists = TIMES.into_iter().chain(SCALES.iter().flat_map(|scale| [scale.0, scale.1]));
    lists.any(|list| is_among(adjective, list))
}
