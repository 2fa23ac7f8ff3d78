// Draws a path or a route: a tree without forks.

/** @import { Chain, Labels, Route, Triple } from "../replies.js" */
import { isLiteral, labelOf, termLink } from "../terms.js";
import { branch, nodeBox, subtree, treeFigure } from "./drawing.js";

/**
 * @param {Route} route @param {Labels} labels
 * @param {string[]} stressed The nodes that stand out.
 */
export function drawRoute({ nodes, triples }, labels, stressed) {
  /** @param {string} term @param {number} at @returns {HTMLElement} */
  const from = (term, at) => {
    const name = termLink(term, labels, isLiteral(term) ? labelOf(term, labels) : undefined);
    const node = nodeBox(term, stressed.includes(term), name);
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
