// A line of an entity's facts, which tells it from others of its name or stands in for a name.

/** @import { EdgeGroup, Entity } from "./replies.js" */
import { get } from "./api.js";
import { fill, h, joined } from "./dom.js";
import { figure } from "./numbers.js";
import {
  isForeign,
  isLiteral,
  isNameless,
  isNaming,
  labelOf,
  RDF_TYPE,
  termLink,
} from "./terms.js";

const VALUES = 2;
/** A value longer than this is prose, and comes after the short ones. */
const SHORT = 40;
/** A link with such a name makes no sense with "of" after it. */
const VERBAL = /^(is|in|has) |(\b(as|at|by|for|from|in|of|on|to|with)|ed|\d)$/i;

/**
 * @typedef {object} Manner
 * @property {string[]} [known] Nodes that the reader already has in sight, and that are left out.
 * @property {number} [most] The most facts.
 * @property {boolean} [hasLinks] Whether things are links.
 */

/** @param {Entity} entity @param {Manner} manner */
function summary({ outgoing, incoming, labels }, { known = [], most = 5, hasLinks = false }) {
  /** @param {string} term */
  const isTelling = (term) =>
    !known.includes(term) && !isNameless(term, labels) && !isForeign(term);
  /** @param {string} term */
  const show = (term) =>
    hasLinks && !isLiteral(term) ? termLink(term, labels) : h("bdi", {}, labelOf(term, labels));
  /** @param {EdgeGroup} group @param {string} name */
  const fact = ({ predicate, terms, total }, name) => {
    const shown = terms.filter(isTelling);
    if (shown.length === 0 || predicate === RDF_TYPE || isNaming(predicate)) return [];
    const rest = total > terms.length && ` and ${figure(total - shown.length)} more`;
    const isProse = shown.some((term) => labelOf(term, labels).length > SHORT);
    const rank = shown.every(isLiteral) ? (isProse ? 3 : 0) : Math.min(total, 2);
    const values = joined(shown.map(show), ", ");
    return [{ rank, element: h("span", {}, h("bdi", "quiet", name), " ", values, rest) }];
  };
  const own = outgoing.flatMap((group) => fact(group, labelOf(group.predicate, labels)));
  const others = incoming.flatMap((group) => {
    const name = labelOf(group.predicate, labels);
    return fact(group, VERBAL.test(name) ? `← ${name}` : `${name} of`);
  });
  const facts = [...own.sort((a, b) => a.rank - b.rank), ...others].slice(0, most);
  return joined(
    facts.map(({ element }) => element),
    " · ",
  );
}

/**
 * It is fetched once it is in sight.
 * @param {string} term @param {AbortSignal} signal @param {Manner} [manner]
 */
export function snippet(term, signal, manner = {}) {
  const element = h("span", "snippet");
  const watcher = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    // The view stands without it, so a failure leaves the line empty.
    get("entity", { term, limit: VALUES }, signal).then(
      (entity) => fill(element, summary(entity, manner)),
      () => fill(element),
    );
  });
  watcher.observe(element);
  signal.addEventListener("abort", () => watcher.disconnect());
  return element;
}
