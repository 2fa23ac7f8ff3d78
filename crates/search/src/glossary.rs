//! The words by which a graph's kinds and links can be named.

use crate::words::class::is_among;
use foldhash::{HashMap, HashSet};
use pathloom_outline::{
    Known, Labeler, LinkId, LinkInfo, Nature, Outline, Role, ShapeId, Trait, ValueType, ends,
    unnumbered,
};
use pathloom_store::{Order, Result, Snapshot, Spelling, TermId};
use pathloom_text::word_table::Flag;
use pathloom_text::words::{fold, own_text, spaced_name};
use pathloom_text::{Lexeme, english, split_compound};

/// The most labels of one kind or link that count, and the most words of one.
const LABELS: usize = 30;
const WORDS: usize = 8;
/// Words that say little in a name.
pub(crate) const IDLE: &str = "value code name id detail details ref info total data simple main item yn flag text string \
    has is property relation description number";
const PREPOSITIONS: &str = "of in on at to for from with into as";

/// A part of the outline that has names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Element {
    /// By its place among the outline's.
    Kind(usize),
    Link(LinkId),
}

/// Where a name comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Graph,
    Vocabulary,
    Comment,
}

/// How a link's name reads between its subject and its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grammar {
    /// The object is the subject's "mother".
    Noun,
    /// The subject "feeds", or is "part of", the object.
    Verb,
    /// The subject is "replaced by" the object.
    Passive,
}

pub(crate) struct Name {
    pub(crate) element: Element,
    /// Places in [`Glossary::words`], without function words unless it has no others.
    pub(crate) words: Vec<u32>,
    pub(crate) source: Source,
    pub(crate) grammar: Grammar,
    /// It is one word of English, taken apart: "book shelf".
    pub(crate) is_compound: bool,
}

pub(crate) struct SchemaWord {
    pub(crate) lexeme: Lexeme,
    pub(crate) is_idle: bool,
    /// The names that have it.
    pub(crate) names: Vec<u32>,
}

/// What the names of one kind or link say together.
#[derive(Clone, Default)]
pub(crate) struct Gist {
    /// The words of its names, but for comments.
    pub(crate) words: Vec<u32>,
    /// The function words in them, and those of them that end a name.
    pub(crate) function_words: Vec<String>,
    pub(crate) prepositions: Vec<String>,
    pub(crate) is_agent: bool,
    pub(crate) is_place: bool,
    pub(crate) is_time: bool,
    /// It is named as a number of things is: by a plural, or a word such as "count".
    pub(crate) is_amount: bool,
    /// It is named as an identifier is.
    pub(crate) is_key: bool,
    /// Its values are those of a foreign key.
    pub(crate) is_reference: bool,
}

/// The names of an outline's kinds and links, by their words.
#[derive(Default)]
pub struct Glossary {
    pub(crate) words: Vec<SchemaWord>,
    pub(crate) names: Vec<Name>,
    places: HashMap<String, u32>,
    kinds: Vec<Gist>,
    links: Vec<Gist>,
}

impl Glossary {
    /// Whether a link's values are named as identifiers are, or are those of a foreign key.
    pub fn is_identifier(&self, link: LinkId) -> bool {
        let gist = self.gist(Element::Link(link));
        gist.is_key || gist.is_reference
    }

    /// Reads the local names, labels and comments of the outline's classes and predicates.
    pub fn of(graph: &Snapshot, outline: &Outline) -> Result<Self> {
        let labeler = Labeler::new(graph, outline, None)?;
        let (kinds, links) = (
            vec![Gist::default(); outline.kinds.len()],
            vec![Gist::default(); outline.links.len()],
        );
        let mut glossary = Self { kinds, links, ..Self::default() };
        let kinds =
            outline.kinds.iter().enumerate().filter(|(_, kind)| kind.nature != Nature::Encoding);
        let kinds = kinds.filter_map(|(at, kind)| Some((Element::Kind(at), kind.class?.1)));
        let links = (0..).map(LinkId).zip(&outline.links).filter(|(_, info)| {
            let is_plain = |shapes: &Vec<ShapeId>| {
                shapes.iter().any(|&shape| outline[shape].nature != Nature::Encoding)
            };
            info.ends.iter().all(is_plain)
        });
        let references = outline.links.iter().filter(|info| info.value_type.is_none());
        let references: HashSet<_> =
            references.map(|info| (info.known.local_name.as_str(), &info.ends[0])).collect();
        for (element, term) in
            kinds.chain(links.map(|(id, info)| (Element::Link(id), info.link.predicate)))
        {
            let (spelling, labels) = (graph.term(term)?, labeler.names(term)?);
            let own = own_text(&spelling).unwrap_or_default();
            // Beside a label, a name such as "P26" or "ref-owner_id" is a mere key.
            let is_key = !labels.is_empty()
                && (own.starts_with("ref-") || unnumbered(&own).contains(char::is_numeric));
            for text in labels
                .iter()
                .take(LABELS)
                .map(String::as_str)
                .chain((!is_key).then(|| unnumbered(&own)))
            {
                glossary.add(element, text, Source::Graph);
            }
            let mut known = Known::of(&spelling).names;
            if matches!(element, Element::Kind(_)) && own.len() == 3 {
                known.extend(
                    Known::of(&format!("<http://id.loc.gov/vocabulary/relators/{own}>")).names,
                );
            }
            known.into_iter().for_each(|text| glossary.add(element, text, Source::Vocabulary));
            if let Element::Link(link) = element {
                for text in spelled_out(&own, outline[link].value_type) {
                    glossary.add(element, &text, Source::Graph);
                }
                let (info, twin) =
                    (&outline[link], format!("ref{}", outline[link].known.local_name));
                glossary.note_keys(
                    link,
                    info,
                    references.contains(&(twin.as_str(), &info.ends[0])),
                );
            }
            if let Some(comment) = comment(graph, outline, labeler.lender(term)?)? {
                glossary.add(element, &comment, Source::Comment);
            }
        }
        Ok(glossary)
    }

    /// Adds a name as it is written, with compounds taken apart, and as one word.
    fn add(&mut self, element: Element, text: &str, source: Source) {
        let spaced = if text.contains(' ') {
            text.into()
        } else {
            spaced_name(&text.replace(['/', '#', ':'], " "))
        };
        let folded = fold(&spaced);
        let all: Vec<_> = folded.split_whitespace().collect();
        let trimmed = |word: &&str| {
            Some(word.trim_end_matches(|c: char| c.is_ascii_digit()))
                .filter(|rest| rest.len() > 2)
                .unwrap_or(word)
                .to_owned()
        };
        let mut words: Vec<_> =
            all.iter().filter(|word| !english::is_function_word(word)).map(trimmed).collect();
        let grammar = match (all.first().copied(), all.last().copied().unwrap_or_default()) {
            (_, "by") if all.len() > 1 => Grammar::Passive,
            (_, last) if is_among(last, PREPOSITIONS) => Grammar::Verb,
            (Some(only), _) if all.len() == 1 && is_active_verb(only) => Grammar::Verb,
            _ => Grammar::Noun,
        };
        if source != Source::Comment {
            let prepositions = all
                .last()
                .filter(|word| english::is_function_word(word))
                .map(|&word| word.to_owned());
            let gist = self.gist_mut(element);
            gist.prepositions.extend(prepositions);
            let small = all.iter().filter(|word| english::is_function_word(word));
            gist.function_words.extend(small.map(|&word| word.to_owned()));
        }
        if words.len() > WORDS && source != Source::Comment {
            return;
        }
        words.truncate(WORDS);
        let in_full =
            |word: &str| if is_among(word, "no num nr nb") { "number" } else { word }.to_owned();
        words.iter_mut().for_each(|word| *word = in_full(word));
        let split = words
            .iter()
            .flat_map(|word| split_compound(word).map_or(vec![word.as_str()], |(a, b)| vec![a, b]));
        let split: Vec<_> = split.map(in_full).collect();
        let joined =
            (words.len() == 2).then(|| vec![words.concat()]).filter(|_| source == Source::Graph);
        let is_word = matches!(&words[..], [only] if Lexeme::new(only).is(Flag::Common));
        for (is_plain, words) in [(true, Some(split)), (false, Some(words)), (false, joined)] {
            let Some(words) = words.filter(|words| !words.is_empty()) else { continue };
            let words: Vec<_> = words.iter().map(|word| self.word(word)).collect();
            let mut earlier = self.names.iter().rev().take_while(|name| name.element == element);
            if earlier.any(|name| name.words == words) {
                continue;
            }
            if is_plain && source != Source::Comment {
                // In "place of birth", the head comes first.
                let head = all
                    .iter()
                    .position(|&word| word == "of")
                    .filter(|&at| at > 0 && at < words.len());
                self.note(element, &words, head.unwrap_or(words.len()), source);
            }
            words
                .iter()
                .for_each(|&word| self.words[word as usize].names.push(self.names.len() as u32));
            let is_compound = is_word && words.len() > 1;
            self.names.push(Name { element, words, source, grammar, is_compound });
        }
    }

    /// The name's head is among the words before the place `head`.
    fn note(&mut self, element: Element, words: &[u32], head: usize, source: Source) {
        let lexemes: Vec<_> =
            words.iter().map(|&word| self.words[word as usize].lexeme.clone()).collect();
        let mut telling = lexemes[..head].iter().rev().filter(|word| !is_among(&word.text, IDLE));
        let (head, last) = (telling.next(), lexemes.last().map_or("", |word| word.text.as_str()));
        let gist = self.gist_mut(element);
        gist.words.extend(words);
        gist.is_agent |= head.is_some_and(|word| {
            word.denotes(Flag::Agent)
                && !word.denotes(Flag::Place)
                && !is_among(&word.text, "country city town")
        });
        gist.is_place |= head.is_some_and(|word| {
            word.denotes(Flag::Place)
                || is_among(&word.text, "place address venue location city country town")
        });
        gist.is_time |= lexemes.iter().any(|word| is_among(&word.text, "date time year"))
            || head.is_some_and(|word| word.denotes(Flag::Time) && word.text != "age");
        gist.is_amount |= lexemes.iter().any(|word| {
            word.is_plural() || is_among(&word.text, "number count total amount quantity")
        });
        gist.is_key |= source == Source::Graph && is_among(last, "id code key");
    }

    /// The Direct Mapping gives a foreign key a link to its value, and one to the row that it means.
    fn note_keys(&mut self, link: LinkId, info: &LinkInfo, is_reference: bool) {
        let names = self.names.iter().rev().take_while(|name| name.element == Element::Link(link));
        let mut lasts =
            names.filter(|name| name.words.len() > 1).filter_map(|name| name.words.last());
        let is_number = lasts.any(|&word| self.words[word as usize].lexeme.text == "number");
        let gist = self.gist_mut(Element::Link(link));
        gist.is_reference = is_reference;
        gist.is_key |= is_number && (is_reference || info.objects >= info.edges);
    }

    fn word(&mut self, text: &str) -> u32 {
        *self.places.entry(text.into()).or_insert_with(|| {
            let is_idle =
                is_among(text, IDLE) || text.len() < 3 || !text.contains(char::is_alphabetic);
            self.words.push(SchemaWord { lexeme: Lexeme::new(text), is_idle, names: Vec::new() });
            self.words.len() as u32 - 1
        })
    }

    pub(crate) fn has_word(&self, text: &str) -> bool {
        self.places.contains_key(text)
    }

    pub(crate) fn place_of(&self, text: &str) -> Option<u32> {
        self.places.get(text).copied()
    }

    pub(crate) fn gist(&self, element: Element) -> &Gist {
        match element {
            Element::Kind(at) => &self.kinds[at],
            Element::Link(link) => &self.links[link.0 as usize],
        }
    }

    fn gist_mut(&mut self, element: Element) -> &mut Gist {
        match element {
            Element::Kind(at) => &mut self.kinds[at],
            Element::Link(link) => &mut self.links[link.0 as usize],
        }
    }

    /// The gists of a shape's kinds, or for want of a class that of the link whose object it is.
    pub(crate) fn gists_of<'a>(
        &'a self,
        outline: &'a Outline,
        shape: ShapeId,
    ) -> impl Iterator<Item = &'a Gist> {
        let role = match outline[shape].role {
            Role::Leaf(predicate) | Role::Inner(predicate) => {
                outline.find(pathloom_outline::Link::direct(predicate))
            }
            _ => None,
        };
        let kinds = outline
            .kinds
            .iter()
            .zip(&self.kinds)
            .filter(move |(kind, _)| kind.shapes.binary_search(&shape).is_ok());
        kinds.map(|(_, gist)| gist).chain(role.map(|link| self.gist(Element::Link(link))))
    }

    /// How well the best of some words suits an element's names, from 0 to 1.
    pub(crate) fn fit(&self, element: Element, words: &[Lexeme]) -> f32 {
        let names = self.gist(element).words.iter().map(|&word| &self.words[word as usize].lexeme);
        let pairs = names.flat_map(|name| words.iter().filter_map(|word| word.likeness(name)));
        pairs.map(|(_, cosine)| cosine).fold(0.0, f32::max)
    }
}

/// What the short forms in a column's name stand for: `EMP_DOB`, `aid`, `date_from`.
fn spelled_out(name: &str, values: Option<ValueType>) -> Vec<String> {
    let spaced = fold(&spaced_name(name));
    let (rest, last) = spaced.rsplit_once(' ').unwrap_or(("", &spaced));
    let is_time = values.is_some_and(ValueType::is_temporal);
    match last {
        "from" if is_time => vec![format!("start {rest}")],
        "to" if is_time => vec![format!("end {rest}")],
        _ if rest.is_empty() && last.len() == 3 && last.ends_with("id") => Vec::from_iter(
            values.is_some_and(ValueType::is_numeric).then(|| format!("{} id", &last[..1])),
        ),
        _ if rest.is_empty() || Lexeme::new(last).is(Flag::Common) => Vec::new(),
        _ => Known::of(&format!("<urn:{last}>"))
            .names
            .iter()
            .map(|text| format!("{rest} {text}"))
            .collect(),
    }
}

fn is_active_verb(word: &str) -> bool {
    let lexeme = Lexeme::new(word);
    word.ends_with('s') && lexeme.is(Flag::Verb) || lexeme.is_verb() && !word.ends_with("ing")
}

/// The start of a term's description, in English or in no language.
fn comment(graph: &Snapshot, outline: &Outline, term: TermId) -> Result<Option<String>> {
    for (predicate, _) in graph.groups(Order::Spo, &[term])? {
        let describes =
            outline.predicate(predicate).is_some_and(|info| info.known.is(Trait::Describes));
        for object in ends(graph, term, describes.then_some(predicate), true, LABELS)? {
            if let Spelling::Literal { text, language: None | Some("en"), .. } =
                Spelling::of(&graph.term(object)?)
            {
                return Ok(text
                    .split(['.', ';'])
                    .next()
                    .map(|start| start.chars().take(200).collect()));
            }
        }
    }
    Ok(None)
}
