// The URL of a view is `#/VIEW?FIELDS`.

/** @typedef {Record<string, string | number | boolean | string[] | null | undefined>} Fields */
/** @typedef {(fields: URLSearchParams, signal: AbortSignal) => HTMLElement} View */

/** A query string, without the fields that are empty or off. @param {Fields} fields */
export function encode(fields) {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values].flat()) if (value) query.append(name, String(value));
  }
  return query.toString();
}

/** @param {string} view @param {Fields} [fields] */
export function address(view, fields = {}) {
  const query = encode(fields);
  return query ? `#/${view}?${query}` : `#/${view}`;
}

export function currentAddress() {
  const [, view, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return { view: view || "search", fields: new URLSearchParams(query) };
}

/** Shows another view. @param {string} target */
export function go(target) {
  location.hash = target;
}

/** Names the current entry of the history. */
export function entryKey() {
  if (!history.state) history.replaceState(Math.random(), "");
  return /** @type {number} */ (history.state);
}

/**
 * Notes in the URL a change that the view has made by itself.
 * @param {Fields} changes @param {"push" | "replace"} how Whether Back undoes it.
 */
export function record(changes, how) {
  const { view, fields } = currentAddress();
  const kept = Object.fromEntries([...fields.keys()].map((name) => [name, fields.getAll(name)]));
  const target = address(view, { ...kept, ...changes });
  if (target === location.hash) return;
  if (how === "push") history.pushState(Math.random(), "", target);
  else history.replaceState(history.state, "", target);
  dispatchEvent(new Event("recorded"));
}

/** @param {string} subject */
export function setTitle(subject) {
  document.title = subject ? `${subject} – Pathloom` : "Pathloom";
}
