// The things around a node, as a tree whose nodes open.

/** @import { Entity, Labels } from "../replies.js" */
/** @import { Link } from "./links.js" */
import { address, record } from "../address.js";
import { get } from "../api.js";
import { button, fill, h } from "../dom.js";
import { section } from "../layout.js";
import { failureNotice } from "../notices.js";
import { figure } from "../numbers.js";
import { isLiteral, labelOf, termLink } from "../terms.js";
import { branch, nodeBox, refit, subtree, treeFigure } from "../tree/drawing.js";
import { linksOf } from "./links.js";

/** The most predicates drawn at one node, and the most neighbours for each. */
const [PREDICATES, NEIGHBOURS] = [8, 3];

/**
 * Many graphs state a link both ways. A link that only points back from the same things is left out.
 * @param {Link[]} links @param {string[]} trail The nodes on the way here, which are left out too.
 */
function drawn(links, trail) {
  const targets = new Set(links.flatMap(({ isForward, terms }) => (isForward ? terms : [])));
  return links
    .filter(({ isForward, terms }) => isForward || !terms.every((term) => targets.has(term)))
    .map((link) => {
      const things = link.terms.filter((term) => !isLiteral(term) && !trail.includes(term));
      const shown = things.slice(0, NEIGHBOURS);
      const rest = link.total - link.terms.length + things.length - shown.length;
      return { ...link, shown, rest };
    })
    .filter(({ shown }) => shown.length > 0)
    .slice(0, PREDICATES);
}

class Neighbourhood {
  problem = h("div");
  #open;
  #signal;

  /** @param {string[]} open The trails of the open nodes. @param {AbortSignal} signal */
  constructor(open, signal) {
    this.#open = new Set(open);
    this.#signal = signal;
  }

  /** @param {Entity} entity @param {Link[]} links @param {string[]} trail From the root to this entity. */
  branches({ term, labels }, links, trail) {
    return drawn(links, trail).map(({ name, isForward, shown, rest }) => {
      const ends = shown.map((end) => this.#neighbour(end, labels, [...trail, end]));
      const text = `and ${figure(rest)} more`;
      const href = trail.length > 1 ? address("entity", { term }) : undefined;
      const stack = h(
        "div",
        "stack",
        ends,
        rest > 0 && h(href ? "a" : "span", { href, class: "rest" }, text),
      );
      return branch(name(), isForward, stack);
    });
  }

  /** @param {string} term @param {Labels} labels @param {string[]} trail */
  #neighbour(term, labels, trail) {
    const key = trail.slice(1).join(" ");
    const name = `Neighbours of ${labelOf(term, labels)}`;
    const toggle = button({ class: "toggle", "aria-label": name }, null, async () => {
      if (!this.#open.delete(key)) this.#open.add(key);
      record({ open: [...this.#open] }, "replace");
      // The tree moves to make room, and the page moves with it to keep the button in its place.
      const { top } = toggle.getBoundingClientRect();
      await update();
      refit();
      if (toggle.isConnected) scrollBy(0, toggle.getBoundingClientRect().top - top);
    });
    const box = nodeBox(term, false, termLink(term, labels), toggle);
    box.classList.add("openable");
    const element = subtree(box, []);
    const update = async () => {
      toggle.ariaExpanded = String(this.#open.has(key));
      const below = this.#open.has(key) ? await this.#below(term, trail) : null;
      element.children[1]?.remove();
      if (below && this.#open.has(key)) element.append(below);
    };
    update().then(() => this.#open.has(key) && refit());
    return element;
  }

  /** @param {string} term @param {string[]} trail */
  async #below(term, trail) {
    try {
      const entity = await get("entity", { term, limit: NEIGHBOURS + trail.length }, this.#signal);
      const branches = this.branches(entity, linksOf(entity), trail);
      fill(this.problem);
      return branches.length > 0
        ? h("ul", "branches", branches)
        : h("span", "rest", "nothing further");
    } catch (error) {
      fill(this.problem, failureNotice(error));
      return null;
    }
  }
}

/** @param {Entity} entity @param {Link[]} links @param {string[]} open @param {AbortSignal} signal */
export function neighbourhood(entity, links, open, signal) {
  const { term, labels } = entity;
  const around = new Neighbourhood(open, signal);
  const branches = around.branches(entity, links, [term]);
  if (branches.length === 0) return null;
  const root = nodeBox(term, true, h("strong", { dir: "auto" }, labelOf(term, labels)));
  const picture = h("div", "card neighbourhood", treeFigure(subtree(root, branches)));
  const hint = h("p", "quiet", "Press + to see what lies beyond a neighbour.");
  return section("Neighbourhood", hint, picture, around.problem);
}
