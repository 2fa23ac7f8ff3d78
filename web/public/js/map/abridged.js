// A long list that shows its start, and the rest on request.

import { button, fill } from "../dom.js";
import { figure } from "../numbers.js";

/**
 * Fills `element` with the first items, and a button that adds the rest and focuses the first of them.
 * @template Item
 * @param {HTMLElement} element @param {Item[]} items @param {number} first
 * @param {(item: Item) => HTMLElement} show
 */
export function abridged(element, items, first, show) {
  // The button would take the room of the one item that it hides.
  const rest = items.length > first + 1 ? items.slice(first) : [];
  const more = button("plain", `${figure(rest.length)} more`, () => {
    const added = rest.map(show);
    more.replaceWith(...added);
    (added[0]?.querySelector("a") ?? added[0])?.focus();
  });
  fill(element, items.slice(0, items.length - rest.length).map(show), rest.length > 0 && more);
  return element;
}
