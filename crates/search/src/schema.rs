//! Finds the classes and predicates that a query's words name.

use crate::phrase::synonyms;
use crate::query::{Query, Words, members};
use crate::{Context, lexicon};
use pathloom_store::{Order, Result, TermId};
use pathloom_text::words::{fold, own_text, spaced_name};
use pathloom_text::{Shelf, english};
use std::collections::BTreeSet;

/// The most classes and predicates for one root, the most used first.
const TERMS: usize = 24;

/// What a word loses of its worth when it names a term only roughly.
mod loss {
    /// "director" for "directed", when there is a "director" too.
    pub(super) const FORM: f32 = 0.01;
    pub(super) const STAND_IN: f32 = 0.1;
    pub(super) const SLIP: f32 = 0.3;
    /// "genre" for "kind".
    pub(super) const RELATED: f32 = 0.3;
    /// "writer" in "screenwriter".
    pub(super) const PART: f32 = 0.35;
    /// "date" for "when".
    pub(super) const IMPLIED: f32 = 0.4;
}

/// For each word of a name, the query's words that match it and what each loses.
type Name = Vec<Vec<(usize, f32)>>;

/// A class or predicate that some of the query's words name.
pub(crate) struct Concept {
    pub(crate) term: TermId,
    pub(crate) is_class: bool,
    pub(crate) is_predicate: bool,
    /// The query's words that match any of its names.
    pub(crate) words: Words,
    names: Vec<Name>,
}

/// The concepts that a query names, in the order of their terms.
pub(crate) struct Schema(pub(crate) Vec<Concept>);

impl Schema {
    pub(crate) fn of(context: &Context<'_>, query: &Query) -> Result<Self> {
        let (mut roots, mut terms) = (Vec::new(), BTreeSet::new());
        for at in (0..query.words.len()).filter(|&at| query.words[at].quote.is_none()) {
            let before = roots.len();
            for rough in [false, true] {
                if roots.len() > before {
                    break;
                }
                for (root, loss) in if rough {
                    rough_roots(context, query, at)?
                } else {
                    plain_roots(context, query, at)?
                } {
                    let found =
                        context.text.matching(Shelf::Schema, &[vec![&root]], TERMS)?.0.concat();
                    roots.extend((!found.is_empty()).then_some((root, at, loss)));
                    terms.extend(found.into_iter().map(|id| TermId(id as u32)));
                }
            }
        }
        // "The star actors" and "what topic is it about" each name one thing once.
        let all = roots.clone();
        roots.retain(|(root, at, loss)| {
            let is_echo = |&(_, other, less): &(_, usize, f32)| {
                less < *loss
                    && (query.words[*at].is_function
                        || other.abs_diff(*at) == 1 && *loss >= loss::RELATED)
            };
            !all.iter().filter(|other| other.0 == *root).any(is_echo)
        });
        let concepts = terms
            .into_iter()
            .map(|term| Concept::new(context, query, term, &roots))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self(
            concepts
                .into_iter()
                .filter(|concept| concept.words != 0 && (concept.is_class || concept.is_predicate))
                .collect(),
        ))
    }

    /// The words that name any concept.
    pub(crate) fn words(&self) -> Words {
        self.0.iter().fold(0, |words, concept| words | concept.words)
    }

    pub(crate) fn get(&self, term: TermId) -> Option<&Concept> {
        self.0.binary_search_by_key(&term, |concept| concept.term).ok().map(|at| &self.0[at])
    }
}

fn plain_roots(context: &Context<'_>, query: &Query, at: usize) -> Result<Vec<(String, f32)>> {
    let word = &query.words[at];
    // "Tell me about it" asks for no topic.
    let is_addressed = at > 0 && matches!(query.words[at - 1].text.as_str(), "me" | "us");
    let mut roots: Vec<_> = english::asked_by(&word.text)
        .iter()
        .filter(|_| !is_addressed || word.text != "about")
        .map(|name| (english::root(name), loss::IMPLIED))
        .collect();
    if word.is_function {
        return Ok(roots);
    }
    roots.push((english::root(&word.text), 0.0));
    for synonym in synonyms(context, std::slice::from_ref(word)) {
        roots.extend(synonym.split(' ').map(|word| (english::root(word), loss::STAND_IN)));
    }
    if query.open_ended && at + 1 == query.words.len() && word.text.len() >= 3 {
        roots.extend(
            context
                .text
                .completions(Shelf::Schema, &word.text)?
                .into_keys()
                .take(8)
                .map(|root| (root, loss::SLIP)),
        );
    }
    Ok(roots)
}

/// For a word that names nothing as it stands: related words, its halves, and what it may be a slip for.
fn rough_roots(context: &Context<'_>, query: &Query, at: usize) -> Result<Vec<(String, f32)>> {
    let (word, mut roots) = (&query.words[at], Vec::new());
    if word.is_function || !word.text.is_ascii() {
        return Ok(roots);
    }
    roots.extend(lexicon::related(&word.text).map(|word| (english::root(word), loss::RELATED)));
    for cut in 3..word.text.len().saturating_sub(3) {
        let (first, second) = word.text.split_at(cut);
        let [first_root, second_root] = [first, second].map(english::root);
        let names = |root: &str| {
            context
                .text
                .matching(Shelf::Schema, &[vec![root]], 1)
                .map(|found| !found.0.concat().is_empty())
        };
        if names(&second_root)? && (names(&first_root)? || first.len().min(second.len()) >= 5) {
            roots.extend([(first_root, loss::PART), (second_root, loss::PART)]);
        }
    }
    let root = english::root(&word.text);
    if word.frequency == 0 && !word.is_generic && root.len() >= 5 {
        roots.extend(
            context
                .text
                .near(Shelf::Schema, &root, false)?
                .into_keys()
                .take(8)
                .map(|root| (root, loss::SLIP)),
        );
    }
    Ok(roots)
}

impl Concept {
    fn new(
        context: &Context<'_>,
        query: &Query,
        term: TermId,
        roots: &[(String, usize, f32)],
    ) -> Result<Self> {
        let mut texts = context.labeler.names(term)?;
        // A label that is copied from a column's name may be in camel case.
        let spaced: Vec<_> =
            texts.iter().filter(|text| !text.contains(' ')).map(|text| spaced_name(text)).collect();
        texts.extend(spaced);
        texts.extend(own_text(&context.graph.term(term)?).map(String::from));
        let matches = |named: &str| {
            let root = english::root(named);
            let form = |at: usize| if query.words[at].text == named { 0.0 } else { loss::FORM };
            roots
                .iter()
                .filter(|other| other.0 == root)
                .map(|&(_, at, loss)| (at, loss + form(at)))
                .collect()
        };
        let name = |text: &String| {
            fold(text)
                .split(' ')
                .filter(|word| !english::is_function_word(word))
                .map(matches)
                .collect()
        };
        let names: Vec<Name> = texts.iter().map(name).collect();
        let words = names.iter().flatten().flatten().fold(0, |words, (at, _)| words | 1 << at);
        let is_predicate = context.graph.size(Order::Pso, &[term])? > 0;
        Ok(Self { term, is_class: context.members(term)? > 0, is_predicate, words, names })
    }

    /// The words among `free` that one use of the concept accounts for, and what that gains.
    /// Of two words for one, it takes the nearer to the word `anchor`.
    pub(crate) fn cover(&self, free: Words, anchor: usize, worth: f32) -> Option<(Words, f32)> {
        let cover = |name: &Name| {
            let (mut words, mut gain, mut matched) = (0, 0.0, 0);
            for matches in name {
                let open = matches.iter().filter(|(at, _)| free >> at & 1 == 1);
                if let Some(&(at, loss)) =
                    open.min_by_key(|(at, _)| (words >> at & 1, at.abs_diff(anchor)))
                {
                    gain += match words >> at & 1 {
                        0 => worth * (1.0 - loss),
                        // The name has both halves of the word, so nothing was lost after all.
                        _ if (loss::PART..loss::IMPLIED).contains(&loss) => worth * loss::PART,
                        _ => 0.0,
                    };
                    (words, matched) = (words | 1 << at, matched + 1);
                }
            }
            (members(words).next().is_some())
                .then(|| (words, gain - 2.4 * (1.0 - matched as f32 / name.len() as f32)))
        };
        self.names.iter().filter_map(cover).max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
