// Paths grouped by template, with their slice of the matrix.

/** @import { Labels, Path, PathList } from "../replies.js" */
import { address } from "../address.js";
import { button, fill, h } from "../dom.js";
import { pager } from "../loading.js";
import { figure } from "../numbers.js";
import { nodeLabel, termLink } from "../terms.js";
import { matrix, thread } from "./matrix.js";
import { Pair } from "./pair.js";
import { templateName } from "./templates.js";

/** The paths to ask for at a time. They come by template, so a small page would show only one. */
export const PAGE = 240;
/** The paths that one step adds to the list. */
export const ROWS = 24;
/** The most templates that share those. */
const TEMPLATES = 8;

/** @typedef {{paths: Path[], shown: number}} Group The paths of a template that have come. */

/** A link to the paths that start at the junction where this one ends. @param {Path} path */
export function followOn({ id, nodes, continues }) {
  const href = address("paths", { node: nodes.at(-1), part: "start", via: id });
  return continues && h("a", { href }, "Follow on");
}

class PathBrowser {
  list = h("div", "card path-groups");
  picture = h("div");
  pair = new Pair(this.list);
  /** @type {Map<string, Group>} */
  #groups = new Map();
  /** The groups with paths that have come, and of which none is shown yet. @type {Group[]} */
  waiting = [];
  /** @type {Labels} */
  #labels = {};
  #stressed;

  /** @param {string[]} stressed */
  constructor(stressed) {
    this.#stressed = stressed;
  }

  /** @param {PathList} page */
  take({ paths, labels, next }) {
    Object.assign(this.#labels, labels);
    for (const [template, members] of Map.groupBy(paths, (path) => path.template)) {
      const group = this.#groups.get(template) ?? { paths: [], shown: 0 };
      group.paths.push(...members);
      this.#groups.set(template, group);
      this.waiting.push(group);
    }
    return next;
  }

  showWaiting() {
    const groups = this.waiting.splice(0, TEMPLATES);
    for (const group of groups) this.#unfold(group, Math.floor(ROWS / groups.length));
    this.#draw();
  }

  /** A button that would add one row takes the room of that row. @param {Group} group @param {number} rows */
  #unfold(group, rows) {
    const wanted = group.shown + rows;
    group.shown = wanted + 1 < group.paths.length ? wanted : group.paths.length;
  }

  #draw() {
    const groups = [...this.#groups.values()].filter(({ shown }) => shown > 0);
    const slice = groups.map(({ paths, shown }) => paths.slice(0, shown));
    let number = 0;
    const parts = groups.map((group, place) => {
      const name = templateName(group.paths[0]?.predicates ?? [], this.#labels);
      const rows = slice[place]?.map((path) => this.#row(path, ++number));
      return [h("h3", thread(place), name), h("ul", {}, rows), this.#rest(group, number)];
    });
    fill(this.list, parts);
    fill(this.picture, matrix(slice, this.#labels, this.#stressed));
  }

  /** @param {Group} group @param {number} rowsAbove */
  #rest(group, rowsAbove) {
    const hidden = group.paths.length - group.shown;
    const unfold = () => {
      this.#unfold(group, ROWS);
      this.#draw();
      this.list.querySelectorAll("input")[rowsAbove]?.focus();
    };
    return hidden > 0 && button("plain rest", `${figure(hidden)} more like these`, unfold);
  }

  /** @param {Path} path @param {number} number */
  #row(path, number) {
    const nodes = path.nodes.map((node) => {
      const label = nodeLabel(node, this.#labels);
      const text = this.#stressed.includes(node) ? h("mark", {}, label) : label;
      return h("li", {}, termLink(node, this.#labels, text));
    });
    const box = h(
      "label",
      {},
      this.pair.checkbox(path.id, `Choose path ${number}`),
      String(number),
    );
    const open = { href: address("path", { id: path.id }), "aria-label": `Open path ${number}` };
    const actions = h("span", "actions", followOn(path), h("a", open, "Open"));
    return h("li", "path", box, h("ol", "chain", nodes), actions);
  }
}

/**
 * @param {PathList} first @param {(after: string) => Promise<PathList>} getPage
 * @param {string[]} stressed The nodes that stand out.
 */
export function pathList(first, getPage, stressed) {
  const browser = new PathBrowser(stressed);
  let next = browser.take(first);
  const step = () => {
    browser.showWaiting();
    return browser.waiting.length > 0 || next !== null || null;
  };
  const more = pager("More paths", step(), async () => {
    if (browser.waiting.length === 0 && next !== null) next = browser.take(await getPage(next));
    return step();
  });
  const jump = button("plain", "See them as a matrix", () => browser.picture.scrollIntoView());
  const hint = h("p", "quiet", "Open a path to cut it, or tick two to see where they meet. ", jump);
  return [h("div", {}, hint, browser.list, more, browser.pair.tray), browser.picture];
}
