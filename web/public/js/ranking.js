// A list of names with their counts, each with a bar.

import { h } from "./dom.js";
import { figure } from "./numbers.js";

/** @param {number} largest The count that fills a bar. */
export function ranking(largest) {
  const element = h("ol", "ranking");
  /** @param {HTMLElement} name @param {number} count */
  const add = (name, count) => {
    const bar = h("meter", { value: count, max: largest, "aria-hidden": "true" });
    element.append(h("li", {}, name, h("span", "count", figure(count)), bar));
  };
  return { element, add };
}
