// Names and orders the groups of a node's edges.

/** @import { Content } from "../dom.js" */
/** @import { EdgeGroup, Entity } from "../replies.js" */
import { h } from "../dom.js";
import { noteOn } from "../notes.js";
import { isLiteral, labelOf, namesakes, RDF_TYPE } from "../terms.js";

/** @typedef {EdgeGroup & {isForward: boolean, name: () => Content}} Link */

/** Values say most at a glance, and nameless things least. @param {EdgeGroup} group */
function rank({ terms }) {
  if (terms.every(isLiteral)) return 0;
  return terms.some((term) => noteOn(term).nameless) ? 2 : 1;
}

/**
 * A graph made from tables has many predicates of one name, such as a `country` for each table.
 * Those that point here are told apart by the class that they come from.
 * @param {Entity} entity @returns {Link[]}
 */
export function linksOf({ outgoing, incoming, labels }) {
  const alike = namesakes(
    incoming.map(({ predicate }) => predicate),
    labels,
  );
  /** @param {EdgeGroup} group @param {boolean} isForward */
  const link = (group, isForward) => {
    const { predicate, terms } = group;
    const name = () => [
      h("bdi", {}, labelOf(predicate, labels)),
      !isForward && alike.has(predicate) && h("bdi", "source", noteOn(terms[0] ?? "").kind),
    ];
    return { ...group, isForward, name };
  };
  // The heading has the classes.
  const own = outgoing.filter(({ predicate }) => predicate !== RDF_TYPE);
  const links = [...own.map((g) => link(g, true)), ...incoming.map((g) => link(g, false))];
  return links.sort((a, b) => rank(a) - rank(b));
}
