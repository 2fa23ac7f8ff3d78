// The edges of a node in one direction, paged by predicate.

/** @import { EdgeGroup, Entity, Labels } from "../replies.js" */
import { get } from "../api.js";
import { h } from "../dom.js";
import { pager } from "../loading.js";
import { figure } from "../numbers.js";
import { isForeign, isLiteral, isNameless, labelOf, showTerm } from "../terms.js";

const PAGE = 50;

/** The reader's own language comes first. @param {string[]} terms @param {Labels} labels */
function items(terms, labels) {
  const ordered = terms.toSorted((a, b) => Number(isForeign(a)) - Number(isForeign(b)));
  return ordered.map((term) => h("li", {}, showTerm(term, labels)));
}

/** @param {Entity} entity @param {"outgoing" | "incoming"} direction @param {AbortSignal} signal */
export function factList(entity, direction, signal) {
  /** @param {EdgeGroup} group */
  const row = ({ predicate, terms, total, next }) => {
    const list = h("ul", {}, items(terms, entity.labels));
    const more = pager(`Show more (${figure(total)} in all)`, next, async (after) => {
      const fields = { term: entity.term, direction, predicate, after, limit: PAGE };
      const page = await get("entity", fields, signal);
      const [group] = page[direction];
      list.append(...items(group?.terms ?? [], page.labels));
      return group?.next ?? null;
    });
    const name = labelOf(predicate, entity.labels);
    const arrow = direction === "incoming" && h("span", { "aria-hidden": "true" }, "← ");
    const term = h("dt", { title: predicate }, arrow, h("bdi", {}, name));
    return h("div", {}, term, h("dd", {}, list, more));
  };
  /** Values say most at a glance, and links to nameless things least. @param {EdgeGroup} group */
  const rank = ({ terms }) =>
    terms.every(isLiteral) ? 0 : terms.some((term) => isNameless(term, entity.labels)) ? 2 : 1;
  return h("dl", "facts card", entity[direction].toSorted((a, b) => rank(a) - rank(b)).map(row));
}
