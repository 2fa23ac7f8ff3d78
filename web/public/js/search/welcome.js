// What stands below the empty search box.

/** @import { Overview } from "../replies.js" */
import { address } from "../address.js";
import { h } from "../dom.js";
import { chips } from "../layout.js";
import { counted } from "../numbers.js";

/** @param {string[]} examples */
export function exampleSearches(examples) {
  const choices = examples.map((q) => ({ text: q, href: address("search", { q }) }));
  return chips("Example searches", choices);
}

/** @param {Overview} overview */
export function welcome({ stats, examples }) {
  const overview = h("a", { href: address("overview") }, counted(stats.triples, "fact"));
  return h(
    "div",
    "welcome",
    examples.length > 0 && h("p", "quiet", "Try one of these"),
    exampleSearches(examples),
    h("p", "quiet extent", "This graph holds ", overview, "."),
  );
}
