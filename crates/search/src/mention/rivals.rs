//! The features that a mention has from the other mentions of its words.

use super::{Meaning, Mention, Mentions};
use crate::Context;
use crate::feature::Feature;
use crate::words::class::is_among;
use crate::words::probe::names;
use crate::words::query::{Words, words_in};

impl Mention {
    fn is_of_schema(&self) -> bool {
        matches!(self.meaning, Meaning::Kind(_) | Meaning::Link(..))
    }

    /// Whether it is a thing or a value.
    pub(crate) fn is_of_data(&self) -> bool {
        matches!(self.meaning, Meaning::Thing(_) | Meaning::Value(..))
    }

    /// Whether its words match as they are.
    fn is_exact(&self) -> bool {
        match self.meaning {
            Meaning::Thing(_) | Meaning::Value(..) => {
                !self.has(Feature::TextPart) && !self.has(Feature::NameUnknown)
            }
            Meaning::Kind(_) | Meaning::Link(..) => self.has(Feature::WordSame) && !self.is_loose(),
            Meaning::Operator(_) => true,
        }
    }

    /// Whether it takes a word for another, or is a guess.
    pub(crate) fn is_loose(&self) -> bool {
        let signs = [
            Feature::WordDistance,
            Feature::WordWidened,
            Feature::KindGuessed,
            Feature::NameFromComment,
        ];
        signs.into_iter().any(|sign| self.has(sign))
    }
}

impl Mentions {
    fn words_of(&self, is_wanted: impl Fn(&Mention) -> bool) -> Words {
        self.all.iter().filter(|own| is_wanted(own)).fold(0, |words, own| words | own.words())
    }

    pub(super) fn note_rivals(&mut self, context: &Context<'_>) {
        self.exact = self.words_of(Mention::is_exact);
        let is_whole = |own: &Mention| {
            let flaws = [Feature::TextEmpty, Feature::ThingOfSchema, Feature::ValueAffirmed];
            own.is_of_data() && own.is_exact() && !flaws.into_iter().any(|flaw| own.has(flaw))
        };
        self.values =
            self.words_of(is_whole) & !self.words_of(|own| own.is_of_schema() && own.is_exact());
        self.in_names = self.words_of(|own| {
            matches!(own.meaning, Meaning::Thing(_))
                && !own.has(Feature::ThingOfSchema)
                && !own.has(Feature::NameUnknown)
        });
        self.drop_outdone();

        let phrases = self.all.iter().filter(|own| own.span.len() > 1 && own.is_of_schema());
        let phrases: Vec<_> = phrases
            .filter(|own| own.is_exact() || own.has(Feature::WordParaphrased) && !own.is_loose())
            .filter(|own| !own.has(Feature::NameGap))
            .map(|own| {
                (
                    own.words(),
                    !own.has(Feature::NameWordMissing) && !own.has(Feature::NameWordElsewhere),
                )
            })
            .collect();
        let is_written_as_name =
            |at: usize| self.query.is_marked(at) || !self.query.words[at].is_ordinary();
        let names = names(&self.probes).filter(|&span| span.clone().any(is_written_as_name));
        let names: Vec<_> = names.map(words_in).collect();
        let kinds = self.words_of(|own| own.is_exact() && matches!(own.meaning, Meaning::Kind(_)));
        let links = self.words_of(|own| {
            let lacks =
                [Feature::NameWordMissing, Feature::NameWordElsewhere, Feature::NameWordIdle];
            own.is_exact()
                && own.has(Feature::LinkToValues)
                && !lacks.into_iter().any(|lack| own.has(lack))
        });
        let wholes = self.words_of(|own| is_whole(own) && !own.is_part());
        let things = self.words_of(|own| {
            is_whole(own) && !own.is_part() && matches!(own.meaning, Meaning::Thing(_))
        });
        let affirmed = self.all.iter().filter_map(|own| match own.meaning {
            Meaning::Value(link, _) if own.has(Feature::ValueAffirmed) => Some(link),
            _ => None,
        });
        let affirmed: Vec<_> = affirmed.collect();
        for mention in &mut self.all {
            let words = mention.words();
            let splits = |other: Words| other & words != 0 && other & !words != 0;
            // "Track" is the kind, rather than "track id".
            let is_kinds = mention.has(Feature::LinkToValues)
                && (mention.has(Feature::NameWordIdle) || mention.has(Feature::NameWordMissing))
                && words & !kinds == 0;
            let is_loose = mention.is_loose();
            let is_operator = matches!(mention.meaning, Meaning::Operator(_));
            let is_in_name = phrases.iter().any(|phrase| phrase.0 & words != 0)
                || is_among(self.query.text(mention.span.start), "first last");
            let is_text = mention.is_of_data() && !mention.has(Feature::ValueByCode);
            let is_yes_no =
                matches!(mention.meaning, Meaning::Link(link, _) if affirmed.contains(&link));
            let features = &mut mention.features;
            features.add_if(Feature::LinkOfYesNo, is_yes_no);
            features.add_if(Feature::WordHasBetterUse, is_loose && words & !self.exact == 0);
            features.add_if(Feature::WordIsValue, is_loose && words & self.values != 0);
            features.add_if(
                Feature::TextHasWholeRival,
                features.has(Feature::TextOrdinaryPart) && words & !wholes == 0,
            );
            features.add_if(
                Feature::ValueIsThing,
                features.has(Feature::Value) && words & !things == 0,
            );
            features.add_if(Feature::WordIsKind, is_kinds);
            features.add_if(Feature::WordIsLink, is_loose && words & !links == 0);
            features.add_if(Feature::OperatorIsName, is_operator && words & !links == 0);
            features.add_if(Feature::OperatorInName, is_operator && is_in_name);
            features.add_if(
                Feature::SplitsPhrase,
                phrases.iter().any(|&(other, is_whole)| is_whole && splits(other)),
            );
            features.add_if(Feature::SplitsName, !is_text && names.iter().copied().any(splits));
            mention.score = context.weights.score(&mention.features);
        }
    }

    /// "Female" is a value of "gender", and not another word for it. And a word that is understood
    /// as it stands is never widened: "directed" is not "acted".
    fn drop_outdone(&mut self) {
        let values =
            self.all.iter().filter(|own| own.is_exact()).filter_map(|own| match own.meaning {
                Meaning::Value(link, _) if !own.has(Feature::ValueAffirmed) => {
                    Some((link, own.words()))
                }
                _ => None,
            });
        let values: Vec<_> = values.collect();
        self.all.retain(|own| {
            let is_value = matches!(own.meaning, Meaning::Link(link, _) if values.contains(&(link, own.words())));
            let is_widened = own.has(Feature::WordBroader) || own.has(Feature::WordWidened);
            !(is_value && own.is_loose() || is_widened && own.words() & !self.exact == 0)
        });
    }
}
