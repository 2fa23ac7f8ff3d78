// Draws a tree as nested lists. The browser measures and wraps each label and the style sheet
// draws the edges, so nothing can overlap, and a screen reader hears the same tree.

/** @import { Content } from "../dom.js" */
import { h, spoken } from "../dom.js";
import { noteOn } from "../notes.js";
import { isLiteral } from "../terms.js";

/** From the roomiest to the narrowest. The first that fits is used, and the last always does. */
const LAYOUTS = ["across", "across tight", "across tight tightest", "down"];

class TreeFigure extends HTMLElement {
  connectedCallback() {
    this.fit();
  }

  fit() {
    for (const layout of LAYOUTS) {
      this.className = layout;
      if (this.scrollWidth <= this.clientWidth) return;
    }
  }
}

customElements.define("tree-figure", TreeFigure);

/** Lays out every tree again, after it or the window has changed. */
export function refit() {
  for (const tree of document.querySelectorAll("tree-figure")) {
    if (tree instanceof TreeFigure) tree.fit();
  }
}

addEventListener("resize", refit);

/** @param {HTMLElement} root */
export function treeFigure(root) {
  const element = new TreeFigure();
  element.append(root);
  return element;
}

/** @param {string} term @param {boolean} isStressed @param {Content[]} content */
export function nodeBox(term, isStressed, ...content) {
  const box = h("div", "node", ...content);
  box.classList.toggle("literal", isLiteral(term));
  box.classList.toggle("matched", isStressed);
  box.classList.toggle("joint", !isStressed && noteOn(term).nameless);
  return box;
}

/** @param {HTMLElement} node @param {HTMLElement[]} branches */
export function subtree(node, branches) {
  return h("div", "subtree", node, branches.length > 0 && h("ul", "branches", branches));
}

/**
 * @param {Content} name The edge's name.
 * @param {boolean} isForward Whether the edge points away from the root.
 * @param {HTMLElement} end What it leads to.
 */
export function branch(name, isForward, end) {
  const edge = h("span", "edge", h("bdi", {}, name, !isForward && spoken(" of")));
  return h("li", isForward ? "forward" : "backward", edge, end);
}
