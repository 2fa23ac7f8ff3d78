// Names and orders the groups of a node's edges.

/** @import { Content } from "../dom.js" */
/** @import { EdgeGroup, Entity, Labels } from "../replies.js" */
import { h } from "../dom.js";
import { getKinds } from "../kinds.js";
import { isLiteral, isNameless, labelOf, namesakes, RDF_TYPE } from "../terms.js";

/** @typedef {EdgeGroup & {isForward: boolean, name: () => Content}} Link */

/** Values say most at a glance, and nameless things least. @param {EdgeGroup} group @param {Labels} labels */
function rank({ terms }, labels) {
  if (terms.every(isLiteral)) return 0;
  return terms.some((term) => isNameless(term, labels)) ? 2 : 1;
}

/**
 * A graph made from tables has many predicates of one name, such as a `country` for each table.
 * Those that point here are told apart by the class that they come from.
 * @param {Entity} entity @param {AbortSignal} signal @returns {Promise<Link[]>}
 */
export async function linksOf({ outgoing, incoming, labels }, signal) {
  const alike = namesakes(
    incoming.map(({ predicate }) => predicate),
    labels,
  );
  const sources = incoming.flatMap(
    ({ predicate, terms }) => (alike.has(predicate) && terms[0]) || [],
  );
  const kinds = await getKinds(sources, signal);
  /** @param {EdgeGroup} group @param {boolean} isForward */
  const link = (group, isForward) => {
    const { predicate, terms } = group;
    const name = () => [
      h("bdi", {}, labelOf(predicate, labels)),
      !isForward && alike.has(predicate) && h("bdi", "source", kinds(terms[0] ?? "")),
    ];
    return { ...group, isForward, name };
  };
  // The heading has the classes.
  const own = outgoing.filter(({ predicate }) => predicate !== RDF_TYPE);
  const links = [...own.map((g) => link(g, true)), ...incoming.map((g) => link(g, false))];
  return links.sort((a, b) => rank(a, labels) - rank(b, labels));
}
