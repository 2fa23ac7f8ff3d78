// Finds what kind of thing each entity of a result is, with one query for all of them.

import { getOverview } from "../api.js";
import { getRows } from "../sparql/protocol.js";
import { labelOf } from "../terms.js";

/** Answers wait no longer than this for their captions, in milliseconds. */
const PATIENCE = 400;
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

/**
 * The label of each entity's class. An answer is whole without them, so a failure gives none.
 * @param {string[]} entities @param {AbortSignal} signal @returns {Promise<Map<string, string>>}
 */
export async function getKinds(entities, signal) {
  const iris = [...new Set(entities)].filter((term) => term.startsWith("<"));
  if (iris.length === 0) return new Map();
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE, new Map()));
  return Promise.race([ask(iris, signal).catch(() => new Map()), late]);
}
