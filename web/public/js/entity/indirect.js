// The facts that are read through helper nodes, and the edges for which they stand.

/** @import { Entity, Fact } from "../replies.js" */
/** @import { Link } from "./links.js" */
import { noteOn } from "../notes.js";
import { isMain } from "../snippet.js";
import { isLiteral, RDF_TYPE } from "../terms.js";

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
  return (a.total > 1 || a.name.startsWith(b.name)) && a.total === b.total && isShared;
}

/** Whether a reader could not tell two relations apart. @param {Fact} a @param {Fact} b */
function isTwin(a, b) {
  return (
    a.name === b.name &&
    a.incoming === b.incoming &&
    a.total === b.total &&
    a.terms.join() === b.terms.join()
  );
}

/**
 * Gives the facts that have no row among the node's own edges, the links that lead only to helper
 * nodes, and of those the ones whose nodes have to be shown: where several each hold several
 * values, only they tell which belong together.
 * @param {Entity} entity @param {Link[]} links
 */
export function indirectFacts({ term, facts }, links) {
  const direct = facts.filter(({ predicate }) => predicate !== null);
  // The rows that happen to hold a value say nothing about it, but those that it belongs to do.
  const read = facts.filter(
    (fact) => fact.predicate === null && (fact.incoming || !isLiteral(term)),
  );
  /** @param {Link} link */
  const isReadThrough = (link) =>
    (read.some((fact) => startsWith(fact, link)) ||
      link.terms.every((own) => noteOn(own).helper)) &&
    !direct.some((fact) => startsWith(fact, link));
  const helpers = links.filter(isReadThrough);
  const records = helpers.filter(
    (link) =>
      link.total > 1 &&
      !isLiteral(term) &&
      read.filter((fact) => isMain(fact) && !fact.incoming && startsWith(fact, link)).length > 1,
  );
  const indirect = read.filter(
    (fact, at) =>
      !records.some((link) => startsWith(fact, link)) &&
      !direct.some((own) => isSame(fact, own)) &&
      !read.slice(0, at).some((own) => isTwin(fact, own)),
  );
  // A node with very many predicates has facts past the last of its links.
  const unlisted = direct.filter(
    (fact) => fact.predicate !== RDF_TYPE && !links.some((link) => startsWith(fact, link)),
  );
  return { indirect: [...indirect, ...unlisted], helpers, records };
}
