//! Everyday English words for kinds of things and for relations.
//!
//! People use them to say what they are after, in whichever form comes to mind. So they are poor
//! evidence of a name, and may stand for one another where a schema has chosen a different one.

use foldhash::HashMap;
use pathloom_text::english::stem;
use std::sync::LazyLock;

/// Each line holds words that schemas use for the same thing.
const RELATED: &str = "\
    kind sort type category genre class
    topic subject theme keyword tag describe
    description summary abstract plot synopsis comment definition
    date year
    begin start
    end finish
    founded established formed foundation
    location place located
    city town municipality settlement
    country nation
    state province region
    neighbour neighbor border adjacent
    population inhabitant resident
    height elevation altitude
    area size
    length duration runtime
    person human individual
    spouse wife husband married partner
    parent father mother
    child son daughter offspring
    sibling brother sister
    gender sex
    nationality citizenship citizen
    job occupation profession position
    company organisation organization firm business institution
    university college school
    team club
    employee staff worker
    boss manager supervisor
    customer client buyer
    supplier vendor seller
    product item goods
    order purchase invoice
    price cost fee
    prize award honour honor
    winner laureate recipient
    author writer creator
    actor actress star cast appear
    artist musician band performer
    film movie
    song track recording
    book novel publication
    paper article publication
    rating score
    image photo photograph picture
    website homepage url
    phone telephone
    disease illness disorder
    drug medicine medication";

/// Such words without a near twin.
const OTHERS: &str = "album call called contain data detail entity entry example fact feature \
    include information language list listed made main member mention name named number part people \
    play primary record release result role series show speak spoken term thing title word work";

/// The lines of [`RELATED`] that each stem is on.
static LINES: LazyLock<HashMap<String, Vec<&str>>> = LazyLock::new(|| {
    let mut lines: HashMap<_, Vec<_>> =
        OTHERS.split(' ').map(|word| (stem(word), Vec::new())).collect();
    for line in RELATED.lines() {
        line.split_whitespace().for_each(|word| lines.entry(stem(word)).or_default().push(line));
    }
    lines
});

/// Whether the word is more likely to say what sort of thing is wanted than to be a name.
pub(crate) fn is_generic(word: &str) -> bool {
    LINES.contains_key(&stem(word))
}

/// The words that a schema may have in place of this one.
pub(crate) fn related(word: &str) -> impl Iterator<Item = &'static str> {
    LINES.get(&stem(word)).into_iter().flatten().flat_map(|line| line.split_whitespace())
}

/// Whether a request may open with the word, as in "show me" and "list all".
pub(crate) fn opens_request(word: &str) -> bool {
    matches!(word, "find" | "get" | "give" | "list" | "name" | "show" | "tell")
}
