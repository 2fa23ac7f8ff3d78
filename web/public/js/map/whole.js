// The map of the whole graph: boxes and labels in HTML, over lines in SVG.

/** @import { Box, Line } from "./geometry.js" */
/** @import { Kind, Link } from "./model.js" */
import { fill, h, spoken, svg } from "../dom.js";
import { counted } from "../numbers.js";
import { centreLink, fullName, kindBox, relationLink } from "./parts.js";
import { place } from "./placement.js";
import { chooseKinds, chooseLinks, opposite } from "./selection.js";

/** The grid for each width in rem. It has more slots than kinds, which leaves lines a way through. */
const NARROW = { from: 0, columns: 2, rows: 6, kinds: 6, links: 6 };
const GRIDS = [
  { from: 56, columns: 4, rows: 4, kinds: 10, links: 14 },
  { from: 36, columns: 3, rows: 5, kinds: 8, links: 10 },
];

/** An arrow that acts as its label does. @param {Line} line @param {HTMLElement} label */
function arrow([a, b], label) {
  const d = `M${a.x} ${a.y}L${b.x} ${b.y}`;
  const degrees = (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI;
  const transform = `translate(${b.x} ${b.y}) rotate(${degrees})`;
  const element = svg(
    "g",
    {},
    svg("path", { class: "map-reach", d }),
    svg("path", { d }),
    svg("path", { class: "map-head", d: "M-1 0l-8 -3.5v7z", transform }),
  );
  element.addEventListener("click", () => label.querySelector("a")?.click());
  for (const part of /** @type {Element[]} */ ([element, label])) {
    for (const type of ["pointerenter", "pointerleave", "focusin", "focusout"]) {
      const isLit = type === "pointerenter" || type === "focusin";
      part.addEventListener(type, () => {
        for (const each of [element, label]) each.classList.toggle("lit", isLit);
      });
    }
  }
  return element;
}

/** A link's first relation, and a way to the others between its two kinds. @param {Link} link @param {string} style */
function linkLabel(link, style) {
  const { from, to, relations } = link;
  const others = relations.length - 1 + (opposite(link)?.relations.length ?? 0);
  const more = [`+${others}`, spoken(` more between ${fullName(from)} and ${fullName(to)}`)];
  const first = relationLink(from, relations[0], to);
  return h("div", style, first, others > 0 && centreLink(from, "map-more", more));
}

/** A kind's link to itself is written in its box. @param {Kind} kind */
function boxOf(kind) {
  const box = kindBox(kind, false);
  const loop = kind.outgoing.find(({ to }) => to === kind);
  if (loop) box.append(linkLabel(loop, "map-loop"));
  return box;
}

/** @param {HTMLElement} element */
function sizeOf(element) {
  const { width, height } = element.getBoundingClientRect();
  return { width, height };
}

/** Text that has wrapped keeps the width that it was offered, and would hide more line than it needs. @param {HTMLElement} label */
function tighten(label) {
  const [link, text] = [label.querySelector("a"), label.querySelector("bdi")];
  if (link && text) link.style.width = `${Math.ceil(sizeOf(text).width)}px`;
}

/** @param {HTMLElement} element @param {Box} box */
function move(element, { x, y, width, height }) {
  element.style.translate = `${Math.round(x - width / 2)}px ${Math.round(y - height / 2)}px`;
}

/** @param {number} shown @param {number} total @param {number} linksLeftOut */
function caption(shown, total, linksLeftOut) {
  return [
    shown < total && `Shows ${shown} of ${counted(total, "kind")}. `,
    linksLeftOut > 0 && `Leaves out ${counted(linksLeftOut, "arrow")} for want of room. `,
    "Centre on a kind ",
    h("span", "map-symbol"),
    " to see all its relations and values.",
  ];
}

/** Draws itself anew whenever its width changes. */
class KindMap extends HTMLElement {
  /** @type {Kind[]} */
  kinds = [];
  #width = 0;
  #picture = h("div", "map-picture");
  #caption = h("p", "map-caption quiet");
  /** It has no height, so drawing does not resize it. */
  #ruler = h("div");
  #observer = new ResizeObserver(() => this.#draw());

  connectedCallback() {
    fill(this, this.#ruler, this.#picture, this.#caption);
    this.#draw();
    this.#observer.observe(this.#ruler);
  }

  disconnectedCallback() {
    this.#observer.disconnect();
  }

  #draw() {
    const width = this.#ruler.clientWidth;
    if (width === 0 || width === this.#width) return;
    this.#width = width;
    const focused = this.#picture.querySelector(":focus")?.getAttribute("href");
    const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
    const grid = GRIDS.find(({ from }) => width >= from * rem) ?? NARROW;
    const kinds = chooseKinds(this.kinds, grid.kinds);
    const { links, total } = chooseLinks(kinds, grid.links);
    const boxes = kinds.map(boxOf);
    const labels = links.map((link) => ({ ...link, element: linkLabel(link, "map-label") }));
    const lines = svg("svg", { "aria-hidden": "true" });
    // The keyboard meets each kind, and then the relations that leave it.
    const inOrder = kinds.map((kind, at) => [
      boxes[at],
      ...labels.filter(({ from }) => from === kind).map(({ element }) => element),
    ]);
    fill(this.#picture, lines, inOrder);

    for (const { element } of labels) tighten(element);
    const edges = labels.map(({ from, to, element }) => ({
      from: kinds.indexOf(from),
      to: kinds.indexOf(to),
      label: sizeOf(element),
    }));
    const placed = place({ ...grid, width }, boxes.map(sizeOf), edges);
    this.#picture.style.height = `${placed.height}px`;
    for (const [at, box] of boxes.entries()) move(box, /** @type {Box} */ (placed.boxes[at]));
    for (const [at, { element }] of labels.entries()) {
      const edge = placed.edges[at];
      if (edge) {
        move(element, edge.label);
        lines.append(arrow(edge.line, element));
      } else element.remove();
    }
    fill(this.#caption, caption(kinds.length, this.kinds.length, total - lines.childElementCount));
    const anchors = [...this.#picture.querySelectorAll("a")];
    anchors.find((link) => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
  }
}

customElements.define("kind-map", KindMap);

/** @param {Kind[]} kinds At least one. */
export function wholeMap(kinds) {
  const map = new KindMap();
  map.kinds = kinds;
  return map;
}
