// Requests to the server. URLs are relative, so the page works below any prefix of a proxy.

/** @import { Labels, Notes, Overview, Replies } from "./replies.js" */
/** @import { Fields } from "./address.js" */
import { encode } from "./address.js";
import { keepNotes, unnoted } from "./notes.js";

/** How long one overview serves the views that only borrow from it, in milliseconds. */
const OVERVIEW_LIFE = 30_000;

/** The most terms that the server takes in one request. */
const MOST_TERMS = 10_000;

/** A request that was refused, or that never reached the server. */
export class Failure extends Error {
  /** @param {string} kind @param {string} message */
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }

  /** @param {number} status @param {string} body */
  static ofReply(status, body) {
    try {
      const { kind, message } = JSON.parse(body).error;
      return new Failure(kind, message);
    } catch {
      return new Failure("http", `The server answered with status ${status}.`);
    }
  }

  static changed() {
    return new Failure("changed", "Search again to see the rows as they are now.");
  }

  static offline() {
    return new Failure("offline", "Check that Pathloom is still running, then try again.");
  }
}

/** @param {string} target @param {RequestInit} request */
export async function send(target, request) {
  const response = await fetch(target, request).catch(() => {
    request.signal?.throwIfAborted();
    throw Failure.offline();
  });
  if (!response.ok) throw Failure.ofReply(response.status, await response.text());
  return response;
}

/** @param {string} route @param {Fields} fields */
export function url(route, fields) {
  return `api/${route}?${encode({ ...fields, lang: navigator.language })}`;
}

/** @param {string[]} terms @param {AbortSignal | null} [signal] @returns {RequestInit} */
function posting(terms, signal) {
  const headers = { "Content-Type": "application/json" };
  return { method: "POST", headers, body: JSON.stringify(terms), signal };
}

/** A view stands without notes, so a failure leaves them out. @param {unknown} reply @param {string} version @param {AbortSignal | null} [signal] */
async function fetchNotes(reply, version, signal) {
  const terms = unnoted(reply, version).slice(0, MOST_TERMS);
  if (terms.length === 0) return;
  /** @type {Notes | null} */
  const found = await send(url("notes", {}), posting(terms, signal))
    .then((response) => response.json())
    .catch(() => null);
  keepNotes(found?.notes ?? {}, version);
}

/**
 * Never resolves once `signal` has aborted, which is what keeps a slow reply off a newer view.
 * @param {string} target @param {RequestInit} request @param {boolean} hasNotes
 */
async function json(target, request, hasNotes) {
  const response = await send(target, request);
  const [reply, version] = [await response.json(), response.headers.get("pathloom-store-version")];
  if (hasNotes) await fetchNotes(reply, version ?? "", request.signal);
  request.signal?.throwIfAborted();
  return reply;
}

/**
 * @template {keyof Replies} Route
 * @param {Route} route @param {Fields} fields @param {AbortSignal} [signal]
 * @returns {Promise<Replies[Route]>}
 */
export function get(route, fields, signal) {
  return json(url(route, fields), { signal }, route !== "suggest");
}

/** @param {string[]} terms @param {AbortSignal} signal @returns {Promise<Labels>} */
export async function getLabels(terms, signal) {
  if (terms.length === 0) return {};
  return (await json(url("labels", {}), posting(terms, signal), true)).labels;
}

/** @type {{reply: Promise<Overview>, until: number} | undefined} */
let kept;

/** A store that nothing has been loaded into may not exist yet. @param {Failure} error @returns {Overview} */
function emptyIfMissing(error) {
  if (error.kind !== "not_found") throw error;
  const stats = { triples: 0, nodes: 0, paths: 0, templates: 0, cells: 0, junctions: 0, bytes: 0 };
  return { stats, classes: [], predicates: [], examples: [], prefixes: {}, labels: {} };
}

/** The overview, which may be a little old. That of an empty store is never reused. */
export function getOverview() {
  if (!kept || kept.until < Date.now()) {
    kept = { reply: get("overview", {}).catch(emptyIfMissing), until: Date.now() + OVERVIEW_LIFE };
    kept.reply.then(({ stats }) => stats.nodes > 0 || forgetOverview(), forgetOverview);
  }
  return kept.reply;
}

export function forgetOverview() {
  kept = undefined;
}

/** Whether the server takes writes. */
export const takesWrites = get("server", {}).then(
  ({ writes }) => writes,
  () => false,
);

/**
 * Gives a source of signals, each of which aborts the one before and ends with `parent`.
 * @param {AbortSignal} parent
 */
export function latest(parent) {
  let current = new AbortController();
  parent.addEventListener("abort", () => current.abort());
  return () => {
    current.abort();
    current = new AbortController();
    if (parent.aborted) current.abort();
    return current.signal;
  };
}
