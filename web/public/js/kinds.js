// Finds what kind of thing each entity of a result is, with one query for all of them.

import { getOverview } from "./api.js";
import { getRows } from "./sparql/protocol.js";
import { labelOf } from "./terms.js";
import { refit } from "./tree/drawing.js";

/** Answers wait no longer than this for their captions, in milliseconds. */
const PATIENCE = 100;
const MOST_ROWS = 5000;

/** @param {string[]} iris @param {AbortSignal} signal */
async function ask(iris, signal) {
  const query = `SELECT ?thing ?class { VALUES ?thing { ${iris.join(" ")} } ?thing a ?class }`;
  const [{ rows }, { classes, labels }] = await Promise.all([
    getRows({ query, union: true }, MOST_ROWS, signal),
    getOverview(),
  ]);
  // The smallest class says most, and the overview lists the largest first.
  const ranks = new Map(classes.map(({ term }, rank) => [term, rank]));
  const ranked = rows.map(([thing = "", kind = ""]) => ({
    thing,
    kind,
    rank: ranks.get(kind) ?? -1,
  }));
  const known = ranked.filter(({ rank }) => rank >= 0).sort((a, b) => a.rank - b.rank);
  return new Map(known.map(({ thing, kind }) => [thing, labelOf(kind, labels)]));
}

/** @typedef {(term: string, fallback?: string) => Text} Kinds Gives the label of a term's class. */

/**
 * Labels that come late are written into the text that was handed out. An answer is whole without
 * them, so a failure leaves the fallbacks.
 * @param {string[]} entities @param {AbortSignal} signal @returns {Promise<Kinds>}
 */
export async function getKinds(entities, signal) {
  const iris = [...new Set(entities)].filter((term) => term.startsWith("<"));
  /** @type {Map<string, string>} */
  let known = new Map();
  /** @type {[string, Text][]} */
  const handedOut = [];
  /** @param {Map<string, string>} found */
  const arrive = (found) => {
    known = found;
    for (const [term, text] of handedOut) text.data = known.get(term) ?? text.data;
    if (handedOut.length > 0) refit();
  };
  const arrival = iris.length > 0 && ask(iris, signal).then(arrive, () => null);
  await Promise.race([arrival, new Promise((resolve) => setTimeout(resolve, PATIENCE))]);
  return (term, fallback = "") => {
    const text = new Text(known.get(term) ?? fallback);
    handedOut.push([term, text]);
    return text;
  };
}
