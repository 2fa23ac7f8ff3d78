//! Taking a term apart.

use pathloom_store::{Kind, Spelling};
use std::borrow::Cow;
use std::fmt;

/// A view of the parts of a term, as a result spells it.
///
/// ```
/// use pathloom::{Term, TermKind};
///
/// let title = Term::new(r#""Say \"when\""@en"#);
/// assert_eq!(title.kind(), TermKind::Literal);
/// assert_eq!(title.value(), r#"Say "when""#);
/// assert_eq!(title.language(), Some("en"));
/// assert_eq!(Term::new("<http://example.org/oak>").value(), "http://example.org/oak");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term<'a>(&'a str);

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TermKind {
    /// An IRI.
    Iri,
    /// A blank node.
    Blank,
    /// A literal.
    Literal,
}

impl<'a> Term<'a> {
    /// Views a term from any result. It is not checked: pass a term from elsewhere through
    /// [`Prefixes::term`](crate::Prefixes::term) first.
    pub fn new(spelling: &'a str) -> Self {
        Self(spelling)
    }

    /// Spells any text as a plain literal, which is safe to put in an edit or in SPARQL.
    ///
    /// ```
    /// assert_eq!(pathloom::Term::quote("a \"b\"\n"), r#""a \"b\"\n""#);
    /// ```
    pub fn quote(text: &str) -> String {
        pathloom_store::quote(text)
    }

    /// The term in N-Triples syntax, as it is also displayed.
    pub fn as_str(self) -> &'a str {
        self.0
    }

    /// Whether it is an IRI, a blank node or a literal.
    pub fn kind(self) -> TermKind {
        match Kind::of(self.0.as_bytes()) {
            Kind::Iri => TermKind::Iri,
            Kind::Blank => TermKind::Blank,
            Kind::Literal => TermKind::Literal,
        }
    }

    /// An IRI without its brackets, a blank node's label, or a literal's text without escapes.
    pub fn value(self) -> Cow<'a, str> {
        match Spelling::of(self.0) {
            Spelling::Iri(name) | Spelling::Blank(name) => name.into(),
            Spelling::Literal { text, .. } => text,
        }
    }

    /// A literal's language tag, in lower case.
    pub fn language(self) -> Option<&'a str> {
        match Spelling::of(self.0) {
            Spelling::Literal { language, .. } => language,
            _ => None,
        }
    }

    /// The IRI of a literal's datatype. A string has none, with or without a language.
    pub fn datatype(self) -> Option<&'a str> {
        match Spelling::of(self.0) {
            Spelling::Literal { datatype, .. } => datatype,
            _ => None,
        }
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}
