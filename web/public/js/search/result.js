// One reading of the query, run in full: how it was read, its answer, and ways to steer it.

/** @import { Content } from "../dom.js" */
/** @import { Reading, Result, View } from "../replies.js" */
/** @import { Asked, Steer } from "./asked.js" */
import { address } from "../address.js";
import { url } from "../api.js";
import { h, joined } from "../dom.js";
import { menu } from "../menu.js";
import { counted, figure } from "../numbers.js";
import { labelOf, showTerm, textOf } from "../terms.js";
import { drawChart } from "./chart.js";
import { facetPanel } from "./facets.js";
import { partsLine } from "./parts.js";
import { rowTable } from "./rows.js";

/** A longer value is prose, and is not shown large. */
const LARGE = 60;
/** Nor is a value with a longer word, such as a web address. */
const LONG_WORD = /\S{32}/;

/**
 * What the parts of a result's card share.
 * @typedef {object} Shown
 * @property {Result} result
 * @property {View} view
 * @property {Reading[]} readings
 * @property {Asked} asked
 * @property {number} limit The most answers, on which the rows of names depend.
 * @property {Steer} steer
 * @property {AbortSignal} signal
 */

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

/** The one value that was asked for, with the things that it belongs to. @param {Result} result */
function oneValue({ rows, columns, labels }) {
  const [term, ...others] = rows[0] ?? [];
  const owners = others.flatMap((other, at) =>
    other ? h("span", {}, h("bdi", "quiet", columns[at + 1]), " ", showTerm(other, labels)) : [],
  );
  const label = term ? labelOf(term, labels) : "";
  const isProse = label.length > LARGE || LONG_WORD.test(label);
  const value = term ? showTerm(term, labels) : "The graph has no value for this.";
  // A long fraction is shown rounded.
  const exact = term && /^-?\d+\.\d{9,}$/.test(textOf(term)) && textOf(term);
  return [
    h("p", { class: term && !isProse ? "one-value" : "prose", title: exact || false }, value),
    owners.length > 0 && h("p", "owners", joined(owners, " · ")),
  ];
}

/** @param {Shown} shown */
function list(shown) {
  const { result, view, asked, steer } = shown;
  const { chart, facets, labels } = view;
  const columns = (facets?.columns ?? []).map(({ id, name }) => ({
    text: h("bdi", {}, name),
    act: () => steer({ column: [...asked.column, id] }, "columns"),
  }));
  const things =
    facets && facets.things < result.total && `, about ${counted(facets.things, "thing")}`;
  const tools = h(
    "div",
    "toolbar",
    h("p", "total", counted(result.total, "row"), things),
    columns.length > 0 && menu("Add a column", "Columns to add", columns, "columns"),
  );
  const rows = h(
    "div",
    "rows",
    chart && drawChart(chart, result.columns, labels),
    tools,
    rowTable(shown),
  );
  return h("div", "list", facets && facetPanel(facets, labels, asked, steer), rows);
}

/** @param {Shown} shown */
function footer({ result, readings, asked }) {
  const download = h("a", { href: url("search/table", asked), download: true }, "Download CSV");
  const sparql = h("a", { href: address("sparql", { query: result.sparql }) }, "Open as SPARQL");
  const links = h("div", "actions", result.total > 0 && download, sparql);
  return h("footer", {}, otherReadings(readings, asked), links);
}

/** @param {Shown} shown @param {Content} drawings What stands in for the rows of names. */
export function resultCard(shown, drawings) {
  const { result, view, asked, steer } = shown;
  const table = () =>
    h(
      "details",
      { class: "as-table", open: asked.sort !== null },
      h("summary", {}, `All ${figure(result.total)} as a table`),
      rowTable(shown),
    );
  const answer = () => {
    if (result.total === 0) return h("p", "prose", "Nothing in the graph fits.");
    if (view.form === "value") return oneValue(result);
    return view.form === "table" ? list(shown) : [drawings, result.total > 1 && table()].flat();
  };
  return h(
    "section",
    {
      class: `result card ${view.form}-form${result.sure ? "" : " unsure"}`,
      "aria-label": "Result",
    },
    partsLine(view, asked, steer),
    h("h2", {}, result.reading),
    caveats(result),
    answer(),
    footer(shown),
  );
}
