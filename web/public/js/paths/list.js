// Paths grouped by template, with their slice of the matrix. Two may be chosen to intersect.

/** @import { Labels, Path, PathList } from "../replies.js" */
import { address } from "../address.js";
import { fill, h, section } from "../dom.js";
import { pager } from "../loading.js";
import { nodeLabel, termLink } from "../terms.js";
import { matrix, thread } from "./matrix.js";
import { templateName } from "./templates.js";

/** A link to the paths that start at the junction where this one ends. @param {Path} path */
export function followOn({ id, nodes, continues }) {
  const href = address("paths", { node: nodes.at(-1), part: "start", via: id });
  return continues && h("a", { href }, "Follow on");
}

class PathBrowser {
  groups = h("div", "card path-groups");
  picture = h("div");
  tray = h("div", { class: "tray", role: "status" });
  /** @type {Path[]} */
  #paths = [];
  /** @type {Labels} */
  #labels = {};
  /** @type {string[]} */
  #chosen = [];
  #stressed;

  /** @param {string[]} stressed */
  constructor(stressed) {
    this.#stressed = stressed;
  }

  /** @param {PathList} page */
  add({ paths, labels, next }) {
    this.#paths.push(...paths);
    Object.assign(this.#labels, labels);
    const groups = [...Map.groupBy(this.#paths, (path) => path.template).values()];
    let number = 0;
    const lists = groups.map((members, place) => {
      const name = templateName(members[0]?.predicates ?? [], this.#labels);
      const rows = members.map((path) => this.#row(path, ++number));
      return [h("h3", thread(place), name), h("ul", {}, rows)];
    });
    fill(this.groups, lists);
    fill(this.picture, matrix(groups, this.#labels, this.#stressed));
    return next;
  }

  /** @param {Path} path @param {number} number */
  #row(path, number) {
    const checked = this.#chosen.includes(path.id);
    const name = `Choose path ${number}`;
    const box = h("input", { type: "checkbox", value: path.id, checked, "aria-label": name });
    box.addEventListener("change", () => this.#choose(path.id, box.checked));
    const nodes = path.nodes.map((node) => {
      const label = nodeLabel(node, this.#labels);
      const text = this.#stressed.includes(node) ? h("mark", {}, label) : label;
      return h("li", {}, termLink(node, this.#labels, text));
    });
    const open = { href: address("path", { id: path.id }), "aria-label": `Open path ${number}` };
    const actions = h("span", "actions", followOn(path), h("a", open, "Open"));
    return h("li", "path", h("label", {}, box, String(number)), h("ol", "chain", nodes), actions);
  }

  /** A third choice takes the place of the first. @param {string} path @param {boolean} isChosen */
  #choose(path, isChosen) {
    const others = this.#chosen.filter((id) => id !== path);
    this.#chosen = isChosen ? [...others.slice(-1), path] : others;
    for (const box of this.groups.querySelectorAll("input")) {
      box.checked = this.#chosen.includes(box.value);
    }
    const [id, other] = this.#chosen;
    const link = h(
      "a",
      { class: "button primary", href: address("path", { id, other }) },
      "Intersect",
    );
    fill(this.tray, other ? ["Two paths chosen", link] : id && "Choose one more path to intersect");
  }
}

/**
 * @param {PathList} first @param {(after: string) => Promise<PathList>} getPage
 * @param {string[]} stressed The nodes that stand out.
 */
export function pathList(first, getPage, stressed) {
  const browser = new PathBrowser(stressed);
  const more = pager("More paths", browser.add(first), async (after) =>
    browser.add(await getPage(after)),
  );
  const { groups, tray, picture } = browser;
  return [h("div", {}, groups, more, tray), section("This slice of the matrix", picture)];
}
