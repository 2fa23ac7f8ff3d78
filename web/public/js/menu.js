// A button that opens a list of choices.

/** @import { Content } from "./dom.js" */
import { button, h } from "./dom.js";

/** The room that an open list keeps from the window's edge, in pixels. */
const MARGIN = 8;

/**
 * @param {Content} name @param {string} title What the choices are.
 * @param {{text: Content, act: () => void}[]} choices @param {string} key
 */
export function menu(name, title, choices, key) {
  const buttons = choices.map(({ text, act }) => button({}, text, act));
  const list = h(
    "div",
    { class: "choices", role: "group", "aria-label": title, hidden: true },
    h("p", { class: "quiet", "aria-hidden": "true" }, title),
    buttons,
  );
  /** @param {boolean} isOpen */
  const open = (isOpen) => {
    list.hidden = !isOpen;
    opener.ariaExpanded = String(isOpen);
    list.style.translate = "";
    const { left, right } = list.getBoundingClientRect();
    const over = Math.min(right + MARGIN - document.body.clientWidth, left - MARGIN);
    if (isOpen && over > 0) list.style.translate = `${-over}px`;
  };
  const attributes = { class: "opener", "aria-expanded": "false", "data-key": key };
  const opener = button(attributes, name, () => open(opener.ariaExpanded !== "true"));
  const element = h("div", "menu", opener, list);
  // Some browsers give no focus to a button that is clicked, and the list would close first.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  element.addEventListener("focusout", ({ relatedTarget }) => {
    if (!(relatedTarget instanceof Node && element.contains(relatedTarget))) open(false);
  });
  element.addEventListener("keydown", (event) => {
    const stops = [opener, ...buttons];
    const at = stops.findIndex((stop) => stop.matches(":focus"));
    const move = { ArrowDown: 1, ArrowUp: -1, Escape: -at }[event.key];
    if (move === undefined) return;
    event.preventDefault();
    open(event.key !== "Escape");
    stops.at((at + move) % stops.length)?.focus();
  });
  return element;
}
