// What decides a search's rows, as it stands in the URL and goes to the server.

/**
 * @typedef {object} Asked
 * @property {string} q
 * @property {boolean} complete Whether the last word may be half typed.
 * @property {string | null} reading The id of the reading to run, if not the likeliest.
 * @property {string[]} filter
 * @property {string[]} column The ids of the added columns.
 * @property {string | null} sort The place of the column to sort by.
 * @property {boolean} descending
 */

/**
 * Changes the search, and then gives the focus to the control with a `data-key`.
 * @typedef {(changes: Partial<Asked>, key: string) => void} Steer
 */

/** All that belongs to one reading of some words, and goes with it. */
export const UNSTEERED = { filter: [], column: [], sort: null, descending: false };

/** @param {string} q @param {boolean} complete @returns {Asked} */
export function plainly(q, complete) {
  return { q, complete, reading: null, ...UNSTEERED };
}

/** @param {URLSearchParams} fields @returns {Asked} */
export function askedIn(fields) {
  return {
    q: fields.get("q") ?? "",
    complete: fields.has("complete"),
    reading: fields.get("reading"),
    filter: fields.getAll("filter"),
    column: fields.getAll("column"),
    sort: fields.get("sort"),
    descending: fields.has("descending"),
  };
}

/** @param {Asked} asked */
export function isSteered({ reading, filter, column, sort }) {
  return reading !== null || sort !== null || filter.length + column.length > 0;
}
