// What the views of paths share: their heading and tabs.

/** @import { Content } from "../dom.js" */
import { address } from "../address.js";
import { h } from "../dom.js";
import { headline, tabs } from "../layout.js";

/** @param {"paths" | "pattern"} view @param {string} purpose @param {Content[]} content */
export function frame(view, purpose, ...content) {
  const ways = tabs("Ways to find paths", [
    { text: "By node", href: address("paths"), isCurrent: view === "paths" },
    { text: "By pattern", href: address("pattern"), isCurrent: view === "pattern" },
  ]);
  return h("div", {}, headline("Paths", ways), h("p", "lede", purpose), ...content);
}
