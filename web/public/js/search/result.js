// One reading of the query, run in full: a table, and the other ways to read the words.

/** @import { Reading, Result } from "../replies.js" */
/** @import { Asked } from "./results.js" */
import { address } from "../address.js";
import { Failure, get } from "../api.js";
import { h, joined } from "../dom.js";
import { scroller, table } from "../layout.js";
import { pager } from "../loading.js";
import { figure } from "../numbers.js";
import { snippet } from "../snippet.js";
import { isLiteral, namesakes, showTerm } from "../terms.js";

/** The rows that "More rows" adds. */
const PAGE = 50;

/** Things of one name are told apart by their facts. @param {Result} page @param {AbortSignal} signal */
function rowsOf({ rows, labels }, signal) {
  const things = rows.flat().flatMap((term) => (term && !isLiteral(term) ? term : []));
  const alike = namesakes(things, labels);
  /** @param {string | null} term */
  const cell = (term) =>
    h("td", {}, term && [showTerm(term, labels), alike.has(term) && snippet(term, signal)]);
  return rows.map((row) => h("tr", {}, row.map(cell)));
}

/** @param {Result} result @param {Asked} asked @param {AbortSignal} signal */
function pagedTable(result, asked, signal) {
  const body = h("tbody", {}, rowsOf(result, signal));
  const more = pager(`More rows (${figure(result.total)} in all)`, result.next, async (after) => {
    const fields = { ...asked, after, rows: PAGE, limit: 1 };
    const { result: page } = await get("search", fields, signal).catch((error) => {
      if (error.kind !== "stale") throw error;
      throw new Failure("changed", "Search again to see the rows as they are now.");
    });
    if (!page) throw new Failure("timeout", "The next rows could not be read.");
    body.append(...rowsOf(page, signal));
    return page.next;
  });
  const headings = result.columns.map((name) => h("bdi", {}, name));
  return [scroller("Rows", table(headings, body)), more];
}

/** @param {Result} result */
function caveats({ sure, unhandled, unmatched, missing }) {
  const words = unmatched.map((word) => h("bdi", {}, `“${word}”`));
  const parts = [
    !sure && h("strong", "guess", "This is a guess"),
    words.length > 0 && h("span", {}, "Not used: ", joined(words, ", ")),
    unhandled && h("span", {}, "Search does not handle this form of question"),
    missing > 0 && h("span", {}, `Leaves out ${figure(missing)} with no value`),
  ];
  return parts.some(Boolean) && h("p", "caveats", parts);
}

/** @param {Reading[]} readings @param {Asked} asked */
export function otherReadings(readings, { q, complete }) {
  // An id names a reading of the same words only, so a half-typed word has to stay one.
  const items = readings.map(({ id, reading }) =>
    h("li", {}, h("a", { href: address("search", { q, complete, reading: id }) }, reading)),
  );
  const list = h("ul", { "aria-label": "Other readings" }, items);
  return items.length > 0 && h("div", "readings", h("p", "quiet", "Or read it as"), list);
}

/** @param {Result} result @param {Reading[]} readings @param {Asked} asked @param {AbortSignal} signal */
export function resultCard(result, readings, asked, signal) {
  const sparql = h("a", { href: address("sparql", { query: result.sparql }) }, "Open as SPARQL");
  return h(
    "section",
    { class: "result card", "aria-label": "Result" },
    h("h2", {}, result.reading),
    caveats(result),
    result.total > 0 ? pagedTable(result, asked, signal) : h("p", {}, "Nothing in the graph fits."),
    h("footer", {}, otherReadings(readings, asked), sparql),
  );
}
