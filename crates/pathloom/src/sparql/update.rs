//! SPARQL 1.1 Update.

use super::text_query::TextQuery;
use crate::statements::Statement;
use crate::transaction::{IfMissing, Transaction};
use crate::{EditReport, Error, ErrorKind, Input, ReadOptions, Result, SparqlOptions, Store};
use pathloom_sparql::remote::{Client, Settings};
use pathloom_sparql::{Options, Target, Update};
use std::io::Cursor;

impl Store {
    /// Runs a SPARQL update. All its operations are one durable transaction.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// let update = "DELETE WHERE { ?film schema:keywords ?keyword }";
    /// assert!(store.update(update, &Default::default())?.removed > 0);
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn update(&self, text: &str, options: &SparqlOptions) -> Result<EditReport> {
        let prefixes = self.current()?.map(|snapshot| snapshot.graph.manifest.prefixes.clone());
        let update = Update::parse(text, &prefixes.unwrap_or_default(), options.base.as_deref())?;
        let turn = self.turn()?;
        let (allow_load, options, before) =
            (options.allow_load, options.start(), turn.before.clone());
        let text = TextQuery { snapshot: &before, deadline: options.deadline.clone() };
        let options = &Options { text: Some(&text), ..options };
        let if_missing = if update.brings_data() { IfMissing::Create } else { IfMissing::Fail };
        turn.transact(if_missing, |transaction| {
            update.run(&mut Updater { transaction, options, allow_load, blanks: None }, options)
        })
    }
}

struct Updater<'t, 'a> {
    transaction: &'t mut Transaction<'a>,
    options: &'t Options<'t>,
    allow_load: bool,
    /// The update's own number among the documents, and its blank nodes so far.
    blanks: Option<(u64, u64)>,
}

impl Updater<'_, '_> {
    /// The document, and how to read it.
    fn open(&self, url: &str) -> Result<(Input, ReadOptions)> {
        if !self.allow_load {
            return Err(Error::new(ErrorKind::Forbidden, format!("LOAD <{url}> is not allowed")));
        }
        if let Some(path) = url.strip_prefix("file://") {
            let path = percent_encoding::percent_decode_str(path.trim_start_matches("localhost"));
            let options = ReadOptions { base: Some(url.into()), ..ReadOptions::default() };
            return Ok((Input::path(&*path.decode_utf8_lossy()), options));
        }
        let settings = Settings {
            user_agent: self.options.user_agent.clone(),
            deadline: self.options.deadline.clone(),
            most_bytes: self.options.memory_limit as u64,
            is_service: false,
        };
        let client = Client::new(url, settings)?;
        let (address, document) = (client.address(), client.download());
        self.options.deadline.check()?;
        let document = document.map_err(|failure| {
            let cause = client.describe(&failure);
            Error::new(ErrorKind::Io, format!("LOAD <{address}> failed: {cause}"))
        })?;
        let vague = ["text/plain", "text/xml", "application/xml", "application/json"];
        let known = |name: &String| {
            !vague.contains(&name.as_str()) && name.parse::<pathloom_input::Format>().is_ok()
        };
        let options = ReadOptions {
            format: document.media_type.filter(known),
            encoding: document.charset,
            base: Some(document.url.clone()),
            ..ReadOptions::default()
        };
        let name = document.url.split('?').next().unwrap_or_default();
        Ok((Input::reader(name, Cursor::new(document.body)), options))
    }
}

impl Target for Updater<'_, '_> {
    fn snapshot(&self) -> &pathloom_store::Snapshot {
        self.transaction.graph()
    }

    fn apply(&mut self, remove: Vec<Statement>, add: Vec<Statement>) -> Result<()> {
        let steps =
            remove.chunks(1).map(|one| [one, &[]]).chain(add.chunks(1).map(|one| [&[], one]));
        for [remove, add] in steps {
            self.options.deadline.check()?;
            self.transaction.apply(remove, add)?;
        }
        Ok(())
    }

    fn load(&mut self, url: &str, graph: &str) -> Result<()> {
        let (input, options) = self.open(url)?;
        let graph = Some(graph.to_owned()).filter(|graph| !graph.is_empty());
        let options = ReadOptions { graph, ..options };
        let read = self.transaction.read([input], options.for_reader()?);
        self.options.deadline.check()?;
        self.apply(Vec::new(), read?)
    }

    fn fresh_blank(&mut self) -> String {
        let (document, count) = self.blanks.get_or_insert_with(|| {
            let documents = &mut self.transaction.graph_mut().manifest.documents;
            *documents += 1;
            (*documents - 1, 0)
        });
        *count += 1;
        format!("_:d{document}_{count}")
    }
}
