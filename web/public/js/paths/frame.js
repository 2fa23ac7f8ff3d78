// What the views of paths share: their heading and tabs.

/** @import { Content } from "../dom.js" */
import { address } from "../address.js";
import { h } from "../dom.js";

/** @param {string} name @param {[text: string, href: string, isCurrent: boolean][]} choices */
export function tabs(name, choices) {
  const links = choices.map(([text, href, isCurrent]) =>
    h("a", { href, "aria-current": isCurrent && "page" }, text),
  );
  return h("nav", { class: "tabs", "aria-label": name }, links);
}

/** @param {"paths" | "pattern"} view @param {string} purpose @param {Content[]} content */
export function frame(view, purpose, ...content) {
  const ways = tabs("Ways to find paths", [
    ["By node", address("paths"), view === "paths"],
    ["By pattern", address("pattern"), view === "pattern"],
  ]);
  const heading = h("header", "headline", h("h1", {}, "Paths"), ways);
  return h("div", {}, heading, h("p", "lede", purpose), ...content);
}
