//! Keywords as one phrase: to choose a node, or to complete a name.

use crate::mention::links_named;
use crate::names::{Seed, seed};
use crate::words::phrase::{Hit, Scope, hits};
use crate::words::query::Query;
use crate::{Context, cost};
use pathloom_outline::Nature;
use pathloom_store::{Result, TermId};

/// The texts that have all the words, best first, allowing for slips unless one matches exactly.
fn whole_query(
    context: &Context<'_>,
    text: &str,
    limit: usize,
    complete: bool,
) -> Result<Vec<Hit>> {
    let mut query = Query::parse(context, text, complete)?;
    let find = |query: &Query| match query.words.len() {
        0 => Ok(Vec::new()),
        words => hits(context, query, 0..words, Scope::good(limit)).map(|found| found.hits),
    };
    let found = find(&query)?;
    if !found.is_empty() {
        return Ok(found);
    }
    query.respace(context, |_| false)?;
    for word in query.words.iter_mut().filter(|word| word.text().chars().count() > 3) {
        word.allow_slips(context)?;
    }
    find(&query)
}

/// The nodes that `text` names, best first: the `entities` that bear the name, or else the
/// literals and IRIs that match.
pub fn find_nodes(
    context: &Context<'_>,
    text: &str,
    entities: bool,
    limit: usize,
) -> Result<Vec<TermId>> {
    let (mut nodes, hits) = (Vec::new(), whole_query(context, text, 2 * limit, false)?);
    let seeds = if entities {
        seed::seeds(context, &hits, false)?
    } else {
        let best =
            hits.iter().map(|hit| Ok(seed::seeds(context, &[*hit], false)?.into_iter().next()));
        let mut best: Vec<Seed> = best.filter_map(Result::transpose).collect::<Result<_>>()?;
        best.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        best
    };
    for node in seeds.iter().map(|seed| if entities { seed.node } else { seed.term() }) {
        nodes.extend((nodes.len() < limit && !nodes.contains(&node)).then_some(node));
    }
    Ok(nodes)
}

/// For each word of `text` that carries meaning, the predicates that it names.
pub fn find_predicates(context: &Context<'_>, text: &str) -> Result<Vec<Vec<TermId>>> {
    let query = Query::parse(context, text, false)?;
    let predicates = |links: Vec<_>| {
        links
            .into_iter()
            .map(|link: pathloom_outline::LinkId| context.outline[link].link.predicate)
            .collect()
    };
    Ok(links_named(context, &query).into_iter().map(predicates).collect())
}

/// Ways to finish `text`: the whole query, and the thing whose name ends it.
pub fn suggest(context: &Context<'_>, text: &str, limit: usize) -> Result<Vec<(String, TermId)>> {
    let starts = text.char_indices().filter(|&(at, c)| {
        !c.is_whitespace() && text[..at].chars().next_back().is_none_or(char::is_whitespace)
    });
    let starts: Vec<_> = starts.map(|(at, _)| at).collect();
    // The longest tail of the query that begins some name is the one being typed.
    for &start in &starts[starts.len().saturating_sub(8)..] {
        let query = Query::parse(context, &text[start..], true)?;
        let mut found = if query.words.is_empty() {
            Vec::new()
        } else {
            hits(context, &query, 0..query.words.len(), Scope::good(8 * limit))?.hits
        };
        if found.is_empty() && Some(&start) == starts.last() {
            found = whole_query(context, &text[start..], 8 * limit, true)?;
        }
        let mut seeds = Vec::new();
        for mut seed in seed::seeds(context, &found, true)? {
            // While a name is half typed, how well known it is says more than how much is missing.
            seed.cost +=
                5.0 * cost::obscurity(context.outline.prominence(context.graph, seed.node)?);
            seeds.extend(
                (seed.is_name && context.nature(seed.node)? == Nature::Thing).then_some(seed),
            );
        }
        seeds.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut suggestions: Vec<(String, TermId)> = Vec::new();
        for seed in seeds {
            // For an IRI this is its label, so a local name never stands in for a name.
            let name = context.labeler.label(seed.term(), &context.graph.term(seed.term())?)?;
            let whole = [&text[..start], &name].concat();
            if suggestions.iter().all(|(other, _)| !other.eq_ignore_ascii_case(&whole)) {
                suggestions.push((whole, seed.node));
            }
            if suggestions.len() >= limit {
                break;
            }
        }
        if !suggestions.is_empty() {
            suggestions.truncate(limit);
            return Ok(suggestions);
        }
    }
    Ok(Vec::new())
}
