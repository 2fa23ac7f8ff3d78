//! The costs of imperfect matches, and of the edges that connect names. The unit is one edge.

/// A word matched with a slip, for each slip.
pub const SLIP: f32 = 1.5;
/// A word matched in another form, such as its plural.
pub const FORM: f32 = 0.9;
/// A word matched by a synonym, or completed.
pub const STAND_IN: f32 = 0.4;
/// The same word in other letters, or with other punctuation.
pub const VARIANT: f32 = 0.2;
/// Words that are not side by side and in order.
pub const DISORDER: f32 = 0.5;
/// A text that has only function words more than the phrase.
pub const FUNCTION_WORDS_LEFT_OUT: f32 = 0.3;

/// A name that has middle names more than the phrase.
pub const MIDDLE_NAMES: f32 = 0.6;

/// A match in another name than the label.
pub const ALIAS: f32 = 0.25;
/// A match in a language that is not among those preferred.
pub const FOREIGN: f32 = 0.3;
/// A match in a value that is no name, or in the IRI of a node that has a label.
pub const NOT_A_NAME: f32 = 0.7;

/// Passing through a class, on top of its [`crowding`].
pub const SHARED_CLASS: f32 = 4.5;
/// Passing through anything else that is only pointed at. What has both names says more.
pub const SHARED_OBJECT: f32 = 0.5;
/// The second edge of a restriction or of a list's cell, whose two are one to a reader.
pub const ENCODED: f32 = 0.2;
/// Passing through a literal, on top of its [`crowding`].
pub const SHARED_LITERAL: f32 = 3.5;

/// Answers that score this much less than the best are padding, and are left out.
pub const WINDOW: f32 = 1.9;
/// The same, where the query is one phrase and the answers are its matches.
pub const LOOKUP_WINDOW: f32 = 5.5;

/// The most that the connection of two phrases may cost.
pub const FARTHEST: f32 = 15.0;
/// The most edges that join two phrases. Each further phrase allows two more.
pub const EDGES: usize = 6;

/// Matching `matched` of a text's `words` words.
pub fn partial(matched: usize, words: usize) -> f32 {
    if words > matched { 0.8 + 1.1 * (words as f32 / matched as f32).ln() } else { 0.0 }
}

/// A match on a node of little prominence.
pub fn obscurity(prominence: f32) -> f32 {
    1.4 / (1.0 + 0.5 * prominence.ln_1p())
}

/// Passing through a node: the more that others share it, the less it says.
/// In a graph of few `nodes`, few edges make a hub.
pub fn crowding(degree: u64, nodes: u64) -> f32 {
    0.12 * (degree.max(1) as f32).ln() + hub(degree, nodes)
}

/// The part of [`crowding`] that only a hub has.
pub fn hub(degree: u64, nodes: u64) -> f32 {
    let usual = (nodes / 150).clamp(25, 150);
    if degree > usual { 0.8 * (degree as f32 / usual as f32).ln() } else { 0.0 }
}
