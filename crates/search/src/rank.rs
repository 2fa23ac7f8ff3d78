//! Ranks a query's readings of both forms, and lets the data confirm the likeliest.

use crate::feature::{Feature, Features};
use crate::mention::Mentions;
use crate::names::{self, Connector, Listing, Names};
use crate::reading::{Reader, Reading};
use crate::result::{self, Pattern, Select, Wording};
use crate::words::query::Words;
use crate::{Context, Table};
use pathloom_store::Result;
use std::cmp::Reverse;

/// So many readings are kept at each word of a query.
const WIDTH: usize = 64;
/// The most readings that the data is asked about, and the most runners-up.
const CONFIRMED: usize = 16;
pub(crate) const RUNNERS_UP: usize = 4;
/// The most work to confirm a reading, in rows read.
const CONFIRM_WORK: u64 = 150_000;
/// Names with so many edges between them are far apart. Three or more things between them get only
/// so much work to be listed.
const FAR: usize = 4;
const FAR_WORK: u64 = 20_000;
/// Up to so many rows are put in the order of their things' prominence.
const RANKED_ROWS: usize = 2000;

pub(crate) enum Form {
    Tree(Box<Reading>),
    Names(Names),
}

/// A confirmed reading of either form.
pub(crate) struct Candidate {
    pub(crate) form: Form,
    pub(crate) score: f32,
    /// Its score before the data was asked.
    pub(crate) promise: f32,
    pub(crate) sparql: String,
}

pub(crate) struct Search<'a, 'b> {
    pub(crate) context: &'a Context<'b>,
    pub(crate) mentions: &'a Mentions,
    pub(crate) reader: &'a Reader<'a, 'b>,
}

pub(crate) fn reading_id(sparql: &str) -> String {
    format!("{:08x}", crc32fast::hash(sparql.as_bytes()))
}

impl Candidate {
    pub(crate) fn id(&self) -> String {
        reading_id(&self.sparql)
    }

    pub(crate) fn used(&self) -> Words {
        match &self.form {
            Form::Tree(reading) => reading.used,
            Form::Names(names) => names.used,
        }
    }

    pub(crate) fn features(&self) -> &Features {
        match &self.form {
            Form::Tree(reading) => &reading.features,
            Form::Names(names) => &names.features,
        }
    }
}

impl Search<'_, '_> {
    /// The readings that are trees, best first, before the data is asked.
    pub(crate) fn trees(&self) -> Result<Vec<Reading>> {
        if self.mentions.is_one_name() { Ok(Vec::new()) } else { self.reader.readings(WIDTH) }
    }

    /// The tree with an id, however unlikely it is.
    pub(crate) fn find_tree(&self, trees: &[Reading], id: &str) -> Result<Option<Candidate>> {
        for tree in trees {
            let candidate = self.unconfirmed(tree)?;
            if candidate.id() == id {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// A tree as a candidate, without asking the data.
    pub(crate) fn unconfirmed(&self, tree: &Reading) -> Result<Candidate> {
        let sparql = Select::of(&Pattern::new(self.context, tree, &self.reader.ways)?)?.rows;
        let (form, score) = (Form::Tree(Box::new(tree.clone())), tree.score);
        Ok(Candidate { form, score, promise: score, sparql })
    }

    /// The words that carry meaning and that a candidate does not use.
    pub(crate) fn unused(&self, candidate: &Candidate) -> Words {
        match &candidate.form {
            Form::Tree(reading) => self.mentions.missed(reading.used, &reading.mentions()),
            Form::Names(names) => self.mentions.missed(names.used, &[]),
        }
    }

    /// The confirmed readings, best first. Asking the data only lowers a score, so the best
    /// unconfirmed reading is confirmed next, until it is `behind` the best confirmed one.
    pub(crate) fn rank(
        &self,
        trees: Vec<Reading>,
        limit: usize,
        behind: f32,
    ) -> Result<Vec<Candidate>> {
        let (context, mut connector) =
            (self.context, Connector::new(self.context, self.mentions, limit));
        let trees = trees.into_iter().map(|reading| (reading.score, Form::Tree(Box::new(reading))));
        let names = names::readings(context, self.mentions).into_iter();
        let names = names.filter(|names| names.phrases.len() == 1 || !self.mentions.is_one_name());
        let mut open: Vec<_> =
            trees.chain(names.map(|names| (names.promise, Form::Names(names)))).collect();
        open.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut ranked: Vec<Candidate> = Vec::new();
        for (promise, mut form) in open {
            let best = ranked.first().map_or(f32::NEG_INFINITY, |best| best.score);
            if promise < best - behind
                || promise < best
                    && ranked.len() >= if behind.is_finite() { 1 + RUNNERS_UP } else { CONFIRMED }
                || ranked.len() == 2 * CONFIRMED
            {
                break;
            }
            let sparql = match &mut form {
                Form::Tree(reading) => {
                    let select = Select::of(&Pattern::new(context, reading, &self.reader.ways)?)?;
                    if ranked.iter().any(|other| other.sparql == select.rows) {
                        continue;
                    }
                    let is_empty =
                        result::has_rows(context, &select.probe, CONFIRM_WORK)? == Some(false);
                    if is_empty && self.reader.needs_rows(reading) {
                        continue;
                    }
                    if is_empty {
                        self.reader.note_no_rows(reading);
                    }
                    if !is_empty && !reading.negated.is_empty() && self.excludes_nothing(reading)? {
                        reading.features.add(Feature::NegationOfNothing, 1.0);
                    }
                    select.rows
                }
                Form::Names(names) => {
                    connector.connect(names, promise < best + 1.0)?;
                    if names.trees.is_empty() {
                        continue;
                    }
                    self.list_within_means(names)?
                }
            };
            let mut candidate = Candidate { form, score: 0.0, promise, sparql };
            candidate.score = context.weights.score(candidate.features());
            if ranked.iter().all(|other| other.sparql != candidate.sparql) {
                ranked.insert(
                    ranked.partition_point(|other| other.score >= candidate.score),
                    candidate,
                );
            }
        }
        Ok(ranked)
    }

    /// The query for some names. All connections of a far form can take seconds to list.
    fn list_within_means(&self, names: &mut Names) -> Result<String> {
        let listing = Listing::of(self.context, self.mentions, names)?;
        let work = match listing.wording.columns.len() {
            _ if names.trees[0].edges.len() < FAR => None,
            ..2 => None,
            2 => Some(CONFIRM_WORK),
            _ => Some(FAR_WORK),
        };
        let Some(work) = work else { return Ok(listing.sparql) };
        if result::run(self.context, &listing.sparql, work, usize::MAX)?.is_some() {
            return Ok(listing.sparql);
        }
        (names.is_sample, names.is_truncated) = (true, true);
        Ok(Listing::of(self.context, self.mentions, names)?.sparql)
    }

    fn excludes_nothing(&self, reading: &Reading) -> Result<bool> {
        let affirmed = Reading { negated: Vec::new(), ..reading.clone() };
        let select = Select::of(&Pattern::new(self.context, &affirmed, &self.reader.ways)?)?;
        Ok(result::has_rows(self.context, &select.probe, CONFIRM_WORK)? == Some(false))
    }

    pub(crate) fn wording(&self, candidate: &Candidate) -> Result<Wording> {
        match &candidate.form {
            Form::Tree(reading) => {
                Wording::of(&Pattern::new(self.context, reading, &self.reader.ways)?)
            }
            Form::Names(names) => Ok(Listing::of(self.context, self.mentions, names)?.wording),
        }
    }

    /// A reading's rows. Unless it asks for an order, the better known things come first,
    /// and texts in other languages last.
    pub(crate) fn table(&self, candidate: &Candidate, work: u64) -> Result<Option<Table>> {
        self.table_by(candidate, &candidate.sparql, work)
    }

    /// The same by a query that may have filters and further columns.
    pub(crate) fn table_by(
        &self,
        candidate: &Candidate,
        sparql: &str,
        work: u64,
    ) -> Result<Option<Table>> {
        let (graph, outline) = (self.context.graph, self.context.outline);
        let Some(mut table) = result::run(self.context, sparql, work, usize::MAX)? else {
            return Ok(None);
        };
        let (listed, width) = match &candidate.form {
            Form::Tree(reading) if reading.order.is_some() || reading.is_yes_no => {
                return Ok(Some(table));
            }
            Form::Tree(reading) => (Vec::new(), reading.columns.len()),
            Form::Names(names) => {
                let listing = Listing::of(self.context, self.mentions, names)?;
                (listing.rows, listing.wording.columns.len())
            }
        };
        // A thing that the query gives is the least telling of its own answers.
        let given: Vec<_> = match &candidate.form {
            Form::Tree(reading) => reading
                .nodes
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != reading.focus)
                .flat_map(|(_, node)| &node.anchor)
                .flat_map(|anchor| anchor.terms.iter().take(100))
                .collect(),
            Form::Names(_) => Vec::new(),
        };
        let are_few = table.len() <= RANKED_ROWS;
        table.sort_by_key(|table, row| {
            let terms = || (0..width).map(|column| table.term(row, column));
            let place =
                listed.iter().position(|(_, known)| known.iter().copied().map(Some).eq(terms()));
            let (mut fame, mut is_foreign) = (0.0, false);
            for term in terms().flatten().filter(|_| are_few && place.is_none() && table.len() > 1)
            {
                match self.context.is_literal(term)? {
                    true => is_foreign |= self.context.labeler.is_foreign(&graph.term(term)?),
                    false => fame += outline.prominence(graph, term)?.ln_1p(),
                }
            }
            Ok((
                place.unwrap_or(usize::MAX),
                table.term(row, 0).is_some_and(|term| given.contains(&&term)),
                terms().filter(Option::is_none).count(),
                is_foreign,
                Reverse(fame.to_bits()),
            ))
        })?;
        Ok(Some(table))
    }
}
