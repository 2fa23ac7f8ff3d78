// What the server knows of terms beside their labels. A reply is handed on only once the notes on
// its terms are here, so views read them without waiting.

/** @import { Note } from "./replies.js" */

/** @type {Map<string, Note & {version: string}>} */
const known = new Map();
/** @type {Note} */
const BLANK = { kind: null, nameless: false, naming: false, helper: false, address: false };

/** @param {string} term @returns {Note} */
export function noteOn(term) {
  return known.get(term) ?? BLANK;
}

/** @param {Record<string, Note>} notes @param {string} version */
export function keepNotes(notes, version) {
  for (const [term, note] of Object.entries(notes)) known.set(term, { ...note, version });
}

/** The terms under every `labels` of a reply. @param {unknown} reply @returns {string[]} */
function labelled(reply) {
  if (typeof reply !== "object" || reply === null) return [];
  return Object.entries(reply).flatMap(([name, value]) =>
    name === "labels" ? Object.keys(value) : labelled(value),
  );
}

/** The nodes of a reply that have no note from its version of the store. @param {unknown} reply @param {string} version */
export function unnoted(reply, version) {
  const nodes = new Set(labelled(reply).filter((term) => /^(<|_:)/.test(term)));
  return [...nodes].filter((term) => known.get(term)?.version !== version);
}
