//! Which predicates give names, and the text that a person should see for a term.

use crate::words::{local_name, own_text, spaced_name};
use foldhash::HashMap;
use pathloom_store::{Kind, Order, Result, Snapshot, Spelling, TermId};
use std::cell::RefCell;

/// The predicate that gives a class.
pub const RDF_TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

/// Local names of predicates that give labels, best first, in any vocabulary.
const LABELS: [&str; 9] = [
    "preflabel",
    "label",
    "name",
    "title",
    "fullname",
    "displayname",
    "preferredname",
    "headline",
    "literalform",
];
/// Endings of the local names of predicates that give other names.
const ALIASES: [&str; 10] = [
    "label",
    "name",
    "title",
    "alias",
    "synonym",
    "abbreviation",
    "abbrev",
    "acronym",
    "symbol",
    "nick",
];
/// A longer label is cut to this many characters.
const LONGEST: usize = 200;
/// Of one node's values for one predicate, only this many are looked at.
const VALUES: usize = 400;

/// What a predicate does for its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Gives its label; the lowest rank wins.
    Label(usize),
    /// Gives another name, or a part of one.
    Alias,
    /// Gives its class.
    Class,
    /// Anything else.
    Fact,
}

/// Labels terms for the span of one query.
pub struct Labeler<'a> {
    snapshot: &'a Snapshot,
    languages: Vec<String>,
    roles: RefCell<HashMap<TermId, Role>>,
    /// The id of `rdf:type`.
    pub class_predicate: Option<TermId>,
}

impl<'a> Labeler<'a> {
    /// Prefers `language`, then the store's languages, then English.
    pub fn new(snapshot: &'a Snapshot, language: Option<&str>) -> Result<Self> {
        let stored = snapshot.manifest.settings.languages.iter().map(String::as_str);
        let languages =
            language.into_iter().chain(stored).chain(["en"]).map(str::to_ascii_lowercase).collect();
        Ok(Self {
            snapshot,
            languages,
            roles: RefCell::default(),
            class_predicate: snapshot.id(RDF_TYPE)?,
        })
    }

    /// What `predicate` does.
    pub fn role(&self, predicate: TermId) -> Result<Role> {
        if let Some(&role) = self.roles.borrow().get(&predicate) {
            return Ok(role);
        }
        let (spelling, chosen) =
            (self.snapshot.term(predicate)?, &self.snapshot.manifest.settings.label_predicates);
        let name = plain_name(&spelling);
        let name = name.strip_prefix("has").unwrap_or(&name);
        let usual =
            || LABELS.iter().position(|&label| label == name).map(|rank| chosen.len() + rank);
        let role = match chosen.iter().position(|label| *label == spelling).or_else(usual) {
            Some(rank) => Role::Label(rank),
            None if Some(predicate) == self.class_predicate => Role::Class,
            None if ALIASES.iter().any(|alias| name.ends_with(alias)) => Role::Alias,
            None => Role::Fact,
        };
        self.roles.borrow_mut().insert(predicate, role);
        Ok(role)
    }

    /// The classes of `node`.
    pub fn classes(&self, node: TermId) -> Result<Vec<TermId>> {
        self.class_predicate.map_or(Ok(Vec::new()), |predicate| self.objects(node, predicate))
    }

    fn objects(&self, node: TermId, predicate: TermId) -> Result<Vec<TermId>> {
        self.snapshot
            .scan(Order::Spo, &[node, predicate])?
            .take(VALUES)
            .map(|triple| Ok(triple?.o))
            .collect()
    }

    /// The class that says most about `node`: the one with the fewest members.
    pub fn class(&self, node: TermId) -> Result<Option<TermId>> {
        let classes = self.classes(node)?;
        if classes.len() < 2 {
            return Ok(classes.first().copied());
        }
        let sized = |class| {
            Ok((self.snapshot.kind(class)? != Kind::Iri, self.snapshot.in_degree(class)?, class))
        };
        Ok(classes
            .into_iter()
            .map(sized)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .min()
            .map(|(.., class)| class))
    }

    /// Every name that the graph gives `node`, best first.
    pub fn names(&self, node: TermId) -> Result<Vec<String>> {
        Ok(self.names_by_predicate(node)?.into_iter().map(|(_, name)| name).collect())
    }

    fn names_by_predicate(&self, node: TermId) -> Result<Vec<(TermId, String)>> {
        let mut names = Vec::new();
        for (predicate, _) in self.snapshot.groups(Order::Spo, &[node])? {
            let role = self.role(predicate)?;
            if role > Role::Alias {
                continue;
            }
            for object in self.objects(node, predicate)? {
                if let Spelling::Literal { text, language, .. } =
                    Spelling::of(&self.snapshot.term(object)?)
                    && !text.trim().is_empty()
                {
                    let is_chosen =
                        role < Role::Label(self.snapshot.manifest.settings.label_predicates.len());
                    names.push((
                        !is_chosen,
                        role == Role::Alias,
                        self.language_rank(language),
                        role,
                        text.into_owned(),
                        predicate,
                    ));
                }
            }
        }
        names.sort_unstable();
        Ok(names.into_iter().map(|(.., text, predicate)| (predicate, text)).collect())
    }

    /// Preferred languages first, then text without a language, then the rest.
    fn language_rank(&self, language: Option<&str>) -> (usize, bool) {
        let Some(language) = language else { return (self.languages.len(), false) };
        let primary = |tag: &'_ str| tag.split('-').next().map(str::to_owned);
        match self.languages.iter().position(|wanted| primary(wanted) == primary(language)) {
            Some(rank) => (rank, self.languages[rank] != language),
            None => (self.languages.len(), true),
        }
    }

    /// The text to show for a term whose spelling is at hand.
    pub fn label(&self, term: TermId, spelling: &str) -> Result<String> {
        let mut label = match Spelling::of(spelling) {
            Spelling::Literal { text, .. } => text.into_owned(),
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

    fn given_label(&self, node: TermId, spelling: &str) -> Result<Option<String>> {
        let names = self.names_by_predicate(node)?;
        if let Some((predicate, name)) = names.first() {
            let full =
                if self.role(*predicate)? == Role::Alias { self.full_name(&names)? } else { None };
            return Ok(Some(full.unwrap_or_else(|| name.clone())));
        }
        // A label may be a node of its own, as in SKOS-XL.
        for (predicate, _) in self.snapshot.groups(Order::Spo, &[node])? {
            if let Role::Label(_) = self.role(predicate)? {
                for label in self.objects(node, predicate)? {
                    if let Some(name) = self.names(label)?.into_iter().next() {
                        return Ok(Some(name));
                    }
                }
            }
        }
        let is_predicate = self.snapshot.size(Order::Pso, &[node])? > 0;
        let name = own_text(spelling).filter(|name| !is_serial(name));
        Ok(name.map(|name| if is_predicate { lower_words(&name) } else { name.into_owned() }))
    }

    /// A person's name from its two parts.
    fn full_name(&self, names: &[(TermId, String)]) -> Result<Option<String>> {
        let (mut given, mut family) = (None, None);
        for (predicate, name) in names {
            match plain_name(&self.snapshot.term(*predicate)?).as_str() {
                "givenname" | "firstname" | "forename" => given = given.or(Some(name)),
                "familyname" | "lastname" | "surname" => family = family.or(Some(name)),
                _ => {}
            }
        }
        Ok(given.zip(family).map(|(given, family)| format!("{given} {family}")))
    }

    /// A node without a name reads as its class, or failing that as its first value.
    fn describe(&self, node: TermId, spelling: &str) -> Result<String> {
        let class =
            self.class(node)?.map(|class| self.given_label(class, &self.snapshot.term(class)?));
        let class = class.transpose()?.flatten();
        if let Spelling::Iri(iri) = Spelling::of(spelling) {
            let name = local_name(iri);
            let folder = iri.trim_end_matches(['/', '#']).strip_suffix(name).unwrap_or_default();
            let serial: String = spaced_name(iri).chars().take(24).collect();
            let kind = class.unwrap_or_else(|| spaced_name(folder.trim_end_matches(':')));
            return Ok(format!("{kind} {serial}").trim_start().into());
        }
        for triple in self.snapshot.scan(Order::Spo, &[node])?.take(VALUES) {
            if let Spelling::Literal { text, .. } = Spelling::of(&self.snapshot.term(triple?.o)?) {
                return Ok(
                    class.map_or_else(|| format!("({text})"), |class| format!("{class} ({text})"))
                );
            }
        }
        Ok(class.unwrap_or_else(|| "(unnamed)".into()))
    }
}

/// A predicate's local name, without case or separators.
fn plain_name(spelling: &str) -> String {
    local_name(spelling.trim_end_matches('>')).replace(['_', '-'], "").to_ascii_lowercase()
}

/// Whether a local name is a hash or a UUID.
fn is_serial(name: &str) -> bool {
    name.len() >= 12 && name.chars().all(|c| c.is_ascii_hexdigit() || c == '-')
}

/// `birth Date` reads as `birth date`; acronyms stay.
fn lower_words(name: &str) -> String {
    let lower = |word: &str| {
        if word.contains(char::is_lowercase) { word.to_lowercase() } else { word.to_owned() }
    };
    name.split(' ').map(lower).collect::<Vec<_>>().join(" ")
}
