// Draws a path or a route: a tree without forks.

/** @import { Chain, Labels, Routes, Triple } from "../replies.js" */
import { h } from "../dom.js";
import { pager } from "../loading.js";
import { counted } from "../numbers.js";
import { isLiteral, labelOf, termLink } from "../terms.js";
import { branch, subtree, treeFigure } from "./drawing.js";

/**
 * @param {{nodes: string[], triples: Triple[]}} route @param {Labels} labels
 * @param {string[]} stressed The nodes that stand out.
 */
function drawRoute({ nodes, triples }, labels, stressed) {
  /** @param {string} term @param {number} at @returns {HTMLElement} */
  const from = (term, at) => {
    const node = h("div", "node", termLink(term, labels, labelOf(term, labels)));
    node.classList.toggle("literal", isLiteral(term));
    node.classList.toggle("matched", stressed.includes(term));
    const [triple, next] = [triples[at], nodes[at + 1]];
    if (!triple || !next) return subtree(node, []);
    const onward = branch(labelOf(triple[1], labels), triple[0] === term, from(next, at + 1));
    return subtree(node, [onward]);
  };
  return nodes[0] ? treeFigure(from(nodes[0], 0)) : null;
}

/** @param {Chain} path @param {Labels} labels @param {string[]} stressed */
export function drawPath({ nodes, predicates }, labels, stressed) {
  const triples = predicates.map((p, at) => /** @type {Triple} */ ([nodes[at], p, nodes[at + 1]]));
  return drawRoute({ nodes, triples }, labels, stressed);
}

/** @param {Routes} first @param {(after: string) => Promise<Routes>} getPage */
export function routeList(first, getPage) {
  const list = h("ol", "routes card");
  const cutShort = h("p", "quiet", "There may be more, but finding them would take too long.");
  /** @param {Routes} page */
  const add = ({ routes, labels, truncated, next }) => {
    for (const route of routes) {
      const ends = route.nodes.filter((_, at) => at === 0 || at === route.nodes.length - 1);
      const steps = h("span", "quiet", counted(route.triples.length, "step"));
      list.append(h("li", {}, steps, drawRoute(route, labels, ends)));
    }
    cutShort.hidden = !truncated || next !== null;
    return next;
  };
  const more = pager("More routes", add(first), async (after) => add(await getPage(after)));
  return [list, more, cutShort];
}
