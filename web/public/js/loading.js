// Parts of a view that wait for the server.

/** @import { Content } from "./dom.js" */
import { button, fill, h } from "./dom.js";
import { failureNotice } from "./notices.js";

/** @type {Set<Promise<unknown>>} */
const pending = new Set();
/** The signal of the load that last began in each element. @type {WeakMap<Element, AbortSignal>} */
const owners = new WeakMap();

/** Resolves when no part is waiting. */
export async function settled() {
  while (pending.size > 0) await Promise.allSettled(pending);
}

/**
 * Fills `element` with what `make` gives, or with its failure. What is there stays until then,
 * and for good if `signal` aborts.
 * @param {HTMLElement} element @param {AbortSignal} signal @param {() => Promise<Content>} make
 */
export async function load(element, signal, make) {
  owners.set(element, signal);
  element.ariaBusy = "true";
  const work = make().catch((error) => failureNotice(error, () => load(element, signal, make)));
  pending.add(work);
  const content = await work;
  if (!signal.aborted) fill(element, content);
  if (owners.get(element) === signal) element.ariaBusy = null;
  pending.delete(work);
}

/** @param {AbortSignal} signal @param {() => Promise<Content>} make */
export function awaited(signal, make) {
  const element = h("div");
  load(element, signal, make);
  return element;
}

/**
 * A button that adds a page to a list, for as long as there is a cursor.
 * @template Cursor
 * @param {string} text @param {Cursor | null} first The cursor of the second page.
 * @param {(after: Cursor) => Promise<Cursor | null>} extend Adds a page, and gives the next cursor.
 */
export function pager(text, first, extend) {
  if (first === null) return null;
  /** @type {Cursor} */
  let after = first;
  let isBusy = false;
  const problem = h("div");
  const more = button("plain", text, async () => {
    if (isBusy) return;
    isBusy = true;
    try {
      const next = await extend(after);
      fill(problem);
      if (next === null) retire(more);
      else after = next;
    } catch (error) {
      fill(problem, failureNotice(error));
    }
    isBusy = false;
  });
  return h("div", { class: "pager", tabindex: -1 }, more, problem);
}

/** Removes a button, and leaves the keyboard's focus where it stood. @param {HTMLElement} element */
function retire(element) {
  if (element === document.activeElement) element.parentElement?.focus({ preventScroll: true });
  element.remove();
}
