//! The lists of `fixtures/sample`, embedded for the demo.

use crate::lines::Text;
use crate::list::List;
use crate::source::{Kind, Source};

macro_rules! embed {
    ($($name:literal)*) => {
        [$(($name, include_bytes!(concat!(env!("PATHLOOM_DATA_FROM_SRC"), "/fixtures/sample/", $name)))),*]
    };
}

const FILES: [(&str, &[u8]); 13] = embed!(
    "movies.list" "actors.list" "actresses.list" "directors.list" "producers.list" "writers.list"
    "countries.list" "language.list" "genres.list" "keywords.list" "locations.list"
    "running-times.list" "plot.list"
);

pub(crate) fn sources() -> Vec<Source> {
    let source = |(name, bytes): (&str, &'static [u8])| {
        Some(Source {
            path: name.into(),
            kind: Kind::List(List::of_file(name)?),
            text: Text::new(bytes),
        })
    };
    FILES.into_iter().filter_map(source).collect()
}
