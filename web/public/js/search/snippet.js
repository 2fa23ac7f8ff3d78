// A line of an entity's facts, which tells it from others of its name.

/** @import { EdgeGroup, Entity } from "../replies.js" */
import { get } from "../api.js";
import { fill, h, joined } from "../dom.js";
import { figure } from "../numbers.js";
import { isForeign, isLiteral, isNameless, isNaming, labelOf, RDF_TYPE } from "../terms.js";

const FACTS = 5;
const VALUES = 2;
/** A value longer than this is prose, and comes after the short ones. */
const SHORT = 40;

/** @param {Entity} entity */
function summary({ outgoing, incoming, labels }) {
  /** @param {EdgeGroup} group @param {string} suffix */
  const fact = ({ predicate, terms, total }, suffix) => {
    const shown = terms.filter((term) => !isNameless(term, labels) && !isForeign(term));
    const text = shown.map((term) => labelOf(term, labels)).join(", ");
    if (!text || predicate === RDF_TYPE || isNaming(predicate)) return [];
    const rest = total > terms.length ? ` and ${figure(total - shown.length)} more` : "";
    const isValue = shown.every(isLiteral);
    const rank = isValue ? (text.length > SHORT ? 3 : 0) : Math.min(total, 2);
    return [{ name: labelOf(predicate, labels) + suffix, text: text + rest, rank }];
  };
  const facts = [
    ...outgoing.flatMap((group) => fact(group, "")).sort((a, b) => a.rank - b.rank),
    ...incoming.flatMap((group) => fact(group, " of")),
  ];
  const parts = facts
    .slice(0, FACTS)
    .map(({ name, text }) => h("span", {}, h("bdi", "quiet", name), " ", h("bdi", {}, text)));
  return joined(parts, " · ");
}

/** It is fetched once it is in sight. @param {string} term @param {AbortSignal} signal */
export function snippet(term, signal) {
  const element = h("p", "snippet");
  const watcher = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    // The answer stands without it, so a failure leaves the line empty.
    get("entity", { term, limit: VALUES }, signal).then(
      (entity) => fill(element, summary(entity)),
      () => fill(element),
    );
  });
  watcher.observe(element);
  signal.addEventListener("abort", () => watcher.disconnect());
  return element;
}
