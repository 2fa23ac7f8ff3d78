// Asks the SPARQL endpoint. Rows come as TSV, which can be read in part and holds whole terms.

import { Failure, send } from "../api.js";

/** @typedef {{query: string, union: boolean}} Query `union` reads all graphs as one. */

/** @param {Query} query @param {string} mediaType @param {AbortSignal} signal */
export function post({ query, union }, mediaType, signal) {
  const body = new URLSearchParams({ query, "union-default-graph": String(union) });
  return send("sparql", { method: "POST", headers: { Accept: mediaType }, body, signal });
}

/**
 * Reads at most `most` rows, and then hangs up, which stops the query.
 * @param {Query} query @param {number} most @param {AbortSignal} signal
 */
export async function getRows(query, most, signal) {
  const { body } = await post(query, "text/tab-separated-values", signal);
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  /** @type {string[]} */
  const lines = [];
  let rest = "";
  while (reader && lines.length <= most + 1) {
    const { done, value } = await reader.read().catch(() => {
      throw new Failure("cut", "The result broke off. The query may need a LIMIT, or more time.");
    });
    if (done) break;
    const parts = value.split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop() ?? "";
    for (const line of parts) lines.push(line);
  }
  await reader?.cancel();
  signal.throwIfAborted();
  const [head = rest, ...rows] = lines;
  return {
    columns: head ? head.split("\t").map((name) => name.replace(/^\?/, "")) : [],
    rows: rows.slice(0, most).map((row) => row.split("\t")),
    isCut: rows.length > most,
  };
}
