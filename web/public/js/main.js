// Shows the view that the URL names.

/** @import { View } from "./address.js" */
import { address, currentAddress, entryKey, go, setTitle } from "./address.js";
import { latest, takesWrites } from "./api.js";
import { h } from "./dom.js";
import { headline } from "./layout.js";
import { load, settled } from "./loading.js";
import { searchView } from "./search/view.js";
import { acceptDrops } from "./upload/drops.js";

/** Search comes with the page; the rest come when they are first used. */
const VIEWS = new Map([
  ["search", async () => searchView],
  ["entity", async () => (await import("./entity/view.js")).entityView],
  ["paths", async () => (await import("./paths/view.js")).pathsView],
  ["path", async () => (await import("./paths/detail.js")).pathView],
  ["pattern", async () => (await import("./paths/pattern.js")).patternView],
  ["sparql", async () => (await import("./sparql/view.js")).sparqlView],
  ["overview", async () => (await import("./overview.js")).overviewView],
  ["load", async () => (await import("./upload/view.js")).loadView],
]);

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const tabs = [...document.querySelectorAll("a")].filter((link) => link.dataset.views);
const nextSignal = latest(new AbortController().signal);
/** How far each entry of the history was scrolled. @type {Map<number, number>} */
const scrolls = new Map();
let shownKey = entryKey();

/** @type {View} */
function unknownView() {
  setTitle("No such page");
  const home = h("a", { href: address("search") }, "Go to the search");
  return h("div", {}, headline("There is no such page"), h("p", {}, home));
}

async function show() {
  scrolls.set(shownKey, scrollY);
  shownKey = entryKey();
  const [{ view, fields }, signal] = [currentAddress(), nextSignal()];
  for (const tab of tabs) {
    tab.ariaCurrent = tab.dataset.views?.split(" ").includes(view) ? "page" : null;
  }
  await load(main, signal, async () => {
    const make = (await VIEWS.get(view)?.()) ?? unknownView;
    signal.throwIfAborted();
    return make(fields, signal);
  });
  if (signal.aborted) return;
  scrollTo(0, 0);
  const start = /** @type {HTMLElement | null} */ (main.querySelector("[data-start]"));
  (start ?? main).focus({ preventScroll: true });
  const scrolled = scrolls.get(shownKey);
  await settled();
  if (scrolled && !signal.aborted) scrollTo(0, scrolled);
}

/** `/` goes to the search box from anywhere. @param {KeyboardEvent} event */
function onKey(event) {
  const isTyping = event.target instanceof Element && event.target.matches("input, textarea");
  if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  const box = main.querySelector("[role=search] input");
  if (!(box instanceof HTMLInputElement)) return go(address("search"));
  box.focus();
  box.select();
}

history.scrollRestoration = "manual";
addEventListener("hashchange", show);
addEventListener("recorded", () => {
  shownKey = entryKey();
});
addEventListener("keydown", onKey);
document.querySelector(".skip")?.addEventListener("click", () => main.focus());
acceptDrops();
show();

if (await takesWrites) for (const tab of tabs) tab.hidden = false;
