// A slice of the matrix: a row for each node, a column for each path, and in each cell the
// node's position on that path.

/** @import { Labels, Path } from "../replies.js" */
import { address } from "../address.js";
import { h } from "../dom.js";
import { scroller, section } from "../layout.js";
import { nodeLabel } from "../terms.js";

/** The most paths drawn. */
const COLUMNS = 40;
/** The style sheet has this many colours for templates. */
const THREADS = 6;

/** The class that colours a template. @param {number} place The template's place in the list. */
export function thread(place) {
  return `thread-${place % THREADS}`;
}

/** @param {Path[][]} groups The paths, by template. @param {Labels} labels @param {string[]} stressed */
export function matrix(groups, labels, stressed) {
  const all = groups.flatMap((paths, place) =>
    paths.map((path) => ({ path, colour: thread(place) })),
  );
  const columns = all.slice(0, COLUMNS);
  const nodes = new Set(columns.flatMap(({ path }) => path.nodes));
  const numbers = columns.map(({ path }, at) => {
    const link = { href: address("path", { id: path.id }), "aria-label": `Path ${at + 1}` };
    return h("th", { scope: "col" }, h("a", link, String(at + 1)));
  });
  /** @param {string} node */
  const row = (node) => {
    const cells = columns.map(({ path, colour }) => {
      const position = path.nodes.indexOf(node) + 1;
      return position > 0 ? h("td", colour, String(position)) : h("td");
    });
    const label = nodeLabel(node, labels);
    const link = h(
      "a",
      { href: address("paths", { node }), class: "term", dir: "auto", title: label },
      label,
    );
    return h(
      "tr",
      { class: stressed.includes(node) && "matched" },
      h("th", { scope: "row" }, link),
      cells,
    );
  };
  const head = h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Node"), numbers));
  const extent = all.length > COLUMNS ? ` The first ${COLUMNS} paths are drawn.` : "";
  const grid = h("table", "matrix", head, h("tbody", {}, [...nodes].map(row)));
  return section(
    "This slice of the matrix",
    h("p", "quiet", `A column is a path, and a number is the node's position on it.${extent}`),
    h("div", "card", scroller("The matrix", grid)),
  );
}
