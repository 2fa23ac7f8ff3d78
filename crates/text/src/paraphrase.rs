//! Other ways to say a noun that is too rare for the table of words, or a phrase.

/// Sorted lines of a phrase, its synonyms and its broader terms.
const LINES: &str = include_str!("../data/paraphrases.tsv");

/// One or more words that say what a phrase says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paraphrase {
    /// The words, which are all in the table.
    pub text: &'static str,
    /// It says less: "driver" for "chauffeur".
    pub is_broader: bool,
}

/// The paraphrases of a folded phrase, which may be in the plural.
pub fn paraphrases(phrase: &str) -> Vec<Paraphrase> {
    let singular = |(ending, replaced)| fields(&[phrase.strip_suffix(ending)?, replaced].concat());
    let found = [("", ""), ("s", ""), ("es", ""), ("ies", "y")].into_iter().find_map(singular);
    let lists = found.into_iter().flat_map(|fields| fields.split('\t').zip([false, true]));
    let all = lists.flat_map(|(list, is_broader)| {
        list.split_terminator('|').map(move |text| Paraphrase { text, is_broader })
    });
    all.collect()
}

/// The rest of a phrase's line, by binary search over the bytes.
fn fields(phrase: &str) -> Option<&'static str> {
    let mut lines = LINES;
    while !lines.is_empty() {
        let start = lines[..lines.len() / 2].rfind('\n').map_or(0, |end| end + 1);
        let (line, later) = lines[start..].split_once('\n')?;
        let (own, fields) = line.split_once('\t')?;
        lines = match phrase.cmp(own) {
            std::cmp::Ordering::Less => &lines[..start],
            std::cmp::Ordering::Equal => return Some(fields),
            std::cmp::Ordering::Greater => later,
        };
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_found() {
        for (phrase, rest) in LINES.lines().filter_map(|line| line.split_once('\t')) {
            assert_eq!(fields(phrase), Some(rest), "{phrase}");
        }
    }

    #[test]
    fn a_plural_has_the_paraphrases_of_its_singular() {
        let first_name = Paraphrase { text: "first name", is_broader: false };
        assert_eq!(paraphrases("forenames")[0], first_name);
        assert_eq!(paraphrases("chauffeur"), [Paraphrase { text: "driver", is_broader: true }]);
        assert_eq!(paraphrases("zürich"), []);
    }
}
