//! The constants of the score. An answer gains for each word that it accounts for, and pays for
//! imperfect matches and for its size. The unit is the cost of one edge.

/// A word of a keyword query: worth more than the longest connection that is not a weak one.
pub const WORD: f32 = 10.0;
/// A word of a question that names a class or predicate, or is part of a whole name.
pub const QUESTION_WORD: f32 = 5.0;
/// The least for a word of a question that is a whole name by itself: enough for one edge.
pub const QUESTION_NAME: f32 = 3.5;
/// A function word inside a name.
pub const FUNCTION_WORD: f32 = 1.0;
/// Some fact about the thing named, where a question asks for nothing that the graph has a word for.
pub const ANY_FACT: f32 = 2.0;

/// Each phrase, so that one long name beats two short ones.
pub const PHRASE: f32 = 1.0;
/// A word matched with a slip, for each slip.
pub const SLIP: f32 = 1.5;
/// A word matched in another form, such as its plural.
pub const FORM: f32 = 0.9;
/// A word matched by a synonym, or completed.
pub const STAND_IN: f32 = 0.4;
/// Words that are not side by side and in order.
pub const DISORDER: f32 = 0.5;
/// A phrase that is only some words of a whole name in the query.
pub const SPLIT_NAME: f32 = 2.7;
/// A match of a part of a text, where the query has a whole name across some of the same words.
pub const BROKEN_NAME: f32 = 2.5;

/// A text that has only function words more than the phrase.
pub const FUNCTION_WORDS_LEFT_OUT: f32 = 0.3;
/// At most this for a lone word that is not an exact match, the commoner it is: such a word is
/// often no name at all, and must not pay for a far-fetched connection.
pub const LOOSE_WORD: f32 = 4.5;
/// Taken off the worth of a word such as "film" where it matches a value. What is left pays for a
/// close connection, but not for the distant one that any two things in a graph have.
pub const GENERIC: f32 = 3.0;
/// The same for a plural, which is hardly ever a surname.
pub const GENERIC_PLURAL: f32 = 4.7;
/// A plural asks for several things, so the one that the query names is worth no more as its
/// member than a match that costs this.
pub const NAMED_FOR_PLURAL: f32 = 2.4;
/// Taken off the cost of matching part of a text with one keyword among others.
pub const SURNAME: f32 = 0.6;

/// A match in another name than the label.
pub const ALIAS: f32 = 0.25;
/// A match in a value that is no name, or in the IRI of a node that has a label.
pub const NOT_A_NAME: f32 = 0.7;

/// Passing through a class, on top of its [`crowding`].
pub const SHARED_CLASS: f32 = 4.5;
/// Passing through a literal, on top of its [`crowding`].
pub const SHARED_LITERAL: f32 = 3.5;

/// Answers that score this much less than the best are padding, and are left out.
pub const WINDOW: f32 = 1.9;
/// The same, where the query is one phrase and the answers are its matches.
pub const LOOKUP_WINDOW: f32 = 5.5;

/// The most edges that join two phrases. Each further phrase allows two more.
pub const EDGES: usize = 6;

/// Matching `matched` of a text's `words` words.
pub fn partial(matched: usize, words: usize) -> f32 {
    if words > matched { 0.8 + 1.1 * (words as f32 / matched as f32).ln() } else { 0.0 }
}

/// A match on a node with few edges. It is always less than any flaw of the match itself.
pub fn obscurity(degree: u64) -> f32 {
    0.9 / (1.0 + 0.35 * (1.0 + degree as f32).ln())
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
