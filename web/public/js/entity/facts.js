// The edges of a node in both directions, paged by predicate.

/** @import { Entity, Labels } from "../replies.js" */
/** @import { Link } from "./links.js" */
import { get } from "../api.js";
import { h } from "../dom.js";
import { section } from "../layout.js";
import { pager } from "../loading.js";
import { figure } from "../numbers.js";
import { snippet } from "../snippet.js";
import {
  isBlank,
  isForeign,
  isLiteral,
  isNameless,
  namesakes,
  RDF_TYPE,
  showTerm,
} from "../terms.js";

const PAGE = 50;

/**
 * The reader's own language comes first. A thing without a name of its own is known only by its
 * facts, so they stand beside it.
 * @param {string} subject @param {string[]} terms @param {Labels} labels @param {AbortSignal} signal
 */
function items(subject, terms, labels, signal) {
  const ordered = terms.toSorted((a, b) => Number(isForeign(a)) - Number(isForeign(b)));
  const alike = namesakes(terms, labels);
  return ordered.map((term) => {
    const name = showTerm(term, labels);
    if (isLiteral(term)) return h("li", {}, name);
    if (isBlank(term) || isNameless(term, labels)) {
      return h(
        "li",
        "record",
        name,
        " ",
        snippet(term, signal, { known: [subject], hasLinks: true }),
      );
    }
    const hint = alike.has(term) && [" ", snippet(term, signal, { known: [subject], most: 2 })];
    return h("li", "thing", name, hint);
  });
}

/** @param {Entity} entity @param {Link} link @param {AbortSignal} signal */
function values({ term, labels }, { predicate, isForward, terms, total, next }, signal) {
  const list = h("ul", {}, items(term, terms, labels, signal));
  const direction = isForward ? "outgoing" : "incoming";
  const more = pager(`Show more (${figure(total)} in all)`, next, async (after) => {
    const page = await get("entity", { term, direction, predicate, after, limit: PAGE }, signal);
    const [group] = page[direction];
    list.append(...items(term, group?.terms ?? [], page.labels, signal));
    return group?.next ?? null;
  });
  return [list, more];
}

/** @param {Entity} entity @param {Link[]} links @param {AbortSignal} signal */
export function facts(entity, links, signal) {
  /** @param {Link} link */
  const row = (link) => {
    const arrow = !link.isForward && h("span", { "aria-hidden": "true" }, "← ");
    const name = h("dt", { title: link.predicate }, arrow, link.name());
    return h("div", {}, name, h("dd", {}, values(entity, link, signal)));
  };
  /** @param {string} title @param {Link[]} some */
  const list = (title, some) =>
    some.length > 0 && section(title, h("dl", "facts card", some.map(row)));
  const outgoing = links.filter(({ isForward }) => isForward);
  const incoming = links.filter(({ isForward }) => !isForward);
  const members = incoming.find(({ predicate }) => predicate === RDF_TYPE);
  const others = incoming.filter((link) => link !== members);
  return [
    members &&
      section(
        "Things of this kind",
        h("div", "facts card", h("div", "members", values(entity, members, signal))),
      ),
    list("Facts", outgoing),
    list("What points here", others),
  ];
}
