// The things around a node, as a tree whose nodes open.

/** @import { Entity, Labels } from "../replies.js" */
import { address, record } from "../address.js";
import { get } from "../api.js";
import { button, fill, h } from "../dom.js";
import { section } from "../layout.js";
import { noteOn } from "../notes.js";
import { failureNotice } from "../notices.js";
import { figure } from "../numbers.js";
import { mainFacts } from "../snippet.js";
import { isLiteral, labelOf, termLink } from "../terms.js";
import { branch, nodeBox, refit, subtree, treeFigure } from "../tree/drawing.js";

/** The most relations drawn at one node, and the most neighbours for each. */
const [RELATIONS, NEIGHBOURS] = [8, 3];

/** @param {Entity} entity @param {string[]} trail The nodes on the way here, which are left out. */
function drawn(entity, trail) {
  const [seen, targets] = [new Set(trail), new Set()];
  return mainFacts(entity)
    .map((link) => {
      const things = link.terms.filter((term) => !isLiteral(term) && !noteOn(term).address);
      const fresh = things.filter((term) => !seen.has(term));
      const shown = fresh.slice(0, NEIGHBOURS);
      // Many graphs state a link both ways, and one of the two is enough.
      if (!link.incoming) for (const term of shown) targets.add(term);
      const isEcho = link.incoming && things.every((term) => targets.has(term));
      const rest = link.total - link.terms.length + fresh.length - shown.length;
      return { ...link, shown: isEcho ? [] : shown, rest };
    })
    .filter(({ shown }) => shown.length > 0)
    .slice(0, RELATIONS);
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

  /** @param {Entity} entity @param {string[]} trail From the root to this entity. */
  branches(entity, trail) {
    const { term, labels } = entity;
    return drawn(entity, trail).map(({ name, incoming, shown, rest }) => {
      const ends = shown.map((end) => this.#neighbour(end, labels, [...trail, end]));
      const text = `and ${figure(rest)} more`;
      const href = trail.length > 1 ? address("entity", { term }) : undefined;
      const stack = h(
        "div",
        "stack",
        ends,
        rest > 0 && h(href ? "a" : "span", { href, class: "rest" }, text),
      );
      return branch(h("bdi", {}, name), !incoming, stack);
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
      const branches = this.branches(entity, trail);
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

/** @param {Entity} entity @param {string[]} open @param {AbortSignal} signal */
export function neighbourhood(entity, open, signal) {
  const { term, labels } = entity;
  const around = new Neighbourhood(open, signal);
  const branches = around.branches(entity, [term]);
  if (branches.length === 0) return null;
  const root = nodeBox(term, true, h("strong", { dir: "auto" }, labelOf(term, labels)));
  const picture = h("div", "card neighbourhood", treeFigure(subtree(root, branches)));
  const hint = h("p", "quiet", "Press + to see what lies beyond a neighbour.");
  return section("Neighbourhood", hint, picture, around.problem);
}
