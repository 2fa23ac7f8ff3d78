// A line of an entity's facts, which tells it from others of its name or stands in for a name.

/** @import { Entity, Fact } from "./replies.js" */
import { get } from "./api.js";
import { fill, h, joined } from "./dom.js";
import { noteOn } from "./notes.js";
import { figure } from "./numbers.js";
import { isForeign, isLiteral, isTemporal, labelOf, termLink } from "./terms.js";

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

/** @param {Fact} fact */
export function factName({ name, incoming }) {
  if (!incoming) return name;
  return VERBAL.test(name) ? `← ${name}` : `${name} of`;
}

/** @param {string} term */
function isTelling(term) {
  return !noteOn(term).nameless && !isForeign(term);
}

/** Whether a fact is one that a reader looks for. @param {Fact} fact */
export function isMain({ bookkeeping, naming, identifier, qualifier }) {
  return !(bookkeeping || naming || identifier || qualifier);
}

/**
 * An entity's main facts. Those that say most at a glance come first: dates, single things, short
 * values, lists of things, what points here, prose, and addresses.
 * @param {Entity} entity
 */
export function mainFacts({ facts, labels }) {
  /** @param {Fact} fact */
  const rank = ({ terms, total, incoming, predicate }) => {
    if (terms.every((term) => noteOn(term).address || /^https?:/.test(labelOf(term, labels))))
      return 4.5;
    if (terms.some((term) => isLiteral(term) && labelOf(term, labels).length > SHORT)) return 4;
    if (incoming || (predicate === null && total > 1)) return 3;
    const kind = terms.every(isLiteral) ? (terms.every(isTemporal) ? 0 : 1.2) : Math.min(total, 2);
    return kind + (predicate === null ? 1.1 : 0);
  };
  const main = facts.filter((fact) => isMain(fact) && fact.terms.some(isTelling));
  /** @param {Fact} a @param {Fact} b */
  const isSame = (a, b) => a.total === b.total && a.terms.join() === b.terms.join();
  /** @param {Fact} fact */
  const isRepeated = (fact) =>
    fact.predicate === null &&
    main.some((own, at) => (own.predicate || at < main.indexOf(fact)) && isSame(own, fact));
  /** What no other node has comes last. @param {Fact} fact */
  const tier = (fact) => rank(fact) + (fact.holders > 1 ? 0 : 5);
  /** @param {Fact} fact */
  const weight = ({ incoming, total, holders }) => (incoming ? -1 / total : holders);
  return main
    .filter((fact) => !isRepeated(fact))
    .sort((a, b) => tier(a) - tier(b) || weight(b) - weight(a));
}

/** @param {Entity} entity @param {Manner} manner */
function summary(entity, { known = [], most = 5, hasLinks = false }) {
  const { labels } = entity;
  /** @param {string} term */
  const show = (term) =>
    hasLinks && !isLiteral(term) ? termLink(term, labels) : h("bdi", {}, labelOf(term, labels));
  const facts = mainFacts(entity).flatMap((fact) => {
    const shown = fact.terms.filter((term) => isTelling(term) && !known.includes(term));
    const rest = fact.total > fact.terms.length && ` and ${figure(fact.total - shown.length)} more`;
    const name = h("bdi", "quiet", factName(fact));
    return shown.length > 0 ? h("span", {}, name, " ", joined(shown.map(show), ", "), rest) : [];
  });
  return joined(facts.slice(0, most), " · ");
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
