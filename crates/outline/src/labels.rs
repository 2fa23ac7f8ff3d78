//! The text that a person should see for a term.

use crate::{Form, Kind, Known, Nature, Outline, Purpose, Step, Trait, ends, unnumbered};
use pathloom_store::{Kind as TermKind, Order, Result, Snapshot, Spelling, TermId};
use pathloom_text::word_table::Flag;
use pathloom_text::words::{fold, local_name, own_text, spaced_name};
use pathloom_text::{Lexeme, RDF_TYPE};

/// A longer label is cut to this many characters.
const LONGEST: usize = 200;
/// Of one node's values for one predicate, only this many are looked at.
const VALUES: usize = 400;
/// Of its labels that are nodes of their own, only this many.
const LABEL_NODES: usize = 60;

/// One of a node's names. The least is its label.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Name {
    is_unchosen: bool,
    is_alias: bool,
    language: (usize, bool),
    purpose: Purpose,
    /// Of a name on a helper node: how far that node is from being a plain one.
    helper: (usize, Purpose),
    text: String,
    predicate: TermId,
}

/// Labels terms for the span of one query.
pub struct Labeler<'a> {
    graph: &'a Snapshot,
    outline: &'a Outline,
    languages: Vec<String>,
    /// The id of `rdf:type`.
    pub class_predicate: Option<TermId>,
}

impl<'a> Labeler<'a> {
    /// Prefers `language`, then the store's languages, then English.
    pub fn new(graph: &'a Snapshot, outline: &'a Outline, language: Option<&str>) -> Result<Self> {
        let stored = graph.manifest.settings.languages.iter().map(String::as_str);
        let languages =
            language.into_iter().chain(stored).chain(["en"]).map(str::to_ascii_lowercase).collect();
        Ok(Self { graph, outline, languages, class_predicate: graph.id(RDF_TYPE)? })
    }

    /// The classes of `node`.
    pub fn classes(&self, node: TermId) -> Result<Vec<TermId>> {
        ends(self.graph, node, self.class_predicate, true, VALUES)
    }

    /// The class that says most about `node`.
    pub fn class(&self, node: TermId) -> Result<Option<TermId>> {
        let classes = self.classes(node)?;
        if node.0 >= self.graph.term_count() {
            return Ok(None);
        }
        if let [only] = classes[..]
            && !Known::of(&self.graph.term(only)?).is(Trait::Vacuous)
        {
            return Ok(Some(only));
        }
        let kind = self.outline[self.outline.shape_of(self.graph, node)?].kind;
        let class = kind.and_then(|kind| self.outline.kinds[kind].class);
        Ok(class.map(|class| class.1).or(classes.first().copied()))
    }

    /// Every name that the graph gives `node`, best first.
    pub fn names(&self, node: TermId) -> Result<Vec<String>> {
        Ok(self.ranked_names(self.lender(node)?)?.into_iter().map(|name| name.text).collect())
    }

    /// The thing whose names a predicate goes by, as in Wikibase, or else the node itself.
    pub fn lender(&self, node: TermId) -> Result<TermId> {
        if self.outline.predicate(node).is_some() {
            for edge in self.graph.scan(Order::Ops, &[node])?.take(8) {
                let edge = edge?;
                if self.outline.predicate(edge.p).is_some_and(|info| info.known.is(Trait::Lends)) {
                    return Ok(edge.s);
                }
            }
        }
        Ok(node)
    }

    fn ranked_names(&self, node: TermId) -> Result<Vec<Name>> {
        let (mut names, chosen) = (Vec::new(), self.graph.manifest.settings.label_predicates.len());
        for (predicate, _) in self.graph.groups(Order::Spo, &[node])? {
            let purpose = self.outline.purpose(predicate);
            let mut add = |literal: TermId, helper| {
                if let Spelling::Literal { text, language, .. } =
                    Spelling::of(&self.graph.term(literal)?)
                    && !text.trim().is_empty()
                {
                    let (is_unchosen, is_alias) =
                        (purpose >= Purpose::Label(chosen), purpose == Purpose::Alias);
                    let (language, text) = (self.language_rank(language), text.into_owned());
                    names.push(Name {
                        is_unchosen,
                        is_alias,
                        language,
                        purpose,
                        helper,
                        text,
                        predicate,
                    });
                }
                Ok::<_, pathloom_store::Error>(())
            };
            let objects = ends(
                self.graph,
                node,
                Some(predicate).filter(|_| purpose.is_naming()),
                true,
                VALUES,
            )?;
            for (at, object) in objects.into_iter().enumerate() {
                if self.graph.kind(object)? == TermKind::Literal {
                    add(object, (0, purpose))?;
                } else if at < LABEL_NODES {
                    // A variant title has a rarer class than the title proper.
                    let members =
                        self.classes(object)?.into_iter().map(|class| self.graph.in_degree(class));
                    let members = members.collect::<Result<Vec<_>>>()?.into_iter().min();
                    for (inner, literal) in self.contents(object)? {
                        add(literal, (usize::MAX - members.unwrap_or(0) as usize, inner))?;
                    }
                }
            }
        }
        names.sort_unstable();
        Ok(names)
    }

    /// The objects that are a helper node's names or its content, each with its link's purpose.
    fn contents(&self, helper: TermId) -> Result<Vec<(Purpose, TermId)>> {
        let mut found = Vec::new();
        for edge in self.graph.scan(Order::Spo, &[helper])?.take(VALUES) {
            let edge = edge?;
            let info = self.outline.predicate(edge.p);
            let info =
                info.filter(|info| info.purpose.is_naming() || info.known.is(Trait::Content));
            found.extend(info.map(|info| (info.purpose, edge.o)));
        }
        Ok(found)
    }

    /// Preferred languages first, then text for any language, then the rest.
    fn language_rank(&self, language: Option<&str>) -> (usize, bool) {
        let Some(language) = language.filter(|&tag| tag != "mul") else {
            return (self.languages.len(), false);
        };
        let primary = |tag: &'_ str| tag.split('-').next().map(str::to_owned);
        match self.languages.iter().position(|wanted| primary(wanted) == primary(language)) {
            Some(rank) if self.languages[rank] == language => (rank, false),
            Some(rank) => (rank, true),
            None => (self.languages.len(), true),
        }
    }

    /// Whether a term is a text in a language that is not among those preferred.
    pub fn is_foreign(&self, spelling: &str) -> bool {
        self.language_rank(Spelling::language_of(spelling)) == (self.languages.len(), true)
    }

    /// The text to show for a term.
    pub fn label_of(&self, term: TermId) -> Result<String> {
        self.label(term, &self.graph.term(term)?)
    }

    /// The text to show for a term whose spelling is at hand.
    pub fn label(&self, term: TermId, spelling: &str) -> Result<String> {
        let mut label = match Spelling::of(spelling) {
            Spelling::Literal { text, datatype, .. } => {
                plain_number(&text, datatype).unwrap_or(text.into_owned())
            }
            _ => match self.given_label(term, spelling)? {
                Some(label) => label,
                None => self.describe(term, spelling)?,
            },
        };
        if let Some((cut, _)) = label.char_indices().nth(LONGEST) {
            label.replace_range(cut.., "…");
        }
        Ok(label)
    }

    /// Whether a node has no name, so that its label is made up.
    pub fn is_nameless(&self, node: TermId, spelling: &str) -> Result<bool> {
        Ok(self.given_label(node, spelling)?.is_none())
    }

    fn given_label(&self, node: TermId, spelling: &str) -> Result<Option<String>> {
        let names = self.ranked_names(self.lender(node)?)?;
        let is_foreign = |name: &Name| name.language == (self.languages.len(), true);
        // An ontology's IRIs are often English where its only labels are not.
        if let Some(first) =
            names.first().filter(|first| !is_foreign(first) || !is_english(spelling))
        {
            let part = |part| {
                let is_part = |name: &&Name| {
                    self.outline.predicate(name.predicate).is_some_and(|info| info.known.is(part))
                };
                names.iter().find(is_part).map(|name| &name.text)
            };
            // A label that is only one of the two parts is not the whole name.
            let full = part(Trait::Given).zip(part(Trait::Family));
            let full = full.filter(|&(given, family)| {
                first.is_alias || [given, family].contains(&&first.text)
            });
            if self.outline.predicate(node).is_some()
                && !first.text.contains(' ')
                && !first.text.contains(['/', '#', ':'])
            {
                return Ok(Some(lower_words(&spaced_name(&first.text))));
            }
            return Ok(Some(
                full.map_or(first.text.clone(), |(given, family)| format!("{given} {family}")),
            ));
        }
        let is_predicate =
            self.outline.links.binary_search_by_key(&node, |info| info.link.predicate).is_ok();
        let name = own_text(spelling).filter(|name| !is_serial(name));
        if !is_predicate
            && node.0 < self.graph.term_count()
            && self.outline.nature_of(self.graph, node)? == Nature::Helper
            && let Some(&(_, content)) = self.contents(node)?.first()
        {
            let spelling = self.graph.term(content)?;
            let own = self.ranked_names(content)?.into_iter().next().map(|name| name.text);
            return Ok(own.or(own_text(&spelling).map(Into::into)));
        }
        let is_code = |name: &str| {
            name.len() == 3 && spelling.contains("/relators/") || name.contains(char::is_numeric)
        };
        let everyday = name
            .as_ref()
            .filter(|name| is_code(unnumbered(name)))
            .and_then(|_| Known::of(spelling).names.first().copied());
        let is_class = || {
            self.outline.kinds.iter().any(|kind| kind.class.is_some_and(|class| class.1 == node))
        };
        Ok(everyday.map(String::from).or(name.map(|name| match unnumbered(&name) {
            plain if is_predicate => lower_words(plain),
            plain if plain.len() < name.len() && is_class() => plain.into(),
            _ => name.into_owned(),
        })))
    }

    /// A node without a name reads as its class, or failing that as its first value.
    fn describe(&self, node: TermId, spelling: &str) -> Result<String> {
        let class =
            self.class(node)?.map(|class| self.given_label(class, &self.graph.term(class)?));
        let class = class.transpose()?.flatten();
        if let Spelling::Iri(iri) = Spelling::of(spelling) {
            let name = local_name(iri);
            let folder = iri.trim_end_matches(['/', '#']).strip_suffix(name).unwrap_or_default();
            let serial: String = spaced_name(iri).chars().take(24).collect();
            let kind = class.unwrap_or_else(|| spaced_name(folder.trim_end_matches(':')));
            return Ok(format!("{kind} {serial}").trim_start().into());
        }
        for triple in self.graph.scan(Order::Spo, &[node])?.take(VALUES) {
            if let Spelling::Literal { text, .. } = Spelling::of(&self.graph.term(triple?.o)?) {
                return Ok(
                    class.map_or_else(|| format!("({text})"), |class| format!("{class} ({text})"))
                );
            }
        }
        Ok(class.unwrap_or_else(|| "(unnamed)".into()))
    }

    /// What a kind is called.
    pub fn kind_name(&self, kind: &Kind) -> Result<String> {
        let step = self.outline.role_step(kind);
        let link = step.map(|step| (self.outline[step.link].link.predicate, step.forward));
        Ok(match (kind.class, link) {
            (Some((_, class)), _) => self.label_of(class)?,
            (None, Some((predicate, false))) => format!("object of {}", self.label_of(predicate)?),
            (None, Some((predicate, true))) => format!("subject of {}", self.label_of(predicate)?),
            (None, None) => "other".into(),
        })
    }

    /// What some steps are called together. One that only reaches a helper's content adds no word.
    /// Steps that end against a link are called as the relation that they go back along.
    pub fn relation_name(&self, steps: &[Step]) -> Result<String> {
        if steps.last().is_some_and(|last| !last.forward) {
            return self.relation_name(&Vec::from_iter(
                steps.iter().rev().map(|step| Step { forward: true, ..*step }),
            ));
        }
        let mut parts: Vec<String> = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            let info = &self.outline[step.link];
            let is_silent = at > 0
                && info.value_type.is_some()
                && (info.known.is(Trait::Content) || matches!(info.purpose, Purpose::Label(_)));
            let rows = info.ends[0]
                .first()
                .and_then(|&shape| self.outline[shape].kind)
                .map(|kind| &self.outline.kinds[kind]);
            let name = match rows
                .filter(|kind| kind.class.is_some() && !step.forward && steps.len() > 1)
            {
                Some(kind) => self.kind_name(kind)?,
                None => self.label_of(info.link.predicate)?,
            };
            if !is_silent && parts.last() != Some(&name) {
                parts.push(if info.link.form == Form::List {
                    format!("{name} (list)")
                } else {
                    name
                });
            }
        }
        Ok(parts.join(" › "))
    }
}

/// A floating-point number without its exponent, unless that would make it long.
fn plain_number(text: &str, datatype: Option<&str>) -> Option<String> {
    let is_float = datatype
        .is_some_and(|iri| iri.ends_with("XMLSchema#double") || iri.ends_with("XMLSchema#float"));
    let number: f64 = text.parse().ok().filter(|_| is_float && text.contains(['e', 'E']))?;
    (number == 0.0 || (1e-6..1e15).contains(&number.abs())).then(|| number.to_string())
}

/// Whether a term's own name is mostly ordinary English.
fn is_english(spelling: &str) -> bool {
    let words = fold(&own_text(spelling).unwrap_or_default());
    let ordinary = words
        .split(' ')
        .filter(|word| word.len() > 3 && Lexeme::new(word).is(Flag::Common))
        .count();
    2 * ordinary >= words.split(' ').count()
}

/// Whether a local name is a hash or a UUID.
fn is_serial(name: &str) -> bool {
    name.len() >= 12 && name.trim_start().chars().all(|c| c.is_ascii_hexdigit() || c == '-')
}

/// `birth Date` reads as `birth date`; acronyms stay.
fn lower_words(name: &str) -> String {
    let lower = |word: &str| {
        if word.contains(char::is_lowercase) { word.to_lowercase() } else { word.to_owned() }
    };
    name.split(' ').map(lower).collect::<Vec<_>>().join(" ")
}
