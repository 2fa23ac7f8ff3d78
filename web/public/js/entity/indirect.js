// The facts that are read through helper nodes, and the edges for which they stand.

/** @import { Entity, Fact } from "../replies.js" */
/** @import { Link } from "./links.js" */
import { isLiteral } from "../terms.js";

/** Whether a fact is a link's own edge, or begins with it. @param {Fact} fact @param {Link} link */
export function startsWith({ path }, { predicate, isForward }) {
  return path.replace(/^\(+/, "").startsWith(isForward ? predicate : `^${predicate}`);
}

/**
 * Whether two relations lead to the same things. One thing, or a value, may be in both by chance.
 * @param {Fact} a @param {Fact} b
 */
function isSame(a, b) {
  const isShared = a.terms.every((term) => !isLiteral(term) && b.terms.includes(term));
  return a.total > 1 && a.total === b.total && isShared;
}

/**
 * Gives the facts that say more than the node's own edges, and the links that lead only to the
 * helper nodes behind them.
 * @param {Entity} entity @param {Link[]} links
 */
export function indirectFacts({ term, facts }, links) {
  const direct = facts.filter(({ predicate }) => predicate !== null);
  // The rows that happen to hold a value say nothing about it.
  const read = facts.filter((fact) => fact.predicate === null && !isLiteral(term));
  /** @param {Link} link */
  const isReadThrough = (link) =>
    read.some((fact) => startsWith(fact, link)) && !direct.some((fact) => startsWith(fact, link));
  return {
    indirect: read.filter((fact) => !direct.some((own) => isSame(fact, own))),
    helpers: links.filter(isReadThrough),
  };
}
