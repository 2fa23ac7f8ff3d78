//! The other ways in which the graph writes what was typed: with or without punctuation inside,
//! with "oe" for "ö", or as an IRI or a sign that has no words at all.

use super::class::Class;
use super::query::Word;
use crate::Context;
use pathloom_sparql::COMMON_PREFIXES;
use pathloom_store::{Result, TermId, quote};
use pathloom_text::Shelf;
use pathloom_text::words::{fold, own_text, stands_alone};

/// So many texts are read to see how they write a word.
const READ: usize = 24;
/// The most lookups for cutting one word into pieces.
const LOOKUPS: usize = 120;
/// Fewer digits than this are a number, and no code that might have hyphens.
const SHORTEST_CODE: usize = 6;
const UMLAUTS: [(&str, &str, &str); 4] =
    [("ae", "a", "ä"), ("oe", "o", "öø"), ("ue", "u", "ü"), ("aa", "a", "å")];

/// The nodes that a run of characters is, by their IRI or prefixed name or as a text without words.
pub(super) fn terms_spelled(context: &Context<'_>, run: &str) -> Result<Vec<TermId>> {
    let (graph, mut terms) = (context.graph, Vec::new());
    if fold(run).is_empty() {
        let ids = graph.base_ids_with_prefix(&quote(run))?;
        terms.extend((ids.start.0..ids.end.0).take(READ).map(TermId));
        terms.extend(graph.id(&quote(run))?.filter(|id| !ids.contains(id)));
    } else if let Some((prefix, local)) = run.split_once(':') {
        let declared = graph.manifest.prefixes.get(prefix).map(String::as_str);
        let common = || COMMON_PREFIXES.iter().find(|each| each.0 == prefix).map(|each| each.1);
        let iri = match declared.or_else(common).filter(|_| !local.starts_with("//")) {
            Some(namespace) => [namespace, &local.replace('\\', "")].concat(),
            None => run.trim_start_matches('<').trim_end_matches('>').into(),
        };
        terms.extend(graph.id(&format!("<{iri}>"))?);
        terms.extend(graph.id(&quote(&iri))?.filter(|_| !terms.is_empty()));
    }
    let if_node = |term| graph.is_node(term).map(|is_node| is_node.then_some(term)).transpose();
    terms.into_iter().filter_map(if_node).collect()
}

/// The first few texts that have all the words, and whether there are more.
fn texts(context: &Context<'_>, words: &[&str]) -> Result<(Vec<TermId>, bool)> {
    let choices = Vec::from_iter(words.iter().map(|&word| vec![word]));
    let (lists, more) = context.text.matching(Shelf::Values, &choices, READ)?;
    Ok((lists.concat().into_iter().take(4 * READ).map(|own| TermId(own.id as u32)).collect(), more))
}

fn written(context: &Context<'_>, term: TermId) -> Result<String> {
    Ok(own_text(&context.graph.term(term)?).unwrap_or_default().to_lowercase())
}

/// The words of the index that are `text` in other letters, each with its frequency.
pub(super) fn variants(
    context: &Context<'_>,
    text: &str,
    typed: &str,
) -> Result<Vec<(String, u64)>> {
    let mut found = Vec::from_iter(context.text.variants(text)?);
    let (mut long, mut short) = (typed.to_lowercase(), text.to_owned());
    for (pair, letter, marked) in UMLAUTS {
        long = long.replace(|c| marked.contains(c), pair);
        short = short.replace(pair, letter);
    }
    let long = if typed.is_ascii() || fold(typed) != text { text.into() } else { fold(&long) };
    if long != text {
        found.push((long.clone(), context.text.frequency(&long)?));
    }
    // Points may stand between thousands.
    let digits = text.replace('.', "");
    if digits.len() > SHORTEST_CODE && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
        let pointed = Vec::from_iter(groups).join(".");
        if let Some(other) =
            [(&digits, &pointed), (&pointed, &digits)].iter().find(|it| it.0 == text)
        {
            found.push((other.1.clone(), context.text.frequency(other.1)?));
        }
    }
    // "Oel" is "Öl" only where the graph has the dots, and so "blue" is not "blu".
    let places = UMLAUTS.iter().flat_map(|(pair, ..)| text.match_indices(pair));
    let mut shorter =
        Vec::from_iter(places.map(|(at, _)| [&text[..=at], &text[at + 2..]].concat()).take(4));
    shorter.extend((short != text && !shorter.contains(&short)).then_some(short));
    for short in shorter {
        for term in texts(context, &[&short])?.0 {
            let spelled =
                UMLAUTS.iter().fold(written(context, term)?, |text, (pair, _, marked)| {
                    text.replace(|c| marked.contains(c), pair)
                });
            if fold(&spelled).split(' ').any(|word| word == text) {
                found.push((short.clone(), context.text.frequency(&short)?));
                break;
            }
        }
    }
    found.retain(|(_, frequency)| *frequency > 0);
    Ok(found)
}

/// Gives each run of words that was typed without spaces the phrases that have the same letters and
/// digits, but other punctuation.
pub(super) fn add_respellings(context: &Context<'_>, words: &mut [Word]) -> Result<()> {
    let is_digits = |word: &Word| word.text().bytes().all(|byte| byte.is_ascii_digit());
    let (is_one_code, is_short) = (words.iter().all(is_digits), words.len() <= 2);
    for run in words.chunk_by_mut(|_, next| next.token.typed.is_none() || is_one_code) {
        let (joined, first) = (String::from_iter(run.iter().map(Word::text)), &run[0]);
        let typed = first.token.typed.as_deref().unwrap_or_default();
        if run.len() == 1 && first.is_function()
            || !first.terms.is_empty()
            || joined.contains(stands_alone)
            || joined.len() > 40
        {
            continue;
        }
        let is_number = joined.chars().all(|c| c.is_ascii_digit() || c == '.');
        let mut phrases = Vec::new();
        let is_grouped = run[1..]
            .iter()
            .all(|word| word.text().split('.').next().is_some_and(|it| it.len() == 3));
        if run.len() > 1
            && (!is_number || is_grouped || joined.len() >= SHORTEST_CODE)
            && Word::plain(context, &joined)?.frequency > 0
        {
            phrases.push(joined.clone());
        }
        let is_code = joined.contains(|c: char| c.is_ascii_digit())
            && (!is_number || joined.len() >= SHORTEST_CODE);
        let is_unknown = run.len() == 1 && first.frequency == 0 && first.class == Class::Content;
        let may_be_initials = run.len() == 1
            && (2..=8).contains(&joined.len())
            && (is_short || !first.is_ordinary() || typed.chars().all(char::is_uppercase));
        if is_code || !is_number && is_unknown {
            Cutter { context, whole: &joined, lookups: LOOKUPS, found: &mut phrases }
                .cut(&mut Vec::new(), &joined)?;
        } else if let Some(pieces) =
            if is_number { thousands(&joined) } else { may_be_initials.then(|| letters(&joined)) }
        {
            let mut cutter = Cutter { context, whole: &joined, lookups: 0, found: &mut phrases };
            cutter.read(&texts(context, &pieces)?.0)?;
            phrases.retain(|phrase| *phrase == joined || *phrase == pieces.join(" "));
        }
        phrases.retain(|phrase| !phrase.split(' ').eq(run.iter().map(Word::text)));
        if !phrases.is_empty() {
            run.iter_mut().for_each(|word| word.frequency = word.frequency.max(1));
            run[0].respellings = (run.len(), phrases);
        }
    }
    Ok(())
}

fn letters(word: &str) -> Vec<&str> {
    word.split_inclusive(|_| true).collect()
}

/// "12345" as "12" and "345".
fn thousands(number: &str) -> Option<Vec<&str>> {
    let cut = number.find('.').unwrap_or(number.len()).checked_sub(3).filter(|&cut| cut > 0)?;
    Some(vec![&number[..cut], &number[cut..]])
}

/// Looks for texts in which punctuation cuts one word into pieces. It guesses the pieces from the
/// left, depth first, until so few texts have them all that these can be read.
struct Cutter<'a, 'b> {
    context: &'a Context<'b>,
    whole: &'a str,
    lookups: usize,
    found: &'a mut Vec<String>,
}

impl<'a> Cutter<'a, '_> {
    fn cut(&mut self, pieces: &mut Vec<&'a str>, rest: &'a str) -> Result<()> {
        let ends = rest.char_indices().map(|(at, c)| at + c.len_utf8()).rev();
        for end in ends.skip(usize::from(pieces.is_empty())) {
            if self.lookups == 0 {
                break;
            }
            self.lookups -= 1;
            pieces.push(&rest[..end]);
            match texts(self.context, pieces)? {
                (_, true) if end < rest.len() => self.cut(pieces, &rest[end..])?,
                (terms, _) => self.read(&terms)?,
            }
            pieces.pop();
        }
        Ok(())
    }

    /// Spaces may part the digits of a code, but not the letters of a word.
    fn read(&mut self, terms: &[TermId]) -> Result<()> {
        let is_code = self.whole.contains(|c: char| c.is_ascii_digit());
        for &term in terms {
            let text = written(self.context, term)?;
            // Folding is slow, and most runs are plainly too short, one word, or another.
            let may_be = |run: &&str| {
                !run.is_ascii()
                    || run.len() > self.whole.len()
                        && !run.bytes().all(|byte| byte.is_ascii_alphabetic())
                        && run.bytes().find(u8::is_ascii_alphanumeric)
                            == self.whole.bytes().find(u8::is_ascii_alphanumeric)
            };
            let runs = text
                .split_whitespace()
                .chain(is_code.then_some(text.as_str()))
                .filter(may_be)
                .map(fold);
            for phrase in
                runs.filter(|phrase| phrase.contains(' ') && phrase.replace(' ', "") == self.whole)
            {
                self.found.extend((!self.found.contains(&phrase)).then_some(phrase));
            }
        }
        Ok(())
    }
}
