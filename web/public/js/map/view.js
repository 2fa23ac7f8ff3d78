// The map on the overview, with the list from which any kind can be put in its centre.

/** @import { Kind } from "./model.js" */
import { address, record, setTitle } from "../address.js";
import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { counted } from "../numbers.js";
import { fold } from "../search/marking.js";
import { abridged } from "./abridged.js";
import { centredMap } from "./centred.js";
import { kindsOf } from "./model.js";
import { centreLink, fullName, kindText } from "./parts.js";
import { wholeMap } from "./whole.js";

/** The kinds listed at first. A longer list has a filter. */
const LISTED = 14;

/** @param {Kind[]} kinds */
function kindList(kinds) {
  const list = h("nav", { class: "chips", "aria-label": "Kinds" });
  /** @param {Kind[]} some */
  const show = (some) =>
    abridged(list, some, LISTED, (kind) => centreLink(kind, "chip", kindText(kind)));
  show(kinds);
  if (kinds.length <= LISTED + 1) return h("div", "map-list", h("p", "quiet", "Centre on"), list);
  const input = h("input", { type: "search", autocomplete: "off" });
  const status = h("p", { class: "quiet", role: "status" }, counted(kinds.length, "kind"));
  input.addEventListener("input", () => {
    const words = fold(input.value).split(/\s+/);
    const found = kinds.filter((kind) =>
      words.every((word) => fold(fullName(kind)).includes(word)),
    );
    show(found);
    fill(status, found.length > 0 ? counted(found.length, "kind") : "No kind has that name");
  });
  input.addEventListener("keydown", ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) list.querySelector("a")?.click();
  });
  const field = h("label", "field", "Find a kind to centre on", input);
  return h("div", "map-list", h("div", "fields", field, status), list);
}

/** @param {string | null} centre The id of a kind. @param {AbortSignal} signal */
export async function graphMap(centre, signal) {
  const kinds = kindsOf(await get("outline", {}, signal));
  if (kinds.length === 0) return h("p", "card quiet", "This graph has no kinds of thing to draw.");
  const stage = h("div", { class: "map-stage", tabindex: -1, role: "group" });
  /** @param {string | null | undefined} id */
  const show = (id) => {
    const kind = kinds.find((each) => each.id === id);
    setTitle(kind ? `${fullName(kind)} – Overview` : "Overview");
    stage.ariaLabel = kind ? `Map centred on ${fullName(kind)}` : "Map of the whole graph";
    const back = h("a", { href: address("overview"), "data-centre": "" }, "Show the whole map");
    const gone = id && h("p", "map-back quiet", "The kind in this link is not in the graph.");
    fill(stage, kind ? [h("p", "map-back", back), ...centredMap(kind)] : [gone, wholeMap(kinds)]);
  };
  show(centre);
  const element = h("div", "map card", stage, kindList(kinds));
  // Centring keeps the rest of the overview, and the filter, as they are.
  element.addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest("[data-centre]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const kind = link.getAttribute("data-centre");
    record({ kind }, "push");
    show(kind);
    stage.focus({ preventScroll: true });
    if (stage.getBoundingClientRect().top < 0) element.scrollIntoView();
  });
  return element;
}
