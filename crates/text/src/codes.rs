//! The codes by which graphs give languages, countries and states.

use crate::word_table::{Entry, Relation};
use crate::words::fold;
use foldhash::HashMap;
use std::sync::LazyLock;

/// Names and codes in everyday use that the standards lack.
const CUSTOMARY: &str = "country\tUnited Kingdom|Britain|Great Britain|British|UK\tUK GB GBR
country\tUnited States|America|American|USA|US|United States of America\tUS USA
country\tRussia\tRU RUS
country\tNetherlands|Holland|Dutch\tNL NLD";

/// Another way to write a language, a country or a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    /// A code or a name, folded.
    pub text: String,
    /// "language", "country" or "state".
    pub sort: &'static str,
}

static BY_NAME: LazyLock<HashMap<String, Vec<Code>>> = LazyLock::new(|| {
    let mut by_name = HashMap::<_, Vec<_>>::default();
    for line in include_str!("../data/codes.tsv").lines().chain(CUSTOMARY.lines()) {
        let mut fields = line.split('\t');
        let [sort, names, codes] = [(); 3].map(|()| fields.next().unwrap_or_default());
        let spellings = || names.split('|').chain(codes.split(' '));
        for name in names.split('|').map(fold) {
            let others = spellings().map(fold).filter(|text| *text != name);
            let others: Vec<_> = others.map(|text| Code { text, sort }).collect();
            by_name.entry(name).or_default().extend(others);
        }
    }
    by_name
});

/// The codes and other names of what a folded phrase names. "French" is a language, and France.
pub fn codes(phrase: &str) -> Vec<Code> {
    let mut found = BY_NAME.get(phrase).cloned().unwrap_or_default();
    for noun in Entry::find(phrase).into_iter().flat_map(|word| word.linked(Relation::Derived)) {
        let of_country = BY_NAME.get(noun.text()).into_iter().flatten();
        let before = found.len();
        found.extend(of_country.filter(|code| code.sort == "country").cloned());
        found.extend(
            (found.len() > before).then(|| Code { text: noun.text().into(), sort: "country" }),
        );
    }
    found.sort_by(|a, b| a.text.cmp(&b.text));
    found.dedup();
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_has_the_codes_of_its_language_and_its_country() {
        let french = codes("french");
        for (text, sort) in [("fr", "language"), ("fre", "language"), ("france", "country")] {
            assert!(french.contains(&Code { text: text.into(), sort }), "{text}");
        }
        assert!(codes("british").iter().any(|code| code.text == "uk"));
        assert_eq!(codes("river"), []);
    }
}
