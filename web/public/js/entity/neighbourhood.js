// The things around a node, as a tree whose nodes open.

/** @import { Entity, Labels } from "../replies.js" */
import { address, record } from "../address.js";
import { get } from "../api.js";
import { button, fill, h, section } from "../dom.js";
import { failureNotice } from "../notices.js";
import { figure } from "../numbers.js";
import { isLiteral, labelOf, RDF_TYPE, termLink } from "../terms.js";
import { branch, refit, subtree, treeFigure } from "../tree/drawing.js";

/** The most predicates drawn at one node, and the most neighbours for each. */
const [PREDICATES, NEIGHBOURS] = [8, 3];

/** @param {Entity} entity @param {string[]} trail The nodes on the way here, which are left out. */
function links({ outgoing, incoming }, trail) {
  return [
    ...outgoing
      .map((group) => ({ ...group, isForward: true }))
      .filter((g) => g.predicate !== RDF_TYPE),
    ...incoming.map((group) => ({ ...group, isForward: false })),
  ]
    .map((group) => {
      const things = group.terms.filter((term) => !isLiteral(term) && !trail.includes(term));
      const shown = things.slice(0, NEIGHBOURS);
      return {
        ...group,
        shown,
        rest: group.total - group.terms.length + things.length - shown.length,
      };
    })
    .filter(({ shown }) => shown.length > 0);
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
    return links(entity, trail)
      .slice(0, PREDICATES)
      .map(({ predicate, isForward, shown, rest }) => {
        const ends = shown.map((end) => this.#neighbour(end, labels, [...trail, end]));
        const text = `and ${figure(rest)} more`;
        const href = trail.length > 1 ? address("entity", { term }) : undefined;
        const stack = h(
          "div",
          "stack",
          ends,
          rest > 0 && h(href ? "a" : "span", { href, class: "rest" }, text),
        );
        return branch(labelOf(predicate, labels), isForward, stack);
      });
  }

  /** @param {string} term @param {Labels} labels @param {string[]} trail */
  #neighbour(term, labels, trail) {
    const key = trail.slice(1).join(" ");
    const name = `Neighbours of ${labelOf(term, labels)}`;
    const toggle = button({ class: "toggle", "aria-label": name }, null, () => {
      if (!this.#open.delete(key)) this.#open.add(key);
      record({ open: [...this.#open] }, "replace");
      update().then(refit);
    });
    const element = subtree(h("div", "node openable", termLink(term, labels), toggle), []);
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
  const around = new Neighbourhood(open, signal);
  const branches = around.branches(entity, [entity.term]);
  if (branches.length === 0) return null;
  const root = h(
    "div",
    "node matched",
    h("strong", { dir: "auto" }, labelOf(entity.term, entity.labels)),
  );
  const picture = h("div", "card neighbourhood", treeFigure(subtree(root, branches)));
  return section("Neighbourhood", picture, around.problem);
}
