//! Lists: one page, or with `--all` every page as one result.

use crate::context::Context;
use crate::names::Names;
use crate::output::{self, People};
use crate::spool::Spool;
use pathloom::{Labels, ListOptions, Prefixes, Result};
use serde::Serialize;
use std::io::{self, Write};

/// The items that `--all` holds at a time.
const PAGE: usize = 5000;

#[derive(clap::Args)]
pub(crate) struct Paging {
    /// The most to list
    #[arg(long, value_name = "N", default_value_t = 20)]
    limit: usize,
    /// Carry on from the cursor that the page before gave
    #[arg(long, value_name = "CURSOR")]
    pub(crate) after: Option<String>,
    /// List everything
    #[arg(long, conflicts_with = "limit")]
    pub(crate) all: bool,
}

/// A page of a list.
pub(crate) trait Listing: Serialize {
    /// The JSON member that holds the items.
    const ITEMS: &str;

    /// The items, their labels, and the cursor of the next page.
    fn parts(&self) -> (&[impl Serialize], &Labels, Option<&str>);

    /// Shows what comes before the items, on the first page.
    fn head(&self, _names: Names<'_>, _out: &mut People) -> io::Result<()> {
        Ok(())
    }

    /// Shows the items, which come after `shown` others.
    fn body(&self, shown: u64, names: Names<'_>, out: &mut People) -> io::Result<()>;

    /// What to say after the last of `shown` items.
    fn tally(&self, shown: u64) -> String;
}

/// Takes a list's pages in order.
pub(crate) type Pages<'a, L> = &'a mut dyn FnMut(L) -> Result<()>;

impl Paging {
    pub(crate) fn page_size(&self) -> usize {
        if self.all { PAGE } else { self.limit }
    }

    /// Prints the page or pages that `fetch` gives.
    pub(crate) fn print<L: Listing>(
        &self,
        context: &Context,
        prefixes: &Prefixes,
        fetch: impl Fn(&ListOptions) -> Result<L>,
    ) -> Result<()> {
        let mut page = ListOptions::default();
        (page.limit, page.after) = (self.page_size(), self.after.clone());
        self.print_pages(context, prefixes, |each| {
            loop {
                let list = fetch(&page)?;
                page.after = list.parts().2.map(str::to_owned);
                each(list)?;
                if !self.all || page.after.is_none() {
                    return Ok(());
                }
            }
        })
    }

    /// Prints as one result the pages that `produce` hands over.
    pub(crate) fn print_pages<L: Listing>(
        &self,
        context: &Context,
        prefixes: &Prefixes,
        produce: impl FnOnce(Pages<'_, L>) -> Result<()>,
    ) -> Result<()> {
        match (context.json, self.all) {
            (false, _) => for_people(prefixes, produce),
            (true, false) => produce(&mut |page| output::json(&page)),
            (true, true) => as_one_object(produce),
        }
    }
}

fn for_people<L: Listing>(
    prefixes: &Prefixes,
    produce: impl FnOnce(Pages<'_, L>) -> Result<()>,
) -> Result<()> {
    let (mut shown, mut last) = (0, None);
    produce(&mut |page| {
        let (items, labels, _) = page.parts();
        let names = Names { labels, prefixes };
        output::people(|out| {
            last.is_none().then(|| page.head(names, out)).transpose()?;
            page.body(shown, names, out)
        })?;
        shown += items.len() as u64;
        last = Some(page);
        Ok(())
    })?;
    let Some(last) = last else { return Ok(()) };
    output::people(|out| match last.parts().2 {
        Some(next) => writeln!(out, "{}. For more: --after {next}, or --all", last.tally(shown)),
        None => writeln!(out, "{}.", last.tally(shown)),
    })
}

/// Writes the items as they come, then the last page's other members, then all the labels.
fn as_one_object<L: Listing>(produce: impl FnOnce(Pages<'_, L>) -> Result<()>) -> Result<()> {
    let (mut out, mut spool, mut last, mut comma) = (output::data(), Spool::default(), None, "");
    produce(&mut |page| {
        if last.is_none() {
            write!(out, "{{\"{}\":[", L::ITEMS)?;
        }
        let (items, labels, _) = page.parts();
        for item in items {
            out.write_all(std::mem::replace(&mut comma, ",").as_bytes())?;
            serde_json::to_writer(&mut out, item).map_err(io::Error::from)?;
        }
        labels.iter().try_for_each(|(term, label)| spool.add(member(term, label)?))?;
        last = Some(page);
        Ok(())
    })?;
    write!(out, "],")?;
    let rest = serde_json::to_value(last).map_err(io::Error::from)?;
    for (name, value) in rest.as_object().into_iter().flatten() {
        if ![L::ITEMS, "labels"].contains(&name.as_str()) {
            write!(out, "{},", member(name, value)?)?;
        }
    }
    write!(out, "\"labels\":{{")?;
    for (index, label) in spool.into_sorted().enumerate() {
        write!(out, "{}{}", if index == 0 { "" } else { "," }, label?)?;
    }
    writeln!(out, "}}}}")?;
    Ok(out.flush()?)
}

fn member(name: &str, value: &impl Serialize) -> io::Result<String> {
    Ok(format!("{}:{}", serde_json::to_string(name)?, serde_json::to_string(value)?))
}
