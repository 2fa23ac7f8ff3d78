// What the graph holds, at a glance.

/** @import { View } from "./address.js" */
/** @import { Labels, Overview, Stats, TermCount } from "./replies.js" */
import { setTitle } from "./address.js";
import { forgetOverview } from "./api.js";
import { h } from "./dom.js";
import { headline, section } from "./layout.js";
import { awaited, pager } from "./loading.js";
import { graphMap } from "./map/view.js";
import { unlessEmpty } from "./notices.js";
import { figure, size } from "./numbers.js";
import { templateRanking } from "./paths/templates.js";
import { ranking } from "./ranking.js";
import { termLink } from "./terms.js";

const FIRST = 12;

/** @param {Stats} stats */
function counts(stats) {
  const tiles = [
    ["Triples", figure(stats.triples), "single facts"],
    ["Nodes", figure(stats.nodes), "things and values"],
    ["Paths", figure(stats.paths), "chains of facts"],
    ["Templates", figure(stats.templates), "kinds of path"],
    ["Junctions", figure(stats.junctions), "where paths break"],
    ["Size", size(stats.bytes), `with ${figure(stats.cells)} cells`],
  ].map(([name, value, meaning]) =>
    h("div", "card", h("dt", {}, name), h("dd", "figure", value), h("dd", "quiet", meaning)),
  );
  return h("dl", "counts", tiles);
}

/** @param {TermCount[]} terms @param {Labels} labels */
function termRanking(terms, labels) {
  if (!terms[0]) return h("p", "card quiet", "This graph has none.");
  const list = ranking(terms[0].count);
  /** @param {TermCount[]} some */
  const add = (some) => {
    for (const { term, count } of some) list.add(termLink(term, labels), count);
    return null;
  };
  add(terms.slice(0, FIRST));
  const rest = terms.slice(FIRST);
  const more = pager(`Show ${rest.length} more`, rest.length > 0 ? rest : null, async (some) =>
    add(some),
  );
  return h("div", "card", list.element, more);
}

/** @param {Overview} overview @param {string | null} centre @param {AbortSignal} signal */
function report({ stats, classes, predicates, labels }, centre, signal) {
  const map = section(
    "Map",
    h(
      "p",
      "quiet",
      "The kinds of thing in this graph, and what joins them. Choose any name to search for it.",
    ),
    awaited(signal, () => graphMap(centre, signal)),
  );
  map.classList.add("map-section");
  const templates = awaited(signal, () => templateRanking(signal));
  const rankings = [
    section("Classes", h("p", "quiet", "Kinds of thing"), termRanking(classes, labels)),
    section("Predicates", h("p", "quiet", "Kinds of link"), termRanking(predicates, labels)),
    section("Commonest templates", h("p", "quiet", "Kinds of path"), templates),
  ];
  return [map, counts(stats), h("div", "columns thirds", rankings)];
}

/** @type {View} */
export function overviewView(fields, signal) {
  setTitle("Overview");
  forgetOverview();
  const content = awaited(signal, () =>
    unlessEmpty((overview) => report(overview, fields.get("kind"), signal)),
  );
  return h("div", {}, headline("Overview"), content);
}
