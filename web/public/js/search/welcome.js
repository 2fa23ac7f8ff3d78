// What stands below the empty search box.

import { address } from "../address.js";
import { getOverview } from "../api.js";
import { h } from "../dom.js";
import { emptyStoreNotice } from "../notices.js";
import { counted } from "../numbers.js";

/** @param {string[]} examples */
export function exampleSearches(examples) {
  const items = examples.map((q) =>
    h("li", {}, h("a", { class: "chip", href: address("search", { q }), dir: "auto" }, q)),
  );
  return items.length > 0 && h("ul", { class: "chips", "aria-label": "Example searches" }, items);
}

export async function welcome() {
  const { stats, examples } = await getOverview();
  if (stats.nodes === 0) return emptyStoreNotice();
  const overview = h("a", { href: address("overview") }, counted(stats.triples, "fact"));
  return h(
    "div",
    "welcome",
    examples.length > 0 && h("p", "quiet", "Try one of these"),
    exampleSearches(examples),
    h("p", "quiet extent", "This graph holds ", overview, "."),
  );
}
