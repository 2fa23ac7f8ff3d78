// The parts from which every view is laid out.

/** @import { Content } from "./dom.js" */
import { h } from "./dom.js";

/** @param {string} title @param {Content} [aside] What stands across from the title. */
export function headline(title, aside) {
  return h("header", "headline", h("h1", {}, title), aside);
}

/** @param {string} title @param {Content[]} content */
export function section(title, ...content) {
  return h("section", {}, h("h2", {}, title), ...content);
}

/** @typedef {{text: Content, href: string}} Choice */

/** @param {Choice} choice */
export function chip({ text, href }) {
  return h("li", {}, h("a", { class: "chip", href, dir: "auto" }, text));
}

/** @param {string} name @param {Choice[]} choices */
export function chips(name, choices) {
  return choices.length > 0 && h("ul", { class: "chips", "aria-label": name }, choices.map(chip));
}

/** @param {string} name @param {(Choice & {isCurrent: boolean})[]} choices */
export function tabs(name, choices) {
  const links = choices.map(({ text, href, isCurrent }) =>
    h("a", { href, "aria-current": isCurrent && "page" }, text),
  );
  return h("nav", { class: "tabs", "aria-label": name }, links);
}

/** @param {Content[]} headings @param {HTMLElement} body */
export function table(headings, body) {
  const cells = headings.map((heading) => h("th", { scope: "col" }, heading));
  return h("table", {}, h("thead", {}, h("tr", {}, cells)), body);
}

/** Lets wide content scroll sideways, by keyboard too. @param {string} name @param {Content} content */
export function scroller(name, content) {
  return h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": name }, content);
}
